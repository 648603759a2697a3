package bond

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/sys/parallel"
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
	NoLanding     Fault = "no_landing"
	OutsideRegion Fault = "outside_region"
	ReservedSite  Fault = "reserved_site"
	WrongVia      Fault = "wrong_via"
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
// of the fixed terminals. It looks at the design afresh, and not at what the solver is given.
func (s *Sites) Check(places []geom.Point) []Violation {
	var violations []Violation
	others, obstacles := s.crowders(places), s.obstaclesAt(places)
	for i, place := range places {
		t, other := &s.Terminals[i], others[i]
		note := func(fault Fault, holds bool) {
			if holds {
				violations = append(violations, Violation{i, fault, place, other, obstacles[i]})
			}
		}
		note(OffLattice, !s.IsSite(place))
		note(SharedSite, other != nobody && places[other] == place)
		note(TooClose, other != nobody && places[other] != place)
		note(OnObstacle, obstacles[i].cause != causes)
		note(OutsideDie, s.crossesOutline(t.form, place))
		note(NoLanding, !s.crossesOutline(t.form, place) && s.lacksLanding(s.growth, t.form, place))
		note(OutsideRegion, s.Region != nil && !s.Region.Contains(place))
		note(ReservedSite, s.siteNets && s.givenToOther(t, place))
	}
	fixed := Places(s.Fixed())
	for i, other := range s.neighbours(s.Fixed(), fixed, s.clash) {
		if s.allOnLattice && !s.IsSite(fixed[i]) {
			violations = append(violations, Violation{Terminal: s.movable + i, Fault: OffLattice})
		}
		if other != nobody {
			violations = append(violations, Violation{Terminal: s.movable + i, Fault: lo.Ternary(fixed[i] == fixed[other], SharedSite, TooClose), other: s.movable + other})
		}
	}
	return violations
}

// clash lets the fixed pins and special vias of one net overlap, as the parts of a power grid do.
func (s *Set) clash(a, b *Terminal) bool {
	return a.Net != b.Net || a.Net == "" || s.Kind != Pin && (!a.inSpecialNets() || !b.inSpecialNets())
}

// obstaclesAt returns the first obstacle to each movable terminal. Without one, the cause is causes.
func (s *Sites) obstaclesAt(places []geom.Point) []source {
	first, order := slices.Repeat([]source{{cause: causes}}, len(places)), byPlace(places)
	const run = 1024 // terminals that one thread takes at a time
	probes := make([]*probe, s.threads)
	parallel.Each(s.threads, (len(order)+run-1)/run, func(k, worker int) {
		if probes[worker] == nil {
			probes[worker] = s.newProbe()
		}
		for _, i := range order[k*run : min((k+1)*run, len(order))] {
			for _, b := range probes[worker].bansAt(s.Terminals[i].form, places[i]) {
				if !b.spares(&s.Terminals[i]) && cmp.Or(cmp.Compare(b.source.cause, first[i].cause), cmp.Compare(b.source.index, first[i].index)) < 0 {
					first[i] = b.source
				}
			}
		}
	})
	return first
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
	case NoLanding:
		return "has no legal landing within the die and its tracks"
	case ReservedSite:
		return "is on a site of net " + s.netOfSite[v.place]
	}
	return "is outside the region"
}

// A probe finds what is in the way of a terminal at one place. It holds the buffers of one goroutine.
type probe struct {
	sites     *Sites
	clearance *clearance
	finder    *finder
	sieve     *landingSieve
	form      *form
	place     geom.Point
	region    geom.Rect
	corners   []geom.Point
	found     []ban
	metAny    bool // some obstacle is in the region
}

func (s *Sites) newProbe() *probe {
	p := &probe{sites: s, clearance: s.newClearance(), sieve: s.newLandingSieve(nil)}
	p.finder = s.obstacles.newFinder(p.meet)
	return p
}

// bansAt returns a ban for each pair of a pad and a shape in its way. They last until the next call.
func (p *probe) bansAt(f *form, place geom.Point) []ban {
	p.form, p.place, p.found, p.metAny = f, place, p.found[:0], false
	p.region = f.box.Grow(p.sites.farthest).Add(place)
	p.finder.near(&p.region)
	if p.metAny {
		p.found = p.sieve.appendLandingBans(p.found, f, place)
	}
	return p.found
}

func (p *probe) meet(o *obstacle) {
	p.metAny = true
	for i := range p.form.pads {
		pad := &p.form.pads[i]
		for k := range o.shapes {
			shape := &o.shapes[k]
			if shape.Layer != pad.Layer || !pad.Box.Add(p.place).Grow(p.sites.margin(&pad.Shape, shape)).Touches(shape.Box) {
				continue
			}
			if placed := pad.put(p.place, &p.corners); p.clearance.blocks(shape, &placed) {
				p.found = append(p.found, newBan(at(p.place), o, pad, p.joins(o, shape, pad, &placed)))
			}
		}
	}
}

// joins reports whether a pad, as it is placed, may be so close to a shape of its own net.
func (p *probe) joins(o *obstacle, shape *drc.Shape, pad *pad, placed *drc.Shape) bool {
	switch {
	case !p.sites.joinable(o, p.form, pad):
		return false
	case o.isPin:
		return touchesPin(placed, o) && len(p.sites.obstacles.landings(o.owner, at(p.place))) > 0
	case p.sites.mustAlign(o, pad, shape):
		return !p.sites.breaksSpacing(shape, placed) || !inLine(pad, shape.Box, at(p.place)).Empty()
	}
	return true
}
