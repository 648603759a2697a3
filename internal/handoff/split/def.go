package split

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A defWriter writes one die's share of the input. Each goroutine needs its own.
type defWriter struct {
	*Die
	file    *def.File
	reader  *deftext.Reader
	lineEnd string

	out     deftext.Buffer
	offset  int // of what is being written, for errors
	err     error
	entries int            // written in this section; a writer that makes several of one counts them itself
	seen    map[string]int // the entries so far, by the keyword of their section
}

func (d *Die) newDEFWriter() *defWriter {
	file := d.plan.index.DEF
	text, _ := file.Source()
	return &defWriter{Die: d, file: file, reader: deftext.NewReader(file), lineEnd: textfile.LineEnd(text), seen: map[string]int{}}
}

func (w *defWriter) failf(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("%s: %s", w.reader.Where(w.offset), fmt.Sprintf(format, args...))
	}
}

func (d *Die) writeDEF(ctx context.Context, to io.Writer) error {
	w := d.newDEFWriter()
	text, statements := w.file.Source()
	missing := map[int][]string{} // the sections that the bumps need, by the statement that they go before
	for _, keyword := range []string{"COMPONENTS", "PINS"} {
		if place, found := deftext.Place(statements, keyword); !found {
			missing[place] = append(missing[place], keyword)
		}
	}
	done := 0
	for i := 0; i <= len(statements) && w.err == nil; i++ {
		for _, keyword := range missing[i] {
			w.out.Raw(w.lineEnd)
			w.writeSection(keyword, nil, 0, w.lineEnd+"END "+keyword)
		}
		if i == len(statements) {
			break
		}
		s := statements[i]
		w.offset = s.Start
		gap := w.reader.Text(done, s.Start)
		if done = s.End; s.Keyword != "NETS" && s.Keyword != "SPECIALNETS" {
			w.statement(s, gap)
			continue
		}
		w.out.Raw(gap)
		if err := w.writeNets(ctx, to, s); err != nil {
			return err
		}
	}
	w.out.Raw(w.reader.Text(done, len(text)))
	return cmp.Or(w.err, w.flush(to))
}

func (w *defWriter) flush(to io.Writer) error {
	_, err := to.Write(w.out)
	w.out = w.out[:0]
	return err
}

// statement writes what the die has of a statement or a section, after the text before it.
func (w *defWriter) statement(s def.Statement, gap string) {
	if entry := w.entryWriter(s.Keyword); entry != nil {
		w.out.Raw(gap)
		w.section(s, entry)
		return
	}
	var write func(deftext.Words)
	switch s.Keyword {
	case "DESIGN":
		w.out.Raw(gap, "DESIGN ", w.Design, " ;")
		return
	case "DIEAREA":
		write = w.mirrored
	case "TRACKS":
		write = w.tracks
	case "ROW":
		write = w.row
	case "VERSION": // a pin with several ports needs 5.7
		version, _ := strconv.ParseFloat(w.file.Version, 64)
		w.out.Raw(gap, "VERSION ", strconv.FormatFloat(max(version, 5.7), 'f', -1, 64), " ;")
		return
	case "UNITS", "DIVIDERCHAR", "BUSBITCHARS", "NAMESCASESENSITIVE", "TECHNOLOGY", "HISTORY", "GCELLGRID", "PROPERTYDEFINITIONS", "BEGINEXT", ";":
		w.out.Raw(gap, w.reader.Text(s.Start, s.End))
		return
	default:
		w.failf("%s belongs to neither die, since split cannot tell what it is about; remove it", s.Keyword)
		return
	}
	words := w.reader.Statement(s)
	words[0].Gap = gap
	write(words)
}

// section writes the entries that a function keeps. It is given the index of each among those of its kind.
func (w *defWriter) section(s def.Statement, entry func(index int, words deftext.Words)) {
	before, at := w.out, w.reader.FirstEntry(s)
	w.out, w.entries = nil, 0
	for words, end := w.reader.Entry(at); words != nil && w.err == nil; words, end = w.reader.Entry(at) {
		size, count := len(w.out), w.entries
		w.offset = at + len(words[0].Gap)
		if entry(w.seen[s.Keyword], words); len(w.out) > size {
			w.entries = max(w.entries, count+1)
		}
		w.seen[s.Keyword]++
		at = end
	}
	entries := w.out
	w.out = before
	w.writeSection(s.Keyword, entries, w.entries, w.reader.Text(at, s.End))
}

// writeSection adds the bumps and their pins to the first section of their kind.
func (w *defWriter) writeSection(keyword string, entries deftext.Buffer, count int, end string) {
	if w.seen["END "+keyword]++; w.seen["END "+keyword] == 1 {
		switch keyword {
		case "COMPONENTS":
			count += w.addBumps(&entries, w.lineEnd)
		case "PINS":
			count += w.addBondPins(&entries, w.lineEnd)
		}
	}
	w.out.Raw(keyword, " ", strconv.Itoa(count), " ;")
	w.out = append(w.out, entries...)
	w.out.Raw(end)
}

func (w *defWriter) number(word deftext.Word) int64 {
	if n, err := strconv.ParseInt(word.Text, 10, 64); err == nil {
		return n
	}
	number, err := decimal.Parse(word.Text)
	if err != nil {
		w.failf("expected a number, found %q", word.Text)
		return 0
	}
	n, _, _ := decimal.Scale(1).Round(number)
	return n
}

// coordinate appends a word, or in its place a number that differs from the one that it stands for.
func (w *defWriter) coordinate(word deftext.Word, x bool, m mirror) {
	if word.Text == "*" || !m.flips(x) {
		w.out.Copy(word)
		return
	}
	sum := m.Offset.Y
	if x {
		sum = m.Offset.X
	}
	w.out.Replace(word, "")
	w.out = strconv.AppendInt(w.out, sum-w.number(word), 10)
}

// mirrored appends words, with the mirror image of each point among them.
func (w *defWriter) mirrored(words deftext.Words) { w.mirroredBy(words, w.mirror) }

func (w *defWriter) mirroredBy(words deftext.Words, m mirror) {
	points := 0
	for i := 0; i < len(words); i++ {
		if w.out.Copy(words[i]); words[i].Text == "(" && i+2 < len(words) {
			w.coordinate(words[i+1], true, m)
			w.coordinate(words[i+2], false, m)
			i, points = i+2, points+1
		}
	}
	if points == 0 && !m.isNone() {
		w.failf("these points lack their brackets, so they cannot be mirrored")
	}
}
