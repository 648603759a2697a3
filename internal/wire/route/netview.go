package route

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A netView sees a whole net as the edits so far have left it, which no window does. Each thread has one.
type netView struct {
	router  *router
	walker  *design.Walker
	preview *edit.Log
	checker *antenna.Checker // nil until it is needed
	part    design.Object
	drawn   []design.Shape
}

func (r *router) newNetView() *netView { return &netView{router: r, walker: r.scene.NewWalker()} }

// A netWire is a wire that the router may cut.
type netWire struct {
	piece.Piece
	added bool // the input lacks it
}

// walk visits what a log leaves of a net: its movable wires, and all else as objects. Terminals are on their sites.
func (v *netView) walk(log *edit.Log, net int32, wire func(netWire), other func(*design.Object)) {
	s, pads := v.router.scene, v.router.pads
	v.walker.WalkNet(int(net), design.Filter{}, func(o *design.Object) {
		if s.TerminalOf(o) != scene.None {
			return
		}
		if !s.Movable(o) {
			other(o)
			return
		}
		in := &o.Piece
		cuts := log.CutsOf(net, edit.Element{Entry: int32(slices.Index(s.Nets[net].Entries, o.Entry)), ID: int32(in.ID)})
		if in.Kind == def.WireElement && in.Pen == nil && in.From != in.To {
			whole := piece.Piece{From: in.From, To: in.To, Width: in.Width, Past: [2]int64{in.PastFrom, in.PastTo}, Layer: int16(in.Layer), Special: o.Entry.Special}
			for kept := range edit.Remainder(cuts, whole.Length()) {
				wire(netWire{whole.Part(kept), false})
			}
		} else if len(cuts) == 0 {
			other(o)
		}
	})
	for added := range log.Additions(net) {
		if added.Piece.Kind == piece.Wire {
			wire(netWire{added.Piece, true})
		} else {
			other(v.objectOf(added.Piece))
		}
	}
	for _, t := range s.TerminalsOf(int(net)) {
		s.EachFinalPart(int(t), pads.Sites[t], &v.part, func(o *design.Object) {
			if o.Net == int(net) {
				other(o)
			}
		})
		for _, l := range pads.Landings[t] {
			if l.Net == net {
				other(v.objectOf(piece.NewPatch(l.Layer, l.Box)))
			}
		}
	}
}

func (v *netView) objectOf(p piece.Piece) *design.Object {
	v.drawn = p.Draw(v.drawn[:0], v.router.scene.Design)
	return &design.Object{Kind: design.Wiring, Shapes: v.drawn}
}

// wires returns the movable wires of a net. Of a protected net, those are only the ones that repair has drawn.
func (v *netView) wires(net int32) (wires []netWire) {
	protected := v.router.scene.Protected(int(net))
	v.walk(v.router.log, net, func(w netWire) {
		if w.added || !protected {
			wires = append(wires, w)
		}
	}, func(*design.Object) {})
	return wires
}

// newAntennas returns the violations that a net would have after some changes, and that it lacks in the input.
func (v *netView) newAntennas(rules *antenna.Rules, net int32, changes edit.Changes) []antenna.Violation {
	if !rules.HasGates(int(net)) {
		return nil
	}
	if v.checker == nil {
		v.checker = rules.NewChecker()
	}
	v.preview = v.router.log.Preview(v.preview, net, changes)
	v.checker.Reset(int(net))
	v.walk(v.preview, net, func(w netWire) { v.checker.AddObject(v.objectOf(w.Piece)) }, v.checker.AddObject)
	now := v.checker.Violations()
	if now == nil {
		return nil
	}
	fresh, _ := antenna.Since(v.checker.Net(int(net)), now)
	return fresh
}
