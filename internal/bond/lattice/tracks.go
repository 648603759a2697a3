package lattice

import (
	"slices"

	"github.com/samber/lo"
)

// Tracks are the routing tracks of one layer in its preferred direction, as a pattern that an origin may be fitted to.
type Tracks struct {
	Vertical bool // they are at given x
	Series   []Series
}

// A Series is evenly spaced tracks.
type Series struct{ Start, Step int64 }

func (t Tracks) has(coordinate int64) bool {
	return slices.ContainsFunc(t.Series, func(s Series) bool { return (coordinate-s.Start)%s.Step == 0 })
}

// Carry reports whether every site of l is on a track.
func (t Tracks) Carry(l Lattice) bool {
	start, step := lo.Ternary(t.Vertical, l.Origin.X, l.Origin.Y), lo.Ternary(t.Vertical, l.step().X, l.step().Y)
	period := periodOf([]Tracks{t}, 1)
	for line := range period / gcd(period, step) {
		if !t.has(start + line*step) {
			return false
		}
	}
	return true
}

func along(tracks []Tracks, vertical bool) []Tracks {
	return lo.Filter(tracks, func(t Tracks, _ int) bool { return t.Vertical == vertical })
}

// longestPeriod bounds the searches. Real tracks repeat within a few thousand units.
const longestPeriod = 1 << 20

// periodOf returns after how far the tracks and the grid repeat, or longestPeriod if that is less.
func periodOf(tracks []Tracks, grid int64) int64 {
	period := min(grid, longestPeriod)
	for _, t := range tracks {
		for _, s := range t.Series {
			period = min(LCM(period, min(s.Step, longestPeriod)), longestPeriod)
		}
	}
	return period
}

// A pattern is the coordinates of one axis that are on the grid, and on a track of each layer.
type pattern struct {
	period  int64
	offsets []int64 // within one period, rising; none if the period is too long
}

func newPattern(tracks []Tracks, grid int64) pattern {
	p := pattern{period: periodOf(tracks, grid)}
	for c := int64(0); c < p.period && p.period < longestPeriod; c += grid {
		if lo.EveryBy(tracks, func(t Tracks) bool { return t.has(c) }) {
			p.offsets = append(p.offsets, c)
		}
	}
	return p
}

// starts returns the offsets from which all lines that are step apart are in the pattern.
func (p pattern) starts(step int64) []int64 {
	stride := gcd(p.period, step) // the lines visit every offset that is a multiple of this away
	if p.period/stride > int64(len(p.offsets)) {
		return nil
	}
	visited := lo.CountValuesBy(p.offsets, func(offset int64) int64 { return offset % stride })
	return lo.Filter(p.offsets, func(offset int64, _ int) bool { return int64(visited[offset%stride]) == p.period/stride })
}

// beside returns the nearest of the starts below c, and from c up, in any period.
func (p pattern) beside(starts []int64, c int64) (below, above int64) {
	base := Floor(c, p.period)
	i, _ := slices.BinarySearch(starts, c-base)
	return base + lo.NthOr(starts, lo.Ternary(i == 0, len(starts), i-1), starts[len(starts)-1]-p.period), base + lo.NthOr(starts, i, starts[0]+p.period)
}

// offsetsNear returns, below step, the starts on both sides of each offset.
func (p pattern) offsetsNear(offsets []int64, step int64) (near []int64) {
	starts := p.starts(step)
	if len(starts) == 0 {
		return nil
	}
	for _, offset := range offsets {
		below, above := p.beside(starts, offset)
		near = append(near, mod(below, step), mod(above, step))
	}
	return near
}
