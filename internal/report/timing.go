package report

import (
	"fmt"
	"strings"

	"github.com/padsnap/padsnap/internal/report/console"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// TimingObjective is the objective of a run that is given slacks.
const TimingObjective = "timing"

// Timing says which nets a run has harmed.
type Timing struct {
	NetsChanged int         `json:"nets_changed"`
	Late        *LateNets   `json:"late,omitempty"` // nil without slacks
	WorstNets   []NetChange `json:"worst_nets"`     // the worst first
}

// LateNets sum up the changed nets that have little or no slack.
type LateNets struct {
	Nets    int `json:"nets"`
	Longer  int `json:"longer"`
	Shorter int `json:"shorter"`
}

// A NetChange is what has happened to the wiring of one net.
type NetChange struct {
	Net          string   `json:"net"`
	LengthBefore int64    `json:"length_before"`
	LengthAfter  int64    `json:"length_after"`
	ViasBefore   int      `json:"vias_before"`
	ViasAfter    int      `json:"vias_after"`
	Slack        *float64 `json:"slack,omitempty"`        // in ps, as it was given
	Delay        *float64 `json:"delay_change,omitempty"` // in ps, estimated
	X            int64    `json:"x"`
	Y            int64    `json:"y"`
	OnMate       bool     `json:"on_mate,omitempty"` // lengths and places are then in the mate's units

	Die   int           `json:"-"` // its index in the stack
	Scale decimal.Scale `json:"-"` // of that die
}

// Text words the change.
func (n NetChange) Text() string {
	parts := []string{fmt.Sprintf("%s: wire %s to %s um", n.Net, n.Scale.Format(n.LengthBefore), n.Scale.Format(n.LengthAfter))}
	if n.Delay != nil {
		parts = append(parts, fmt.Sprintf("about %+.2f ps", *n.Delay))
	}
	if n.Slack != nil {
		parts = append(parts, fmt.Sprintf("slack was %.1f ps", *n.Slack))
	}
	return strings.Join(parts, ", ")
}

// print does nothing if t is nil.
func (t *Timing) print(out *console.Console) {
	if t == nil {
		return
	}
	if late := t.Late; late != nil {
		printRow(out, "late nets", fmt.Sprintf("%d changed: %d longer, %d shorter", late.Nets, late.Longer, late.Shorter))
	}
	if len(t.WorstNets) > 0 {
		shown := t.WorstNets[:min(len(t.WorstNets), mostPlaces)]
		printRow(out, "worst off", fmt.Sprintf("%d of %s", len(shown), Count(t.NetsChanged, "changed net")))
		printSome(out, shown, mostPlaces, NetChange.Text)
	}
}

// An Antenna is the figures behind the marker of an antenna ratio.
type Antenna struct {
	Net   string   `json:"net"`
	Rule  string   `json:"rule"`
	Layer string   `json:"layer"`
	Ratio float64  `json:"ratio"`
	Limit float64  `json:"limit"`
	Gates []string `json:"gates"` // as instance/pin
}
