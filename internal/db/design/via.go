package design

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/lef"
)

// A Via is a via of the LEF or the DEF, with its shapes about its origin.
type Via struct {
	Name    string
	Default bool // the LEF offers it to routers
	InDEF   bool
	Group
	// Bottom and Top are the metals that it joins, and Cut is its lowest cut layer.
	// Each may be NoLayer, and Bottom equals Top in a via with a single metal.
	Bottom, Cut, Top int
}

// Across returns the layer on which a path goes on after the via.
func (v *Via) Across(layer int) int {
	switch layer {
	case v.Bottom:
		return v.Top
	case v.Top:
		return v.Bottom
	}
	return layer
}

// Via returns the via with the given name, or nil.
func (d *Design) Via(name string) *Via { return d.vias[name] }

// ViaOf returns a via that the DEF names, or nil if nothing defines it.
func (d *Design) ViaOf(id def.ViaID) *Via { return d.defVias[id] }

// ViaMetals names the two metals of a via, as def.File.NewEditor needs.
func (d *Design) ViaMetals(name string) (bottom, top string) {
	via := d.Via(name)
	if via == nil || via.Bottom == NoLayer {
		return "", ""
	}
	return d.Layers[via.Bottom].Name, d.Layers[via.Top].Name
}

func (d *Design) addVias() error {
	for _, source := range d.LEF.Vias {
		via := &Via{Name: source.Name, Default: source.Default}
		if err := d.addVia(via, d.figures(source.Figures, geom.Point{}), d.lefArray(source.Array)); err != nil {
			return err
		}
	}
	for _, source := range d.DEF.Vias {
		var shapes []Shape
		for _, s := range source.Shapes {
			shapes = append(shapes, Shape{Shape: s.Shape, Layer: d.LayerOf(s.Layer)})
		}
		via := &Via{Name: d.DEF.ViaNames[source.ID], InDEF: true}
		if err := d.addVia(via, shapes, d.defArray(source.Generated)); err != nil {
			return fmt.Errorf("%s: %w", d.DEF.Path, err)
		}
	}
	d.Vias = slices.DeleteFunc(d.Vias, func(via *Via) bool { return d.vias[via.Name] != via })
	for _, name := range d.DEF.ViaNames {
		d.defVias = append(d.defVias, d.vias[name])
		if d.vias[name] == nil {
			d.UndefinedVias = append(d.UndefinedVias, name)
		}
	}
	return nil
}

func (d *Design) addVia(via *Via, shapes []Shape, array *cutArray) error {
	if array == nil {
		via.Group = newGroup(shapes)
		d.findStack(via)
	} else {
		generated, err := array.shapes()
		if err != nil {
			return fmt.Errorf("via %s: %w", via.Name, err)
		}
		via.Group = newGroup(append(generated, shapes...))
		via.Bottom, via.Cut, via.Top = array.bottom, array.cut, array.top
	}
	d.vias[via.Name] = via
	d.Vias = append(d.Vias, via)
	return nil
}

// findStack tells the metals of a fixed via from its cut.
func (d *Design) findStack(via *Via) {
	via.Bottom, via.Cut, via.Top = NoLayer, d.findCut(via), NoLayer
	metals := slices.DeleteFunc(slices.Clone(via.Layers), func(l int) bool { return l == via.Cut || d.Layers[l].Cut })
	routing := slices.DeleteFunc(slices.Clone(metals), func(l int) bool { return !d.Layers[l].Routing })
	if len(routing) >= 2 {
		metals = routing // the rest are implants and markers
	}
	if len(metals) > 0 {
		via.Bottom, via.Top = metals[0], metals[len(metals)-1]
	}
}

// findCut goes by the LEF. Without one, the cut is the smallest of three
// layers, and among equals the one that is named like a cut.
func (d *Design) findCut(via *Via) int {
	var unknown []int
	for _, layer := range via.Layers {
		if d.Layers[layer].Cut {
			return layer
		}
		if !d.Layers[layer].Defined {
			unknown = append(unknown, layer)
		}
	}
	if len(via.Layers) != 3 || len(unknown) == 0 {
		return NoLayer
	}
	size := func(layer int) int64 {
		box, _ := BoxOn(via.Shapes, layer)
		name := strings.ToLower(d.Layers[layer].Name)
		if strings.HasPrefix(name, "v") || strings.Contains(name, "via") || strings.Contains(name, "cut") || strings.Contains(name, "con") {
			return 2 * (box.Dx() + box.Dy())
		}
		return 2*(box.Dx()+box.Dy()) + 1
	}
	return slices.MinFunc(unknown, func(a, b int) int { return cmp.Compare(size(a), size(b)) })
}

// A cutArray is a generated via of the LEF or the DEF, with its layers resolved.
type cutArray struct {
	def.GeneratedVia
	bottom, cut, top int
}

func (d *Design) defArray(g *def.GeneratedVia) *cutArray {
	if g == nil {
		return nil
	}
	return &cutArray{*g, d.LayerOf(g.Bottom), d.LayerOf(g.Cut), d.LayerOf(g.Top)}
}

func (d *Design) lefArray(a *lef.CutArray) *cutArray {
	if a == nil {
		return nil
	}
	return &cutArray{def.GeneratedVia{
		CutSize: d.point(a.CutSize), CutSpacing: d.point(a.CutSpacing),
		BottomEnclosure: d.point(a.BottomEnclosure), TopEnclosure: d.point(a.TopEnclosure),
		BottomOffset: d.point(a.BottomOffset), TopOffset: d.point(a.TopOffset),
		Rows: a.Rows, Columns: a.Columns, Origin: d.point(a.Origin), Pattern: a.Pattern,
	}, d.needLayer(a.Bottom), d.needLayer(a.Cut), d.needLayer(a.Top)}
}

func (a *cutArray) shapes() ([]Shape, error) {
	present, ok := decodePattern(a.Pattern, a.Rows, a.Columns)
	if !ok {
		return nil, fmt.Errorf("PATTERN %.40s is malformed: it takes hexadecimal pairs of a row count and a row, as in 2_F0_1_R2F", a.Pattern)
	}
	pitch := a.CutSize.Add(a.CutSpacing)
	reach := geom.Point{X: (int64(a.Columns)*pitch.X - a.CutSpacing.X) / 2, Y: (int64(a.Rows)*pitch.Y - a.CutSpacing.Y) / 2}
	cuts := geom.Rect{Min: a.Origin.Sub(reach), Max: a.Origin.Add(reach)}
	metal := func(layer int, enclosure, offset geom.Point) Shape {
		low, high := cuts.Min.Sub(enclosure), cuts.Max.Add(enclosure)
		return Shape{Shape: geom.Shape{Box: geom.R(low.X, low.Y, high.X, high.Y).Add(offset)}, Layer: layer}
	}
	shapes := []Shape{metal(a.bottom, a.BottomEnclosure, a.BottomOffset), metal(a.top, a.TopEnclosure, a.TopOffset)}
	for i, there := range present {
		if there {
			corner := cuts.Min.Add(geom.Point{X: int64(i%a.Columns) * pitch.X, Y: int64(i/a.Columns) * pitch.Y})
			shapes = append(shapes, Shape{Shape: geom.Shape{Box: geom.Rect{Min: corner, Max: corner.Add(a.CutSize)}}, Layer: a.cut})
		}
	}
	return shapes, nil
}

// decodePattern says which cuts are there, row by row from the lower left.
// A pattern is pairs of a row count and a row. In a row each hexadecimal digit
// stands for four cuts, highest bit first, and Rnd for n times the digit d.
// Cuts that it does not reach are there, which errs on the safe side.
func decodePattern(pattern string, rows, columns int) (present []bool, ok bool) {
	present = slices.Repeat([]bool{true}, rows*columns)
	if pattern == "" {
		return present, true
	}
	fields, row := strings.Split(strings.ToUpper(pattern), "_"), 0
	if len(fields)%2 != 0 {
		return nil, false
	}
	for pair := range slices.Chunk(fields, 2) {
		count, err := strconv.ParseUint(pair[0], 16, 31)
		cuts, ok := decodeRow(pair[1])
		if err != nil || !ok {
			return nil, false
		}
		for ; count > 0 && row < rows; count, row = count-1, row+1 {
			copy(present[row*columns:][:columns], cuts)
		}
	}
	return present, true
}

func decodeRow(text string) (cuts []bool, ok bool) {
	const digits = "0123456789ABCDEF"
	for ; text != ""; text = text[1:] {
		times := 1
		if text[0] == 'R' && len(text) > 2 {
			times, text = strings.IndexByte(digits, text[1]), text[2:]
		}
		digit := strings.IndexByte(digits, text[0])
		if times < 0 || digit < 0 {
			return nil, false
		}
		for range times {
			cuts = append(cuts, digit&8 != 0, digit&4 != 0, digit&2 != 0, digit&1 != 0)
		}
	}
	return cuts, true
}
