package antenna

import (
	"slices"

	"github.com/padsnap/padsnap/lef"
)

// A piece is what the layers made so far join to some gates. Areas are in square microns.
type piece struct {
	gates              []*gate
	shapes             []int // on the layer just made
	gateArea, diffArea float64
	hasDiffusion       bool
	area               [measures]float64 // on the layer just made, with what the pins state
}

// The two ways to measure what collects charge.
const (
	top = iota
	side
	measures
)

// A gate is a pin, with the cumulative ratios that it has suffered so far.
type gate struct {
	pin              *pin
	metal, cut, side float64
}

// A stage is one step in making a die, as the gates of one oxide see it.
type stage struct {
	order              []int
	step, layer, oxide int
	cut                bool
	model              *lef.AntennaModel
}

func (c *Checker) checkDie(found []Violation, order []int, oxide int) []Violation {
	var pins []*pin
	var gates []gate
	for i := range c.pins {
		p := &c.pins[i]
		if !slices.ContainsFunc(p.layers, func(layer int) bool { return slices.Contains(order, layer) }) {
			continue
		}
		pins = append(pins, p)
		if v := p.values; v.isGate() {
			gates = append(gates, gate{p, v.before(maxAreaCAR, oxide, order), v.before(maxCutCAR, oxide, order), v.before(maxSideAreaCAR, oxide, order)})
		}
	}
	if gates == nil {
		return found
	}
	c.groups = c.groups.Reset(c.nodes)
	for step, layer := range order {
		s := &stage{order, step, layer, oxide, !c.rules.index.Layers[layer].Routing, c.rules.model(layer, oxide)}
		c.join(order, step)
		for _, p := range c.findPieces(s, pins, gates) {
			found = c.checkPiece(found, s, p)
		}
	}
	return found
}

// findPieces returns the pieces that hold gates, in the order of those.
func (c *Checker) findPieces(s *stage, pins []*pin, gates []gate) (pieces []*piece) {
	clear(c.pieces)
	for i := range gates {
		g := &gates[i]
		area, first := g.pin.values.upTo(gateArea, s.oxide, s.order, s.step), c.groups.Of(g.pin.node)
		if area <= 0 {
			continue
		}
		if c.pieces[first] == nil {
			c.pieces[first] = &piece{}
			pieces = append(pieces, c.pieces[first])
		}
		p := c.pieces[first]
		p.gates, p.gateArea = append(p.gates, g), p.gateArea+area
	}
	for _, member := range pins {
		if p := c.pieces[c.groups.Of(member.node)]; p != nil {
			p.diffArea += member.values.upTo(diffArea, anyOxide, s.order, s.step)
			p.hasDiffusion = p.hasDiffusion || p.diffArea > 0 || member.values.drives
			p.area[top] += s.inner(member, top)
			p.area[side] += s.inner(member, side)
		}
	}
	for i, node := range c.layers[s.layer].nodes {
		if p := c.pieces[c.groups.Of(node)]; p != nil {
			p.shapes = append(p.shapes, i)
		}
	}
	return pieces
}

// inner returns the area on the stage's layer that lies behind a pin.
func (s *stage) inner(p *pin, measure int) float64 {
	switch {
	case s.cut && measure == side:
		return 0
	case s.cut:
		return p.values.on(cutArea, anyOxide, s.layer)
	case measure == side:
		return p.values.on(sideArea, anyOxide, s.layer)
	}
	return p.values.on(metalArea, anyOxide, s.layer)
}

func (s *stage) ratios(measure int) *lef.AntennaRatios {
	if measure == side {
		return &s.model.SideArea
	}
	return &s.model.Area
}

// partial returns the partial antenna ratio that an area gives to the gates of a piece.
func (s *stage) partial(p *piece, measure int, area float64) float64 {
	if r := s.ratios(measure); p.hasDiffusion || !r.DiffUseOnly {
		area *= r.Factor
	}
	if reduce := s.model.AreaDiffReduce; reduce != nil {
		area *= reduce.At(p.diffArea)
	}
	return max(0, area-s.model.AreaMinusDiff*p.diffArea) / (p.gateArea + s.model.GatePlusDiff*p.diffArea)
}

// accumulate adds the stage's damage to a gate, and returns its cumulative ratio.
func (s *stage) accumulate(p *piece, g *gate, measure int) float64 {
	own, other, stated := &g.metal, g.cut, maxAreaCAR
	switch {
	case measure == side:
		own, other, stated = &g.side, g.side, maxSideAreaCAR
	case s.cut:
		own, other, stated = &g.cut, g.metal, maxCutCAR
	}
	if s.model.CumRoutingPlusCut {
		*own = max(*own, other)
	}
	// The ratio that a pin states for this layer already counts the area behind the pin.
	outer := s.partial(p, measure, p.area[measure]-s.inner(g.pin, measure))
	*own = max(*own+s.partial(p, measure, p.area[measure]), g.pin.values.on(stated, s.oxide, s.layer)+outer)
	return *own
}

// limit returns the greatest ratio that a piece may have, or zero if any will do,
// and whether that is the limit for metal with diffusion.
func (p *piece) limit(plain float64, byDiffusion lef.PWL) (limit float64, diff bool) {
	switch {
	case byDiffusion != nil && (p.hasDiffusion || plain == 0):
		return byDiffusion.At(p.diffArea), true
	case p.diffArea == 0:
		return plain, false
	}
	return 0, false
}

func (c *Checker) checkPiece(found []Violation, s *stage, p *piece) []Violation {
	x, shapes := c.rules.index, &c.layers[s.layer]
	base := Violation{Net: c.net, Layer: s.layer, Oxide: s.oxide}
	if p.shapes != nil {
		area, perimeter := c.measure(shapes, p.shapes)
		dbu := float64(x.DBU)
		p.area[top] += area / dbu / dbu
		p.area[side] += perimeter / dbu * float64(x.LEF.Layers[s.layer].Thickness) / float64(lef.Micron)
		base.Box = shapes.boxes[p.shapes[0]]
	} else {
		base.Box.Min, base.Box.Max = p.gates[0].pin.at, p.gates[0].pin.at
	}
	for _, i := range p.shapes {
		base.Box = base.Box.Union(shapes.boxes[i])
	}
	for measure := range measures {
		if s.cut && measure == side {
			break
		}
		rule := s.ratios(measure)
		partial, cumulative := base, base
		partial.Limit, partial.diff = p.limit(rule.Ratio, rule.DiffRatio)
		cumulative.Limit, cumulative.diff = p.limit(rule.CumRatio, rule.CumDiffRatio)
		partial.side, cumulative.side, cumulative.cumulative = measure == side, measure == side, true
		for _, g := range p.gates {
			partial.compare(g, s.partial(p, measure, p.area[measure]))
			cumulative.compare(g, s.accumulate(p, g, measure))
		}
		for _, v := range [...]Violation{partial, cumulative} {
			if v.Gates != nil && p.area[measure] > 0 { // a layer that the piece does not reach does it no harm
				found = append(found, v)
			}
		}
	}
	return found
}

// compare adds a gate to the violation if its ratio is over the limit.
func (v *Violation) compare(g *gate, ratio float64) {
	const rounding = 1e-9
	if v.Limit > 0 && ratio > v.Limit*(1+rounding) {
		v.Gates, v.Ratio = append(v.Gates, Gate{g.pin.ref, g.pin.at}), max(v.Ratio, ratio)
	}
}
