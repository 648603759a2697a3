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

// OpenNets returns the signal nets that are open, in order: see NeedsWiring. Pins without shapes do not count.
func (x *Index) OpenNets(ctx context.Context, threads int) ([]Open, error) {
	found := make([][]Open, (len(x.Nets)+netsPerTask-1)/netsPerTask)
	parallel.Each(threads, len(found), func(k, _ int) {
		f := openFinder{walker: x.NewWalker(), islands: x.NewIslands()}
		for net := k * netsPerTask; net < min((k+1)*netsPerTask, len(x.Nets)) && ctx.Err() == nil; net++ {
			if x.Nets[net].Supply || !x.NeedsWiring(net) {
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
	pins    Pins
}

func (f *openFinder) find(net int) (Open, bool) {
	x := f.walker.index
	if x.LacksPin(net) {
		pin, _ := x.UnknownPin(net)
		return Open{net, NoLayer, x.DEF.Components[x.FindComponent(pin.Component)].At}, true
	}
	f.addPins(net)
	if len(f.pins.Places) < 2 {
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
	f.pins.JoinPorts(f.islands)
	for i, place := range f.pins.Places {
		if f.islands.Of(i) != 0 {
			return Open{net, place.Layer, place.Box.Center()}, true
		}
	}
	return Open{}, false
}

// addPins starts anew with the pins of a net.
func (f *openFinder) addPins(net int) {
	f.islands.Reset()
	f.pins.Reset()
	f.walker.WalkPins(net, Filter{}, func(o *Object) { f.pins.Add(o, f.islands) })
	for _, places := range f.walker.index.VirtualPins(net, f.walker.decoder) {
		f.pins.AddVirtual(places, f.islands)
	}
}
