// Package wording turns the diagnostics of the packages below the application into sentences.
// Each file has the sentences of one package. In a sentence, {name} stands for the field of that name.
package wording

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/padsnap/padsnap/internal/text/diag"
)

type sentences map[diag.ID]string

// catalogue is complete once the package is initialized.
var catalogue = sentences{}

func register(some sentences) {
	for id, sentence := range some {
		if catalogue[id] != "" {
			panic("two sentences for " + id)
		}
		catalogue[id] = sentence
	}
}

var placeholder = regexp.MustCompile(`\{\w+\}`)

// Text returns the words for a message, or for an error that may have messages among its causes.
func Text(err error) string {
	var causes []error
	switch e := err.(type) { //nolint:errorlint // it walks the causes itself
	case *diag.Message:
		return sentenceOf(e)
	case *worded:
		return e.text
	case interface{ Unwrap() error }:
		causes = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		causes = e.Unwrap()
	}
	// An error that wraps another has copied the other's text into its own.
	text := err.Error()
	for _, cause := range causes {
		if cause != nil {
			text = strings.Replace(text, cause.Error(), Text(cause), 1)
		}
	}
	return text
}

// Texts is Text for each of some warnings.
func Texts(messages []*diag.Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = sentenceOf(m)
	}
	return texts
}

func sentenceOf(m *diag.Message) string {
	sentence, known := catalogue[m.ID]
	if !known {
		return m.Error()
	}
	return placeholder.ReplaceAllStringFunc(sentence, func(name string) string {
		switch value := m.Fields[strings.Trim(name, "{}")].(type) {
		case error:
			return Text(value)
		case []*diag.Message:
			return strings.Join(Texts(value), "")
		default:
			return fmt.Sprint(value)
		}
	})
}

// Error returns an error whose text is in words, and that has the given one as its cause.
func Error(err error) error {
	if err == nil {
		return nil
	}
	return &worded{err, Text(err)}
}

type worded struct {
	cause error
	text  string
}

func (w *worded) Error() string { return w.text }

func (w *worded) Unwrap() error { return w.cause }
