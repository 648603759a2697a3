package wire

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// warnNetless warns of moved pads that are on no net, yet lay on special wiring or on a pin that names
// the same NET. The netlist says that nothing is lost, but the designer most likely meant a connection.
func (d *Draft) warnNetless(r *Result) {
	s, walker := d.scene, d.scene.NewWalker()
	var names []string
	var part design.Object
	for t := range s.Terminals {
		if from := s.Terminals[t].From; d.sites[t] != from && len(s.NetsOf(t)) == 0 {
			s.EachPart(t, from, &part, func(pad *design.Object) { names = d.appendMeant(names, walker, pad, t) })
		}
	}
	if slices.Sort(names); names != nil {
		r.Warnings = append(r.Warnings, diag.New("netless-pad-moved", diag.Fields{"nets": design.Some("net", slices.Compact(names))}))
	}
}

// appendMeant appends the nets that a pad seems to be meant for.
func (d *Draft) appendMeant(names []string, walker *design.Walker, pad *design.Object, terminal int) []string {
	s := d.scene
	if pad.Kind != design.CellPin && pad.Kind != design.DesignPin {
		return names
	}
	for _, shape := range pad.Shapes {
		f := s.Only(shape.Layer)
		f.Region = &shape.Box
		visit := func(o *design.Object) {
			switch {
			case !slices.ContainsFunc(o.Shapes, func(other design.Shape) bool { return planar.Touches(shape.Shape, other.Shape) }):
			case o.Kind == design.Wiring:
				names = append(names, s.Nets[o.Net].Name)
			case o.Kind == design.DesignPin && s.TerminalOf(o) != terminal && s.DEF.Pins[o.Pin].Net == s.DEF.Pins[pad.Pin].Net:
				names = append(names, s.DEF.Pins[o.Pin].Net)
			}
		}
		if walker.WalkWiring(f, func(_ int, entry *def.Net) bool { return entry.Special }, visit); pad.Kind == design.DesignPin {
			walker.WalkFixed(f, visit)
		}
	}
	return names
}
