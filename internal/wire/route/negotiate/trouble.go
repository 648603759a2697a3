package negotiate

import (
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/maze"
)

// A Cause is why a tree could not be made clean.
type Cause uint8

// The causes.
const (
	NoCause Cause = iota
	WalledIn
	Crowded
	OutOfLayers
	BreaksRule
)

// A Trouble is why a tree is not clean, and where.
type Trouble struct {
	Cause Cause
	Rule  string // that it breaks
	Layer int
	At    geom.Point
}

func troubleAt(m drc.Marker, cause Cause) Trouble {
	return Trouble{Cause: cause, Rule: m.Rule, Layer: m.Layer, At: m.Box.Center()}
}

func troubleOf(r *maze.Result) Trouble {
	causes := [...]Cause{maze.WalledIn: WalledIn, maze.Crowded: Crowded, maze.OutOfLayers: OutOfLayers}
	return Trouble{Cause: causes[r.Outcome], Layer: r.Layer, At: r.At}
}

// String words the cause as the report gives it.
func (t Trouble) String() string {
	switch t.Cause {
	case WalledIn:
		return "obstacles or fixed wiring leave no way through"
	case OutOfLayers:
		return "its metal is outside the layers that repair may use"

	case BreaksRule:
		return "no wiring was found that keeps the rule " + t.Rule
	}
	return "the layers around it are too crowded"
}
