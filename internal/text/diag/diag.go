// Package diag holds diagnostics as values. The packages that find a fault say what it is, with an id
// and fields. Package wording, in the application, has the sentence for each id and the flags to change.
package diag

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An ID names a kind of warning or error, as in "pitch-too-small".
type ID string

// Fields are the facts of a message. Lengths are text, in microns. A field that is an error is a cause of the message.
type Fields map[string]any

// A Message is a warning or an error.
type Message struct {
	ID     ID
	Fields Fields
}

// New returns a message. Write the id and the names of the fields as literals, which a test compares with the sentences.
func New(id ID, fields Fields) *Message { return &Message{id, fields} }

// Error returns the id and the fields, for tests and logs. Users see the sentence.
func (m *Message) Error() string {
	var text strings.Builder
	text.WriteString(string(m.ID))
	for _, name := range slices.Sorted(maps.Keys(m.Fields)) {
		fmt.Fprintf(&text, " %s=%v", name, m.Fields[name])
	}
	return text.String()
}

// Unwrap returns the causes.
func (m *Message) Unwrap() (causes []error) {
	for _, name := range slices.Sorted(maps.Keys(m.Fields)) {
		if cause, ok := m.Fields[name].(error); ok {
			causes = append(causes, cause)
		}
	}
	return causes
}

// Is lets errors.Is match any message with the same id.
func (m *Message) Is(target error) bool {
	other, ok := target.(*Message)
	return ok && other.ID == m.ID
}

// Has reports whether an error, or any of its causes, is a message with an id.
func Has(err error, id ID) bool { return errors.Is(err, &Message{ID: id}) }
