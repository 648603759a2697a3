package tech

import "github.com/padsnap/padsnap/geom"

// A Pen is what one net may draw.
type Pen struct {
	Net       int32
	Low, High int         // its levels; there are none if Low is above High
	Rules     []*WireRule // by level
	Special   bool
	// Bands has for each level the lowest one that vias lead to. A path stays within one band.
	Bands []int
}

// Has reports whether the pen may draw on a level.
func (p *Pen) Has(level int) bool { return p.Low <= level && level <= p.High }

// Landing returns the metal that the best via to or from a level has on it, about its origin.
func (p *Pen) Landing(level int) geom.Rect {
	switch {
	case level > p.Low && p.Rules[level-1].Vias != nil:
		return p.Rules[level-1].Vias[0].Landings[1]
	case level < p.High && p.Rules[level].Vias != nil:
		return p.Rules[level].Vias[0].Landings[0]
	}
	return geom.Rect{}
}
