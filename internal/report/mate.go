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

// OpenNets counts the nets that a legalization leaves to reroute, on all dies.
func (r *Report) OpenNets() int {
	if r.Mate == nil {
		return len(r.NetsToReroute)
	}
	return len(r.NetsToReroute) + len(r.Mate.NetsToReroute)
}

func (m *Mate) printHead(out *console.Console) {
	printRow(out, "mate", m.terminals())
	pairs := fmt.Sprintf("%d, mirror %s", m.Pairs, m.Mirror)
	if unpaired := len(m.UnpairedFirst) + len(m.Unpaired); unpaired > 0 {
		pairs += ", and " + Count(unpaired, "unpaired terminal")
	}
	printRow(out, "pairs", pairs)
}
