package model

import (
	"cmp"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A Level is an instance at a quarter of the density, with the same costs. It has
// no limits and no classes, which it might not be able to meet.
type Level struct {
	Instance *Instance
	Chosen   []int32   // by point of the level: the mover that it is
	Members  [][]int32 // and the movers that it stands for
}

// Coarsen returns the next coarser level, or nil if that would have too few sites.
func (in *Instance) Coarsen(movers []Mover) *Level {
	if max(in.Grid.Pitch.X, in.Grid.Pitch.Y) > 1<<55 {
		return nil
	}
	coarse := &Instance{Listed: in.Listed, Grid: in.Grid, Threads: in.Threads}
	if in.Listed {
		coarse.Blocks = everyFourth(in.Blocks)
	} else {
		coarse.Grid, coarse.Blocks = halve(in.Grid, in.Blocks)
	}
	groups, room := groupsOfFour(movers), sites.Sum(coarse.Blocks, coarse.Grid.Count)
	if lacking := int64(len(groups)) - room; lacking > room/10 {
		return nil
	} else if lacking > 0 {
		stride := len(groups) / int(lacking)
		groups = lo.Reject(groups, func(_ []int32, k int) bool { return k%stride == 0 })
	}
	level := &Level{Instance: coarse, Members: groups, Chosen: make([]int32, len(groups))}
	indexes := make([]int32, len(groups))
	for k, group := range groups {
		level.Chosen[k] = group[int(Mix(0, int32(k))>>8)%len(group)]
		indexes[k] = movers[level.Chosen[k]].Index
	}
	coarse.Model = in.Of(indexes)
	coarse.MaxMove, coarse.Limits, coarse.MateLimits = cost.NoLimit, nil, nil
	return level
}

// groupsOfFour groups movers that are close, and among those of about the same weight.
func groupsOfFour(movers []Mover) [][]int32 {
	const neighbours = 64
	order := lo.RangeFrom(int32(0), len(movers))
	for run := range slices.Chunk(order, neighbours) {
		slices.SortStableFunc(run, func(i, j int32) int { return cmp.Compare(movers[i].Weight, movers[j].Weight) })
	}
	return slices.Collect(slices.Chunk(order, 4))
}

// everyFourth thins out listed sites evenly.
func everyFourth(listed []geom.Rect) (kept []geom.Rect) {
	order := ZOrder(lo.Map(listed, func(r geom.Rect, _ int) geom.Point { return r.Min }), 0)
	for k := 0; k < len(order); k += 4 {
		kept = append(kept, listed[order[k]])
	}
	return kept
}

// halve doubles the pitch of a grid. A coarse line stands for one of its two fine
// lines, chosen by a hash, so that thin obstacles at a regular pitch count by their share.
func halve(grid sites.Grid, blocks []geom.Rect) (sites.Grid, []geom.Rect) {
	coarse := sites.Grid{
		Origin: grid.Origin.Add(geom.Point{X: grid.Pitch.X / 2, Y: grid.Pitch.Y / 2}),
		Pitch:  grid.Pitch.Add(grid.Pitch), Checkered: grid.Checkered,
	}
	// from returns the first coarse line that stands for a fine one from x on.
	from := func(x int64) int64 { return x>>1 + x&1&int64(Mix(0, int32(x>>1))>>16) }
	var halved []geom.Rect
	for _, b := range blocks {
		b = geom.Rect{Min: geom.Point{X: from(b.Min.X), Y: from(b.Min.Y)}, Max: geom.Point{X: from(b.Max.X+1) - 1, Y: from(b.Max.Y+1) - 1}}
		if coarse.Count(b) > 0 {
			halved = append(halved, b)
		}
	}
	return coarse, halved
}

// Around returns the square within a distance of a place.
func Around(at geom.Point, distance float64) geom.Rect {
	return geom.Rect{Min: at, Max: at}.Grow(int64(min(distance, 1<<60)))
}
