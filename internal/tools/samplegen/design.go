package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// A design collects the statements of a DEF, and the space that they take.
type design struct {
	name   string
	tech   *process
	die    geom.Rect
	sides  []side
	grids  map[side]*grid
	random *rand.Rand

	ports []*port // signal pins of all components
	nets  []*net

	components, pins, blockages, specialNets []string
}

// A port is a place that a net has to reach.
type port struct {
	instance string
	side     side
	pin      // as placed
	net      *net
}

type net struct {
	name   string
	ports  []*port
	pad    *geom.Point // its terminal on the top metal, if any
	links  []string    // as DEF lists them: ( instance pin )
	wiring []string
}

func newDesign(name string, tech *process, die geom.Rect, sides ...side) *design {
	d := &design{name: name, tech: tech, die: die, sides: sides, grids: map[side]*grid{}, random: rand.New(rand.NewPCG(1, 2))}
	for _, s := range sides {
		d.grids[s] = &grid{tech, die.Grow(-track), map[node]*net{}}
	}
	return d
}

// place adds a component and returns its signal pins.
func (d *design) place(name string, m *macro, s side, at geom.Point, o geom.Orient) []*port {
	status := "FIXED"
	if m.class == "CORE" {
		status = "PLACED"
	}
	d.components = append(d.components, fmt.Sprintf("%s %s%s + %s %s %s", name, m.name, s, status, defPoint(at), o))
	offset := at.Sub(geom.Shape{Box: geom.Rect{Max: m.size}}.Place(o, geom.Point{}).Box.Min)
	for _, obs := range m.obs {
		d.grids[s].claim(shape{obs.level, geom.Shape{Box: obs.Rect}.Place(o, offset).Box}, nobody)
	}
	var ports []*port
	for _, p := range m.pins {
		if p.use == "SIGNAL" {
			p.Rect = geom.Shape{Box: p.Add(m.origin)}.Place(o, offset).Box
			ports = append(ports, &port{instance: name, side: s, pin: p})
		}
	}
	d.ports = append(d.ports, ports...)
	return ports
}

func (d *design) newNet(name string, ports ...*port) *net {
	n := &net{name: name}
	d.nets = append(d.nets, n)
	d.join(n, ports...)
	return n
}

func (d *design) join(n *net, ports ...*port) {
	for _, p := range ports {
		p.net = n
		n.ports = append(n.ports, p)
		n.links = append(n.links, fmt.Sprintf("( %s %s )", p.instance, p.name))
		if p.level == m1 {
			d.grids[p.side].claimNode(node{m2, p.Center()}, n) // keeps a way out
		}
	}
}

func (n *net) center() geom.Point {
	box := n.ports[0].Rect
	for _, p := range n.ports {
		box = box.Union(p.Rect)
	}
	return box.Center()
}

// addPin gives n a DEF pin of its own name.
func (d *design) addPin(n *net, direction string, s shape) {
	outline := box(s.Dx(), s.Dy())
	d.pins = append(d.pins, fmt.Sprintf("%s + NET %[1]s + DIRECTION %s + USE SIGNAL\n      + PORT + LAYER %s %s %s + PLACED %s N",
		n.name, direction, bottom.metal(s.level), defPoint(outline.Min), defPoint(outline.Max), defPoint(s.Center())))
	p := &port{instance: "PIN", pin: signal(n.name, direction, s.level, s.Rect)}
	d.ports = append(d.ports, p)
	d.join(n, p)
}

// dropPad puts a terminal of n on the free crossing that is nearest to
// wanted. Like a router, it knows the spacing rules but not the bond lattice.
func (d *design) dropPad(n *net, pad geom.Rect, wanted geom.Point) geom.Point {
	pitch := d.tech.metals[m4].pitch
	wanted = pt(wanted.X/pitch*pitch, wanted.Y/pitch*pitch)
	for reach := int64(0); ; reach += pitch {
		for dx := -reach; dx <= reach; dx += pitch {
			dy := reach - max(dx, -dx)
			for _, at := range []geom.Point{wanted.Add(pt(dx, dy)), wanted.Add(pt(dx, -dy))} {
				if d.takePad(n, pad.Add(at)) {
					return at
				}
			}
		}
	}
}

func (d *design) takePad(n *net, pad geom.Rect) bool {
	at := pad.Center()
	for _, s := range d.sides {
		g := d.grids[s]
		if !d.die.Grow(-pad.Dx()).Contains(at) || !g.open(node{m3, at}, nil) || !g.vacant(shape{m4, pad.Grow(-track / 2)}) {
			return false
		}
	}
	for _, other := range d.nets {
		if other.pad != nil && pad.Grow(pad.Dx()/2+d.tech.metals[m4].spacing).Contains(*other.pad) {
			return false
		}
	}
	for _, s := range d.sides {
		d.grids[s].claim(shape{m4, pad}, n)
		d.grids[s].claimNode(node{m3, at}, n) // keeps a way out
		if below := (node{m2, at}); d.grids[s].open(below, n) {
			d.grids[s].claimNode(below, n)
		}
	}
	n.pad = &at
	return true
}

// route wires each net on each die, as a tree that grows from its terminal.
func (d *design) route() error {
	for _, p := range d.ports {
		d.grids[p.side].claim(p.shape, cmp.Or(p.net, nobody))
	}
	for _, s := range d.sides {
		if err := d.routeDie(s); err != nil {
			return err
		}
	}
	return nil
}

// routeDie routes the nets one by one. When one is walled in, it starts again with that net first.
func (d *design) routeDie(s side) (err error) {
	const attempts = 40
	order, unrouted := slices.Clone(d.nets), d.grids[s].owner
	for range attempts {
		d.grids[s].owner = maps.Clone(unrouted)
		wiring := make([][]string, len(order))
		for i, n := range order {
			if wiring[i], err = d.routeNet(n, s); err != nil {
				order = slices.Insert(slices.Delete(order, i, i+1), 0, n)
				break
			}
		}
		if err == nil {
			for i, n := range order {
				n.wiring = append(n.wiring, wiring[i]...)
			}
			break
		}
	}
	return err
}

func (d *design) routeNet(n *net, s side) (wiring []string, err error) {
	var tree []node
	if n.pad != nil {
		tree = []node{{m4, *n.pad}}
	}
	for _, p := range n.ports {
		goal := node{p.level, p.Center()}
		if p.side != s || slices.Contains(tree, goal) {
			continue
		}
		if tree == nil {
			tree = []node{goal}
			continue
		}
		path := d.grids[s].path(n, tree, goal)
		if path == nil {
			return nil, fmt.Errorf("%s: net %s cannot reach %s/%s", d.name, n.name, p.instance, p.name)
		}
		for _, at := range path {
			d.grids[s].claimNode(at, n)
		}
		tree = append(tree, path[1:]...)
		wiring = append(wiring, d.pathText(s, path)...)
	}
	return wiring, nil
}

// pathText returns a DEF path for each run on one metal, with the via that ends it.
func (d *design) pathText(s side, path []node) []string {
	var runs []string
	start := path[0]
	for i, at := range path {
		last := i == len(path)-1
		if !last && path[i+1].level == at.level {
			continue
		}
		words := []string{s.metal(at.level), defPoint(start.Point)}
		if at.X != start.X {
			words = append(words, fmt.Sprintf("( %d * )", at.X))
		} else if at.Y != start.Y {
			words = append(words, fmt.Sprintf("( * %d )", at.Y))
		}
		if !last {
			start = path[i+1]
			words = append(words, s.via(min(at.level, start.level)))
		}
		if len(words) == 3 && i > 0 && !last && d.tech.needsPatch(at.level) {
			patch := d.tech.metals[at.level].landing
			runs = append(runs, fmt.Sprintf("%s %s RECT ( %d %d %d %d )", words[0], words[1], patch.Min.X, patch.Min.Y, patch.Max.X, patch.Max.Y))
		}
		if len(words) > 2 {
			runs = append(runs, strings.Join(words, " "))
		}
	}
	return runs
}

func defPoint(p geom.Point) string { return fmt.Sprintf("( %d %d )", p.X, p.Y) }

func routed(paths []string) string {
	return "\n      + ROUTED " + strings.Join(paths, "\n      NEW ")
}

func (d *design) text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%sDESIGN %s ;\nUNITS DISTANCE MICRONS %d ;\nDIEAREA %s %s ;\n",
		header, d.name, d.tech.unitsPerMicron, defPoint(d.die.Min), defPoint(d.die.Max))
	core := d.core()
	for y := core.Min.Y; y < core.Max.Y; y += rowHeight {
		fmt.Fprintf(&b, "ROW row%d core %d %d %s DO %d BY 1 STEP %d 0 ;\n", y/rowHeight, core.Min.X, y, rowOrient(y), core.Dx()/track, track)
	}
	for _, s := range d.sides {
		for level, m := range d.tech.metals {
			fmt.Fprintf(&b, "TRACKS X %d DO %d STEP %[1]d LAYER %[3]s ;\n", m.pitch, d.die.Dx()/m.pitch-1, s.metal(level))
			fmt.Fprintf(&b, "TRACKS Y %d DO %d STEP %[1]d LAYER %[3]s ;\n", m.pitch, d.die.Dy()/m.pitch-1, s.metal(level))
		}
	}
	var nets []string
	for _, n := range d.nets {
		nets = append(nets, n.name+" "+strings.Join(n.links, " ")+" + USE SIGNAL"+routed(n.wiring))
	}
	return b.String() + section("COMPONENTS", d.components) + section("PINS", d.pins) + section("BLOCKAGES", d.blockages) +
		section("SPECIALNETS", d.specialNets) + section("NETS", nets) + "END DESIGN\n"
}

func section(name string, statements []string) string {
	if statements == nil {
		return ""
	}
	return fmt.Sprintf("%s %d ;\n    - %s ;\nEND %[1]s\n", name, len(statements), strings.Join(statements, " ;\n    - "))
}
