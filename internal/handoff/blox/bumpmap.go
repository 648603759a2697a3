package blox

import (
	"io"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A BumpMap is the bumps of a region. It keeps its text, so that only numbers change when it is written.
type BumpMap struct {
	Bumps []Bump

	text     string
	encoding textfile.Encoding
}

// A Bump is a row of a map. Its place is in the units of the assembly, and in the coordinates of its chiplet.
type Bump struct {
	Name, Cell string
	At         geom.Point
	Port, Net  string // empty if it has none
	Listed     Position

	numbers [2][2]int // the ranges of x and y in the text
}

// ReadBumpMap reads the rows "instance cell x y port net".
func ReadBumpMap(file File) (*BumpMap, error) {
	if err := file.Check(); err != nil {
		return nil, err
	}
	source, err := textfile.Read(file.Path)
	if err != nil {
		return nil, err
	}
	m := &BumpMap{text: string(source.Text), encoding: source.Encoding}
	lineEnd, start := textfile.LineEnd(source.Text), 0
	lines := map[string]int{}
	for i, line := range strings.SplitAfter(m.text, lineEnd[len(lineEnd)-1:]) {
		bump, err := parseRow(line, start, Position{file.Path, i + 1})
		start += len(line)
		switch {
		case err != nil:
			return nil, err
		case bump.Name == "":
		case lines[bump.Name] > 0:
			return nil, bump.Listed.Errorf("bump %s is listed twice; the first is in line %d", bump.Name, lines[bump.Name])
		default:
			m.Bumps, lines[bump.Name] = append(m.Bumps, bump), i+1
		}
	}
	return m, nil
}

// parseRow reads a line that starts at an offset of the text. The bump of one without fields has no name.
func parseRow(line string, start int, where Position) (Bump, error) {
	const columns = 6
	fields := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == 0x1a || r == '\uFEFF' })
	if len(fields) == 0 || fields[0][0] == '#' {
		return Bump{}, nil
	}
	if len(fields) < columns || len(fields) > columns && fields[columns][0] != '#' {
		return Bump{}, where.Errorf("the row has %d fields, and needs six: instance, cell, x, y, port and net", len(fields))
	}
	unlessDash := func(field string) string {
		if field == "-" {
			return ""
		}
		return field
	}
	b := Bump{Name: fields[0], Cell: fields[1], Port: unlessDash(fields[4]), Net: unlessDash(fields[5]), Listed: where}
	end := 0
	for i, field := range fields[:4] {
		end += strings.Index(line[end:], field) + len(field)
		if i >= 2 {
			b.numbers[i-2] = [2]int{start + end - len(field), start + end}
		}
	}
	var err error
	if b.At.X, err = parseLength(fields[2]); err == nil {
		b.At.Y, err = parseLength(fields[3])
	}
	if err != nil {
		return b, where.Errorf("%w", err)
	}
	return b, nil
}

// Write writes the map with each bump at a new place.
func (m *BumpMap) Write(w io.Writer, places []geom.Point) error {
	var out strings.Builder
	done := 0
	for i, b := range m.Bumps {
		for axis, change := range [...][2]int64{{b.At.X, places[i].X}, {b.At.Y, places[i].Y}} {
			if change[0] != change[1] {
				out.WriteString(m.text[done:b.numbers[axis][0]] + scale.Format(change[1]))
				done = b.numbers[axis][1]
			}
		}
	}
	return m.encoding.Encode(w, func(w io.Writer) error {
		_, err := io.WriteString(w, out.String()+m.text[done:])
		return err
	})
}
