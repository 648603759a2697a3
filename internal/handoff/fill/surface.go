package fill

import (
	"context"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// sitesPerTile is about how many sites are looked at with one walk of the design.
const sitesPerTile = 4096

// A surface is the sites of an interface as one face sees them. All faces share free.
type surface struct {
	face    *stack.Face
	die     *Die
	threads int
	keepout int64

	pad    []design.Shape
	box    geom.Rect // of the pad
	layers []int     // of the pad
	halo   int64

	places  []geom.Point
	free    []bool
	bridges []bool
	tiles   [][]int // of indexes into places

	terminals *planar.Index // their places
	earlier   *planar.Index // of die.placed
}

func newSurface(f *stack.Face, die *Die, sites []geom.Point, free []bool, options Options) *surface {
	s := &surface{
		face: f, die: die, threads: max(options.Threads, 1), keepout: geom.CeilDiv(lo.FromPtr(options.Keepout), f.Factor),
		pad: padsOf(f.Set)[0], layers: layersOf(f.Set), free: free, bridges: make([]bool, len(sites)), earlier: indexOf(die.placed),
		terminals: planar.NewIndex(lo.Map(die.Sites, func(p geom.Point, _ int) geom.Rect { return geom.Rect{Min: p, Max: p} })),
	}
	for _, shape := range s.pad {
		s.box, s.halo = s.box.Union(shape.Box), max(s.halo, die.Rules.Halo(shape.Layer), s.keepout)
	}
	s.places = lo.Map(sites, func(p geom.Point, _ int) geom.Point {
		own, _ := f.FromStack(p)
		return own
	})
	outline, across := f.Design.DEF.Die.Box, int64(1)
	for across*across*sitesPerTile < int64(len(sites)) {
		across++
	}
	side := max(outline.Dx(), outline.Dy())/across + 1
	s.tiles = lo.PartitionBy(lo.Range(len(sites)), func(k int) geom.Point {
		return geom.Point{X: geom.FloorDiv(s.places[k].X, side), Y: geom.FloorDiv(s.places[k].Y, side)}
	})
	return s
}

// windowOf returns the box around the dummies of a tile.
func (s *surface) windowOf(tile []int) geom.Rect {
	box := geom.Bounds(lo.Map(tile, func(k, _ int) geom.Point { return s.places[k] }))
	return geom.Rect{Min: box.Min.Add(s.box.Min), Max: box.Max.Add(s.box.Max)}
}

// shapesIn returns what the die has on some layers in a region, earlier dummies included.
func (s *surface) shapesIn(region geom.Rect, layers []int) (shapes []drc.Shape) {
	x := s.die.Index
	filter := x.Only(layers...)
	filter.Region = &region
	x.NewWalker().Walk(filter, func(o *design.Object) { shapes = drc.AppendObject(shapes, x.Netlist, o) })
	for i := range shapes {
		shapes[i].Poly = slices.Clone(shapes[i].Poly) // the walker uses its memory again
	}
	for i := range s.earlier.Touching(region) {
		if shape := s.die.placed[i]; slices.Contains(layers, shape.Layer) {
			shapes = append(shapes, drc.Shape{Shape: shape, Net: drc.NoNet, Fixed: true})
		}
	}
	return shapes
}

// fillBlockages returns the blockages that keep out only fill, which a walk passes over.
func (s *surface) fillBlockages() (shapes []design.Shape) {
	x := s.die.Index
	for i := range x.DEF.Blockages {
		if b := &x.DEF.Blockages[i]; b.Fills {
			shapes = x.AppendBlockage(shapes, b, x.Only(s.layers...))
		}
	}
	return shapes
}

// metalsBeside returns the routing layers next to the cuts of the pad.
func (s *surface) metalsBeside() (metals []int) {
	all := s.die.Index.Layers
	for _, layer := range s.layers {
		for _, next := range [...]int{layer - 1, layer + 1} {
			if all[layer].Cut && next >= 0 && next < len(all) && all[next].Routing {
				metals = append(metals, next)
			}
		}
	}
	return metals
}

func boxesOf(shapes []drc.Shape) []geom.Rect {
	return lo.Map(shapes, func(s drc.Shape, _ int) geom.Rect { return s.Box })
}

// dropBlocked takes the sites on which a dummy would leave the die, or be too close to one other shape.
func (s *surface) dropBlocked(ctx context.Context) error {
	blockages, metals := s.fillBlockages(), s.metalsBeside()
	blocked := indexOf(blockages)
	return parallel.Try(ctx, s.threads, len(s.tiles), func(t, _ int) error {
		window := s.windowOf(s.tiles[t])
		others, metal := s.shapesIn(window.Grow(s.halo), s.layers), s.shapesIn(window, metals)
		near, under := planar.NewIndex(boxesOf(others)), planar.NewIndex(boxesOf(metal))
		for _, k := range s.tiles[t] {
			net := int32(drc.NoNet)
			for _, part := range s.pad {
				dummy := drc.Shape{Shape: design.Shape{Shape: part.Place(geom.N, s.places[k]), Layer: part.Layer}, Net: drc.NoNet}
				s.free[k] = s.free[k] && planar.Inside(dummy.Box, *s.face.Design.DEF.Die)
				for i := range near.Touching(dummy.Box.Grow(s.halo)) {
					s.free[k] = s.free[k] && !s.isTooClose(&dummy, &others[i])
				}
				for i := range blocked.Touching(dummy.Box) {
					s.free[k] = s.free[k] && (blockages[i].Layer != part.Layer || !planar.Overlaps(dummy.Box, blockages[i].Shape))
				}
				for i := range under.Touching(dummy.Box) {
					if other := &metal[i]; other.Net != drc.NoNet && planar.Overlaps(dummy.Box, other.Shape.Shape) {
						s.bridges[k], net = s.bridges[k] || net != drc.NoNet && net != other.Net, other.Net
					}
				}
			}
		}
		return nil
	})
}

// isTooClose applies the keepout to all but the pads of terminals, as the search for sites does.
func (s *surface) isTooClose(dummy, other *drc.Shape) bool {
	if dummy.Layer != other.Layer {
		return false
	}
	isPad := other.Role == drc.Drawn && s.terminals.Any(other.Box.Union(s.box.Add(other.Box.Center())))
	return s.die.Rules.TooClose(dummy, other) || !isPad && planar.Closer(dummy.Shape.Shape, other.Shape.Shape, s.keepout)
}

// dropCrowded asks the rule engine of all dummies together, and takes sites until it finds nothing new.
// That is for the rules that count neighbours or reach other layers, and for listed sites that lie too close.
func (s *surface) dropCrowded(ctx context.Context) error {
	index := planar.NewIndex(lo.Map(s.places, func(p geom.Point, _ int) geom.Rect { return s.box.Add(p) }))
	checkers := lo.Times(s.threads, func(int) *drc.Checker { return s.die.Rules.NewChecker() })
	for dropped := true; dropped; {
		found := make([][][]int, len(s.tiles))
		err := parallel.Try(ctx, s.threads, len(s.tiles), func(t, worker int) error {
			found[t] = s.clashes(checkers[worker], s.windowOf(s.tiles[t]).Grow(s.halo), index)
			return nil
		})
		if err != nil {
			return err
		}
		dropped = false
		for _, parties := range slices.Concat(found...) {
			if len(parties) > 0 && lo.EveryBy(parties, func(k int) bool { return s.free[k] }) {
				s.free[slices.Max(parties)], dropped = false, true
			}
		}
	}
	return nil
}

// clashes returns for each marker that the dummies cause in a window those that take part in it.
func (s *surface) clashes(checker *drc.Checker, window geom.Rect, index *planar.Index) (clashes [][]int) {
	needed := lo.Uniq(lo.FlatMap(s.layers, func(layer, _ int) []int { return s.die.Rules.Needs(layer) }))
	shapes := s.shapesIn(window.Grow(s.halo), needed)
	before := slices.Clone(checker.Check(shapes, window))
	firstNet := len(s.die.Index.Nets) // each dummy is a net of its own, so that a marker names it
	for k := range index.Touching(window.Grow(s.halo)) {
		for _, part := range s.pad {
			if s.free[k] {
				shape := design.Shape{Shape: part.Place(geom.N, s.places[k]), Layer: part.Layer}
				shapes = append(shapes, drc.Shape{Shape: shape, Net: int32(firstNet + k), Fixed: true, Body: int32(k + 1)})
			}
		}
	}
	for _, m := range drc.Since(before, checker.Check(shapes, window)) {
		parties := lo.FilterMap(m.Nets[:], func(net int32, _ int) (int, bool) { return int(net) - firstNet, int(net) >= firstNet })
		if len(parties) == 0 {
			parties = lo.Filter(slices.Collect(index.Touching(m.Box.Grow(s.halo))), func(k, _ int) bool { return s.free[k] })
		}
		clashes = append(clashes, parties)
	}
	return clashes
}
