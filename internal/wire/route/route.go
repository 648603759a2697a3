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
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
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

// A pass tries all open tasks once. Most tasks are easy, so the first is narrow and cheap.
type pass struct {
	halo      int64   // around the tasks of a window, in units
	levels    int     // below and above the landings
	margins   []int64 // around the gap, in pitches, for one search after the other
	states    int     // of one search
	budget    int     // states of all its searches, for each terminal that moves
	turns     int     // of one tree
	narrowing int     // how often supply wires and even grids are halved
	swaps     bool    // it begins with site swaps
	shortens  bool    // see Options.Shorten
	settles   bool    // no path rips up
}

var (
	passes = []pass{
		{halo: 20, levels: 2, margins: []int64{6, 14}, states: 20_000, budget: 4000, turns: 8},
		{halo: 48, levels: mostLevels, margins: []int64{8, 20, 48}, states: 150_000, budget: 2000, turns: 16, narrowing: 1},
		{halo: 96, levels: mostLevels, margins: []int64{8, 24, 96}, states: 400_000, budget: 1000, turns: 24, narrowing: 2, swaps: true},
		{halo: 192, levels: mostLevels, margins: []int64{8, 24, 192}, states: 400_000, budget: 1000, turns: 24, narrowing: 4, swaps: true},
	}
	// Each net that is given up leaves room, which others may need no more than to find.
	settlingPass = pass{halo: 32, levels: mostLevels, margins: []int64{8, 24}, states: 10_000, budget: 500, turns: 4, narrowing: 4, settles: true}
)

// baseBudget is the states that a pass may spend besides, so that a small design is tried hard. It takes about a second.
const baseBudget = 2_000_000

// fewTasks is how many may be left by chance, and not for lack of room.
const fewTasks = 32

// padPitches is how many units a large pad counts as, so that windows and searches have room to go round one.
const padPitches = 4

// A router is one run. Windows read it at the same time, and it changes only between their rounds.
type router struct {
	*stack
	Options
	workers []*window

	unit         int64 // the length that windows are measured in
	guard        int64 // how far beyond its areas a window loads
	padSide      int64
	padLevels    [2]int
	usualKeep    []int64 // by layer, of a wire of default width or a cut
	hasUnseenPin []bool  // by net: any of its wires may be the one on that pin
	viaIndex     map[*design.Via]int32

	sites       []geom.Point
	hasMoved    []bool
	extents     []geom.Rect // of each terminal about its place
	siteIndex   *planar.Index
	swappedWith map[[2]int]bool

	edits      edits
	editedNets []int32
	editIndex  *planar.Index

	tasks         []task
	taskIndex     *planar.Index
	indexedTasks  int
	moves         int
	statesPerTask int // of the present pass
	failures      map[int32]trouble
}

// Run mends the wiring of a scene whose DEF has a die and whose LEF has a routing layer.
// It does not move the terminals themselves. The result does not depend on the number of threads.
func Run(ctx context.Context, s *scene.Scene, editor *def.Editor, options Options) (*Result, error) {
	r := newRouter(s, options)
	r.addMoves()
	r.moves = len(r.tasks)
	for i, p := range passes {
		if p.swaps && len(r.tasks) > 0 {
			r.swapSites()
		}
		if i == 0 && r.Shorten {
			p.shortens, p.levels = true, mostLevels
		}
		before := len(r.tasks)
		if err := r.run(ctx, &p, i); err != nil {
			return nil, err
		}
		if i > 0 && len(r.tasks) >= max(before, fewTasks) { // the design is too full for more effort to help
			break
		}
	}
	for r.giveUpWorst() {
		if err := r.run(ctx, &settlingPass, len(passes)); err != nil {
			return nil, err
		}
	}
	result := &Result{Sites: r.sites, Swaps: len(r.swappedWith), Failed: r.failed()}
	r.workers, r.tasks = nil, nil
	return result, r.apply(ctx, editor)
}

// run does one pass.
func (r *router) run(ctx context.Context, p *pass, number int) error {
	rounds := r.schedule(p, number)
	r.statesPerTask = (baseBudget + p.budget*r.moves) / max(len(r.tasks), 1)
	progress := r.progress(number, rounds)
	for _, windows := range rounds {
		r.indexTasks()
		r.indexEdits()
		outcomes := make([]*outcome, len(windows))
		parallel.Each(len(r.workers), len(windows), func(i, worker int) {
			if ctx.Err() == nil {
				outcomes[i] = r.workers[worker].work(ctx, p, windows[i])
				progress()
			}
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, o := range outcomes {
			r.edits.merge(o)
			for _, id := range o.done {
				r.tasks[id].done = true
			}
			r.tasks, outcomes[i] = append(r.tasks, o.left...), nil
		}
		r.tasks = slices.DeleteFunc(r.tasks, func(t task) bool { return t.done })
	}
	return nil
}

// progress returns what a worker calls after each window. The first pass counts for most.
func (r *router) progress(number int, rounds [][][]geom.Rect) func() {
	const firstShare = 0.8
	from, share := 0.0, firstShare
	if number > 0 {
		share = (1 - firstShare) / float64(len(passes)-1)
		from = firstShare + share*float64(number-1)
	}
	var mutex sync.Mutex
	var done, all int
	for _, windows := range rounds {
		all += len(windows)
	}
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		if done++; r.Progress != nil && number < len(passes) {
			r.Progress(from + share*float64(done)/float64(all))
		}
	}
}

func (r *router) indexTasks() {
	boxes := make([]geom.Rect, len(r.tasks))
	for i := range r.tasks {
		boxes[i] = r.tasks[i].box
	}
	r.taskIndex, r.indexedTasks = planar.NewIndex(boxes), len(boxes)
}

func (r *router) indexEdits() {
	var boxes []geom.Rect
	r.editedNets = r.editedNets[:0]
	for net, edit := range r.edits {
		if edit != nil && len(edit.added) > 0 {
			r.editedNets, boxes = append(r.editedNets, int32(net)), append(boxes, edit.box)
		}
	}
	r.editIndex = planar.NewIndex(boxes)
}
