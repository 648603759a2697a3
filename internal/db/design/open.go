package design

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// netsPerTask is enough work to be worth handing to another core.
const netsPerTask = 512

// An Open is a net whose wiring does not join all its pins, and a pin that is cut off from the first.
type Open struct {
	Net, Layer int // the layer is NoLayer if a macro lacks a pin that the net names
	At         geom.Point
}

// OpenNets returns the wired signal nets that are open, in order. Pins without shapes do not count.
func (x *Index) OpenNets(ctx context.Context, threads int) ([]Open, error) {
	found := make([][]Open, (len(x.Nets)+netsPerTask-1)/netsPerTask)
	parallel.Each(threads, len(found), func(k, _ int) {
		f := openFinder{walker: x.NewWalker(), islands: x.NewIslands()}
		for net := k * netsPerTask; net < min((k+1)*netsPerTask, len(x.Nets)) && ctx.Err() == nil; net++ {
			if x.Nets[net].Supply || !x.Nets[net].Wired() {
				continue
			}
			if open, ok := f.find(net); ok {
				found[k] = append(found[k], open)
			}
		}
	})
	return slices.Concat(found...), ctx.Err()
}

// LacksPin reports whether a net names a pin that the macro of its component does not have.
func (n *Netlist) LacksPin(net int) bool {
	pin, ok := n.unknown[net]
	return ok && pin.Macro != "" && !pin.MacroUndefined
}

type openFinder struct {
	walker  *Walker
	islands *Islands
	pins    []Open // a place on each, by conductor
}

func (f *openFinder) find(net int) (Open, bool) {
	x := f.walker.index
	if x.LacksPin(net) {
		pin, _ := x.UnknownPin(net)
		return Open{net, NoLayer, x.DEF.Components[x.FindComponent(pin.Component)].At}, true
	}
	f.addPins(net)
	if len(f.pins) < 2 {
		return Open{}, false
	}
	for _, entry := range x.Nets[net].Entries {
		for path := range f.walker.decoder.Paths(entry) {
			for piece := range x.Pieces(path) {
				f.islands.addPiece(&piece)
			}
		}
	}
	f.islands.Connect()
	for i, pin := range f.pins {
		if f.islands.Of(i) != 0 {
			return pin, true
		}
	}
	return Open{}, false
}

// addPins starts anew with the pins of a net. The ports of a pin are joined beyond the design.
func (f *openFinder) addPins(net int) {
	f.islands.Reset()
	f.pins = f.pins[:0]
	lastPin := -1
	f.walker.WalkPins(net, Filter{}, func(o *Object) {
		node := f.islands.Add(o.Shapes)
		f.pins = append(f.pins, Open{net, o.Shapes[0].Layer, o.Shapes[0].Box.Center()})
		if o.Kind == DesignPin && o.Pin == lastPin {
			f.islands.Join(node-1, node)
		} else if o.Kind == DesignPin {
			lastPin = o.Pin
		}
	})
}
