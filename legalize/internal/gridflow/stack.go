package gridflow

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

// A stack solves weighted points with one layer of lattice for each weight, the
// lightest at the bottom. A layer's lengths are multiplied by its weight. Its
// sites are links of no length to the layer beneath, which carry one unit each,
// and only the bottom layer has real sites. A unit that has come down could move
// on too cheaply, but whoever then takes its site could have made that move at the same cost.
type stack struct {
	layers []layer
	nodes  []node // of all layers
}

type layer struct {
	*network
	roster
	weight  int64
	numbers []int32 // of its points in the instance
}

func solveWeighted(in Instance, d *domain, c *crew) (Solution, error) {
	s, err := newStack(in, d, c)
	if err == nil {
		err = s.solveApart()
	}
	for floor := len(s.layers) - 1; floor >= 0 && err == nil; floor-- {
		err = s.balanceFrom(floor)
	}
	if err != nil {
		return Solution{}, err
	}
	return s.solution(len(in.Points))
}

func newStack(in Instance, d *domain, c *crew) (*stack, error) {
	weights, s := DistinctWeights(in.Weights), new(stack)
	if int64(d.size)*int64(len(weights)) > maxNodes {
		return s, ErrTooLarge
	}
	s.nodes = memory.Make[node](int(d.size) * len(weights))
	for k, weight := range weights {
		l := layer{weight: weight}
		var points []geom.Point
		for i, p := range in.Points {
			if in.Weights[i] == weight {
				points, l.numbers = memory.Append(points, geom.Point{X: p.X * weight, Y: p.Y * weight}), memory.Append(l.numbers, int32(i))
			}
		}
		l.network = newNetworkOn(s.nodes[k*int(d.size):][:d.size], d, [2]int64{in.Pitch.X * weight, in.Pitch.Y * weight}, c)
		l.openSites(in.Forbidden, in.Stagger)
		var err error
		if l.roster, err = l.addPoints(points); err != nil {
			return s, err
		}
		s.layers = append(s.layers, l)
	}
	return s, nil
}

// MaxWeights is the most distinct weights of an Instance. Each takes as much memory as the first.
const MaxWeights = 4

// DistinctWeights returns the weights in ascending order, or nil if there are more than MaxWeights.
func DistinctWeights(weights []int64) (distinct []int64) {
	for _, weight := range weights {
		if !slices.Contains(distinct, weight) {
			if distinct = append(distinct, weight); len(distinct) > MaxWeights {
				return nil
			}
		}
	}
	slices.Sort(distinct)
	return distinct
}

// solveApart solves each layer as if those beneath were empty, and then adds up
// their prices. That is close to the answer, as heavy points barely feel the slope of light ones.
func (s *stack) solveApart() error {
	points := 0
	for k, l := range slices.Backward(s.layers) {
		if points += len(l.points); k+1 < len(s.layers) {
			l.inflow = s.layers[k+1].nodes
			l.addInflow(1)
		}
		if err := l.solve(points); err != nil {
			return err
		}
	}
	for k := 1; k < len(s.layers); k++ {
		s.layers[k].restOn(&s.layers[k-1])
	}
	return nil
}

// addInflow counts the units that come down from the layer above, or with -1 takes them away.
func (n *network) addInflow(sign int32) {
	for v := range n.inflow {
		n.nodes[v].excess += sign * int32(n.inflow[v].taken)
	}
}

// restOn adds the prices of the layer beneath, and makes room for their slope.
// What then no longer runs downhill is left as an imbalance.
func (l *layer) restOn(beneath *layer) {
	l.withdraw()
	l.eachBand(func(b *band, _ int) {
		for v := b.start; v < b.end; v++ {
			if l.nodes[v].price != 0 {
				l.nodes[v].price = geom.FloorDiv(l.nodes[v].price, l.weight) * (l.weight - beneath.weight)
			}
			l.nodes[v].price += beneath.nodes[v].price
		}
	})
	l.eachBand(func(b *band, _ int) {
		for v := b.start; v < b.end; v++ {
			at := &l.nodes[v]
			for axis, flow := range at.flow {
				if flow == 0 {
					continue
				}
				if to := &l.nodes[l.step(v, direction(axis))]; (at.price-to.price)*int64(min(max(flow, -1), 1)) != l.pitch[axis] {
					at.flow[axis], at.excess, to.excess = 0, at.excess+flow, to.excess-flow
				}
			}
		}
	})
	l.enterGroups()
}

// balanceFrom balances the layers from floor upwards, at fixed prices beneath. From
// the top down, that leaves each layer's imbalances in close pairs, which cancel.
func (s *stack) balanceFrom(floor int) error {
	if floor > 0 {
		s.layers[floor-1].addInflow(-1)
		defer s.layers[floor-1].addInflow(1)
	}
	return s.joined(floor).balance(0)
}

// A joint is what a network that spans several layers knows of them.
type joint struct {
	span  int32      // the node numbers of one layer
	floor int32      // the first number of the lowest layer in use
	views []*network // the layers, with the numbers of the whole
}

// joined returns the layers from floor upwards as one network, fit only for a forest.
func (s *stack) joined(floor int) *network {
	whole, d := *s.layers[0].network, *s.layers[0].domain
	j := &joint{span: d.size, floor: int32(floor) * d.size}
	whole.domain, whole.nodes, whole.bands = &d, s.nodes, nil
	d.size, d.links = int32(len(s.nodes)), nil
	for k, l := range s.layers {
		first, view := int32(k)*j.span, whole
		view.pitch, view.groups = l.pitch, l.groups
		j.views = append(j.views, &view)
		for _, link := range l.links {
			d.links = append(d.links, [2]int32{link[0] + first, link[1] + first})
		}
		for _, b := range l.bands {
			if k >= floor {
				whole.bands = append(whole.bands, band{start: b.start + first, end: b.end + first})
			}
		}
	}
	whole.joint = j
	return &whole
}

// solution gives each layer the sites that no heavier point has, and follows its flow to them.
func (s *stack) solution(points int) (Solution, error) {
	var parts []*assignment
	var weights []int64
	for k, l := range s.layers {
		for v := range l.inflow {
			l.nodes[v].taken -= l.inflow[v].taken
		}
		for v := 0; k > 0 && v < len(l.nodes); v++ {
			l.nodes[v].room = 0 // only the bottom layer knows which sites are free
		}
		parts, weights = append(parts, l.assign(l.roster)), append(weights, l.weight)
	}
	if !slices.Contains(parts, nil) {
		shorten(parts, weights)
	}
	if err := s.layers[0].ctx.Err(); err != nil {
		return Solution{}, err
	}
	all := Solution{memory.Make[geom.Point](points), memory.Make[int64](points)}
	for k, a := range parts {
		part := a.solution()
		for j, i := range s.layers[k].numbers {
			all.Sites[i], all.Prices[i] = part.Sites[j], part.Prices[j]
		}
	}
	return all, nil
}
