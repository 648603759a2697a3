// Package verify finds what an edit does to a design: new violations, new opens, and the wiring
// that went and came. It reads the changed nets back from the text that will be written, and
// takes nothing on the router's word. Only the surroundings of what changed are checked.
package verify

import (
	"context"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// netsPerBatch is enough work to be worth handing to another core.
const netsPerBatch = 256

// Options tune a Verifier.
type Options struct {
	Allowed []bool // by layer, where wiring may be added; nil for all. Bond layers never are.
	// Landings has, by net, the rectangles to which pads were grown. Waivers hold for them as for the pads.
	Landings map[int][]design.Shape
	Shapes   bool // keep what Wiring needs
	// Progress, if not nil, follows the first Update, which is most of the work. One goroutine calls it at a time.
	Progress func(done float64)
}

// A Verifier follows the edits of one design.
type Verifier struct {
	scene   *scene.Scene
	editor  *def.Editor
	sites   []geom.Point
	options Options
	layers  layerRules
	grid    tileGrid

	nets   []*NetChange // by net; nil if it is untouched
	moves  []item       // of the terminals that stay, and of the cells, ports and blockages of the others
	buried []bool       // by terminal: see findBuried
	found  map[tileKey]findings
}

// A Place is a point on a layer.
type Place struct {
	Layer int
	At    geom.Point
}

// A NetChange is what has happened to one net.
type NetChange struct {
	Edited  bool   // some of its wiring has gone, come or moved
	Lost    bool   // some of it has gone or moved
	WasOpen bool   // it had wiring that did not join its pins
	Opened  *Place // something that was joined to a pin and no longer is, if any
	Stray   *Place // wiring that was added on a forbidden layer, or removed though it must stay

	Uncoloured []int // the layers with coloured tracks on which it has new wire without a mask

	// The terminals' vias do not count.
	ViasAdded, ViasRemoved     int
	LengthAdded, LengthRemoved int64

	items    []item
	listed   bool     // its items include all that it has on the layers at the bonds, so a check there need not decode it again
	lengths  []Length // if Options.Shapes asks for them
	unrouted bool     // of the wiring that it had, only terminals are left
}

// A Violation is a marker that the input did not have.
type Violation struct {
	drc.Marker
	// Blame is the net whose wiring there may be removed, or design.NoNet if there is none.
	Blame int
	// Lasting says that this net also has something there that stays, such as its terminal.
	Lasting bool
}

// New returns a verifier of an editor's changes, after which the terminals are to be on sites.
func New(s *scene.Scene, editor *def.Editor, sites []geom.Point, options Options) *Verifier {
	v := &Verifier{scene: s, editor: editor, sites: sites, options: options, layers: newLayerRules(s), nets: make([]*NetChange, len(s.Nets))}
	v.grid = newTileGrid(s, v.layers.longest)
	return v
}

// Update reads some nets back, and checks the places that they bear on. The first call needs every
// net that is edited or has a moved terminal, and later ones those that were edited since.
func (v *Verifier) Update(ctx context.Context, nets []int) error {
	dirty := map[tileKey]*tile{}
	if v.found == nil {
		if err := v.readMoves(); err != nil {
			return err
		}
		v.findBuried()
		v.found = map[tileKey]findings{}
		v.markTiles(dirty, v.moves)
	}
	if err := v.readNets(ctx, nets); err != nil {
		return err
	}
	for _, net := range nets {
		v.markTiles(dirty, v.nets[net].items)
	}
	for key, found := range v.found { // the edit may have cured their markers
		if len(found.violations)+len(found.waived)+found.around.After > 0 {
			dirty[key] = &tile{key: key}
		}
	}
	defer func() { v.options.Progress = nil }()
	return v.checkTiles(ctx, dirty)
}

// counter returns what counts one of some tasks as done. Together they are the half of the work that starts at from.
func (v *Verifier) counter(from float64, tasks int) func() {
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		if done++; v.options.Progress != nil {
			v.options.Progress(from + float64(done)/float64(2*tasks))
		}
	}
}

func (v *Verifier) readNets(ctx context.Context, nets []int) error {
	batches := slices.Collect(slices.Chunk(nets, netsPerBatch))
	readers, count := make([]*netReader, v.scene.Threads), v.counter(0, len(batches))
	return parallel.Try(ctx, len(readers), len(batches), func(k, worker int) error {
		if readers[worker] == nil {
			readers[worker] = v.newNetReader()
		}
		defer count()
		for _, net := range batches[k] {
			change, err := readers[worker].read(net)
			if err != nil {
				return err
			}
			v.nets[net] = change
		}
		return nil
	})
}

// Net returns what has happened to a net, or nil if no Update has named it.
func (v *Verifier) Net(net int) *NetChange { return v.nets[net] }

// ChangedLayers reports, for each layer, whether a change there could break a rule.
func (v *Verifier) ChangedLayers() []bool {
	changed := make([]bool, len(v.scene.Layers))
	var shapes []design.Shape
	v.eachItem(func(it *item) {
		switch {
		case !it.isChange():
		case it.isTerminal():
			shapes = v.appendShapes(shapes[:0], it)
			for i := range shapes {
				changed[shapes[i].Layer] = true
			}
		default:
			for _, layer := range it.look.layers {
				changed[layer] = true
			}
		}
	})
	return changed
}

func (v *Verifier) eachItem(visit func(*item)) {
	for i := range v.moves {
		visit(&v.moves[i])
	}
	for _, change := range v.nets {
		for i := 0; change != nil && i < len(change.items); i++ {
			visit(&change.items[i])
		}
	}
}
