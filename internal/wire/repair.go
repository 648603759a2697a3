package wire

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// routable reports whether there is wiring to mend, and what the router needs to do so.
func (m *mender) routable() bool {
	return m.DEF.Die != nil &&
		slices.ContainsFunc(m.Layers, func(l *design.Layer) bool { return l.Routing && l.Width > 0 }) &&
		slices.ContainsFunc(m.Nets, func(n scene.Net) bool { return n.Wired() })
}

func (m *mender) repair(ctx context.Context, options Options) error {
	routed, err := route.Run(ctx, m.Scene, route.Options{Progress: options.Progress, MayTrade: options.MayTrade})
	if err != nil {
		return err
	}
	m.Sites, m.Trades = routed.Sites, routed.Trades
	changed, failed := slices.Clone(routed.Failed), map[int]bool{}
	for i := range routed.Changes {
		routed.Changes[i].Apply(m.Design, m.editor)
		changed = append(changed, routed.Changes[i].Net)
	}
	for net := range m.Nets {
		if m.Moves(net) {
			m.moveVias(net)
			changed = append(changed, net)
		}
	}
	for _, net := range routed.Failed {
		m.giveUp(net)
		failed[net] = true
	}
	slices.Sort(changed)
	faults, err := verify.Check(ctx, m.Scene, m.editor, m.Sites, slices.Compact(changed))
	if err != nil {
		return err
	}
	m.dealWith(faults, failed)
	m.sumUp(lo.Reject(routed.Changes, func(c route.Change, _ int) bool { return failed[c.Net] }))
	return nil
}

// giveUp unroutes a net. One without a moved terminal keeps what is marked FIXED or COVER.
func (m *mender) giveUp(net int) {
	var firm bool
	m.eachPath(net, func(_ *def.Net, path *def.Path) { firm = firm || scene.Firm(path.Status) })
	if m.Moves(net) || !firm {
		m.strip(net)
		return
	}
	m.list(net)
	m.eachPath(net, func(entry *def.Net, path *def.Path) {
		for piece := range m.Pieces(path) {
			if !scene.Firm(path.Status) && m.TerminalAt(entry, &piece, piece.From) == scene.None {
				m.editor.Remove(entry, piece.ID)
			}
		}
	})
}

func (m *mender) eachPath(net int, visit func(*def.Net, *def.Path)) {
	decoder := m.DEF.NewDecoder()
	for _, entry := range m.Nets[net].Entries {
		if !m.Nets[net].Protects(entry) {
			for path := range decoder.Paths(entry) {
				visit(entry, path)
			}
		}
	}
}

// dealWith unroutes the nets that have faults, and warns of the faults that this cannot cure.
func (m *mender) dealWith(faults []verify.Fault, failed map[int]bool) {
	slices.SortFunc(faults, func(a, b verify.Fault) int {
		return cmp.Or(a.Net-b.Net, a.Terminal-b.Terminal, cmp.Compare(a.Kind, b.Kind), a.Layer-b.Layer,
			cmp.Compare(a.At.X, b.At.X), cmp.Compare(a.At.Y, b.At.Y))
	})
	var lasting []verify.Fault
	var unfixed []string
	stripped := map[int]bool{}
	for _, f := range faults {
		switch {
		case f.Net == scene.None:
			lasting = append(lasting, f)
		case stripped[f.Net] || failed[f.Net] && (f.Terminal == scene.None || m.Moves(f.Net)):
		default:
			if failed[f.Net] {
				unfixed = append(unfixed, m.Nets[f.Net].Name())
			}
			m.strip(f.Net)
			stripped[f.Net], failed[f.Net] = true, true
		}
	}
	if unfixed != nil {
		m.warnf("a terminal's site lies on FIXED or COVER wiring, which had to be removed: %s; a blockage there would keep terminals off it",
			design.Some("net", unfixed))
	}
	m.warnLasting(lasting)
}

// warnLasting warns of pads that are too close to each other, or to what may not be changed.
func (m *mender) warnLasting(faults []verify.Fault) {
	for _, kind := range [...]verify.Kind{verify.Short, verify.Spacing} {
		found := lo.Filter(faults, func(f verify.Fault, _ int) bool { return f.Kind == kind })
		if found = lo.UniqBy(found, func(f verify.Fault) int { return f.Terminal }); len(found) == 0 {
			continue
		}
		m.warnf("a %s remains between a pad and another pad or an obstacle, at %d of the terminals, first on %s at %s; raise --pitch or --keepout",
			kind, len(found), m.Layers[found[0].Layer].Name, m.place(found[0].At))
	}
}

func (m *mender) sumUp(changes []route.Change) {
	used := make([]bool, len(m.Layers))
	for i := range changes {
		c := &changes[i]
		m.ViasAdded, m.ViasRemoved = m.ViasAdded+c.ViasAdded, m.ViasRemoved+c.ViasRemoved
		m.LengthAdded, m.LengthRemoved = m.LengthAdded+c.LengthAdded, m.LengthRemoved+c.LengthRemoved
		c.MarkLayers(used)
	}
	m.NetsRepaired = len(changes)
	var unchecked []string
	for i, layer := range m.Layers {
		if used[i] && len(layer.Unchecked) > 0 {
			unchecked = append(unchecked, fmt.Sprintf("%s (%s)", layer.Name, strings.Join(layer.Unchecked, ", ")))
		}
	}
	if unchecked != nil {
		m.warnf("new wiring is on layers with rules that are not checked, so run your DRC: %s", strings.Join(unchecked, ", "))
	}
}
