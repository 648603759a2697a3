package def

import (
	"bytes"
	"cmp"
	"io"
	"maps"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
)

// Write writes the edited file in the encoding of the original, without gzip. Text that no
// change bears on stays byte for byte, and comments are never lost. It may be called again.
func (e *Editor) Write(w io.Writer) error {
	offsets := slices.AppendSeq(slices.Collect(maps.Keys(e.moves)), maps.Keys(e.nets))
	slices.Sort(offsets)
	return e.file.encoding.Encode(w, func(w io.Writer) error { return e.writeParts(w, offsets) })
}

// A part is a range of the text, with the edits in it applied.
type part struct {
	start, end int
	text       bytes.Buffer
	ready      chan error
}

// writeParts writes the parts in order, while the next few are being made on other cores.
func (e *Editor) writeParts(w io.Writer, offsets []int) error {
	var queue []*part
	defer func() {
		for _, p := range queue {
			<-p.ready //nolint:errcheck // an earlier error is the one to report
		}
	}()
	begin := func(p *part) {
		if len(offsets) > 0 {
			count, _ := slices.BinarySearch(offsets, offsets[0]+e.partSize)
			own := offsets[:count]
			if work := func() { p.ready <- e.makePart(p, own) }; e.threads == 1 {
				work()
			} else {
				go work()
			}
			queue, offsets = append(queue, p), offsets[count:]
		}
	}
	for range e.threads {
		begin(&part{ready: make(chan error, 1)})
	}
	done := 0
	for len(queue) > 0 {
		p := queue[0]
		queue = queue[1:]
		if err := <-p.ready; err != nil {
			return err
		}
		if _, err := w.Write(e.file.text[done:p.start]); err != nil {
			return err
		}
		if _, err := p.text.WriteTo(w); err != nil {
			return err
		}
		done = p.end
		begin(p)
	}
	_, err := w.Write(e.file.text[done:])
	return err
}

func (e *Editor) makePart(p *part, offsets []int) error {
	s := e.newSplicer(&p.text)
	p.start, s.done, s.leavesRest = offsets[0], offsets[0], true
	for _, offset := range offsets {
		switch edit, shift := e.nets[offset], e.moves[offset]; {
		case edit != nil:
			if err := s.rewrite(edit); err != nil {
				return err
			}
		case shift.blockage:
			s.moveBlockage(offset, shift.by)
		default:
			s.movePoint(offset, shift.by)
		}
	}
	p.end = s.done
	return nil
}

// Preview writes some nets as Write would and reads them back, so that they can be checked.
// The result is like the original file, but its SpecialNets and Nets are those given, in that order.
// IDs keep their meaning; new names get new ones. It is for decoding, not for editing.
func (e *Editor) Preview(nets ...*Net) (*File, error) {
	var text bytes.Buffer
	s := e.newSplicer(&text)
	for _, section := range [...]string{"SPECIALNETS", "NETS"} {
		s.write(section, " ;\n")
		for _, net := range nets {
			if net.Special != (section == "SPECIALNETS") {
				continue
			}
			s.done = net.offset
			if err := s.rewrite(cmp.Or(e.nets[net.offset], &netEdit{net: net})); err != nil {
				return nil, err
			}
			s.write("\n")
		}
		s.write("END ", section, "\n")
	}
	s.write("END DESIGN\n")

	f := e.file.forPreview()
	f.text = text.Bytes()
	return f, f.read(defaultChunkSize, 1)
}

// PreviewPlacement writes the point of a placement as Write would, and reads it back.
func (e *Editor) PreviewPlacement(p *Placement) (geom.Point, error) {
	shift, moved := e.moves[p.offset]
	if !moved {
		return p.At, nil
	}
	old := e.file.parserAt(p.offset)
	old.point()
	written := e.excerpt(p.offset, func(s *splicer) {
		s.movePoint(p.offset, shift.by)
		s.copyTo(old.Pos())
	})
	return written.point(), written.Err()
}

// PreviewBlockage writes a blockage as Write would, and reads its shapes back.
func (e *Editor) PreviewBlockage(b *Blockage) ([]geom.Shape, error) {
	written := e.excerpt(b.offset+1, func(s *splicer) { s.moveBlockage(b.offset, e.moves[b.offset].by) })
	return written.blockage().Shapes, written.Err()
}

// excerpt returns a parser of what write makes of the text from an offset on.
func (e *Editor) excerpt(offset int, write func(*splicer)) *parser {
	var text bytes.Buffer
	s := e.newSplicer(&text)
	s.done = offset
	write(s)
	s.write(" END")
	p := parser{Scanner: *lex.New(e.file.Path, text.Bytes()), guessing: true}
	p.file = &File{text: text.Bytes(), layers: e.file.layers, warned: e.file.warned, mentioned: e.file.mentioned, Unread: e.file.Unread}
	return &p
}

func (e *Editor) newSplicer(out *bytes.Buffer) *splicer {
	return &splicer{parser: e.file.parserAt(0), out: out, lineEnd: e.lineEnd, editor: e}
}
