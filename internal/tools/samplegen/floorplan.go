package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A powerPlan says where the straps are, and the bonds between those of two dies.
type powerPlan struct {
	pairs      []int64 // the x of each VDD strap
	width, gap int64   // of a strap, and from the VDD strap of a pair to its VSS strap
	bondStep   int64
}

// stack returns two dies joined by bond vias. The bus of a memory on the
// bottom die rises in one crowd to registers on the top die.
func stack(name string, tech *process) *design {
	d := newDesign(name, tech, geom.R(0, 0, 102400, 70400), bottom, top)
	memory, corner := sram(tech), pt(6400, 16000)
	bus := d.place("ram", memory, bottom, corner, geom.N)
	hole := geom.Rect{Max: memory.size}.Add(corner).Grow(rowHeight)
	d.addPower(hole, tech.power.pairs...)
	d.addBlockage(top, shape{m4, geom.R(68800, 43200, 84800, 57600)})
	d.addCells(bottom, hole)
	d.addCells(top, geom.Rect{})

	for _, p := range bus {
		d.addBusBit(p)
	}
	d.addClock()
	d.addLogic()
	for _, n := range d.nets {
		if !slices.ContainsFunc(n.ports, func(p *port) bool { return p.side != n.ports[0].side }) {
			continue
		}
		wanted := n.center()
		if n.ports[0].instance == "ram" {
			wanted = pt(hole.Max.X+rowHeight, hole.Center().Y)
		}
		n.wiring = []string{bondVia(d.dropPad(n, tech.bond.near, wanted), "")}
	}
	return d
}

// singleDie returns a die in which addTerminal has given the nets their terminals.
func singleDie(name string, addTerminal func(*design, *net)) *design {
	d := newDesign(name, plainProcess(), geom.R(0, 0, 57600, 38400), bottom)
	d.addPower(geom.Rect{}, 8000)
	d.addBlockage(bottom, shape{m4, geom.R(44800, 25600, 54400, 35200)})
	d.addCells(bottom, geom.Rect{})
	d.addClock()
	d.addLogic()
	for _, n := range d.nets[1:] { // all but the clock
		addTerminal(d, n)
	}
	return d
}

// addBump gives n a bump, with a pin that rides on it.
func (d *design) addBump(n *net) {
	m, at := bump(), d.dropPad(n, box(bumpSize, bumpSize), n.center())
	d.join(n, d.place("bump_"+n.name, m, bottom, at.Sub(m.origin), geom.N)...)
	d.addPin(n, "OUTPUT", shape{m4, box(bumpSize/2, bumpSize/2).Add(at)})
}

// addTopPin makes the pin INOUT, so that the die can be the mate of the one with bumps.
func (d *design) addTopPin(n *net) {
	pad := box(1200, 1200)
	d.addPin(n, "INOUT", shape{m4, pad.Add(d.dropPad(n, pad, n.center()))})
}

func (d *design) addBlockage(s side, b shape) {
	d.grids[s].claim(b, nobody)
	d.blockages = append(d.blockages, fmt.Sprintf("LAYER %s RECT %s %s", s.metal(b.level), defPoint(b.Min), defPoint(b.Max)))
}

func (d *design) core() geom.Rect { return d.die.Grow(-rowHeight) }

// rowOrient flips every other row, so that neighbours share a rail.
func rowOrient(y int64) geom.Orient {
	if y/rowHeight%2 == 0 {
		return geom.FS
	}
	return geom.N
}

// bondVia returns a path of one bond via. Special wiring has a width before the point.
func bondVia(at geom.Point, width string) string {
	return bottom.metal(m4) + width + " " + defPoint(at) + " BOND"
}

// addPower lays rails, which on the bottom die begin to the right of hole, and
// the straps. The straps of two dies are bonded on the lattice.
func (d *design) addPower(hole geom.Rect, straps ...int64) {
	core := d.core()
	for i, supply := range supplies(m4, geom.Rect{}, geom.Rect{}) {
		var paths []string
		for _, s := range d.sides {
			var rails []geom.Rect
			for y := core.Min.Y + int64(1-i)*rowHeight; y <= core.Max.Y; y += 2 * rowHeight {
				rail := geom.R(core.Min.X, y, core.Max.X, y)
				if s == bottom && rail.Overlaps(hole) {
					rail.Min.X = hole.Max.X
				}
				rails = append(rails, rail)
				paths = append(paths, d.powerWire(s, shape{m1, rail}, railWidth, "FOLLOWPIN"))
			}
			for _, x := range straps {
				paths = append(paths, d.strap(s, x+int64(i)*d.tech.power.gap, rails)...)
			}
		}
		d.specialNets = append(d.specialNets, fmt.Sprintf("%s ( * %[1]s ) + USE %s%s", supply.name, supply.use, routed(paths)))
	}
}

func (d *design) strap(s side, x int64, rails []geom.Rect) []string {
	line := geom.R(x, rowHeight/2, x, d.die.Max.Y-rowHeight/2)
	paths := []string{d.powerWire(s, shape{m4, line}, d.tech.power.width, "STRIPE")}
	for _, rail := range rails {
		at := pt(x, rail.Min.Y)
		for level := m1; level < m4 && rail.Contains(at); level++ {
			d.grids[s].claimNode(node{level, at}, nobody)
			paths = append(paths, fmt.Sprintf("%s 0 + SHAPE STRIPE %s %s", s.metal(level), defPoint(at), s.via(level)))
			if d.tech.needsPatch(level) {
				patch := d.tech.metals[level].landing.Add(at)
				paths = append(paths, fmt.Sprintf("%s %d + SHAPE STRIPE ( %d %d ) ( * %d )", s.metal(level), patch.Dx(), x, patch.Min.Y, patch.Max.Y))
			}
		}
	}
	for y := line.Min.Y + rowHeight; s == top && y < line.Max.Y; y += d.tech.power.bondStep {
		paths = append(paths, bondVia(pt(x, y), " 0 + SHAPE STRIPE"))
	}
	return paths
}

func (d *design) powerWire(s side, line shape, width int64, kind string) string {
	d.grids[s].claim(shape{line.level, line.Grow(width / 2)}, nobody)
	return fmt.Sprintf("%s %d + SHAPE %s %s %s", s.metal(line.level), width, kind, defPoint(line.Min), defPoint(line.Max))
}

// addCells scatters gates along the rows, outside hole.
func (d *design) addCells(s side, hole geom.Rect) {
	core, gates := d.core(), []*macro{inv, nand, dff}
	for y := core.Min.Y; y < core.Max.Y; y += rowHeight {
		for x := core.Min.X; ; {
			x += track * (2 + d.random.Int64N(40))
			m := gates[d.random.IntN(len(gates))]
			outline := geom.Rect{Max: m.size}.Add(pt(x, y))
			if outline.Max.X > core.Max.X {
				break
			}
			if !outline.Overlaps(hole) {
				d.place(fmt.Sprintf("u%d", len(d.components)), m, s, outline.Min, rowOrient(y))
			}
			x = outline.Max.X
		}
	}
}

// nearest returns the pins of gates that pass keep, nearest to p first.
func (d *design) nearest(p *port, keep func(*port) bool) []*port {
	found := slices.DeleteFunc(slices.Clone(d.ports), func(q *port) bool {
		return q.level != m1 || q.instance == p.instance || !keep(q)
	})
	slices.SortStableFunc(found, func(a, b *port) int {
		return cmp.Compare(a.Center().Dist(p.Center()), b.Center().Dist(p.Center()))
	})
	return found
}

func (d *design) addBusBit(p *port) {
	other := d.nearest(p, func(q *port) bool {
		return q.side == top && q.net == nil && q.direction != p.direction && q.name != "CK"
	})
	n := d.newNet("ram_"+p.name, p, other[0])
	d.grids[bottom].claim(shape{p.level, p.Union(p.Add(pt(2*rowHeight, 0)))}, n) // keeps a way out
}

// addClock feeds all registers from a pin on the left edge.
func (d *design) addClock() {
	clock := d.newNet("clk")
	d.addPin(clock, "INPUT", shape{m3, box(2*track, d.tech.metals[m3].width).Add(pt(track, 5*rowHeight/2))})
	d.join(clock, d.nearest(clock.ports[0], func(q *port) bool { return q.name == "CK" })...)
}

// addLogic feeds each input that is left from an output nearby, on either die.
func (d *design) addLogic() {
	for _, p := range d.ports {
		if p.direction != "INPUT" || p.net != nil {
			continue
		}
		outputs := d.nearest(p, func(q *port) bool { return q.direction == "OUTPUT" })
		driver := outputs[d.random.IntN(4)]
		if driver.net == nil {
			d.newNet(fmt.Sprintf("n%d", len(d.nets)), driver)
		}
		d.join(driver.net, p)
	}
}
