// Package route is a local detailed router: it joins moved terminals to their nets again,
// and moves other signal wiring aside where it must, within the rules of package drc.
//
// It follows TritonRoute (Kahng, Wang and Xu, TCAD 2021): the design is cut into small
// windows; in each, A* searches a grid of legal moves, the exact check runs on what
// changed, and wiring is ripped up at the markers, whose places get dearer as in PathFinder
// (McMurchie and Ebeling, 1995). It departs from it where only a few nets change: a move is
// held against the shapes around when the search comes to it, and is not priced beforehand;
// and only the stretch of a net that is in the way is ripped up.
package route

import (
	"context"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/grid"
	"github.com/padsnap/padsnap/internal/wire/route/negotiate"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// Options tune Run.
type Options struct {
	Allowed []bool // by layer, whether it may get metal; nil for all
	// Shorten routes anew the whole branch that led to a terminal, as far as its window reaches, and does not only extend it.
	Shorten  bool
	Progress func(done float64) // may be nil; one goroutine calls it at a time
}

// A Result is what Run could not tell the editor.
type Result struct {
	Sites  []geom.Point // of the terminals; only swaps make them differ from To
	Swaps  int
	Failed []Failure // in the order of the nets
}

// A Failure is a net that could not be made clean. Its wiring is the caller's to
// remove: the editor has only the patches that make its pads legal by themselves, or the joins of a supply.
type Failure struct {
	Net   int
	Cause string
	Layer int
	At    geom.Point
}

// fewTasks is how many may be left by chance, and not for lack of room.
const fewTasks = 32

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
	backlog  backlog
	failures map[int32]negotiate.Trouble
}

// Run mends the wiring of a scene whose DEF has a die and whose LEF has a routing layer.
// It does not move the terminals themselves. The result does not depend on the number of threads.
func Run(ctx context.Context, s *scene.Scene, editor *def.Editor, options Options) (*Result, error) {
	r := newRouter(s, options)
	r.addMoves()
	swaps := swapper{scene: s, pads: r.pads, log: r.log, backlog: &r.backlog, made: map[[2]int]bool{}}
	for i, p := range passes {
		if p.swaps && len(r.backlog.tasks) > 0 {
			swaps.swapSites()
		}
		if i == 0 && options.Shorten {
			p.shortens, p.levels = true, grid.MostLevels
		}
		before := len(r.backlog.tasks)
		if err := r.run(ctx, &p, i); err != nil {
			return nil, err
		}
		if i > 0 && len(r.backlog.tasks) >= max(before, fewTasks) { // the design is too full for more effort to help
			break
		}
	}
	for r.giveUpWorst() {
		if err := r.run(ctx, &settlingPass, len(passes)); err != nil {
			return nil, err
		}
	}
	result := &Result{Sites: r.pads.Sites, Swaps: len(swaps.made), Failed: r.failed()}
	r.workers, r.backlog = nil, backlog{}
	return result, r.log.Apply(ctx, s.Nets, editor, s.Threads)
}

func newRouter(s *scene.Scene, options Options) *router {
	r := &router{
		scene: s, options: options, stack: tech.NewStack(s.Model, options.Allowed),
		log: edit.NewLog(s.Design, len(s.Nets)), failures: map[int32]negotiate.Trouble{},
	}
	r.pads = pads.NewTable(s, r.stack)
	r.scheduler = newScheduler(r.stack, r.pads)
	for range s.Threads {
		r.workers = append(r.workers, r.newWorker())
	}
	return r
}

// addMoves makes a task of each terminal that moves, and gives up the nets that no wire could reach there.
func (r *router) addMoves() {
	var part design.Object
	for i := range r.scene.Terminals {
		if !r.pads.Changes(i) {
			continue
		}
		terminal, from, site := int32(i), r.scene.Terminals[i].From, r.pads.Sites[i]
		r.scene.EachPart(i, site, &part, r.checkTracks)
		r.backlog.add(task{box: r.pads.Box(terminal, from).Union(r.pads.Box(terminal, site)), moves: []terminalMove{{terminal, from}}})
	}
	r.moves = len(r.backlog.tasks)
}
