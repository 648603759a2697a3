// Package verify checks edited wiring for new shorts, spacing errors and opens.
// It reads the nets back from the text that will be written and looks only at
// their shapes, so it shares no logic and no state with the router.
package verify

import (
	"context"
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A Kind is a kind of fault.
type Kind string

// The kinds of fault.
const (
	Short   Kind = "short"
	Spacing Kind = "spacing error"
	Open    Kind = "open"
)

// A Fault is something wrong with the output that was not wrong with the input.
type Fault struct {
	Kind  Kind
	Layer int
	At    geom.Point
	// Net is the one whose wiring is at fault. It is scene.None if no wiring is
	// that may be removed: then Terminal is too close to what has to stay.
	Net, Terminal int
}

// A checker is one run of Check.
type checker struct {
	*scene.Scene
	sites []geom.Point
	nets  []*net // by index; nil if unchanged

	mutex  sync.Mutex
	faults []Fault
}

// Check returns the faults of a design once it is edited and its terminals are
// on the given sites, in no set order. changed has to list each net that is
// edited or has a moved terminal.
func Check(ctx context.Context, s *scene.Scene, editor *def.Editor, sites []geom.Point, changed []int) ([]Fault, error) {
	c := &checker{Scene: s, sites: sites, nets: make([]*net, len(s.Nets))}
	if err := c.readBack(ctx, editor, changed); err != nil {
		return nil, err
	}
	if err := c.checkClearance(ctx, changed); err != nil {
		return nil, err
	}
	return c.faults, nil
}

func (c *checker) report(f Fault) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.faults = append(c.faults, f)
}

// readBack reads the changed nets from the edited text, and checks each by itself.
func (c *checker) readBack(ctx context.Context, editor *def.Editor, changed []int) error {
	parts := slices.Collect(slices.Chunk(changed, len(changed)/(8*c.Workers())+256))
	failures := make([]error, len(parts))
	if err := c.Each(ctx, len(parts), func(r *scene.Reader, i int) {
		failures[i] = c.readPart(ctx, r, editor, parts[i])
	}); err != nil {
		return err
	}
	for _, err := range failures {
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) readPart(ctx context.Context, r *scene.Reader, editor *def.Editor, nets []int) error {
	var entries []*def.Net
	for _, index := range nets {
		entries = append(entries, c.Nets[index].Entries...)
	}
	file, err := editor.Preview(entries...)
	if err != nil {
		return err
	}
	edited := c.With(file)
	decoder, sections := file.NewDecoder(), map[bool][]def.Net{false: file.Nets, true: file.SpecialNets}
	var before, after []part
	for _, index := range nets {
		before, after = before[:0], after[:0]
		for _, entry := range c.Nets[index].Entries {
			protected := c.Nets[index].Protects(entry)
			before = appendWiring(before, c.Design, r.Decoder, entry, protected)
			after = appendWiring(after, edited, decoder, &sections[entry.Special][0], protected)
			sections[entry.Special] = sections[entry.Special][1:]
		}
		pins, _ := r.Pins(index)
		if c.nets[index] = c.checkNet(index, pins, before, after); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// A probe is a shape that the input did not have.
type probe struct {
	part
	net, terminal int // one of them is scene.None
}

func (c *checker) probes(changed []int) (probes []probe) {
	for _, index := range changed {
		for _, p := range c.nets[index].wiring {
			if p.origin < 0 {
				probes = append(probes, probe{p, index, scene.None})
			}
		}
	}
	c.eachPad(func(t int, p *part) {
		if c.sites[t] != c.Terminals[t].From {
			probes = append(probes, probe{*p, scene.None, t})
		}
	})
	return probes
}

func (c *checker) eachPad(visit func(terminal int, p *part)) {
	var shapes []design.Shape
	for t, site := range c.sites {
		shapes = c.AppendTerminal(shapes[:0], t, site)
		for _, s := range shapes {
			visit(t, &part{Shape: s, rule: c.TerminalRule(t), protected: true})
		}
	}
}

// checkClearance holds every new shape against all the shapes of others.
func (c *checker) checkClearance(ctx context.Context, changed []int) error {
	probes, reach := make([][]probe, len(c.Layers)), c.Reach()
	zones, indexes := make([][]geom.Rect, len(c.Layers)), make([]*planar.Index, len(c.Layers))
	query := scene.Query{Layers: make([]bool, len(c.Layers)), Obstacles: true, Skip: func(net int) bool { return c.nets[net] != nil }}
	for _, p := range c.probes(changed) {
		probes[p.Layer], zones[p.Layer] = append(probes[p.Layer], p), append(zones[p.Layer], p.Box.Grow(reach[p.Layer]))
		query.Layers[p.Layer] = true
	}
	if err := c.Each(ctx, len(zones)+1, func(_ *scene.Reader, i int) {
		if i == 0 {
			query.Near = planar.NewIndex(slices.Concat(zones...))
		} else {
			indexes[i-1] = planar.NewIndex(zones[i-1])
		}
	}); err != nil {
		return err
	}
	hold := func(other probe) {
		for i := range indexes[other.Layer].Touching(other.Box) {
			c.compare(&probes[other.Layer][i], &other)
		}
	}
	c.eachPad(func(t int, p *part) { hold(probe{*p, scene.None, t}) })
	if err := c.Each(ctx, len(changed), func(_ *scene.Reader, i int) {
		for _, p := range c.nets[changed[i]].wiring {
			hold(probe{p, changed[i], scene.None})
		}
	}); err != nil {
		return err
	}
	return c.Scan(ctx, query, func(_ int, s *design.Shape, owner scene.Owner) {
		hold(probe{part{Shape: *s, rule: owner.Rule, protected: owner.Protected}, owner.Net, scene.None})
	})
}

func (c *checker) compare(p, other *probe) {
	if p.net == other.net && p.terminal == other.terminal || !c.TooClose(&p.Shape, &other.Shape, p.rule, other.rule) ||
		c.isPinOf(p, other.net) || c.isPinOf(other, p.net) {
		return
	}
	f := Fault{Kind: Spacing, Layer: p.Layer, At: p.Box.Clamp(other.Box.Center()), Net: p.net, Terminal: p.terminal}
	if planar.Touches(p.Shape.Shape, other.Shape.Shape) {
		f.Kind = Short
	}
	if p.net == scene.None && !other.protected {
		f.Net = other.net
	}
	c.report(f)
}

// isPinOf reports whether a shape is one of the pins of a changed net.
func (c *checker) isPinOf(p *probe, net int) bool {
	return p.net == scene.None && net != scene.None && c.nets[net] != nil &&
		slices.Contains(c.nets[net].pins, outline{p.Layer, p.Box})
}
