package antenna

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
)

// A Checker holds the shapes and pins of one net, and the buffers of one goroutine.
type Checker struct {
	rules  *Rules
	walker *design.Walker

	net    int
	pins   []pin
	layers []plane        // by layer
	nodes  int            // each pin is one node, and so is each shape of wiring
	groups planar.Groups  // of the nodes, as far as the die is made
	pieces map[int]*piece // the groups that hold a gate, by their first node
	merger planar.Merger
	boxes  []geom.Rect
	edges  []planar.Edge
}

type pin struct {
	ref    design.PinRef
	values *pinValues
	node   int
	at     geom.Point
	layers []int
}

// A plane is the shapes on one layer.
type plane struct {
	boxes []geom.Rect
	polys [][]geom.Point
	nodes []int
}

func (p *plane) shape(i int) geom.Shape { return geom.Shape{Box: p.boxes[i], Poly: p.polys[i]} }

// NewChecker returns a checker that holds nothing.
func (r *Rules) NewChecker() *Checker {
	return &Checker{rules: r, walker: r.index.NewWalker(), layers: make([]plane, len(r.index.Layers)), pieces: map[int]*piece{}}
}

// Reset forgets all shapes and pins, to take those of a net.
func (c *Checker) Reset(net int) {
	c.net, c.pins, c.nodes = net, c.pins[:0], 0
	for i := range c.layers {
		p := &c.layers[i]
		p.boxes, p.polys, p.nodes = p.boxes[:0], p.polys[:0], p.nodes[:0]
	}
}

// AddWiring adds metal and cuts, in any order.
func (c *Checker) AddWiring(shapes []design.Shape) {
	for i := range shapes {
		c.addShape(&shapes[i], c.nodes)
		c.nodes++
	}
}

func (c *Checker) addShape(s *design.Shape, node int) {
	p := &c.layers[s.Layer]
	p.boxes, p.polys, p.nodes = append(p.boxes, s.Box), append(p.polys, slices.Clone(s.Poly)), append(p.nodes, node)
}

// AddPin adds a pin of a cell, or one port of a pin of the design. Its shapes are joined from the start.
func (c *Checker) AddPin(ref design.PinRef, shapes []design.Shape) {
	if len(shapes) == 0 {
		return
	}
	values := c.rules.valuesOf(ref)
	if last := len(c.pins) - 1; values != nil && (last < 0 || c.pins[last].ref != ref) {
		c.pins = append(c.pins, pin{ref: ref, values: values, node: c.nodes, at: shapes[0].Box.Center()})
	}
	node := c.nodes
	c.nodes++
	for i := range shapes {
		if values != nil {
			own := &c.pins[len(c.pins)-1]
			node, own.layers = own.node, append(own.layers, shapes[i].Layer)
		}
		c.addShape(&shapes[i], node)
	}
}

// AddObject adds wiring or a pin, as a walker yields them.
func (c *Checker) AddObject(o *design.Object) {
	switch o.Kind {
	case design.CellPin:
		c.AddPin(design.PinRef{Component: int32(o.Index), Pin: int32(o.Pin)}, o.Shapes)
	case design.DesignPin:
		c.AddPin(design.PinRef{Component: design.NoComponent, Pin: int32(o.Pin)}, o.Shapes)
	default:
		c.AddWiring(o.Shapes)
	}
}

// AddPins adds the pins of a net, where the design has them.
func (c *Checker) AddPins(net int) { c.walker.WalkPins(net, design.Filter{}, c.AddObject) }

// Net returns the violations of a net as the design has it.
func (c *Checker) Net(net int) []Violation {
	if !c.rules.HasGates(net) {
		return nil
	}
	c.Reset(net)
	c.walker.WalkNet(net, design.Filter{}, c.AddObject)
	return c.Violations()
}

// Violations checks what has been added since Reset.
func (c *Checker) Violations() (found []Violation) {
	for _, order := range c.rules.dies {
		for _, oxide := range c.rules.oxides {
			found = c.checkDie(found, order, oxide)
		}
	}
	return found
}

// join makes one step of a die: it joins the shapes of a layer to each other, and to what they rest on.
func (c *Checker) join(order []int, step int) {
	p, layers := &c.layers[order[step]], c.rules.index.Layers
	if len(p.boxes) == 0 {
		return
	}
	planar.Pairs(p.boxes, func(i, j int) {
		if shared := p.boxes[i].Intersect(p.boxes[j]); shared.Min != shared.Max && planar.Touches(p.shape(i), p.shape(j)) {
			c.groups.Join(p.nodes[i], p.nodes[j])
		}
	})
	for _, earlier := range slices.Backward(order[:step]) {
		if layers[earlier].Routing != layers[order[step]].Routing {
			c.joinAcross(p, &c.layers[earlier])
		}
		if layers[earlier].Routing {
			break
		}
	}
}

func (c *Checker) joinAcross(a, b *plane) {
	c.boxes = append(append(c.boxes[:0], a.boxes...), b.boxes...)
	planar.Pairs(c.boxes, func(i, j int) {
		i, j = min(i, j), max(i, j)-len(a.boxes)
		if i < len(a.boxes) && j >= 0 && a.boxes[i].Overlaps(b.boxes[j]) && planar.Touches(a.shape(i), b.shape(j)) {
			c.groups.Join(a.nodes[i], b.nodes[j])
		}
	})
}

// measure returns the area and the perimeter of the union of some shapes of a plane, in database units.
// A slanted shape counts in full, whatever overlaps it, which errs on the safe side.
func (c *Checker) measure(p *plane, shapes []int) (area, perimeter float64) {
	c.boxes = c.boxes[:0]
	origin := p.boxes[shapes[0]].Min // keeps the products small
	addEdge := func(from, to geom.Point) float64 {
		a, b := from.Sub(origin), to.Sub(origin)
		perimeter += math.Hypot(float64(b.X-a.X), float64(b.Y-a.Y))
		return float64(a.X+b.X) / 2 * float64(b.Y-a.Y)
	}
	for _, i := range shapes {
		switch s := p.shape(i); {
		case s.Box.Dx() == 0 || s.Box.Dy() == 0:
		case s.Poly == nil:
			c.boxes = append(c.boxes, s.Box)
		case planar.Rectilinear(s):
			c.boxes = c.merger.AppendSlices(c.boxes, s)
		default:
			signed := 0.0
			for k, corner := range s.Poly {
				signed += addEdge(corner, s.Poly[(k+1)%len(s.Poly)])
			}
			area += math.Abs(signed)
		}
	}
	c.edges = c.merger.AppendEdges(c.edges[:0], c.boxes)
	for _, edge := range c.edges {
		area += addEdge(edge.From, edge.To)
	}
	return area, perimeter
}
