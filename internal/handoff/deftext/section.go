package deftext

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A Change gives one kind of section other entries.
type Change struct {
	Keyword string
	// Drop reports whether an entry goes, given its index among those of all such sections. It may be nil.
	Drop func(index int, entry Words) bool
	// Rewrite returns the new text of an entry, or nil if it stays. It may be nil.
	Rewrite func(index int, entry Words) Buffer
	Added   []string // entries to put after all the others, without their "-" and ";"
}

// A splice replaces a range of the text.
type splice struct {
	start, end int
	text       string
}

// Write writes the text of a file with changes to different sections, in the order of DEF, and all else
// as it is. A section that is missing is put in its place, and one that loses its last entry goes.
func Write(w io.Writer, file *def.File, changes ...Change) error {
	text, _ := file.Source()
	var splices []splice
	for _, c := range changes {
		splices = append(splices, c.splices(file)...)
	}
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Compare(a.start, b.start) })
	done := 0
	for _, s := range append(splices, splice{start: len(text)}) {
		if _, err := w.Write(text[done:s.start]); err != nil {
			return err
		}
		if _, err := io.WriteString(w, s.text); err != nil {
			return err
		}
		done = s.end
	}
	return nil
}

// Apply returns a file with changes, read anew.
func Apply(file *def.File, changes ...Change) (*def.File, error) {
	var text bytes.Buffer
	if err := Write(&text, file, changes...); err != nil {
		return nil, err
	}
	return def.ParseOn(file.Path, text.Bytes(), 1)
}

func (c Change) splices(file *def.File) (splices []splice) {
	text, statements := file.Source()
	r, lineEnd := NewReader(file), textfile.LineEnd(text)
	after := func(statement int) int {
		if statement < 0 {
			return 0
		}
		return lineAfter(text, statements[statement].End)
	}
	first, found := Place(statements, c.Keyword)
	if !found && len(c.Added) > 0 {
		return []splice{{after(first - 1), after(first - 1), lineEnd + c.section(nil, c.Added, lineEnd) + lineEnd + "END " + c.Keyword}}
	}
	index := 0
	for i, s := range statements {
		if s.Keyword != c.Keyword {
			continue
		}
		var kept, added []string
		if i == lastOf(statements, c.Keyword) {
			added = c.Added
		}
		changed, at := len(added) > 0, r.FirstEntry(s)
		for words, end := r.Entry(at); words != nil; words, end = r.Entry(at) {
			entry := r.Text(at, lineAfter(text, end))
			if c.Rewrite != nil {
				words[0].Gap = cmp.Or(words[0].Gap, " ")
				if other := c.Rewrite(index, words); other != nil {
					entry, changed = string(other)+r.Text(end, lineAfter(text, end)), true
				}
			}
			if c.Drop != nil && c.Drop(index, words) {
				changed = true
			} else {
				kept = append(kept, entry)
			}
			index, at = index+1, lineAfter(text, end)
		}
		switch {
		case !changed:
		case len(kept)+len(added) > 0:
			splices = append(splices, splice{s.Start, at, c.section(kept, added, lineEnd)})
		case strings.HasSuffix(r.Text(0, s.Start), lineEnd):
			splices = append(splices, splice{s.Start - len(lineEnd), s.End, ""})
		default:
			splices = append(splices, splice{s.Start, s.End, ""})
		}
	}
	return splices
}

func lastOf(statements []def.Statement, keyword string) int {
	_, index, _ := lo.FindLastIndexOf(statements, func(s def.Statement) bool { return s.Keyword == keyword })
	return index
}

// section returns a section but for its END.
func (c Change) section(kept, added []string, lineEnd string) string {
	var b strings.Builder
	b.WriteString(c.Keyword + " " + strconv.Itoa(len(kept)+len(added)) + " ;")
	for _, entry := range kept {
		b.WriteString(entry)
	}
	for _, entry := range added {
		b.WriteString(lineEnd + "    - ")
		b.WriteString(strings.ReplaceAll(entry, "\n", lineEnd))
		b.WriteString(" ;")
	}
	return b.String()
}

// lineAfter returns the end of the line if only a comment follows an offset in it, and otherwise the offset.
func lineAfter(text []byte, offset int) int {
	end := offset
	for end < len(text) && (text[end] == ' ' || text[end] == '\t') {
		end++
	}
	if end == len(text) || text[end] != '#' {
		return offset
	}
	for end < len(text) && text[end] != '\n' && text[end] != '\r' {
		end++
	}
	return end
}
