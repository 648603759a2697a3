package wire

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

func (m *mender) keep(ctx context.Context) error {
	affected, err := m.affected(ctx, func(pad, wire *design.Shape, _, _ *design.Rule) bool {
		return planar.Touches(pad.Shape, wire.Shape)
	})
	for _, net := range affected {
		m.moveVias(net)
		m.list(net)
	}
	return err
}

func (m *mender) unroute(ctx context.Context) error {
	affected, err := m.affected(ctx, m.TooClose)
	for _, net := range affected {
		m.strip(net)
	}
	return err
}

// strip lists a net and removes its wiring, but for its bond vias.
func (m *mender) strip(index int) {
	net := &m.Nets[index]
	var bonds []def.ElementID
	for _, t := range net.Terminals {
		if via := m.Terminals[t].Via; via != nil {
			bonds = append(bonds, via.Element)
		}
	}
	for _, entry := range net.Entries {
		if entry.Wiring != nil && !net.Protects(entry) {
			m.editor.Reset(entry)
			m.editor.Unroute(entry, bonds...)
		}
		bonds = nil // they are in the first entry
	}
	m.moveVias(index)
	m.list(index)
}

// A clash reports whether a pad, at its new place, is in the way of a wire.
type clash func(pad, wire *design.Shape, padRule, wireRule *design.Rule) bool

// affected returns the wired nets that have a moved terminal, or that clash with one.
func (m *mender) affected(ctx context.Context, clashes clash) ([]int, error) {
	hit := make([]atomic.Bool, len(m.Nets))
	bystanders := false
	for net := range m.Nets {
		if m.Nets[net].Wired() {
			hit[net].Store(m.Moves(net))
			bystanders = bystanders || !hit[net].Load()
		}
	}
	if bystanders {
		if err := m.markClashes(ctx, clashes, hit); err != nil {
			return nil, err
		}
	}
	var nets []int
	for net := range hit {
		if hit[net].Load() {
			nets = append(nets, net)
		}
	}
	return nets, nil
}

func (m *mender) markClashes(ctx context.Context, clashes clash, hit []atomic.Bool) error {
	var (
		shapes []design.Shape
		zones  []geom.Rect
		moved  []int // the terminal of each zone
	)
	reach, layers := m.Reach(), make([]bool, len(m.Layers))
	for t, site := range m.Sites {
		if site == m.Terminals[t].From {
			continue
		}
		zone := geom.Rect{Min: site, Max: site}
		shapes = m.AppendTerminal(shapes[:0], t, site)
		for _, pad := range shapes {
			zone, layers[pad.Layer] = zone.Union(pad.Box.Grow(reach[pad.Layer])), true
		}
		zones, moved = append(zones, zone), append(moved, t)
	}
	near, pads := planar.NewIndex(zones), make([][]design.Shape, m.Workers())
	query := scene.Query{Layers: layers, Near: near, Skip: func(net int) bool { return hit[net].Load() }}
	return m.Scan(ctx, query, func(worker int, wire *design.Shape, owner scene.Owner) {
		if hit[owner.Net].Load() {
			return
		}
		for zone := range near.Touching(wire.Box) {
			t := moved[zone]
			pads[worker] = m.AppendTerminal(pads[worker][:0], t, m.Sites[t])
			if slices.ContainsFunc(pads[worker], func(pad design.Shape) bool {
				return pad.Layer == wire.Layer && clashes(&pad, wire, m.TerminalRule(t), owner.Rule)
			}) {
				hit[owner.Net].Store(true)
			}
		}
	})
}
