// Package maze finds a path between two parts of a tree. It changes nothing.
package maze

import (
	"cmp"
	"iter"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/access"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/lineend"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

const (
	// firstGreed, in eighths, weighs the estimate of A* above the cost so far. Paths get
	// about a percent longer, and searches several times shorter.
	firstGreed      = 20
	firstStates     = 1500 // nine searches in ten need fewer
	mostGoals       = 6    // the estimate of A* looks at the nearest targets only
	statesPerPitch  = 64   // what a long gap adds to the steps of a search
	mostEvenLines   = 4096
	coarsestDivisor = 2 // an even grid starts at half the pitch
	widerEvery      = 4 // how often the search for a tree starts in a wider box
)

// finenesses are the grids of one search after the other.
var finenesses = [...]grid.Fineness{{Lines: 8, Pitches: 3}, {Lines: 24, Pitches: 6, ForVias: true}, {Lines: 64, Pitches: 12, ForVias: true}}

// An Effort says how hard a path is looked for.
type Effort struct {
	Margins   []int64 // around the gap, in pitches, for up to three searches
	States    int     // of one search
	Narrowing int     // how often supply wires and even grids are halved
	Avoided   []bool  // by level, if not nil: wire there is so dear that a path leaves it at once
}

// Terms say on what terms a path may overlap the wiring of other nets.
type Terms struct {
	Attempt   int  // how often the tree has been mended; the search varies with it
	NoOverlap bool // not even a line end may have to give way
	// Toll returns the price of an overlap with an item, in TollUnit.
	Toll func(*window.Item) int64
	// Spared, unless it is nil, reports whether an item may not be overlapped at all.
	Spared func(*window.Item) bool
}

// TollUnit is the toll at which an overlap costs about as much as the other net's detour.
const TollUnit = 8

// An Outcome says whether there is a path, and if not, why.
type Outcome uint8

// The outcomes.
const (
	Found       Outcome = iota
	WalledIn            // obstacles leave no way
	Crowded             // the search ran out of steps, or met wiring that it might not overlap
	OutOfLayers         // a part has no metal on the layers that may be used
)

// A Result is a path, or the place for which there is none.
type Result struct {
	Outcome   Outcome
	Path      []piece.Piece
	Displaces bool // it counts on another net's line end giving way
	Layer     int
	At        geom.Point
	States    int // the work that it took
}

// A scope is where one search may go.
type scope struct {
	stack     *tech.Stack
	pen       tech.Pen
	grid      *grid.Grid
	box       geom.Rect
	diagonals bool
}

func (sc *scope) level(n grid.Node) *tech.Level { return &sc.stack.Levels[n.Level] }

// An end is one side of a gap.
type end struct {
	contacts []access.Contact
	points   []access.Point
}

// A Finder finds the paths of a window.
type Finder struct {
	forest  *tree.Forest
	scale   pads.Scale
	rules   *tech.WireRules
	builder *grid.Builder

	scope          scope
	pricer         pricer
	search         search
	source, target end
	goals          []access.Contact
}

// NewFinder returns the finder of a forest's window.
func NewFinder(forest *tree.Forest, fitter *lineend.Fitter, fights *history.View, scale pads.Scale) *Finder {
	w := forest.Window
	f := &Finder{forest: forest, scale: scale, rules: tech.NewWireRules(w.Stack), builder: grid.NewBuilder(w)}
	f.scope = scope{stack: w.Stack, pen: tech.Pen{Rules: make([]*tech.WireRule, len(w.Stack.Levels)), Bands: make([]int, len(w.Stack.Levels))}}
	f.pricer = pricer{win: w, fitter: fitter, history: fights, scope: &f.scope}
	f.search = search{scope: &f.scope, pricer: &f.pricer}
	return f
}

// Reset is called when the window has moved.
func (f *Finder) Reset() { f.builder.Reset() }

// Find looks for a path from some items of a tree to any of some others.
func (f *Finder) Find(t *tree.Tree, from, to []int32, effort *Effort, terms Terms) Result {
	w, pen := f.forest.Window, &f.scope.pen
	f.choosePen(t, from, effort)
	f.source.contacts = access.Contacts(f.source.contacts[:0], w, pen, from)
	f.target.contacts = access.Contacts(f.target.contacts[:0], w, pen, to)
	f.source.keepBandsOf(&f.target, pen)
	f.target.keepBandsOf(&f.source, pen)
	if len(f.source.contacts) == 0 || len(f.target.contacts) == 0 {
		first := w.ShapesOf(from[0])[0].Spot()
		return Result{Outcome: OutOfLayers, Layer: first.Layer, At: first.Box.Center()}
	}
	source, ends := f.nearestPair()
	gap, pitch := axial.Box(ends[0], ends[1]), pen.Rules[source.Level].Pitch
	r := Result{Outcome: WalledIn, Layer: w.Stack.Levels[source.Level].Layer, At: source.Spine.Clamp(gap.Center())}
	mostStates := effort.States + int((gap.Dx()+gap.Dy())/pitch)*statesPerPitch
	f.pricer.avoided = effort.Avoided
	f.pricer.terms, f.pricer.probe = terms, f.forest.NewShape(t)

	// A tree that keeps being ripped up looks further afield now and then.
	order := []int{0, 1, 2}[:len(effort.Margins)]
	if terms.Attempt%widerEvery == 0 && len(order) > 1 {
		order[0], order[1] = 1, 0
	}
	for i, step := range order {
		f.scope.box = gap.Grow(effort.Margins[step] * f.scale.Stride(pitch)).Intersect(w.Drawable)
		// Every third attempt uses the tracks, since an even grid may miss a small pin or a narrow gap.
		f.scope.diagonals = t.Slanted && terms.Attempt%3 != 0 && !f.hasOneWayLevel()
		f.layGrid(&source, ends, step, effort)
		f.pricer.costs = newCosts(&f.scope, pitch)
		last, gaveUp := f.searchGrid(gap, mostStates, &r.States)
		if last != noState {
			r.Outcome, r.Path, r.Displaces = Found, f.search.pieces(last), f.search.states[last].displaces
			break
		}
		if gaveUp || f.pricer.heldBack {
			r.Outcome = Crowded
		}
		if gaveUp && i == 1 {
			break
		}
	}
	return r
}

func (f *Finder) searchGrid(gap geom.Rect, mostStates int, spent *int) (last int32, gaveUp bool) {
	f.pricer.viasCrowded, f.pricer.heldBack = false, false
	last, gaveUp = f.searchEitherWay(gap, mostStates, false, spent)
	if last == noState && !gaveUp && f.pricer.viasCrowded {
		return f.searchEitherWay(gap, mostStates, true, spent)
	}
	return last, gaveUp
}

// searchEitherWay searches from both ends by turns, ever further and greedier. One that is walled in soon
// runs out of ways, while a search from the other end would fill the whole box first.
func (f *Finder) searchEitherWay(gap geom.Rect, mostStates int, thorough bool, spent *int) (last int32, gaveUp bool) {
	limit, greed := firstStates, int64(firstGreed)
	for turn := 0; ; turn++ {
		last, gaveUp = f.search.find(query{
			entries: f.source.points, exits: f.target.points, goals: f.chooseGoals(gap),
			mostStates: min(limit, mostStates), greed: greed, thorough: thorough,
		})
		*spent += len(f.search.states)
		if !gaveUp || limit >= mostStates && turn > 0 {
			return last, gaveUp
		}
		f.source, f.target = f.target, f.source
		if turn > 0 {
			limit, greed = 4*limit, 2*greed
		}
	}
}

// choosePen takes the levels that vias reach from some items, and that may get metal.
func (f *Finder) choosePen(t *tree.Tree, items []int32, effort *Effort) {
	w, pen := f.forest.Window, &f.scope.pen
	levels, extent := w.Stack.Levels, &w.Extent
	pen.Net, pen.Special, pen.Low, pen.High = t.Net, t.Widths != nil, extent.High+1, extent.Low-1
	for _, id := range items {
		for _, own := range w.ShapesOf(id) {
			if w.MayChange(own.Metal.Layer) {
				level := w.Stack.LevelOf(own.Metal.Layer)
				pen.Low, pen.High = min(pen.Low, level), max(pen.High, level)
			}
		}
	}
	if pen.Low > pen.High {
		return
	}
	for pen.Low > extent.Low && levels[pen.Low-1].Allowed && levels[pen.Low-1].Vias != nil {
		pen.Low--
	}
	for pen.High < extent.High && levels[pen.High+1].Allowed && levels[pen.High].Vias != nil {
		pen.High++
	}
	for level := pen.Low; level <= pen.High; level++ {
		pen.Rules[level] = f.rules.Of(f.forest.Nets[t.Net].Rule, level, f.specialWidth(t, level, effort))
		pen.Bands[level] = level
		if level > pen.Low && levels[level-1].Vias != nil {
			pen.Bands[level] = pen.Bands[level-1]
		}
	}
}

// specialWidth returns the width of a tree's special wiring, or zero if it has none. That
// of a supply, which is a strap's, is held to the pad's and narrows where it must.
func (f *Finder) specialWidth(t *tree.Tree, level int, effort *Effort) int64 {
	if t.Widths == nil {
		return 0
	}
	l, width := &f.scope.stack.Levels[level], t.Widths[level]
	if width == 0 && !l.Traits.RectOnly {
		width = slices.Max(t.Widths)
	}
	if f.forest.Nets[t.Net].Supply {
		width = min(width, f.scale.PadSide) >> effort.Narrowing
		if l.Traits.RectOnly {
			width = 0
		}
	}
	return max(axial.SnapDown(width, 2*f.scope.stack.Grid), l.Width) // so that its edges are on the grid
}

func (f *Finder) hasOneWayLevel() bool {
	levels := f.scope.stack.Levels[f.scope.pen.Low : f.scope.pen.High+1]
	return slices.ContainsFunc(levels, func(l tech.Level) bool { return l.OneWay })
}

func (f *Finder) distance(a, b *access.Contact) int64 {
	if bands := f.scope.pen.Bands; bands[a.Level] != bands[b.Level] {
		return axial.Far
	}
	via := viaPitches * f.scope.stack.Levels[f.scope.pen.Low].Pitch
	return axial.Gap(a.Spine, b.Spine) + via*axial.Abs(int64(a.Level-b.Level))
}

// nearestPair finds the shortest gap between a source and a target.
func (f *Finder) nearestPair() (source access.Contact, ends [2]geom.Point) {
	sources, targets := f.source.contacts, f.target.contacts
	best, target := int64(axial.Far), &targets[0]
	for i := range sources {
		for k := range targets {
			if d := f.distance(&sources[i], &targets[k]); d < best {
				best, source, target = d, sources[i], &targets[k]
			}
		}
	}
	return source, access.Gap(f.forest.Window, &source, target)
}

// chooseGoals returns, of each band, the targets that are nearest to the gap.
func (f *Finder) chooseGoals(gap geom.Rect) []access.Contact {
	bands := f.scope.pen.Bands
	f.goals = append(f.goals[:0], f.target.contacts...)
	slices.SortStableFunc(f.goals, func(a, b access.Contact) int {
		return cmp.Or(cmp.Compare(bands[a.Level], bands[b.Level]), cmp.Compare(axial.Gap(gap, a.Spine), axial.Gap(gap, b.Spine)))
	})
	nearest := f.goals[:0]
	for _, goal := range f.goals {
		if len(nearest) < mostGoals || bands[nearest[len(nearest)-mostGoals].Level] != bands[goal.Level] {
			nearest = append(nearest, goal)
		}
	}
	return nearest
}

// keepBandsOf drops the contacts from which no path can lead to the other end.
func (e *end) keepBandsOf(other *end, pen *tech.Pen) {
	var reached [grid.MostLevels]bool
	for _, c := range other.contacts {
		reached[pen.Bands[c.Level]-pen.Low] = true
	}
	e.contacts = slices.DeleteFunc(e.contacts, func(c access.Contact) bool { return !reached[pen.Bands[c.Level]-pen.Low] })
}

// layGrid makes the grid of a search and finds the ways into it. Each step has a finer one.
func (f *Finder) layGrid(source *access.Contact, ends [2]geom.Point, step int, effort *Effort) {
	w, sc := f.forest.Window, &f.scope
	f.builder.Begin(sc.box)
	if sc.diagonals {
		divisor := int64(coarsestDivisor) << min(step+effort.Narrowing, 2)
		spacing := max(sc.pen.Rules[source.Level].Pitch/divisor, max(sc.box.Dx(), sc.box.Dy())/mostEvenLines, 1)
		sc.grid = f.builder.Even(source.Centre(w, sc.box.Center()), axial.SnapUp(spacing, w.Stack.Grid))
	} else {
		for _, e := range [...]*end{&f.source, &f.target} {
			for c := range e.within(sc.box) {
				c.AddLines(w, f.builder)
			}
		}
		f.builder.AddLinesBesideObstacles(&sc.pen, ends, finenesses[step])
		sc.grid = f.builder.OfTracks()
	}
	finder := access.Finder{Window: w, Grid: sc.grid, Box: sc.box, Pen: &sc.pen}
	for _, e := range [...]*end{&f.source, &f.target} {
		e.points = e.points[:0]
		for c := range e.within(sc.box) {
			e.points = finder.Points(e.points, c)
		}
	}
}

func (e *end) within(box geom.Rect) iter.Seq[*access.Contact] {
	return func(yield func(*access.Contact) bool) {
		for i := range e.contacts {
			if e.contacts[i].Spine.Touches(box) && !yield(&e.contacts[i]) {
				return
			}
		}
	}
}
