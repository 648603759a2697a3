package job

import (
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

func (j *job) readSlacks() ([]table.Slack, error) {
	if j.Timing.Slack == "" {
		return nil, nil
	}
	rows, warnings, err := table.ReadSlacks(j.Timing.Slack)
	j.log.warn(warnings...)
	return rows, err
}

// budgets returns the timing of each die's nets. Without --slack each budget is nil.
func (j *job) budgets(st *stack.Stack, rows []table.Slack) ([]timing.Budget, error) {
	budgets := make([]timing.Budget, len(st.Dies))
	if j.Timing.Slack == "" {
		return budgets, nil
	}
	used := make([]bool, len(rows))
	for i, d := range st.Dies {
		budgets[i] = timing.Match(d.Model.Index, rows, used)
	}
	if idle := lo.Count(used, false); idle > 0 {
		first := rows[slices.Index(used, false)]
		text := fmt.Sprintf("%s:%d: %.60q is no net, pin or instance/pin of the design", j.Timing.Slack, first.Line, first.Name)
		if idle == len(rows) {
			return nil, fmt.Errorf("%s, and no row names one; write the slacks from the netlist of this DEF", text)
		}
		j.log.warn(fmt.Sprintf("%s (%d of the %d rows are not used)", text, idle, len(rows)))
	}
	shareAcrossBonds(st, budgets)
	timing.Weigh(budgets...)
	return budgets, nil
}

// shareAcrossBonds gives the same slack to all nets of a terminal and of its partner.
func shareAcrossBonds(st *stack.Stack, budgets []timing.Budget) {
	var signal []*timing.Net
	add := func(f *stack.Face, terminal int) {
		for _, net := range f.Model.NetsOf(f.First + terminal) {
			if !f.Model.Nets[net].Supply {
				signal = append(signal, &budgets[f.Die.Index][net])
			}
		}
	}
	for _, in := range st.Interfaces {
		for _, f := range in.Faces {
			for i := range f.Terminals {
				signal = signal[:0]
				add(f, i)
				if f.Other != nil && f.Partners[i] != stack.Unpaired {
					add(f.Other, f.Partners[i])
				}
				timing.Share(signal)
			}
		}
	}
}

// steer makes a goal that of the least harm to timing, if there are slacks. A terminal weighs as much as
// its heaviest net. That of a late net is drawn to the net's pins, and any other to where it was.
func (j *job) steer(goal *stack.Goal, st *stack.Stack, budgets []timing.Budget) {
	if j.Timing.Slack == "" {
		return
	}
	given := goal.Weights
	goal.Options.Objective = legalize.WireLength
	goal.Weights, goal.Pulls = make([][]int64, len(st.Dies)), make([][]stack.Pull, len(st.Dies))
	for die, d := range st.Dies {
		for t := range d.Model.AllTerminals {
			weight, pull := int64(1), stack.ToPlace
			for _, net := range d.Model.NetsOf(t) {
				n := budgets[die].Of(int(net))
				weight = max(weight, int64(n.Weight))
				if n.GainsByShortening() && !d.Model.Protected(int(net)) {
					pull = stack.ToPins
				}
			}
			if j.Solver.WireLength {
				pull = stack.ToBoxes
			}
			if given != nil {
				weight *= given[die][t] // at most 10^15 times timing.MaxWeight
			}
			goal.Weights[die], goal.Pulls[die] = append(goal.Weights[die], weight), append(goal.Pulls[die], pull)
		}
	}
}
