// Package parasitic estimates the resistance and the capacitance of wiring from the values in a LEF.
// It knows nothing of neighbouring wires, so its figures compare two routes, and do not replace an extraction.
package parasitic

import (
	"cmp"
	"math"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// Totals sum up some wiring.
type Totals struct {
	Length      int64 // of the centre lines, in database units
	Vias        int
	Resistance  float64 // of all wires and vias in series, in ohms
	Capacitance float64 // in fF
}

// A Table has the values of a design's layers and vias. Goroutines may share it.
type Table struct {
	design *design.Design
	layers []lef.Parasitics
	vias   map[*design.Via]float64 // ohms
}

// NewTable returns the table of a design.
func NewTable(d *design.Design) *Table {
	t := &Table{design: d, layers: make([]lef.Parasitics, len(d.Layers)), vias: map[*design.Via]float64{}}
	for i, layer := range d.LEF.Layers {
		t.layers[i] = layer.Parasitics
	}
	for _, via := range d.Vias {
		t.vias[via] = t.cutResistance(via)
	}
	for _, stated := range d.LEF.Vias {
		if via := d.Via(stated.Name); via != nil && !via.InDEF && stated.Resistance > 0 {
			t.vias[via] = stated.Resistance
		}
	}
	return t
}

// cutResistance takes the cuts of one layer in parallel, and the layers in series.
func (t *Table) cutResistance(via *design.Via) (ohms float64) {
	cuts := make([]float64, len(t.layers))
	for i := range via.Shapes {
		cuts[via.Shapes[i].Layer]++
	}
	for _, layer := range via.Layers {
		if t.design.Layers[layer].Cut {
			ohms += t.layers[layer].Resistance / cuts[layer]
		}
	}
	return ohms
}

// HasResistance reports whether the LEF gives that of a routing layer.
func (t *Table) HasResistance(layer int) bool {
	return t.design.Layers[layer].Routing && t.layers[layer].Resistance > 0
}

// HasCapacitance reports whether the LEF gives that of a routing layer.
func (t *Table) HasCapacitance(layer int) bool {
	return t.design.Layers[layer].Routing && t.layers[layer].Capacitance+t.layers[layer].EdgeCapacitance > 0
}

// capacitance returns the fF of one database unit of a wire.
func (t *Table) capacitance(layer int, width int64) float64 {
	const femtoPerPico = 1000
	p, dbu := &t.layers[layer], float64(t.design.DBU)
	return femtoPerPico * cmp.Or(p.CapMultiplier, 1) * (p.Capacitance*float64(width)/dbu + 2*p.EdgeCapacitance) / dbu
}

// Measure sums up the entries of a net. The design is that of the table or a preview of it,
// and the decoder is its DEF's. Each layer that has a wire is marked in used.
func (t *Table) Measure(d *design.Design, decoder *def.Decoder, entries []*def.Net, used []bool) (sum Totals) {
	for _, entry := range entries {
		for path := range decoder.Paths(entry) {
			for piece := range d.Pieces(path) {
				t.add(&sum, &piece, used)
			}
		}
	}
	return sum
}

func (t *Table) add(sum *Totals, piece *design.Piece, used []bool) {
	switch piece.Kind {
	case def.ViaElement:
		count := int(piece.Columns) * int(piece.Rows)
		sum.Vias += count
		sum.Resistance += t.vias[piece.Definition] / float64(max(count, 1))
	case def.WireElement:
		run := piece.To.Sub(piece.From)
		length := math.Round(math.Hypot(float64(run.X), float64(run.Y)))
		sum.Length += int64(length)
		if piece.Layer == design.NoLayer || piece.Layer >= len(t.layers) || piece.Width <= 0 {
			return
		}
		used[piece.Layer] = true
		sum.Resistance += t.layers[piece.Layer].Resistance * length / float64(piece.Width)
		sum.Capacitance += t.capacitance(piece.Layer, piece.Width) * length
	}
}
