// Package ports deals with a pin that has one port with a shape on each of several bumps. That is how split
// writes a signal with several bonds, since OpenROAD's router takes only one port on a signal pin.
// A port moves as a whole with one bump. So Part gives each bump a port before a job, and Join undoes that after it.
package ports

import (
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
)

// mark is the comment before each port that Part makes.
const mark = "# of one port"

// Part returns the file of a design with a port on each such bump, or nil if it has no such pin.
func Part(d *design.Design) (*def.File, error) {
	if !slices.ContainsFunc(d.DEF.Pins, isCandidate) {
		return nil, nil
	}
	var boxes []geom.Rect
	for i := range d.DEF.Components {
		if c := &d.DEF.Components[i]; d.Masters[c.Macro] != nil && d.Masters[c.Macro].IsBump() && c.Status != def.Unplaced {
			boxes = append(boxes, d.Masters[c.Macro].Transform(c.Placement).Rect(d.Masters[c.Macro].Box))
		}
	}
	index := planar.NewIndex(boxes)
	bumpsOf := map[int][]int{} // by pin: the bump of each shape
	for i, pin := range d.DEF.Pins {
		if !isCandidate(pin) {
			continue
		}
		bumps := lo.Map(pin.Ports[0].Shapes, func(s def.Shape, _ int) int { return bumpUnder(s.Box.Add(pin.Ports[0].At), boxes, index) })
		if !slices.Contains(bumps, none) && len(lo.Uniq(bumps)) > 1 {
			bumpsOf[i] = bumps
		}
	}
	if len(bumpsOf) == 0 {
		return nil, nil
	}
	file, err := deftext.Apply(d.DEF, deftext.Change{Keyword: "PINS", Rewrite: func(pin int, words deftext.Words) deftext.Buffer {
		return parted(words, bumpsOf[pin])
	}})
	if err == nil {
		file.Gzipped, file.Warnings = d.DEF.Gzipped, d.DEF.Warnings
	}
	return file, err
}

func isCandidate(pin def.Pin) bool {
	if len(pin.Ports) != 1 {
		return false
	}
	port := &pin.Ports[0]
	return len(port.Shapes) > 1 && port.Vias == nil && port.Orient == geom.N && port.Status != def.Unplaced
}

const none = -1

// bumpUnder returns the nearest of the bumps whose box holds a shape's.
func bumpUnder(shape geom.Rect, boxes []geom.Rect, index *planar.Index) int {
	best := none
	for i := range index.Touching(shape) {
		if boxes[i].Union(shape) == boxes[i] && (best == none || boxes[i].Center().Dist(shape.Center()) < boxes[best].Center().Dist(shape.Center())) {
			best = i
		}
	}
	return best
}

func isShape(option deftext.Words) bool {
	return option[0].Text == "+" && (option.At(1).Is("LAYER") || option.At(1).Is("POLYGON"))
}

// parted starts a port, with a copy of the placement, wherever the next shape is on another bump.
func parted(words deftext.Words, bumps []int) (out deftext.Buffer) {
	options := words.Options()
	placement, at, _ := lo.FindLastIndexOf(options, deftext.Words.IsPlacement)
	if bumps == nil || slices.ContainsFunc(options[at:], isShape) {
		return nil
	}
	shape := 0
	for _, option := range options {
		if isShape(option) {
			if shape > 0 && bumps[shape] != bumps[shape-1] {
				out.Add(lo.Map(placement, func(w deftext.Word, _ int) string { return w.Text })...)
				out.Raw(" ", mark, "\n + PORT")
			}
			shape++
		}
		out.Copy(option...)
	}
	return out
}

// PartedNets returns the nets of the pins that Part has parted in a file.
func PartedNets(file *def.File) map[string]bool {
	nets, pin := map[string]bool{}, 0
	r := deftext.NewReader(file)
	_, statements := file.Source()
	for _, s := range statements {
		if s.Keyword != "PINS" {
			continue
		}
		for words, end := r.Entry(r.FirstEntry(s)); words != nil; words, end = r.Entry(end) {
			if slices.ContainsFunc(words, func(w deftext.Word) bool { return strings.Contains(w.Gap, mark) }) {
				nets[file.Pins[pin].Net] = true
			}
			pin++
		}
	}
	return nets
}

// Join writes what write does, with the ports joined that Part made in the file that was edited.
func Join(w io.Writer, edited *def.File, write func(io.Writer) error) error {
	source, statements := edited.Source()
	isParted := func(s def.Statement) bool {
		return s.Keyword == "PINS" && bytes.Contains(source[s.Start:s.End], []byte(mark))
	}
	if !slices.ContainsFunc(statements, isParted) {
		return write(w)
	}
	text := bytes.NewBuffer(make([]byte, 0, len(source)+len(source)/4))
	if err := write(text); err != nil {
		return err
	}
	file, err := def.ParseOn(edited.Path, text.Bytes(), 1)
	if err != nil {
		return err
	}
	return deftext.Write(w, file, deftext.Change{Keyword: "PINS", Rewrite: func(pin int, words deftext.Words) deftext.Buffer {
		return joined(words, file.Pins[pin].Ports)
	}})
}

// joined keeps the placement of the last port, and moves the shapes of the others so that they stay where they are.
func joined(words deftext.Words, ports []def.Port) (out deftext.Buffer) {
	options := words.Options()
	isMade := func(option deftext.Words) bool { return strings.Contains(option[0].Gap, mark) }
	if !slices.ContainsFunc(options, isMade) {
		return nil
	}
	port := 0
	for i, option := range options {
		switch {
		case isMade(option):
			port++
		case i+1 < len(options) && isMade(options[i+1]):
		case isShape(option):
			shift(&out, option, ports[port].At.Sub(ports[len(ports)-1].At))
		default:
			out.Copy(option...)
		}
	}
	return out
}

// shift appends words, with each point among them moved.
func shift(out *deftext.Buffer, words deftext.Words, by geom.Point) {
	for i, word := range words {
		step := int64(0)
		if i > 0 && words[i-1].Text == "(" {
			step = by.X
		} else if i > 1 && words[i-2].Text == "(" {
			step = by.Y
		}
		if number, err := strconv.ParseFloat(word.Text, 64); err == nil && step != 0 {
			word.Text = strconv.FormatFloat(number+float64(step), 'f', -1, 64)
		}
		out.Copy(word)
	}
}
