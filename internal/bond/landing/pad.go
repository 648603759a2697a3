package landing

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/track"
)

// tracksPerSide is how many tracks on each side of a pad's centre a landing may be centred on.
const tracksPerSide = 2

// A Pad is the metal that one kind of terminal has on one routing layer. Goroutines may share it.
type Pad struct {
	Layer int
	Box   geom.Rect // about the site
	// Carried lists the rules that it breaks wherever it stands, and that no landing keeps.
	Carried []string
	// MostGrowth bounds how far a landing reaches past Box.
	MostGrowth int64
	Vertical   bool

	tracks    track.Lines // nil unless the layer demands them
	wireWidth int64
	isVia     bool

	mutex  sync.Mutex
	grower grower
	known  map[phase]Choices
}

// Choices are the landings that a pad can have on one site.
type Choices struct {
	AsItIs bool        // it needs none
	Boxes  []geom.Rect // about the site, the least first
}

// Exist reports whether the pad can be legal on the site, if nothing is near.
func (c Choices) Exist() bool { return c.AsItIs || len(c.Boxes) > 0 }

// A phase is all that the landings depend on: where the site lies between the tracks, and on the manufacturing grid.
type phase struct {
	tracks  [2 * tracksPerSide]int64 // from the site, the nearest first
	count   int
	offGrid geom.Point
}

func (c *Catalog) newPad(shapes []design.Shape, index int, box geom.Rect, isVia bool) *Pad {
	layer := c.design.Layers[index]
	p := &Pad{Layer: index, Box: box, Vertical: layer.Vertical, wireWidth: layer.Width, isVia: isVia, known: map[phase]Choices{}}
	pitch := layer.Width + c.rules.Layer(index).MinSpacing
	if c.rules.Layer(index).OnTrackOnly || layer.Coloured() {
		p.tracks = track.Of(layer.Tracks, layer.Vertical)
	}
	for _, series := range p.tracks {
		pitch = max(pitch, series.Step)
	}
	p.grower = c.newGrower(shapes, p)
	p.MostGrowth = p.grower.mostGrowth(pitch)
	p.grower.limit = p.MostGrowth
	p.Carried = p.findCarried()
	return p
}

// FollowsTracks reports whether the landings differ from one line of sites to the next. The lines run in the layer's direction.
func (p *Pad) FollowsTracks() bool { return p.tracks != nil }

// At returns the landings on a site.
func (p *Pad) At(site geom.Point) Choices {
	key := p.phaseOf(site)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	choices, found := p.known[key]
	if !found {
		choices = p.choices(site, key, p.Carried)
		p.known[key] = choices
	}
	return choices
}

// across returns the coordinate across the layer's direction.
func (p *Pad) across(at geom.Point) int64 {
	if p.Vertical {
		return at.X
	}
	return at.Y
}

func (p *Pad) phaseOf(site geom.Point) (key phase) {
	step := p.grower.step
	key.offGrid = geom.Point{X: site.X - geom.FloorDiv(site.X, step)*step, Y: site.Y - geom.FloorDiv(site.Y, step)*step}
	centre := p.across(site.Add(p.Box.Center()))
	note := func(at int64, found bool) {
		if found && max(at-centre, centre-at) <= p.MostGrowth {
			key.tracks[key.count] = at - p.across(site)
			key.count++
		}
	}
	below, above, hasBelow, hasAbove := centre+1, centre, true, true
	for range tracksPerSide {
		if hasBelow {
			below, hasBelow = p.tracks.Below(below - 1)
			note(below, hasBelow)
		}
		if hasAbove {
			above, hasAbove = p.tracks.Above(above + 1)
			note(above, hasAbove)
		}
	}
	own := p.across(p.Box.Center())
	slices.SortStableFunc(key.tracks[:key.count], func(a, b int64) int { return cmp.Compare(max(a-own, own-a), max(b-own, own-b)) })
	return key
}

// isReachable reports whether a wire on some track can end within the pad.
func (p *Pad) isReachable(key phase) bool {
	low, high := p.across(p.Box.Min), p.across(p.Box.Max)
	return p.tracks == nil || slices.ContainsFunc(key.tracks[:key.count], func(at int64) bool {
		reach := min(p.wireWidth, high-low) / 2
		return low <= at-reach && at+reach <= high
	})
}

func (p *Pad) choices(site geom.Point, key phase, excused []string) Choices {
	g := &p.grower
	g.site, g.excused = site, excused
	if p.isReachable(key) && (!p.isVia || g.faultsAsItIs() == nil) {
		return Choices{AsItIs: true}
	}
	if p.tracks == nil {
		return Choices{Boxes: g.anywhere()}
	}
	return Choices{Boxes: g.onTracks(key.tracks[:key.count])}
}

// findCarried returns the fewest of the pad's own faults that must be excused for it to have a landing on a track.
func (p *Pad) findCarried() []string {
	const mostFaults = 6 // bounds the sets that are tried
	var site geom.Point
	if p.tracks != nil {
		first, last := p.tracks.Span()
		middle, _ := p.tracks.Below(first + (last-first)/2)
		site = geom.Point{X: middle, Y: middle}.Sub(p.Box.Center())
	}
	p.grower.site, p.grower.excused = site, nil
	faults := p.grower.faultsAsItIs()
	if !p.isVia || faults == nil || len(faults) > mostFaults {
		return faults
	}
	count := len(faults)
	sets := uint(1) << count
	for size := range count {
		for set := range sets {
			if bits.OnesCount(set) != size {
				continue
			}
			excused := lo.Filter(faults, func(_ string, i int) bool { return set>>i&1 == 1 })
			if p.choices(site, p.phaseOf(site), excused).Exist() {
				return excused
			}
		}
	}
	return faults
}
