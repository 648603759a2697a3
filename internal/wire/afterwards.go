package wire

import (
	"context"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/antenna"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/parasitic"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// This file measures whole nets once all edits are made, from the text that will be written.

// A writtenNet is a net as it is read back.
type writtenNet struct {
	net     int
	design  *design.Design // through which the entries are seen
	decoder *def.Decoder
	entries []*def.Net
}

// readBack calls visit for each of some nets, with its place in the list and the number of a worker.
func readBack(ctx context.Context, m *bond.Model, editor *def.Editor, nets []int, threads int, visit func(k, worker int, n writtenNet)) error {
	const netsPerBatch = 256
	batches := slices.Collect(slices.Chunk(nets, netsPerBatch))
	return parallel.Try(ctx, threads, len(batches), func(batch, worker int) error {
		var entries []*def.Net
		for _, net := range batches[batch] {
			entries = append(entries, m.Nets[net].Entries...)
		}
		preview, err := editor.Preview(entries...)
		if err != nil {
			return err
		}
		n := writtenNet{design: m.With(preview), decoder: preview.NewDecoder()}
		regular, special := preview.Nets, preview.SpecialNets
		for i, net := range batches[batch] {
			n.net, n.entries = net, n.entries[:0]
			for _, entry := range m.Nets[net].Entries {
				section := &regular
				if entry.Special {
					section = &special
				}
				n.entries, *section = append(n.entries, &(*section)[0]), (*section)[1:]
			}
			visit(batch*netsPerBatch+i, worker, n)
		}
		return nil
	})
}

func editedNets(m *bond.Model, editor *def.Editor) (nets []int) {
	for _, entry := range editor.EditedNets() {
		nets = append(nets, m.NetOf(entry))
	}
	slices.Sort(nets)
	return slices.Compact(nets)
}

// A NetChange is the wiring of a net before and after.
type NetChange struct {
	Net           int
	Before, After parasitic.Totals
	At            geom.Point // a place on the net's new wiring, or on a terminal that has moved
}

// MeasureNets returns each net whose wiring has changed, in order, and marks the layers on which they have or had wires.
func (r *Result) MeasureNets(ctx context.Context, m *bond.Model, table *parasitic.Table, threads int) (changes []NetChange, layers []bool, err error) {
	nets := editedNets(m, r.Editor)
	changes, layers = make([]NetChange, len(nets)), make([]bool, len(m.Layers))
	decoders, used := make([]*def.Decoder, threads), make([][]bool, threads)
	for worker := range threads {
		decoders[worker], used[worker] = m.DEF.NewDecoder(), make([]bool, len(m.Layers))
	}
	err = readBack(ctx, m, r.Editor, nets, threads, func(k, worker int, n writtenNet) {
		changes[k] = NetChange{
			Net: n.net, At: r.placeOf(m, decoders[worker], n),
			Before: table.Measure(m.Design, decoders[worker], m.Nets[n.net].Entries, used[worker]),
			After:  table.Measure(n.design, n.decoder, n.entries, used[worker]),
		}
	})
	for layer := range layers {
		layers[layer] = slices.ContainsFunc(used, func(own []bool) bool { return own[layer] })
	}
	return changes, layers, err
}

func (r *Result) placeOf(m *bond.Model, decoder *def.Decoder, n writtenNet) (at geom.Point) {
	for _, t := range m.TerminalsOf(n.net) {
		if r.Sites[t] != m.AllTerminals[t].At {
			return r.Sites[t]
		}
	}
	old := map[geom.Point]bool{}
	for _, entry := range m.Nets[n.net].Entries {
		for path := range decoder.Paths(entry) {
			for _, e := range path.Elements {
				old[e.From], old[e.To], at = true, true, e.From
			}
		}
	}
	for _, entry := range n.entries {
		for path := range n.decoder.Paths(entry) {
			if k := slices.IndexFunc(path.Elements, func(e def.Element) bool { return !old[e.From] }); k >= 0 {
				return path.Elements[k].From
			}
		}
	}
	return at
}

// CheckAntennas compares the antenna violations of the touched nets with those that they had: see antenna.Since.
// A net that is left to reroute is not judged.
func (r *Result) CheckAntennas(ctx context.Context, m *bond.Model, rules *antenna.Rules, threads int) (fresh, worse []antenna.Violation, err error) {
	nets, left := editedNets(m, r.Editor), map[string]bool{}
	for t, terminal := range m.AllTerminals {
		for _, net := range m.NetsOf(t) {
			if r.Sites[t] != terminal.At {
				nets = append(nets, int(net))
			}
		}
	}
	for _, l := range r.Left {
		left[l.Net] = true
	}
	slices.Sort(nets)
	nets = slices.DeleteFunc(slices.Compact(nets), func(net int) bool { return !rules.HasGates(net) || left[m.Nets[net].Name] })
	checkers, walkers := make([]*antenna.Checker, threads), make([]*design.Walker, threads)
	for worker := range threads {
		checkers[worker], walkers[worker] = rules.NewChecker(), m.NewWalker()
	}
	freshOf, worseOf := make([][]antenna.Violation, len(nets)), make([][]antenna.Violation, len(nets))
	err = readBack(ctx, m, r.Editor, nets, threads, func(k, worker int, n writtenNet) {
		c := checkers[worker]
		c.Reset(n.net)
		for _, entry := range n.entries {
			c.AddWiring(n.design.AppendWiring(nil, n.decoder, entry, design.Filter{}))
		}
		walkers[worker].WalkPins(n.net, design.Filter{}, func(o *design.Object) {
			if t := m.TerminalOf(o); t != bond.None {
				for i := range o.Shapes {
					o.Shapes[i].Shape = o.Shapes[i].Place(geom.N, r.Sites[t].Sub(m.AllTerminals[t].At))
				}
			}
			c.AddObject(o)
		})
		if now := c.Violations(); now != nil {
			freshOf[k], worseOf[k] = antenna.Since(c.Net(n.net), now)
		}
	})
	return slices.Concat(freshOf...), slices.Concat(worseOf...), err
}
