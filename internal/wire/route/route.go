// Package route is a local detailed router: it joins moved terminals to their nets again,
// and moves other signal wiring aside where it must, within the rules of package drc.
//
// It follows TritonRoute (Kahng, Wang and Xu, TCAD 2021): the design is cut into small
// windows; in each, A* searches a grid of legal moves, the exact check runs on what
// changed, and wiring is ripped up at the markers. It departs from it where only a few nets
// change: a move is compared with the shapes around when the search comes to it, and is not
// priced beforehand; and only the stretch of a net that is in the way is ripped up.
//
// This package schedules the windows. Its parts are the packages below it: see docs/architecture.md.
package route

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/history"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// Options tune Run.
type Options struct {
	Allowed []bool // by layer, whether it may get metal; nil for all
	// Shorten routes anew the whole branch that led to a terminal, as far as its window reaches, and does not only extend it.
	Shorten  bool
	Timing   timing.Budget      // may be nil
	Progress func(done float64) // may be nil; one goroutine calls it at a time
}

// A Result is what Run could not tell the editor.
type Result struct {
	Sites  []geom.Point // of the terminals; only swaps make them differ from To
	Swaps  int
	Failed []Failure // in the order of the nets
	// Landings has for each terminal the rectangles that it was given, since its own pads are not legal on its site.
	Landings [][]pads.Landing
}

// A Failure is a net that could not be made clean. Its wiring is the caller's to
// remove: the editor has only the patches that make its pads legal by themselves, or the joins of a supply.
type Failure struct {
	Net   int
	Cause string
	Layer int
	At    geom.Point
}

// mostRetries bounds how often a run is begun again with fewer renewals.
const mostRetries = 2

// A router is one run. It owns what lasts from window to window, and changes that only between their rounds.
type router struct {
	scene     *scene.Scene
	options   Options
	stack     *tech.Stack
	scheduler scheduler
	workers   []*worker
	moves     int

	pads     *pads.Table
	log      *edit.Log
	fights   history.Counts
	backlog  backlog
	swapper  swapper
	passes   int // that have been run
	spent    int // states of all searches
	failures map[int32]negotiate.Trouble

	inputFaults []drc.Marker // around the terminals, but not at their pads
}

// Run mends the wiring of a scene whose DEF has a die and whose LEF has a routing layer.
// It does not move the terminals themselves. The result does not depend on the number of threads.
func Run(ctx context.Context, s *scene.Scene, editor *def.Editor, options Options) (*Result, error) {
	r := newRouter(s, options)
	renewed, err := r.findFaultyPads(ctx)
	if err != nil {
		return nil, err
	}
	// A fault of the input is not worth a net's wiring, so a renewal that may have cost one is left out in a new run.
	for attempt := 0; ; attempt++ {
		if err := r.route(ctx, renewed); err != nil {
			return nil, err
		}
		harmless := r.awayFromFailures(renewed)
		if len(harmless) == len(renewed) || attempt == mostRetries {
			break
		}
		r, renewed = newRouter(s, options), harmless
	}
	if err := r.improve(ctx); err != nil {
		return nil, err
	}
	result := &Result{Sites: r.pads.Sites, Swaps: len(r.swapper.made), Failed: r.failed(), Landings: r.pads.Landings}
	r.workers, r.backlog = nil, backlog{}
	r.logLandings()
	return result, r.log.Apply(ctx, s.Nets, editor, s.Threads)
}

// route joins the terminals that change, and those that are renewed, to their nets.
func (r *router) route(ctx context.Context, renewed []int) error {
	for _, terminal := range renewed {
		r.pads.Renew(terminal)
	}
	r.pads.Reindex()
	if err := r.pads.GrowLandings(ctx, r.scene); err != nil {
		return err
	}
	r.addMoves()
	return r.runPasses(ctx)
}

// logLandings adds them to their nets' wiring. Those of a net that was given up stay with its pads.
func (r *router) logLandings() {
	changes := edit.NewChanges()
	for _, landings := range r.pads.Landings {
		for _, l := range landings {
			patch := piece.NewPatch(l.Layer, l.Box)
			patch.Special = r.scene.Nets[l.Net].Entries[0].Special
			changes.Added[l.Net] = append(changes.Added[l.Net], patch)
		}
	}
	r.log.Merge(changes)
}

func newRouter(s *scene.Scene, options Options) *router {
	r := &router{
		scene: s, options: options, stack: tech.NewStack(s.Model, options.Allowed),
		log: edit.NewLog(s.Design, len(s.Nets)), fights: history.Counts{}, failures: map[int32]negotiate.Trouble{},
	}
	r.pads = pads.NewTable(s, r.stack)
	r.scheduler = newScheduler(r.stack, r.pads)
	r.swapper = swapper{scene: s, pads: r.pads, log: r.log, backlog: &r.backlog, made: map[[2]int]bool{}}
	for range s.Threads {
		r.workers = append(r.workers, r.newWorker())
	}
	return r
}

// addMoves makes a task of each terminal that changes.
func (r *router) addMoves() {
	walker := r.scene.NewWalker()
	for i := range r.scene.Terminals {
		if !r.pads.Changes(i) {
			continue
		}
		old := window.Stand{Terminal: int32(i), At: r.scene.Terminals[i].From}
		if r.leavesNothing(walker, i) {
			old.At = r.pads.Sites[i] // only its site has to be cleared
		}
		box := r.pads.Box(old.Terminal, old.At).Union(r.pads.Box(old.Terminal, r.pads.Sites[i]))
		r.backlog.add(task{box: box, moves: []window.Stand{old}})
	}
	r.moves = len(r.backlog.tasks)
}

// leavesNothing reports whether a terminal's nets have no wiring, and no other pin where the input has it.
func (r *router) leavesNothing(walker *design.Walker, terminal int) bool {
	alone := true
	for _, net := range r.scene.NetsOf(terminal) {
		if r.scene.Nets[net].Wired() || r.scene.Nets[net].Supply {
			return false
		}
		box := r.pads.Box(int32(terminal), r.scene.Terminals[terminal].From)
		walker.WalkNet(int(net), design.Filter{Region: &box}, func(o *design.Object) { alone = alone && r.scene.TerminalOf(o) == terminal })
	}
	return alone
}
