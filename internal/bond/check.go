package bond

import (
	"fmt"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A Fault is a way in which a terminal can be out of place.
type Fault string

// The faults, in the order in which Check lists those of one terminal.
const (
	OffLattice    Fault = "off_lattice"
	SharedSite    Fault = "shared_site"
	TooClose      Fault = "too_close"
	OnObstacle    Fault = "on_obstacle"
	OutsideDie    Fault = "outside_die"
	OutsideRegion Fault = "outside_region"
)

// A Violation is one fault of one terminal.
type Violation struct {
	Terminal int // its index in the set
	Fault    Fault

	other    int // the terminal that is in the way
	obstacle *zone
}

// Check returns the violations of the movable terminals, were they at places.
// There are none just if each is on a legal site of its own.
func (s *Sites) Check(places []geom.Point) []Violation {
	var violations []Violation
	s.judge(places, func(v Violation) { violations = append(violations, v) })
	return violations
}

// Count returns how many violations Check would.
func (s *Sites) Count(places []geom.Point) (count int) {
	s.judge(places, func(Violation) { count++ })
	return count
}

func (s *Sites) judge(places []geom.Point, found func(Violation)) {
	for i, other := range neighbours(places, s.LeastPitch(s.Pad())) {
		p := places[i]
		outside, obstacle := s.zonesAt(p)
		note := func(fault Fault, holds bool) {
			if holds {
				found(Violation{i, fault, other, obstacle})
			}
		}
		note(OffLattice, !s.IsSite(p))
		note(SharedSite, other >= 0 && places[other] == p)
		note(TooClose, other >= 0 && places[other] != p)
		note(OnObstacle, obstacle != nil)
		note(OutsideDie, outside || !s.inDie.Contains(p))
		note(OutsideRegion, s.Region != nil && !s.Region.Contains(p))
	}
}

// IsSite reports whether p is a site, legal or not.
func (s *Sites) IsSite(p geom.Point) bool {
	if s.Listed != nil {
		return s.listed[p]
	}
	return holdsSite(s.Lattice, geom.Rect{Min: p, Max: p})
}

// Describe says what is wrong, as in "shares its place with bump_7".
func (s *Sites) Describe(v Violation) string {
	switch v.Fault {
	case OffLattice:
		if s.Listed != nil {
			return "is not on a listed site"
		}
		return "is off the lattice"
	case SharedSite:
		return "shares a site with " + s.Terminals[v.other].Name
	case TooClose:
		return "is too close to " + s.Terminals[v.other].Name
	case OnObstacle:
		from := v.obstacle.source
		return fmt.Sprintf("is on an obstacle: %s on %s", s.owner(from), s.Design.Layers[from.layer].Name)
	case OutsideDie:
		return "is outside the die"
	}
	return "is outside the region"
}

// neighbours returns for each place another that is the same, or else one that
// is nearer than least along both axes, or else -1.
func neighbours(places []geom.Point, least geom.Point) []int {
	found := make([]int, len(places))
	firstAt := make(map[geom.Point]int, len(places))
	boxes := make([]geom.Rect, len(places))
	for i, p := range places {
		if first, taken := firstAt[p]; taken {
			found[i], found[first] = first, i
			boxes[i] = geom.Rect{Min: geom.Point{X: 1}} // empty, so that a pile is indexed once
			continue
		}
		firstAt[p], found[i], boxes[i] = i, -1, geom.Rect{Min: p, Max: p}
	}
	index := planar.NewIndex(boxes)
	for i, p := range places {
		if found[i] >= 0 {
			continue
		}
		for other := range index.Touching(geom.Rect{Min: p.Sub(least), Max: p.Add(least)}.Grow(-1)) {
			if other != i {
				found[i] = other
				break
			}
		}
	}
	return found
}
