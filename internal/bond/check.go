package bond

import (
	"cmp"
	"context"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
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
	ReservedSite  Fault = "reserved_site"
)

// A Violation is one fault of one terminal.
type Violation struct {
	Terminal int // its index in the set
	Fault    Fault

	place    geom.Point
	other    int // the terminal that is in the way
	obstacle source
}

// Check returns the violations of the movable terminals, were they at places, and then those
// between fixed terminals. It looks at the design afresh, and not at what the solver is given.
func (s *Sites) Check(places []geom.Point) []Violation {
	others := s.neighbours(s.Movable(), places, anyTwo)
	violations, _ := gather(context.Background(), s.threads, len(places), func() func([]Violation, int) []Violation {
		p := s.newProbe()
		return func(list []Violation, i int) []Violation { return p.judge(list, i, places, others[i]) }
	})
	fixed := Places(s.Fixed())
	for i, other := range s.neighbours(s.Fixed(), fixed, s.clash) {
		if other >= 0 {
			violations = append(violations, Violation{Terminal: s.movable + i, Fault: lo.Ternary(fixed[i] == fixed[other], SharedSite, TooClose), other: s.movable + other})
		}
	}
	return violations
}

func anyTwo(_, _ *Terminal) bool { return true }

// clash lets the fixed pins and special vias of one net overlap, as the parts of a power grid do.
func (s *Set) clash(a, b *Terminal) bool {
	return a.Net != b.Net || a.Net == "" || s.Kind != Pin && !(a.inSpecialNets() && b.inSpecialNets())
}

func (p *probe) judge(list []Violation, terminal int, places []geom.Point, other int) []Violation {
	t, place := &p.Terminals[terminal], places[terminal]
	obstacle := source{cause: causes}
	for _, b := range p.bansAt(t.form, place) {
		if !b.spares(t) && cmp.Or(cmp.Compare(b.source.cause, obstacle.cause), cmp.Compare(b.source.index, obstacle.index)) < 0 {
			obstacle = b.source
		}
	}
	note := func(fault Fault, holds bool) {
		if holds {
			list = append(list, Violation{terminal, fault, place, other, obstacle})
		}
	}
	note(OffLattice, !p.IsSite(place))
	note(SharedSite, other >= 0 && places[other] == place)
	note(TooClose, other >= 0 && places[other] != place)
	note(OnObstacle, obstacle.cause != causes)
	note(OutsideDie, p.crossesOutline(t.form, place))
	note(OutsideRegion, p.Region != nil && !p.Region.Contains(place))
	note(ReservedSite, p.siteNets && p.givenToOther(t, place))
	return list
}

// Describe says what is wrong, as in "shares a site with bump_7".
func (s *Sites) Describe(v Violation) string {
	switch v.Fault {
	case OffLattice:
		return lo.Ternary(s.Listed != nil, "is not on a listed site", "is off the lattice")
	case SharedSite:
		return "shares a site with " + s.Terminals[v.other].Name
	case TooClose:
		return "is too close to " + s.Terminals[v.other].Name
	case OnObstacle:
		return fmt.Sprintf("is on an obstacle: %s on %s", s.owner(v.obstacle), s.layerName(int(v.obstacle.layer)))
	case OutsideDie:
		return "is outside the die"
	case ReservedSite:
		return "is on a site of net " + s.netOfSite[v.place]
	}
	return "is outside the region"
}

// A probe finds what is in the way of a terminal at one place. It holds the buffers of one goroutine.
type probe struct {
	*clearance
	finder  *finder
	form    *form
	place   geom.Point
	region  geom.Rect
	corners []geom.Point
	found   []ban
}

func (s *Sites) newProbe() *probe {
	p := &probe{clearance: s.newClearance()}
	p.finder = s.obstacles.newFinder(p.meet)
	return p
}

// bansAt returns a ban for each pair of a pad and a shape in its way. They last until the next call.
func (p *probe) bansAt(f *form, place geom.Point) []ban {
	p.form, p.place, p.found = f, place, p.found[:0]
	p.region = f.box.Grow(p.farthest).Add(place)
	p.finder.near(&p.region)
	return p.found
}

func (p *probe) meet(o *obstacle) {
	for i := range p.form.pads {
		pad := &p.form.pads[i]
		for k := range o.shapes {
			shape := &o.shapes[k]
			if shape.Layer != pad.Layer || !pad.Box.Add(p.place).Grow(p.margin(&pad.Shape, shape)).Touches(shape.Box) {
				continue
			}
			if placed := pad.put(p.place, &p.corners); p.blocks(shape, &placed) {
				joins := p.joinable(o, pad.Layer) && (!o.isPin || touchesPin(&placed, o))
				p.found = append(p.found, newBan(at(p.place), o, pad, joins))
			}
		}
	}
}
