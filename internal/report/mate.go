package report

import (
	"fmt"

	"github.com/padsnap/padsnap/internal/report/console"
)

// A Mate is what a run on two dies adds. Its lengths are in the second die's units.
type Mate struct {
	Die
	Mirror string `json:"mirror"`
	Pairs  int    `json:"pairs"`
	// The terminals that have no partner, on the first die and on this one.
	UnpairedFirst []string `json:"unpaired_on_first"`
	Unpaired      []string `json:"unpaired"`

	*MateMoves // of legalize
}

// MateMoves are what legalize did to the second die.
type MateMoves struct {
	Moved int `json:"moved"`
	Wiring
}

// AllTerminals counts the movable terminals of all dies.
func (r *Report) AllTerminals() int {
	if r.Mate == nil {
		return r.Terminals
	}
	return r.Terminals + r.Mate.Terminals
}

// AllMoved counts the terminals that a legalization moved, on all dies.
func (r *Report) AllMoved() int {
	if r.Mate == nil {
		return r.Moved
	}
	return r.Moved + r.Mate.Moved
}

// A wiredDie is one die of a legalization.
type wiredDie struct {
	*Die
	*Wiring
	whose string // tells it from the other, after a noun
}

func (r *Report) wiredDies() []wiredDie {
	dies := []wiredDie{{&r.Die, &r.Wiring, ""}}
	if r.Mate != nil {
		dies = append(dies, wiredDie{&r.Mate.Die, &r.Mate.Wiring, " of the mate"})
	}
	return dies
}

func (m *Mate) printHead(out *console.Console) {
	printRow(out, "mate", m.terminals())
	pairs := fmt.Sprintf("%d, mirror %s", m.Pairs, m.Mirror)
	if unpaired := len(m.UnpairedFirst) + len(m.Unpaired); unpaired > 0 {
		pairs += ", and " + Count(unpaired, "unpaired terminal")
	}
	printRow(out, "pairs", pairs)
}
