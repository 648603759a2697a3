package timing

import (
	"math"
	"slices"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// Match gives each net of a design the worst slack and the weakest drive of the rows that name it or
// its pins. Globs serve the nets that no row names. It marks in used the rows that found a net.
// The budget has no weights yet: see Weigh.
func Match(x *design.Index, rows []table.Slack, used []bool) Budget {
	b := Budget(slices.Repeat([]Net{untimed}, len(x.Nets)))
	ports := make(map[string]int, len(x.DEF.Pins))
	for i := range x.DEF.Pins {
		ports[glob.Plain(x.NameKey(x.DEF.Pins[i].Name))] = i
	}
	var patterns []string
	var patternRows []int
	for i, row := range rows {
		if net := findNet(x, ports, row.Name); net != design.NoNet {
			b[net].take(row.Slack, row.Drive)
			used[i] = true
		} else if glob.IsPattern(row.Name) {
			patterns, patternRows = append(patterns, row.Name), append(patternRows, i)
		}
	}
	globs := glob.NewSet(patterns)
	for net := range b {
		b[net].Clock = slices.ContainsFunc(x.Nets[net].Entries, func(entry *def.Net) bool { return entry.Use == "CLOCK" })
		if b[net].Timed {
			continue
		}
		if best := globs.Best(textfile.UTF8(x.Nets[net].Name)); best != glob.None {
			row := patternRows[best]
			b[net].take(rows[row].Slack, rows[row].Drive)
			used[row] = true
		}
	}
	return b
}

func (n *Net) take(slack, drive float64) {
	n.Slack, n.Drive, n.Timed = math.Min(n.Slack, slack), math.Max(n.Drive, drive), true
}

// findNet returns the net with a name, or else that of the pin of the design, or of the instance/pin.
func findNet(x *design.Index, ports map[string]int, name string) int {
	if net := x.FindNet(name); net != design.NoNet {
		return net
	}
	if port, ok := ports[glob.Plain(name)]; ok {
		return x.NetOfDesignPin(port)
	}
	cut := strings.LastIndexAny(name, "/:"+x.DEF.DividerChar)
	if cut < 0 {
		return design.NoNet
	}
	component := x.FindComponent(name[:cut])
	if component < 0 {
		return design.NoNet
	}
	master := x.Masters[x.DEF.Components[component].Macro]
	if master == nil {
		return design.NoNet
	}
	if pin := master.Pin(name[cut+1:]); pin >= 0 {
		return x.NetOfPin(component, pin)
	}
	return design.NoNet
}

// Share makes some nets one signal, as those that a bond joins are: each gets the worst figures of all.
func Share(nets []*Net) {
	worst := untimed
	for _, n := range nets {
		if n.Timed {
			worst.take(n.Slack, n.Drive)
		}
	}
	for _, n := range nets {
		if worst.Timed {
			n.take(worst.Slack, worst.Drive)
		}
	}
}
