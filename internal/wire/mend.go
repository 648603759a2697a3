package wire

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// A mending is one run of Mend.
type mending struct {
	scene   *scene.Scene
	options Options
	editor  *def.Editor
	sites   []geom.Point
	swaps   int
	left    map[int]route.Failure
	bare    map[int]bool // the nets that have nothing more to lose
}

// Mend moves the terminals of a scene and changes its wiring, in a new editor. It fails if a net that
// it touches has a pin on a macro that no LEF defines. The result does not depend on the number of threads.
func Mend(ctx context.Context, s *scene.Scene, options Options) (*Result, error) {
	m := &mending{scene: s, options: options, editor: s.NewEditor(s.Threads), left: map[int]route.Failure{}, bare: map[int]bool{}}
	for i := range s.Terminals {
		m.sites = append(m.sites, s.Terminals[i].To)
	}
	if err := m.refuseUndefined(m.touchedNets()); err != nil {
		return nil, err
	}
	if err := m.rewire(ctx); err != nil {
		return nil, err
	}
	v := verify.New(s, m.editor, m.sites, verify.Options{Allowed: m.allowedLayers(), Shapes: options.Shapes, Progress: m.progress(m.routingShare(), 1)})
	// The first round is made even without nets, since a pad may have none.
	for pending, first := m.touchedNets(), true; first || len(pending) > 0; pending, first = m.dealWithFaults(v, pending), false {
		if err := m.refuseUndefined(pending); err != nil {
			return nil, err
		}
		if err := v.Update(ctx, pending); err != nil {
			return nil, err
		}
	}
	return m.result(v), nil
}

// routingShare is about how much of the time goes by before verification.
func (m *mending) routingShare() float64 {
	if m.options.Mode == Repair {
		return 0.85
	}
	return 0
}

// progress returns what reports on a step that takes the run from one share to another.
func (m *mending) progress(from, to float64) func(done float64) {
	if m.options.Progress == nil {
		return nil
	}
	return func(done float64) { m.options.Progress(from + done*(to-from)) }
}

// rewire makes the edits that the mode asks for.
func (m *mending) rewire(ctx context.Context) error {
	var failed []route.Failure
	if m.options.Mode == Repair && m.canRoute() {
		r, err := route.Run(ctx, m.scene, m.editor, route.Options{Allowed: m.allowedLayers(), Shorten: m.options.Shorten, Progress: m.progress(0, m.routingShare())})
		if err != nil {
			return err
		}
		m.sites, m.swaps, failed = r.Sites, r.Swaps, r.Failed
	} else {
		failed = m.wiredMovers()
	}
	for t := range m.scene.Terminals {
		m.moveBody(t)
	}
	for _, net := range m.touchedNets() {
		m.moveVias(net)
	}
	for _, f := range failed {
		if m.list(f) && m.options.Mode != Keep {
			m.ripUp(f.Net) // the router's patches on its pads stay
		}
	}
	return nil
}

// canRoute reports whether the files say what the router needs to know.
func (m *mending) canRoute() bool {
	return m.scene.DEF.Die != nil && slices.ContainsFunc(m.scene.Layers, func(l *design.Layer) bool { return l.Routing && l.Width > 0 })
}

// wiredMovers returns the wired signal nets that have a moved terminal.
func (m *mending) wiredMovers() (movers []route.Failure) {
	s, cause := m.scene, "its terminal moved"
	if m.options.Mode == Repair {
		cause += ", and repair needs a DIEAREA and the widths of a LEF"
	}
	for t := range s.Terminals {
		for _, net := range s.NetsOf(t) {
			if n := &s.Nets[net]; s.Terminals[t].Moves() && n.Wired() && !n.Supply {
				movers = append(movers, route.Failure{Net: int(net), Cause: cause, Layer: s.LayerOfTerminal(t), At: m.sites[t]})
			}
		}
	}
	return movers
}

// touchedNets returns, in order, the nets that are edited or have a moved terminal.
func (m *mending) touchedNets() (nets []int) {
	for _, entry := range m.editor.EditedNets() {
		nets = append(nets, m.scene.NetOf(entry))
	}
	for t, site := range m.sites {
		for _, net := range m.scene.NetsOf(t) {
			if site != m.scene.Terminals[t].From {
				nets = append(nets, int(net))
			}
		}
	}
	slices.Sort(nets)
	return slices.Compact(nets)
}

func (m *mending) allowedLayers() []bool {
	if m.options.Within == nil {
		return nil
	}
	allowed := make([]bool, len(m.scene.Layers))
	for layer := m.options.Within[0]; layer <= m.options.Within[1]; layer++ {
		allowed[layer] = true
	}
	return allowed
}

// moveBody moves a terminal's component, ports and blockages.
func (m *mending) moveBody(index int) {
	t := &m.scene.Terminals[index]
	by := m.sites[index].Sub(t.From)
	if by == (geom.Point{}) {
		return
	}
	if t.Component != nil {
		m.editor.Move(&t.Component.Placement, t.Component.At.Add(by))
	}
	for _, port := range t.Ports {
		m.editor.Move(&port.Placement, port.At.Add(by))
	}
	for _, blockage := range t.Blockages {
		m.editor.MoveBlockage(blockage, by)
	}
}

func (m *mending) moveVias(net int) {
	m.eachVia(net, func(t int, via *scene.Via) {
		m.editor.MoveVia(via.Entry, via.Element, via.Offset, via.Offset.Add(m.sites[t].Sub(m.scene.Terminals[t].From)))
	})
}

// eachVia visits the vias of a net that belong to terminals.
func (m *mending) eachVia(net int, visit func(terminal int, via *scene.Via)) {
	for _, t := range m.scene.TerminalsOf(net) {
		for i := range m.scene.Terminals[t].Vias {
			if via := &m.scene.Terminals[t].Vias[i]; m.scene.NetOf(via.Entry) == net {
				visit(int(t), via)
			}
		}
	}
}
