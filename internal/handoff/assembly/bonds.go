package assembly

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/handoff/blox"
	"github.com/padsnap/padsnap/internal/handoff/ports"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// A Bond is a connection between two dies, and the bumps that each has in it.
type Bond struct {
	Connection *blox.Connection
	Sides      [2]Side // the bottom and the top
}

// A Side is one face of a bond.
type Side struct {
	Die   *Die
	Face  blox.Face
	Bumps []int // indexes into its layout's

	nets map[string]int // how many bumps of each net the face has that are yet without a partner
}

// A choice is a bond as one of its sides sees it.
type choice struct{ own, other *Side }

// findBonds gives each bump to one bond at most. A region may be in several, as that of a base under two chiplets.
func (a *Assembly) findBonds() {
	choices := map[blox.Face][]choice{}
	for _, c := range a.Source.Connections {
		if !c.IsBond() {
			continue
		}
		b := &Bond{Connection: c, Sides: [2]Side{a.sideOf(c.Bottom), a.sideOf(c.Top)}}
		choices[c.Bottom] = append(choices[c.Bottom], choice{&b.Sides[0], &b.Sides[1]})
		choices[c.Top] = append(choices[c.Top], choice{&b.Sides[1], &b.Sides[0]})
		a.Bonds = append(a.Bonds, b)
	}
	for _, d := range a.Dies {
		d.deal(choices)
	}
}

func (a *Assembly) sideOf(face blox.Face) Side {
	s := Side{Die: a.Dies[slices.Index(a.Source.Instances, face.Instance)], Face: face, nets: map[string]int{}}
	for i, net := range s.Die.Nets {
		if net != "" && s.Die.Layout.Bumps[i].Region == face.Region {
			s.nets[net]++
		}
	}
	return s
}

// deal goes through the bumps three times. First a bump goes to a face that it lies under and that needs one of its net,
// then to the nearest that needs one, and at last to any that it lies under, where it must not meet a stranger.
func (d *Die) deal(choices map[blox.Face][]choice) {
	dealt := make([]bool, len(d.Nets))
	for _, round := range [...]struct{ under, needed bool }{{true, true}, {false, true}, {true, false}} {
		for i, net := range d.Nets {
			if dealt[i] {
				continue
			}
			distance := func(c choice) int64 { return c.other.Face.Box().Dist(d.at(i)) }
			fitting := lo.Filter(choices[blox.Face{Instance: d.Instance, Region: d.Layout.Bumps[i].Region}], func(c choice, _ int) bool {
				return (!round.under || distance(c) == 0) && (!round.needed || c.other.nets[net] > 0)
			})
			if len(fitting) > 0 {
				c := lo.MinBy(fitting, func(a, b choice) bool { return distance(a) < distance(b) })
				c.own.Bumps, dealt[i] = append(c.own.Bumps, i), true
				c.other.nets[net]--
			}
		}
	}
}

// Stack returns the dies and the connections that have bumps, and gives those dies their Index.
// The selection says which bumps are fixed. With toChange, so are all of a layout that several instances share.
func (a *Assembly) Stack(selection bond.Selection, toChange bool) (s stack.Assembly) {
	for _, b := range a.Bonds {
		connection := stack.Connection{Name: b.Connection.Name}
		twins := b.twins()
		for i := range b.Sides {
			side := &b.Sides[i]
			if len(side.Bumps) == 0 {
				continue
			}
			if d := side.Die; d.Index == NotBonded {
				d.Index, s.Dies = len(s.Dies), append(s.Dies, a.inputOf(d))
			}
			contact := side.contact(selection, b.Sides[1-i].Face.Box(), twins)
			if toChange && a.isShared(side.Die.Layout) {
				contact.Selection.Stays = func(*bond.Terminal) bool { return true }
			}
			connection.Contacts = append(connection.Contacts, contact)
		}
		if connection.Contacts != nil {
			s.Connections = append(s.Connections, connection)
		}
	}
	return s
}

// twins returns the bumps, as "net name", that split made of one via of a signal with several. They must stay partners:
// the signal's bumps need not be joined on a die, so other pairs could cut it in two.
func (b *Bond) twins() map[string]bool {
	var names [2][]string
	for k, side := range b.Sides {
		parted := ports.PartedNets(side.Die.Layout.Design.DEF)
		for _, i := range side.Bumps {
			if bump := &side.Die.Layout.Bumps[i]; parted[bump.net] {
				names[k] = append(names[k], side.Die.Nets[i]+" "+bump.Component.Name)
			}
		}
	}
	return lo.SliceToMap(lo.Intersect(names[0], names[1]), func(name string) (string, bool) { return name, true })
}

// Unit returns the least number of units in a micron that is fine enough for all dies of the stack.
// It is an error if a die lies between those units.
func (a *Assembly) Unit() (decimal.Scale, error) {
	const forNoDie = 1_000_000
	bonded := lo.Filter(a.Dies, func(d *Die, _ int) bool { return d.Index != NotBonded })
	if len(bonded) == 0 {
		return forNoDie, nil
	}
	unit := decimal.Scale(1)
	for _, d := range bonded {
		unit = decimal.Scale(lattice.LCM(int64(unit), d.Layout.Design.DBU))
	}
	for _, d := range bonded {
		for _, length := range a.inputOf(d).Place.Shift {
			if _, err := unit.Units(length); err != nil {
				return 0, d.Instance.Defined.Errorf("the place of %s: %w", d.Instance.Name, err)
			}
		}
	}
	return unit, nil
}

// isShared reports whether changing a layout would change more than one instance.
func (a *Assembly) isShared(l *Layout) bool {
	files := l.paths()
	return lo.CountBy(a.Dies, func(d *Die) bool { return d.Layout == l || lo.Some(d.Layout.paths(), files) }) > 1
}

// Shared returns the names of the instances whose bumps cannot move, since others have the same files.
func (a *Assembly) Shared() []string {
	return lo.FilterMap(a.Dies, func(d *Die, _ int) (string, bool) {
		return d.Instance.Name, d.Index != NotBonded && a.isShared(d.Layout)
	})
}

func (l *Layout) paths() []string {
	return lo.Compact(append(lo.Map(l.Chiplet.Regions, func(r *blox.Region, _ int) string { return r.BumpMap.Path }), l.DEF))
}

func (a *Assembly) inputOf(d *Die) stack.Input {
	t, scale := d.Transform(), a.Source.Scale
	place := stack.Placement{Orient: t.Orient, Shift: []decimal.Number{microns(scale, t.Offset.X), microns(scale, t.Offset.Y)}}
	return stack.Input{Name: d.Instance.Name, Design: d.Layout.Design, Place: place}
}

// contact picks the side's bumps, whose sites must lie in its own region and in the box of the other face.
func (s *Side) contact(selection bond.Selection, other geom.Rect, twins map[string]bool) stack.Contact {
	l := s.Die.Layout
	nets := make(map[*def.Component]string, len(s.Bumps))
	for _, i := range s.Bumps {
		c := l.Bumps[i].Component
		if nets[c] = s.Die.Nets[i]; twins[nets[c]+" "+c.Name] {
			nets[c] += " " + c.Name
		}
	}
	selection.Components = func(c *def.Component) bool { return lo.HasKey(nets, c) }

	t := s.Die.Instance.Transform()
	back := geom.N
	for probe := (geom.Point{X: 1, Y: 2}); back.Apply(t.Orient.Apply(probe)) != probe; {
		back++
	}
	facing := geom.Bounds([]geom.Point{l.inDEF(back.Apply(other.Min.Sub(t.Offset))), l.inDEF(back.Apply(other.Max.Sub(t.Offset)))})
	region := l.boxOf(s.Face.Region).Intersect(facing)
	return stack.Contact{Die: s.Die.Index, Selection: selection, Region: &region, Key: func(t *bond.Terminal) string { return nets[t.Component] }}
}
