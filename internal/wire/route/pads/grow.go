package pads

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/landing"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A plot is the metal of one terminal on one layer, and the shapes that it may have.
type plot struct {
	terminal int32
	metal    drc.Shape // the pad
	site     geom.Point
	boxes    []geom.Rect // about the site, the least first
	grows    bool
	chosen   int  // index in boxes, or bare
	held     bool // the present search has chosen for it
}

// bare is the choice of no landing.
const bare = -1

func (p *plot) shape(choice int) drc.Shape {
	s := p.metal
	if choice != bare {
		s.Box = p.boxes[choice].Add(p.site)
	}
	return s
}

// GrowLandings gives each terminal that changes the landings that it needs on its site: the least that keep
// clear of obstacles and of its neighbours. A pad that has room for none stays as it is, with its fault.
func (t *Table) GrowLandings(ctx context.Context, s *scene.Scene) error {
	plots := t.plots(s)
	if !slices.ContainsFunc(plots, func(p plot) bool { return p.grows }) {
		return nil
	}
	const run = 1024 // plots that one thread takes at a time
	parallel.Each(s.Threads, (len(plots)+run-1)/run, func(k, _ int) {
		obstacles := sieve{scene: s, stack: t.stack, walker: s.NewWalker(), pairs: newPairChecker(s.Rules)}
		for i := k * run; i < min((k+1)*run, len(plots)) && ctx.Err() == nil; i++ {
			if plots[i].grows {
				obstacles.sift(&plots[i])
			}
		}
	})
	if err := ctx.Err(); err != nil {
		return err
	}
	newChooser(plots, s.Rules).chooseAll()
	for i := range plots {
		if p := &plots[i]; p.grows && p.shape(p.chosen).Box != p.metal.Box {
			t.Landings[p.terminal] = append(t.Landings[p.terminal], Landing{p.metal.Layer, p.metal.Net, p.shape(p.chosen).Box})
		}
	}
	t.Reindex()
	return nil
}

// plots returns those of all terminals. One that stays as it is counts with its least landing, which it has already.
func (t *Table) plots(s *scene.Scene) (plots []plot) {
	needed := false
	for i, k := range t.kinds {
		needed = needed || k != nil && t.changes[i] && !t.fits(i, t.Sites[i])
	}
	for i, k := range t.kinds {
		if k == nil || !needed {
			continue
		}
		for _, pad := range k.pads {
			p := plot{terminal: int32(i), site: t.Sites[i], chosen: bare}
			p.metal.Layer, p.metal.Net, p.metal.Box = pad.Layer, netOn(s, i, pad.Layer), pad.Box.Add(p.site)
			boxes := t.legalBoxes(pad, p.site)
			if boxes != nil && p.metal.Net != design.NoNet && s.Nets[p.metal.Net].Wired() {
				net := &s.Nets[p.metal.Net]
				p.boxes, p.grows, p.metal.Rule, p.metal.Supply = boxes, t.changes[i], net.Rule, net.Supply
				if !p.grows {
					p.chosen = 0
				}
			}
			plots = append(plots, p)
		}
	}
	return plots
}

// legalBoxes returns the shapes that a pad may have on a site, about the site, or nil if there is nothing to choose.
func (t *Table) legalBoxes(pad *landing.Pad, site geom.Point) []geom.Rect {
	choices := pad.At(site)
	if choices.AsItIs && isEnteredByVia(t.stack, pad.Layer, pad.Box) {
		return []geom.Rect{pad.Box} // which may have to be lengthened
	}
	return choices.Boxes
}
