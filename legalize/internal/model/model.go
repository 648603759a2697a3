// Package model states the general problem as the engines take it: the points,
// their sites, and what a move costs or why it is not allowed.
package model

import (
	"math"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/sites"
	"github.com/padsnap/padsnap/legalize/internal/sweep"
)

// An Instance has at least one point, and no fewer sites.
type Instance struct {
	cost.Model         // under whose limits every point has a site
	Epsilon    float64 // the relative gap allowed, but under ℓ1, and under ℓ∞ for few points

	Classes *sites.Classes
	ClassOf []int

	Listed bool // the sites lie on no lattice, and each is a block
	Grid   sites.Grid
	Blocks []geom.Rect // disjoint rectangles of nodes, each with a site; all sites in them are legal

	// Start, if not nil, solves a similar problem on the same sites. It only saves time.
	Start *cost.Assignment
	// Feasible, if not nil, has a site that each point may take. It replaces those of Start.
	Feasible []geom.Point

	Threads  int
	Progress func(done float64)
}

// A Mover is a point with its mate and its weight. Without mates, a point is its own.
type Mover struct {
	At, Mate         geom.Point
	Weight           int64
	Limit, MateLimit int64 // its own, or cost.NoLimit
	Class, Index     int32 // Index is its place in the Instance
}

// Middle returns the place half way to the mate.
func (p *Mover) Middle() geom.Point {
	return geom.Point{X: (p.At.X + p.Mate.X) >> 1, Y: (p.At.Y + p.Mate.Y) >> 1}
}

// Tree indexes the sites. If they are few, all have their numbers at once.
func (in *Instance) Tree() *sites.Tree {
	const fewSites = 32 // for each point; a little more than pruning leaves alone
	tree := sites.NewTree(in.Grid, in.Blocks, in.Classes.Extra())
	if sites.Sum(in.Blocks, in.Grid.Count) <= fewSites*int64(len(in.Points)) {
		tree.OpenAll()
	}
	return tree
}

// Movers returns the points along a Z-order curve, which keeps neighbours
// together in memory.
func (in *Instance) Movers() []Mover {
	movers := memory.Make[Mover](len(in.Points))
	for k, i := range ZOrder(in.Points, 0) {
		p := &movers[k]
		*p = Mover{At: in.Points[i], Mate: in.Points[i], Weight: in.Weight(int(i)), Index: i}
		p.Limit, p.MateLimit = in.OwnLimits(int(i))
		if in.ClassOf != nil {
			p.Class = int32(in.ClassOf[i])
		}
		if in.Mates != nil {
			p.Mate = in.Mates[i]
		} else {
			p.MateLimit = p.Limit
		}
	}
	return movers
}

// ZOrder returns the indexes of points along a Z-order curve, shifted by so many
// thirds of their extent. Neighbours that one curve parts are mostly close on the other.
func ZOrder(points []geom.Point, thirds int64) []int32 {
	const precision = 10 // bits of each coordinate
	box, keys := geom.Bounds(points), memory.Make[int64](len(points))
	shift, offset := max(bits.Len64(uint64(max(box.Dx(), box.Dy())))-precision, 0), thirds<<precision/3
	for i, p := range points {
		keys[i] = interleave((p.X-box.Min.X)>>shift+offset) | interleave((p.Y-box.Min.Y)>>shift+offset)<<1
	}
	return sweep.Order(keys)
}

// interleave puts a zero before each of 16 bits.
func interleave(x int64) int64 {
	x = (x | x<<8) & 0x00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f
	x = (x | x<<2) & 0x33333333
	return (x | x<<1) & 0x55555555
}

// Spacing returns about the distance between neighbouring sites.
func (in *Instance) Spacing(tree *sites.Tree) float64 {
	if !in.Listed {
		area := float64(in.Grid.Pitch.X) * float64(in.Grid.Pitch.Y)
		if in.Grid.Checkered {
			area *= 2
		}
		return math.Sqrt(area)
	}
	spacings := lo.Map(tree.Leaves, func(leaf sites.Leaf, _ int) float64 {
		box, count := tree.Nodes[leaf.Node].Box, float64(leaf.Count)
		return max(math.Sqrt(float64(box.Dx())*float64(box.Dy())/count), float64(max(box.Dx(), box.Dy()))/count, 1)
	})
	slices.Sort(spacings)
	return spacings[len(spacings)/2]
}
