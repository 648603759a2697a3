package bond

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A ban keeps the terminals of one form off the sites in a box.
type ban struct {
	box    geom.Rect
	source source
	// A terminal is spared if it has the net owner in this slot. NoNet spares none.
	owner, slot int32
}

func newBan(box geom.Rect, o *obstacle, p *pad, joins bool) ban {
	b := ban{box, o.source, design.NoNet, anyNet}
	b.source.layer = int16(p.Layer)
	if joins {
		b.owner, b.slot = o.owner, int32(p.slot)
	}
	return b
}

func banAll(box geom.Rect, why cause) ban { return ban{box, source{cause: why}, design.NoNet, anyNet} }

func (b *ban) spares(t *Terminal) bool {
	if b.slot == anyNet {
		return b.owner != design.NoNet && slices.Contains(t.nets, b.owner)
	}
	return t.nets[b.slot] == b.owner
}

// covers reports whether other adds nothing to b, not even to the census.
func (b *ban) covers(other *ban) bool {
	return b.source.cause <= other.source.cause && b.box.Union(other.box) == b.box &&
		(b.owner == design.NoNet || b.owner == other.owner && b.slot == other.slot)
}

// maxSlantedRows bounds the rectangles that slanted edges make: about one for each row that they cross.
const maxSlantedRows = 1 << 24

// A banMaker turns obstacles into bans on a lattice. It holds the buffers of one goroutine.
type banMaker struct {
	sites       *Sites
	clearance   *clearance
	stopped     func() bool
	slantedRows *atomic.Int64
	windows     []geom.Rect // by form
	coverer     lattice.Coverer
	corners     []geom.Point
	sieve       *landingSieve
	doubts      []doubt // the last few
	bans        [][]ban // by form
}

// latticeBans returns the bans of each form, from one walk over the design.
func (s *Sites) latticeBans(ctx context.Context) ([][]ban, error) {
	var slantedRows atomic.Int64
	newMaker := func() *banMaker {
		m := &banMaker{sites: s, clearance: s.newClearance(), slantedRows: &slantedRows, coverer: lattice.Coverer{Lattice: s.lattice()}, bans: make([][]ban, len(s.forms))}
		m.stopped = func() bool { return slantedRows.Load() > maxSlantedRows || ctx.Err() != nil }
		m.sieve = s.newLandingSieve(m.cover)
		for _, f := range s.forms {
			m.windows = append(m.windows, s.window(f))
		}
		return m
	}
	all := newMaker()
	all.addOutline()
	all.addLandingOutline(s.growth)
	all.sieveAtOutline()
	parts, err := gather(ctx, s.threads, walkParts, func() func([][][]ban, int) [][][]ban {
		m := newMaker()
		f := s.obstacles.newFinder(m.add)
		return func(list [][][]ban, part int) [][][]ban {
			m.bans, m.doubts = make([][]ban, len(s.forms)), nil
			f.part(part)
			return append(list, m.bans)
		}
	})
	if slantedRows.Load() > maxSlantedRows {
		err = cmp.Or[error](err, diag.New("too-many-slanted-rows", diag.Fields{"limit": maxSlantedRows}))
	}
	for _, part := range parts {
		for f, bans := range part {
			all.bans[f] = append(all.bans[f], bans...)
		}
	}
	return all.bans, err
}

func (m *banMaker) lattice() lattice.Lattice { return m.sites.lattice() }

func (m *banMaker) placesWithinDie(box geom.Rect) geom.Rect { return m.sites.placesWithinDie(box) }

func (m *banMaker) addOutline() {
	if die := m.sites.Design.DEF.Die; die.Poly != nil {
		for i, f := range m.sites.forms {
			zone := lattice.Zone{Bounds: m.windows[i], Outline: *die, Reach: f.box, Holds: func(p geom.Point) bool { return m.sites.crossesOutline(f, p) }}
			for _, box := range m.cover(zone) {
				m.bans[i] = append(m.bans[i], banAll(box, outline))
			}
		}
	}
}

func (m *banMaker) cover(zone lattice.Zone) []geom.Rect {
	if corners := zone.Outline.Poly; corners != nil {
		for i, from := range corners {
			if to := corners[(i+1)%len(corners)]; from.X != to.X {
				m.slantedRows.Add(min(max(to.Y-from.Y, from.Y-to.Y), zone.Bounds.Dy()) / m.lattice().Pitch.Y)
			}
		}
		if m.stopped() {
			return nil
		}
	}
	return m.coverer.Cover(zone)
}

func (m *banMaker) add(o *obstacle) {
	for _, f := range m.sites.forms {
		for i := range f.pads {
			for k := range o.shapes {
				if o.shapes[k].Layer == f.pads[i].Layer {
					m.addShape(f.index, &f.pads[i], o, &o.shapes[k])
				}
			}
		}
		m.sieveBeside(f, o)
	}
}

// zone returns the places at which a pad and a shape pass a test, which fails beyond a margin.
func (m *banMaker) zone(form int, p *pad, shape *drc.Shape, margin int64) lattice.Zone {
	reach := p.Box.Grow(margin)
	bounds := geom.Rect{Min: shape.Box.Min.Sub(reach.Max), Max: shape.Box.Max.Sub(reach.Min)}
	return lattice.Zone{Bounds: m.lattice().Snap(bounds.Intersect(m.windows[form])), Outline: outlineOf(shape), Reach: reach}
}

func (m *banMaker) coverWhere(zone lattice.Zone, p *pad, shape *drc.Shape, test func(shape, pad *drc.Shape) bool) []geom.Rect {
	var placed drc.Shape
	zone.Holds = func(site geom.Point) bool {
		placed = p.put(site, &m.corners)
		return test(shape, &placed)
	}
	return m.cover(zone)
}

func (m *banMaker) addShape(form int, p *pad, o *obstacle, shape *drc.Shape) {
	zone, joins := m.zone(form, p, shape, m.sites.margin(&p.Shape, shape)), m.sites.joinable(o, m.sites.forms[form], p)
	aligns := joins && m.sites.mustAlign(o, p, shape)
	if zone.Bounds.Empty() || m.isCovered(form, newBan(zone.Bounds, o, p, joins && !o.isPin && !aligns)) {
		return
	}
	boxes := m.coverWhere(zone, p, shape, m.clearance.blocks)
	for _, box := range boxes {
		m.put(form, newBan(box, o, p, joins))
	}
	// Where the pad may not join the shape, the ban spares nobody.
	switch {
	case aligns:
		boxes = subtract(m.coverWhere(zone, p, shape, m.sites.breaksSpacing), inLine(p, shape.Box, zone.Bounds))
	case joins && o.isPin && len(boxes) > 0:
		boxes = m.offThePin(slices.Clone(boxes), form, p, o)
	default:
		return
	}
	for _, box := range boxes {
		if m.lattice().Meets(box) {
			m.put(form, newBan(box, o, p, false))
		}
	}
}

// offThePin returns the parts of boxes in which a pad does not land on a pin of its net.
func (m *banMaker) offThePin(boxes []geom.Rect, form int, p *pad, o *obstacle) []geom.Rect {
	for k := range o.shapes {
		if part := &o.shapes[k]; part.Layer == p.Layer {
			for _, touching := range m.coverWhere(m.zone(form, p, part, 0), p, part, touches) {
				for _, hole := range m.sites.obstacles.landings(o.owner, touching) {
					boxes = subtract(boxes, hole)
				}
			}
		}
	}
	return boxes
}

// recentBans is how far back a ban is compared. That leaves one of a whole stack or row of power vias.
const recentBans = 4

func (m *banMaker) isCovered(form int, b ban) bool {
	bans := m.bans[form]
	for i := max(len(bans)-recentBans, 0); i < len(bans); i++ {
		if bans[i].covers(&b) {
			return true
		}
	}
	return false
}

func (m *banMaker) put(form int, b ban) {
	if !m.isCovered(form, b) {
		m.bans[form] = append(m.bans[form], b)
	}
}

// subtract returns rectangles that hold the points of boxes that are not in hole.
func subtract(boxes []geom.Rect, hole geom.Rect) (rest []geom.Rect) {
	for _, box := range boxes {
		gone := box.Intersect(hole)
		if gone.Empty() {
			rest = append(rest, box)
			continue
		}
		below, above, left, right := box, box, gone, gone
		below.Max.Y, above.Min.Y = gone.Min.Y-1, gone.Max.Y+1
		left.Min.X, left.Max.X, right.Min.X, right.Max.X = box.Min.X, gone.Min.X-1, gone.Max.X+1, box.Max.X
		rest = append(rest, slices.DeleteFunc([]geom.Rect{below, above, left, right}, geom.Rect.Empty)...)
	}
	return rest
}
