package wire

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// A Draft is a design whose terminals have moved and whose wiring has changed, but which is not verified.
type Draft struct {
	scene    *scene.Scene
	options  Options
	editor   *def.Editor
	sites    []geom.Point
	routed   route.Result
	left     map[int]failure
	bare     map[int]bool           // the nets that have nothing more to lose but their landings
	landings map[int][]design.Shape // by net, those that are in the edits
}

// Rewire moves the terminals of a scene and changes its wiring, in a new editor. It fails if a net that
// it touches has a pin on a macro that no LEF defines. The result does not depend on the number of threads.
func Rewire(ctx context.Context, s *scene.Scene, options Options) (*Draft, error) {
	d := &Draft{
		scene: s, options: options, editor: s.NewEditor(s.Threads), left: map[int]failure{}, bare: map[int]bool{},
		landings: map[int][]design.Shape{},
	}
	for i := range s.Terminals {
		d.sites = append(d.sites, s.Terminals[i].To)
	}
	if err := d.refuseUndefined(d.touchedNets()); err != nil {
		return nil, err
	}
	return d, d.rewire(ctx)
}

// Verify reads the changed nets back and checks around them. Unless the wiring is to be kept, it unroutes
// the nets that have a fault and checks again. Progress may be nil. The draft is of no use afterwards.
func (d *Draft) Verify(ctx context.Context, progress func(done float64)) (*Result, error) {
	v := verify.New(d.scene, d.editor, d.sites, verify.Options{Allowed: d.allowedLayers(), Landings: d.landings, Shapes: d.options.Shapes, Progress: progress})
	pending := d.touchedNets()
	for { // the first round is made even without nets, since a pad may have none
		if err := d.refuseUndefined(pending); err != nil {
			return nil, err
		}
		if err := v.Update(ctx, pending); err != nil {
			return nil, err
		}
		violations := v.Violations()
		pending = d.dealWithFaults(v, pending, violations)
		if len(pending) == 0 {
			return d.result(v, violations), nil
		}
	}
}

// rewire makes the edits that the mode asks for.
func (d *Draft) rewire(ctx context.Context) error {
	var failed []failure
	if d.options.Mode == Repair && d.canRoute() {
		options := d.options.Route
		options.Allowed, options.Progress = d.allowedLayers(), d.options.Progress
		r, err := route.Run(ctx, d.scene, d.editor, options)
		if err != nil {
			return err
		}
		d.routed, d.sites = *r, r.Sites
		d.keepLandings()
		for _, f := range r.Failed {
			failed = append(failed, failure{f.Net, diag.New("left-by-router", diag.Fields{"cause": f.Cause}), verify.Place{Layer: f.Layer, At: f.At}})
		}
	} else {
		failed = d.wiredMovers()
	}
	for t := range d.scene.Terminals {
		d.moveBody(t)
	}
	for _, net := range d.touchedNets() {
		d.moveVias(net)
	}
	for _, f := range failed {
		if d.list(f) && d.mayUnroute(f.net) {
			d.ripUp(f.net) // the router's patches on its pads stay
		}
	}
	return nil
}

// canRoute reports whether the files say what the router needs to know.
func (d *Draft) canRoute() bool {
	return d.scene.DEF.Die != nil && slices.ContainsFunc(d.scene.Layers, func(l *design.Layer) bool { return l.Routing && l.Width > 0 })
}

// wiredMovers returns the wired signal nets that have a moved terminal.
func (d *Draft) wiredMovers() (movers []failure) {
	s, reason := d.scene, diag.New("left-terminal-moved", nil)
	if d.options.Mode == Repair {
		reason = diag.New("left-without-geometry", nil)
	}
	for t := range s.Terminals {
		for _, net := range s.NetsOf(t) {
			if n := &s.Nets[net]; s.Terminals[t].Moves() && n.Wired() && !n.Supply {
				movers = append(movers, failure{int(net), reason, verify.Place{Layer: s.LayerOfTerminal(t), At: d.sites[t]}})
			}
		}
	}
	return movers
}

// touchedNets returns, in order, the nets that are edited or have a terminal that changes.
func (d *Draft) touchedNets() (nets []int) {
	for _, entry := range d.editor.EditedNets() {
		nets = append(nets, d.scene.NetOf(entry))
	}
	for t := range d.sites {
		for _, net := range d.scene.NetsOf(t) {
			if d.changes(t) {
				nets = append(nets, int(net))
			}
		}
	}
	slices.Sort(nets)
	return slices.Compact(nets)
}

// changes reports whether a terminal ends in another place, or as another via.
func (d *Draft) changes(terminal int) bool {
	t := &d.scene.Terminals[terminal]
	return d.sites[terminal] != t.From || t.ChangesVia()
}

func (d *Draft) allowedLayers() []bool {
	if d.options.Within == nil {
		return nil
	}
	allowed := make([]bool, len(d.scene.Layers))
	for layer := d.options.Within[0]; layer <= d.options.Within[1]; layer++ {
		allowed[layer] = true
	}
	return allowed
}

// moveBody moves a terminal's component, ports and blockages.
func (d *Draft) moveBody(index int) {
	t := &d.scene.Terminals[index]
	by := d.sites[index].Sub(t.From)
	if by == (geom.Point{}) {
		return
	}
	if t.Component != nil {
		d.editor.Move(&t.Component.Placement, t.Component.At.Add(by))
	}
	for _, port := range t.Ports {
		d.editor.Move(&port.Placement, port.At.Add(by))
	}
	for _, blockage := range t.Blockages {
		d.editor.MoveBlockage(blockage, by)
	}
}

func (d *Draft) moveVias(net int) {
	d.eachVia(net, func(t int, via *scene.Via) {
		to := via.FinalOffset.Add(d.sites[t].Sub(d.scene.Terminals[t].From))
		if via.Final == via.Definition {
			d.editor.MoveVia(via.Entry, via.Element, via.Offset, to)
		} else {
			d.editor.ReplaceVia(via.Entry, via.Element, via.Offset, to, via.Final.Name)
		}
	})
}

// eachVia visits the vias of a net that belong to terminals.
func (d *Draft) eachVia(net int, visit func(terminal int, via *scene.Via)) {
	for _, t := range d.scene.TerminalsOf(net) {
		for i := range d.scene.Terminals[t].Vias {
			if via := &d.scene.Terminals[t].Vias[i]; d.scene.NetOf(via.Entry) == net {
				visit(int(t), via)
			}
		}
	}
}
