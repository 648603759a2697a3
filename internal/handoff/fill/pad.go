package fill

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
)

// mark is the comment in each entry of dummies. Other tools drop it, so dummies are known by their size too.
const mark = "# dummy bond pads"

// layersOf returns where the dummies of a set are drawn: on the cuts that join the dies, or else on the layer of the pads.
func layersOf(set *bond.Set) []int {
	if cuts := lo.Filter(set.BondLayers, func(layer, _ int) bool { return set.Model.IsBondCut(layer) }); len(cuts) > 0 {
		return cuts
	}
	return []int{set.Layer}
}

// padsOf returns the different pads that a set's terminals have on its layers of dummies, about their places.
// The commonest among the movable terminals is the first.
func padsOf(set *bond.Set) [][]design.Shape {
	const sample = 4096 // a set has few kinds of terminal
	layers, count := layersOf(set), len(set.Movable())
	if count == 0 {
		count = len(set.Terminals)
	}
	var pads [][]design.Shape
	var shapes []design.Shape
	for i := 0; i < count; i += count/sample + 1 {
		shapes = set.Model.AppendFinalTerminal(shapes[:0], set.First+i, geom.Point{})
		pad := lo.Filter(shapes, func(s design.Shape, _ int) bool { return slices.Contains(layers, s.Layer) })
		pads = append(pads, outermost(pad))
	}
	kinds := lo.PartitionBy(pads, func(pad []design.Shape) string { return fmt.Sprint(pad) })
	slices.SortStableFunc(kinds, func(a, b [][]design.Shape) int { return len(b) - len(a) })
	return lo.Map(kinds, func(same [][]design.Shape, _ int) []design.Shape { return same[0] })
}

// outermost leaves out the shapes within the box of an earlier one, such as a port on its bump.
func outermost(shapes []design.Shape) (kept []design.Shape) {
	for _, s := range shapes {
		if !slices.ContainsFunc(kept, func(k design.Shape) bool { return k.Layer == s.Layer && k.Box.Union(s.Box) == k.Box }) {
			kept = append(kept, design.Shape{Shape: geom.Shape{Box: s.Box, Poly: slices.Clone(s.Poly)}, Layer: s.Layer})
		}
	}
	return kept
}

// Marked returns which of a file's fills padsnap wrote as dummies, or nil if none.
func Marked(file *def.File) (marked []bool) {
	text, statements := file.Source()
	sections := lo.Filter(statements, func(s def.Statement, _ int) bool { return s.Keyword == "FILLS" })
	if !slices.ContainsFunc(sections, func(s def.Statement) bool { return bytes.Contains(text[s.Start:s.End], []byte(mark)) }) {
		return nil
	}
	r := deftext.NewReader(file)
	for _, s := range sections {
		for words, end := r.Entry(r.FirstEntry(s)); words != nil; words, end = r.Entry(end) {
			marked = append(marked, strings.Contains(words.At(3).Gap, mark))
		}
	}
	return marked
}

// Old returns which fills of a die are the dummies of an earlier run, on the layers of its terminals.
// They are those that are marked, and with bySize also those whose shapes all have the size of a pad's.
func Old(model *bond.Model, bySize bool) []bool {
	type size struct {
		layer, corners int
		long, short    int64
	}
	sizeOf := func(s geom.Shape, layer int) size {
		return size{layer, len(s.Poly), max(s.Box.Dx(), s.Box.Dy()), min(s.Box.Dx(), s.Box.Dy())}
	}
	sizes, layers := map[size]bool{}, map[int]bool{}
	for _, set := range model.Sets {
		for _, s := range slices.Concat(padsOf(set)...) {
			sizes[sizeOf(s.Shape, s.Layer)], layers[s.Layer] = true, true
		}
	}
	marked := Marked(model.DEF)
	return lo.Map(model.DEF.Fills, func(f def.Fill, i int) bool {
		layer := model.LayerOf(f.Layer)
		isPad := func(s geom.Shape) bool { return sizes[sizeOf(s, layer)] }
		return layers[layer] && (lo.NthOrEmpty(marked, i) || bySize && lo.EveryBy(f.Shapes, isPad))
	})
}

// Without returns a design as if some of its fills were not there. Its text still has them.
func Without(d *design.Design, gone []bool) *design.Design {
	file := *d.DEF
	file.Fills = lo.Reject(file.Fills, func(_ def.Fill, i int) bool { return lo.NthOrEmpty(gone, i) })
	return d.With(&file)
}

// InTheWay reports whether any of some fills is too close to a terminal.
func InTheWay(model *bond.Model, fills []bool) (found bool) {
	var shapes []design.Shape
	for i := range model.DEF.Fills {
		if fills[i] {
			shapes = model.AppendFill(shapes, &model.DEF.Fills[i], design.Filter{})
		}
	}
	index := indexOf(shapes)
	var pad []design.Shape
	for i, t := range model.AllTerminals {
		for _, s := range model.AppendFinalTerminal(pad[:0], i, t.At) {
			for k := range index.Touching(s.Box.Grow(model.Rules.Reach(s.Layer))) {
				found = found || shapes[k].Layer == s.Layer && model.Rules.TooClose(&drc.Shape{Shape: s}, &drc.Shape{Shape: shapes[k]})
			}
		}
	}
	return found
}

// Entries returns the entries of FILLS for the dummies of a face: one for each layer and row.
func (f *Face) Entries(d *design.Design) (entries []string) {
	layers := lo.Uniq(lo.Map(f.Pad, func(s design.Shape, _ int) int { return s.Layer }))
	for _, row := range lo.PartitionBy(f.Places, func(p geom.Point) int64 { return p.Y }) {
		for _, layer := range layers {
			var text deftext.Buffer
			text.Raw("LAYER ", d.Layers[layer].Name, " ", mark)
			for _, at := range row {
				for _, s := range f.Pad {
					if s.Layer == layer {
						text.Raw("\n     ")
						text.Shape(s.Place(geom.N, at))
					}
				}
			}
			entries = append(entries, string(text))
		}
	}
	return entries
}
