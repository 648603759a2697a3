package auction

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

// A spread says how the points below a node differ, besides in place.
type spread struct {
	weight int64      // the least
	shift  geom.Point // from a point to its mate, give or take slop
	slop   int64
}

// traits are what makes points alike: their places, the offsets of their
// mates, and their weights.
type traits [5]int64

func (p *mover) traits() traits {
	return traits{p.at.X, p.at.Y, p.mate.X - p.at.X, p.mate.Y - p.at.Y, p.weight}
}

// A numbered point remembers its place in the instance.
type numbered struct {
	mover
	index int32
}

// newPointTree indexes the points. From here on they go by their item numbers,
// which keeps neighbours together in memory; order has their indexes.
func newPointTree(in *Instance) (t *tree, order []int32) {
	points := memory.Make[numbered](len(in.Points))
	for i, p := range in.Points {
		points[i] = numbered{mover{p, p, 1, 0}, int32(i)}
		if in.ClassOf != nil {
			points[i].class = in.ClassOf[i]
		}
		if in.Mates != nil {
			points[i].mate = in.Mates[i]
		}
		if in.Weights != nil {
			points[i].weight = in.Weights[i]
		}
	}
	t = &tree{nodes: []node{{parent: none}}, spreads: make([]spread, 1)}
	n := len(points)
	t.items, t.places, t.movers = memory.Make[item](n)[:0], memory.Make[geom.Point](n)[:0], memory.Make[mover](n)[:0]
	t.buildPoints(0, points)
	order = make([]int32, len(points))
	for k := range points {
		order[k] = points[k].index
	}
	return t, order
}

func (t *tree) buildPoints(v int32, points []numbered) {
	low, high := points[0].traits(), points[0].traits()
	for k := range points {
		for d, x := range points[k].traits() {
			low[d], high[d] = min(low[d], x), max(high[d], x)
		}
	}
	box, shifts := geom.R(low[0], low[1], high[0], high[1]), geom.R(low[2], low[3], high[2], high[3])
	t.nodes[v].box = box
	t.spreads[v] = spread{low[4], shifts.Center(), shifts.Max.Dist(shifts.Center())}
	if fitsLeaf(int64(len(points)), box) {
		for _, p := range points {
			t.add(v, p.at)
			t.movers = append(t.movers, p.mover)
		}
		return
	}
	widest := 0
	for d := range 4 {
		if high[d]-low[d] > high[widest]-low[widest] {
			widest = d
		}
	}
	// Bounds use the least weight, so weights are parted until they differ by a few percent.
	if float64(high[4]) > float64(low[4])*(1+math.Pow(float64(len(points)), -0.25)/2) || high[widest] == low[widest] {
		widest = 4
	}
	middle := low[widest] + (high[widest]-low[widest])/2
	count := partition(points, func(p *numbered) bool { return p.traits()[widest] <= middle })
	if low == high {
		count /= 2
	}
	halves := t.branch(v)
	t.spreads = append(t.spreads, spread{}, spread{})
	t.buildPoints(halves, points[:count])
	t.buildPoints(halves+1, points[count:])
}
