package design

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
)

// NewEditor returns an editor of the DEF that knows the design's vias, widths and rules.
func (d *Design) NewEditor(threads int) *def.Editor {
	return d.DEF.NewEditorFor(technology{d}, max(threads, 1))
}

// technology answers by name, as a def.Editor asks.
type technology struct{ *Design }

func (t technology) DefaultWidth(layer string, vertical bool) int64 {
	if t.Layer(layer) == NoLayer {
		return 0
	}
	l, width := t.Layers[t.Layer(layer)], t.WireRule(t.Rule(""), t.Layer(layer)).Width
	if l.Horizontal && vertical || l.Vertical && !vertical {
		return l.WrongWay(width)
	}
	return width
}

func (t technology) Mask(layer string, from, to geom.Point) int {
	if t.Layer(layer) == NoLayer {
		return 0
	}
	return t.Layers[t.Layer(layer)].MaskAlong(from, to)
}

func (t technology) RuleOmits(rule, layer string) bool { return t.Rule(rule).omits(t.Layer(layer)) }
