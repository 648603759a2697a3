package stack

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/legalize"
)

// This file minimizes the half-perimeter wire length.
//
// A terminal that is alone on its net stretches the net's box by its distance to it, and the solver
// finds the least sum of such distances exactly. Several terminals stretch each side of the box only
// by the largest of their distances, and no assignment problem has that cost. It lies between two that do:
//
//   - The largest distance is at least the mean. The optimum of the means is a lower bound, and a first answer.
//   - It is at most m plus the sum of what each distance exceeds m by, and equal to that if m is the second
//     largest. So solving again for the box that holds all but the outermost terminal cannot make the answer worse.

const (
	mostShares   = 6 // a box is cut into at most so many equal parts, since each part is a box for the solver
	mostDescents = 6
	leastGain    = 500 // a round that gains less than one part in so many is the last
)

// A Pull says what a terminal is drawn to.
type Pull uint8

// A terminal has a wire on each of two dies. ToPins and ToPlace draw it to one point for each, its anchor,
// and so make a problem that is solved exactly whatever the nets are.
const (
	ToBoxes Pull = iota // the boxes of its nets, which it is free to move in
	ToPins              // the point of each box that is nearest to its place, from which its wire can be routed anew
	ToPlace             // where it is in the input, from which its wires are extended
)

// A span is the box of the pins that a net has on one die, and the terminals that stretch it.
// That of an anchor has no size.
type span struct {
	side      int
	box       geom.Rect // in the stack
	terminals []int
}

// spans returns what the wire length is the sum of. Without pulls, every terminal is drawn to its boxes.
func (t *task) spans(netBoxes [][]bond.NetBox, pulls [][]Pull) (spans []span) {
	for side, f := range t.Faces {
		own, anchors := movableOf(f, pulls), make([]int, len(f.Movable()))
		anchor := func(terminal int, p geom.Point) {
			spans = append(spans, span{side, at(p), []int{terminal}})
			anchors[terminal]++
		}
		for _, net := range netBoxes[side] {
			box, first := f.RectToStack(net.Box), net.Terminals[0]
			switch pull := lo.NthOrEmpty(own, first); {
			case pull == ToBoxes:
				spans = append(spans, span{side, box, net.Terminals})
			case pull == ToPins && len(net.Terminals) == 1: // with several, any of them may be the one that leads to the pins
				anchor(first, box.Clamp(f.at(first)))
			}
		}
		for terminal, pull := range own {
			for pull != ToBoxes && anchors[terminal] < 2/len(t.Faces) {
				anchor(terminal, f.at(terminal))
			}
		}
	}
	return spans
}

// shortest returns the assignment that stretches some spans least, as far as it can be found.
func (t *task) shortest(ctx context.Context, spans []span) (*Assignment, error) {
	shares := int64(1)
	for _, s := range spans {
		shares = min(lattice.LCM(shares, int64(len(s.terminals))), mostShares)
	}
	t.setBoxes(spans, func(s span, k int) []geom.Rect {
		count := int64(len(s.terminals))
		return slices.Repeat([]geom.Rect{s.box}, int((shares+count-1-int64(k))/count))
	})
	best, err := t.solveAnew(ctx)
	if err != nil || shares == 1 {
		return best, err
	}
	bound := geom.CeilDiv(best.Result.LowerBound, shares)
	least, err := t.stretch(spans, best)
	t.options.Progress = nil
	for round := 0; err == nil && least > bound && round < mostDescents; round++ {
		t.setBoxes(spans, func(s span, _ int) []geom.Rect { return []geom.Rect{t.innerBox(s, best)} })
		next, err := t.solveAnew(ctx)
		if err != nil {
			return nil, err
		}
		cost, err := t.stretch(spans, next)
		if err != nil {
			return nil, err
		}
		gain := least - cost
		if gain > 0 || gain == 0 && next.Result.Movement < best.Result.Movement {
			best, least = next, cost
		}
		if gain <= least/leastGain {
			break
		}
	}
	r := &best.Result
	r.Total, r.WireLength, r.LowerBound, r.Optimal = least, least, bound, least == bound
	return best, err
}

// solveAnew is keepApart without the sites that an earlier call has done without.
func (t *task) solveAnew(ctx context.Context) (*Assignment, error) {
	for side, f := range t.Faces {
		legal, err := f.Legal(ctx)
		if err != nil {
			return nil, err
		}
		if legal != t.faces[side].legal {
			t.setLegal(side, legal)
		}
	}
	return t.keepApart(ctx)
}

// setBoxes gives the kth terminal of each span some boxes.
func (t *task) setBoxes(spans []span, boxesOf func(s span, k int) []geom.Rect) {
	for side, f := range t.Faces {
		t.faces[side].problem.Boxes = make([][]geom.Rect, len(f.Movable()))
	}
	for _, s := range spans {
		boxes := t.faces[s.side].problem.Boxes
		for k, terminal := range s.terminals {
			boxes[terminal] = append(boxes[terminal], boxesOf(s, k)...)
		}
	}
}

// innerBox returns the box of a span, stretched on each side as far as its second outermost terminal.
func (t *task) innerBox(s span, a *Assignment) geom.Rect {
	if len(s.terminals) == 1 {
		return s.box
	}
	outer, inner := s.box, s.box
	for _, terminal := range s.terminals {
		site := t.Faces[s.side].ToStack(a.sites[s.side][terminal])
		inner, outer = inner.Union(at(outer.Clamp(site))), outer.Union(at(site))
	}
	return inner
}

// stretch returns by how much an assignment stretches the spans, each times the weight of its heaviest terminal.
func (t *task) stretch(spans []span, a *Assignment) (sum int64, err error) {
	for _, s := range spans {
		box, weight := s.box, int64(1)
		for _, terminal := range s.terminals {
			box = box.Union(at(t.Faces[s.side].ToStack(a.sites[s.side][terminal])))
			weight = max(weight, t.weight(a, s.side, terminal))
		}
		high, low := bits.Mul64(uint64(weight), uint64(box.Dx()+box.Dy()-s.box.Dx()-s.box.Dy()))
		if sum += int64(low); high != 0 || int64(low) < 0 || sum < 0 {
			return 0, fmt.Errorf("%w: the wire length, times the weights, is past the limit of 2^63", legalize.ErrRange)
		}
	}
	return sum, nil
}

// weight returns that of a movable terminal, or of its partner if that is heavier.
func (t *task) weight(a *Assignment, side, terminal int) int64 {
	weight := lo.NthOrEmpty(t.faces[side].problem.Weights, terminal)
	if t.Faces[side].Other == nil || a.Partners[side][terminal] == Unpaired {
		return weight
	}
	return max(weight, lo.NthOrEmpty(t.faces[1-side].problem.Weights, a.Partners[side][terminal]))
}
