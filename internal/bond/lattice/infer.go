package lattice

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

const (
	// A guess takes from three to eight places. Even with half of all places
	// astray, this many guesses miss the lattice less than once in a million runs.
	guesses                  = 1200
	fewestInGuess, guessSpan = 3, 6
	// sampleSize places rank the guesses well enough; the best one is then counted in full.
	sampleSize = 2000
	// strayCost is what a place off the lattice weighs against the logarithm of
	// the area of a cell, which counts once for each place. At 7, halving the
	// pitch along one axis must gain a tenth of the places.
	strayCost = 7
	// So many places may lie on a finer lattice by chance, but no more than one in six.
	luckyStrays, luckyShare = 2, 6
	// Real cells are at most about this oblong. Beyond it, a longer one is no better evidence:
	// the top and bottom rows of a ring of pads do not make a lattice of two rows.
	longestCell = 2.5
	// squareBonus favours one pitch for both axes, which is usual. It decides only among a few places.
	squareBonus = 6
)

// Infer returns the lattice that more than half of the places are on, among
// those that suit. Any finer lattice holds as many, so it weighs the places
// that a lattice gains against how much denser it is.
func Infer(places []geom.Point, suits func(Lattice) bool) (best Lattice, found bool) {
	if len(places) < fewestInGuess {
		return best, false
	}
	random := rand.New(rand.NewPCG(1, 1))
	sample := places
	if len(places) > sampleSize {
		sample = lo.Times(sampleSize, func(int) geom.Point { return places[random.IntN(len(places))] })
	}
	bestScore, tried := math.Inf(-1), map[Lattice]bool{}
	for i := range guesses {
		few := places // the first guess is that none is astray
		if i > 0 {
			few = lo.Times(fewestInGuess+i%guessSpan, func(int) geom.Point { return places[random.IntN(len(places))] })
		}
		for _, l := range through(few) {
			if tried[l] {
				continue
			}
			tried[l] = true
			on := lo.Filter(sample, func(p geom.Point, _ int) bool { return l.Has(p) })
			strays := max(len(sample)-len(on)-min(luckyStrays, len(sample)/luckyShare), 0)
			score := float64(len(sample))*l.coarseness() + lo.Ternary(l.isSquareFor(on), squareBonus, 0.0) - strayCost*float64(strays)
			if score > bestScore && 2*len(on) > len(sample) && determines(on, l) && suits(l) && 2*lo.CountBy(places, l.Has) > len(places) {
				best, bestScore, found = l, score, true
			}
		}
	}
	return best, found
}

// coarseness says how unlikely it is that a place is on l by chance, as a logarithm.
func (l Lattice) coarseness() float64 {
	x, y := float64(l.Pitch.X), float64(l.Pitch.Y)
	nearest := lo.Ternary(l.Stagger, min(x, 2*y, math.Hypot(x/2, y)), min(x, y))
	return math.Log(min(x*y, longestCell*nearest*nearest))
}

// isSquareFor reports whether places show one pitch on both axes. Those in one line do not.
func (l Lattice) isSquareFor(places []geom.Point) bool {
	if l.Pitch.X != l.Pitch.Y || len(places) == 0 {
		return false
	}
	box := geom.Bounds(places)
	return box.Dx() > 0 && box.Dy() > 0
}

// through returns the coarsest lattices that hold the places: a plain one, and
// a staggered one if there is one. Places in one line get a square lattice.
func through(places []geom.Point) []Lattice {
	var step geom.Point
	for _, p := range places {
		step = geom.Point{X: gcd(step.X, p.X-places[0].X), Y: gcd(step.Y, p.Y-places[0].Y)}
	}
	if step == (geom.Point{}) {
		return nil
	}
	plain := Lattice{Origin: places[0], Pitch: geom.Point{X: cmp.Or(step.X, step.Y), Y: cmp.Or(step.Y, step.X)}}
	staggered := Lattice{Origin: places[0], Pitch: geom.Point{X: 2 * plain.Pitch.X, Y: plain.Pitch.Y}, Stagger: true}
	if lo.EveryBy(places, staggered.Has) {
		return []Lattice{plain.Normalized(), staggered.Normalized()}
	}
	return []Lattice{plain.Normalized()}
}

// determines reports whether places are evidence of l: any two lie on some lattice.
func determines(places []geom.Point, l Lattice) bool {
	return len(lo.Uniq(places)) >= fewestInGuess && slices.Contains(through(places), l)
}

// CommonOrigin moves l to where more than half of the places are on it, if there is such an origin.
func CommonOrigin(l Lattice, places []geom.Point) (Lattice, bool) {
	lead := 0 // Boyer and Moore's majority vote
	for _, p := range places {
		if lead == 0 {
			l.Origin = p
		}
		lead += lo.Ternary(l.Has(p), 1, -1)
	}
	return l.Normalized(), 2*lo.CountBy(places, l.Has) > len(places)
}

// NearOrigin moves l to where the places are nearest to their sites, in sum.
// The origin is a multiple of grid, and keeps the sites on as many of the
// tracks as it can; the first have precedence.
func NearOrigin(l Lattice, places []geom.Point, grid int64, tracks []Tracks) Lattice {
	step := l.step()
	xs, ys := lo.Map(places, func(p geom.Point, _ int) int64 { return p.X }), lo.Map(places, func(p geom.Point, _ int) int64 { return p.Y })
	l.Origin = geom.Point{
		X: nearestOffset(xs, step.X, grid, along(tracks, true)),
		Y: nearestOffset(ys, step.Y, grid, along(tracks, false)),
	}
	shifted := l
	shifted.Origin.X += step.X
	if lo.SumBy(places, shifted.distance) < lo.SumBy(places, l.distance) { // only if it is staggered
		return shifted
	}
	return l
}

// nearestOffset returns where lines that are step apart come nearest to the coordinates.
func nearestOffset(coordinates []int64, step, grid int64, tracks []Tracks) int64 {
	phases := lo.Map(coordinates, func(c int64, _ int) int64 { return mod(c, step) })
	slices.Sort(phases)
	// The sum of distances is least at one of the phases, so the offsets beside those are enough.
	var offsets []int64
	for _, phase := range slices.Compact(slices.Clone(phases)) {
		offsets = append(offsets, Floor(phase, grid), mod(Ceil(phase, grid), step))
	}
	for ; len(tracks) > 0; tracks = tracks[:len(tracks)-1] {
		if onTracks := newPattern(tracks, grid).offsetsNear(offsets, step); len(onTracks) > 0 {
			offsets = onTracks
			break
		}
	}
	// Three turns of the circle make each window of half a step on both sides one stretch.
	turns, sums := make([]int64, 0, 3*len(phases)), []float64{0}
	for _, turn := range [...]int64{-step, 0, step} {
		for _, phase := range phases {
			turns, sums = append(turns, phase+turn), append(sums, sums[len(sums)-1]+float64(phase+turn))
		}
	}
	best, least := int64(0), math.Inf(1)
	for _, offset := range offsets {
		low, _ := slices.BinarySearch(turns, offset-step/2)
		middle, _ := slices.BinarySearch(turns, offset)
		high := low + len(phases)
		if sum := float64(offset)*float64(2*middle-low-high) + sums[low] + sums[high] - 2*sums[middle]; sum < least {
			best, least = offset, sum
		}
	}
	return best
}
