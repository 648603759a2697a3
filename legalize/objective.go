package legalize

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
)

// An Objective is what Solve minimizes.
type Objective int

// Both objectives count each point by its weight.
const (
	Displacement Objective = iota // the total movement
	WireLength                    // the total distance to Problem.Boxes, and then the total movement; ℓ1 only
)

// An objective chooses the targets of a cost.Model. The engines and the proof
// know nothing else of it, so a new one needs only a row of objectives.
type objective struct {
	name    string                       // for messages
	targets func(*Problem) [][]geom.Rect // a list for each point, or nil if only movement counts
}

var objectives = []objective{
	Displacement: {"movement", func(*Problem) [][]geom.Rect { return nil }},
	WireLength:   {"wire length", boxesAsTargets},
}

func boxesAsTargets(p *Problem) [][]geom.Rect {
	if p.Boxes == nil {
		return make([][]geom.Rect, len(p.Points))
	}
	return p.Boxes
}

// costModel returns the costs of a problem under an objective that exists.
func costModel(p *Problem, o *Options) cost.Model {
	m := cost.Model{
		Points: p.Points, Mates: p.Mates, Weights: p.Weights, Targets: objectives[o.Objective].targets(p),
		Norm: int(o.Norm), MaxMove: cost.NoLimit, Limits: p.Limits, MateLimits: p.MateLimits,
	}
	if o.MaxMove != nil {
		m.MaxMove = *o.MaxMove
	}
	if m.MateLimits == nil {
		m.MateLimits = p.Limits
	}
	return m
}
