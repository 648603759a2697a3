package scene

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// A Reader holds the buffers that one goroutine needs to read a scene.
type Reader struct {
	*Scene
	Decoder *def.Decoder
	Worker  int // below Scene.Workers

	shapes []design.Shape
	pins   []PinShape
}

// Workers returns how many goroutines Each uses at most.
func (s *Scene) Workers() int {
	cores := runtime.GOMAXPROCS(0)
	return min(cmp.Or(s.Threads, cores), cores)
}

// NewReader returns a reader for one goroutine.
func (s *Scene) NewReader() *Reader { return &Reader{Scene: s, Decoder: s.DEF.NewDecoder()} }

// Each calls do for every index below n, in parallel and in no set order.
func (s *Scene) Each(ctx context.Context, n int, do func(r *Reader, i int)) error {
	chunk, readers := min(n/2048+1, 256), make([]*Reader, s.Workers())
	parallel.Each(len(readers), (n+chunk-1)/chunk, func(k, worker int) {
		if ctx.Err() != nil {
			return
		}
		if readers[worker] == nil {
			readers[worker] = s.NewReader()
			readers[worker].Worker = worker
		}
		for i := k * chunk; i < min((k+1)*chunk, n); i++ {
			do(readers[worker], i)
		}
	})
	return ctx.Err()
}

// An Owner says whose a shape is.
type Owner struct {
	Net       int          // None for pins, obstructions, blockages and fills
	Rule      *design.Rule // the non-default rule of its path, if any
	Protected bool         // see Net.Protects; also true without a net
	Firm      bool         // protected, or marked FIXED, COVER or SHIELD
}

// Firm reports whether a router should leave wiring of the given status alone.
func Firm(status def.Status) bool { return status != def.Routed && status != def.NoShield }

// A Query asks for the shapes on some layers of the objects near some places.
type Query struct {
	Layers    []bool
	Near      *planar.Index
	Obstacles bool               // takes what is protected too, and not only signal wiring
	Skip      func(net int) bool // if not nil, leaves nets out
}

// Scan calls visit, in parallel, for the shapes that a query asks for and for
// some more around them. It leaves out the shapes of terminals.
func (s *Scene) Scan(ctx context.Context, q Query, visit func(worker int, shape *design.Shape, owner Owner)) error {
	file, filter := s.DEF, design.Filter{Layers: q.Layers}
	err := s.Each(ctx, len(s.Nets), func(r *Reader, net int) {
		for _, entry := range s.Nets[net].Entries {
			if (q.Obstacles || !s.Nets[net].Protects(entry)) && s.MayReach(entry, filter) &&
				(q.Skip == nil || !q.Skip(net)) && q.Near.Any(s.WiringBox(entry)) {
				r.scanWiring(net, entry, filter, visit)
			}
		}
	})
	if err != nil || !q.Obstacles {
		return err
	}
	return s.Each(ctx, len(file.Components)+len(file.Pins)+len(file.Blockages)+len(file.Fills), func(r *Reader, i int) {
		r.shapes = r.appendObstacle(r.shapes[:0], i, q)
		for k := range r.shapes {
			visit(r.Worker, &r.shapes[k], Owner{Net: None, Protected: true, Firm: true})
		}
	})
}

func (r *Reader) scanWiring(net int, entry *def.Net, f design.Filter, visit func(int, *design.Shape, Owner)) {
	owner := Owner{Net: net, Protected: r.Nets[net].Protects(entry)}
	for path := range r.Decoder.Paths(entry) {
		owner.Rule, owner.Firm = r.Rule(path.Rule), owner.Protected || Firm(path.Status)
		r.shapes = r.shapes[:0]
		for piece := range r.Pieces(path) {
			if piece.Definition == nil || len(r.Nets[net].Terminals) == 0 {
				r.shapes = piece.Append(r.shapes, f)
				continue
			}
			for origin := range piece.Origins {
				if r.TerminalAt(entry, &piece, origin) == None {
					r.shapes = piece.Definition.Append(r.shapes, design.Transform{Orient: piece.Orient, Offset: origin}, f)
				}
			}
		}
		for k := range r.shapes {
			visit(r.Worker, &r.shapes[k], owner)
		}
	}
}

// appendObstacle counts through the components, pins, blockages and fills.
func (s *Scene) appendObstacle(list []design.Shape, i int, q Query) []design.Shape {
	file, f := s.DEF, design.Filter{Layers: q.Layers}
	if i < len(file.Components) {
		c := &file.Components[i]
		m := s.Masters[c.Macro]
		if m == nil || !slices.ContainsFunc(m.Layers, func(layer int) bool { return q.Layers[layer] }) ||
			!q.Near.Any(m.Transform(c.Placement).Rect(m.Box)) || s.terminal(c) != None {
			return list
		}
		return s.AppendComponent(list, c, f)
	}
	if i -= len(file.Components); i < len(file.Pins) {
		for k := range file.Pins[i].Ports {
			if port := &file.Pins[i].Ports[k]; s.terminal(port) == None {
				list = s.AppendPort(list, port, f)
			}
		}
		return list
	}
	if i -= len(file.Pins); i >= len(file.Blockages) {
		return s.AppendFill(list, &file.Fills[i-len(file.Blockages)], f)
	}
	if b := &file.Blockages[i]; !b.Slots && !b.Fills { // those let metal through
		return s.AppendBlockage(list, b, f)
	}
	return list
}

// Reach returns, for each layer, the greatest spacing that the layer, a net's
// rule or an obstacle with a spacing of its own can ask for.
func (s *Scene) Reach() []int64 {
	reach := make([]int64, len(s.Layers))
	rules := map[*design.Rule]bool{}
	for i := range s.Nets {
		if rule := s.Nets[i].Rule; rule != nil {
			rules[rule] = true
		}
	}
	for l, layer := range s.Layers {
		reach[l] = layer.MaxSpacing
		for rule := range rules {
			reach[l] = max(reach[l], s.WireRule(rule, l).Spacing)
		}
	}
	var shapes []design.Shape
	for i := range s.DEF.Blockages {
		shapes = s.AppendBlockage(shapes, &s.DEF.Blockages[i], design.Filter{})
	}
	for _, m := range s.Masters {
		if m != nil {
			shapes = append(shapes, m.Shapes...)
		}
	}
	for i := range s.DEF.Pins {
		for k := range s.DEF.Pins[i].Ports {
			shapes = s.AppendPort(shapes, &s.DEF.Pins[i].Ports[k], design.Filter{})
		}
	}
	for _, shape := range shapes {
		if shape.Clearance != nil {
			reach[shape.Layer] = max(reach[shape.Layer], shape.Clearance.Spacing)
		}
	}
	return reach
}

// Width returns the width at which a shape's spacing is looked up.
func Width(s *design.Shape) int64 {
	if s.Clearance != nil && s.Clearance.DesignRuleWidth != def.Unset {
		return s.Clearance.DesignRuleWidth
	}
	return narrowSide(s.Box)
}

func narrowSide(r geom.Rect) int64 { return min(r.Dx(), r.Dy()) }

// TooClose reports whether two shapes on one layer break its spacing rules,
// or those of their own non-default rules, which may be nil.
func (s *Scene) TooClose(a, b *design.Shape, ruleA, ruleB *design.Rule) bool {
	dx, dy := planar.Gaps(a.Box, b.Box)
	spacing := s.Layers[a.Layer].Spacing(Width(a), Width(b), -min(dx, dy))
	for _, shape := range [...]*design.Shape{a, b} {
		if shape.Clearance != nil {
			spacing = max(spacing, shape.Clearance.Spacing)
		}
	}
	for _, rule := range [...]*design.Rule{ruleA, ruleB} {
		if rule != nil {
			spacing = max(spacing, s.WireRule(rule, a.Layer).Spacing)
		}
	}
	return planar.Closer(a.Shape, b.Shape, spacing)
}
