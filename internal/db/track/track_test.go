package track

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/def"
)

func TestLinesAgreeWithAListOfAllTracks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		tracks := []def.Tracks{{Start: 3, Step: 1, Count: 99}} // in the other direction
		var all []int64
		for range 1 + random.IntN(3) {
			s := def.Tracks{Vertical: true, Start: random.Int64N(40) - 20, Step: random.Int64N(7), Count: 1 + random.Int64N(5)}
			for i := range s.Count {
				all = append(all, s.Start+i*s.Step)
			}
			tracks = append(tracks, s)
		}
		slices.Sort(all)
		all = slices.Compact(all)
		lines := Of(tracks, true)
		if first, last := lines.Span(); first != all[0] || last != all[len(all)-1] {
			t.Fatalf("%v span %d to %d", all, first, last)
		}
		for c := int64(-30); c < 60; c++ {
			next, on := slices.BinarySearch(all, c)
			previous := next - 1
			if on {
				previous = next
			}
			below, hasBelow := lines.Below(c)
			above, hasAbove := lines.Above(c)
			if lines.Has(c) != on || hasBelow != (previous >= 0) || hasAbove != (next < len(all)) ||
				hasBelow && below != all[previous] || hasAbove && above != all[next] {
				t.Fatalf("%v at %d: on a track %v, between %d and %d", all, c, lines.Has(c), below, above)
			}
		}
	}
}
