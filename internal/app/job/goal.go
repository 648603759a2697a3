package job

import (
	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// goal puts the solver's options into the units of the stack.
func (j *job) goal(st *stack.Stack, in inputs) (stack.Goal, error) {
	c := converter{scale: st.Scale}
	goal := stack.Goal{Options: j.solverOptions(c.length("--max-move", j.Solver.MaxMove)), KeepLegal: j.Solver.KeepLegal}
	if in.weights != nil {
		movable := movableOf(st)
		goal.Weights = movable.spread(j.weigh(in.weights, len(movable.terminals), movable.names))
	}
	if in.limits != nil {
		movable := movableOf(st)
		limits, warnings := in.limits.For(len(movable.terminals), st.Scale, movable.names)
		j.log.warn(warnings...)
		goal.Limits = movable.spread(limits)
	}
	return goal, c.err
}

func (j *job) weigh(weights *table.Weights, count int, names func(i int) []string) []int64 {
	factors, warnings := weights.ForNames(count, names)
	j.log.warn(warnings...)
	return factors
}

// movables are the movable terminals of all dies in one list, as the readers of tables take them.
type movables struct {
	stack     *stack.Stack
	terminals []terminalRef
}

type terminalRef struct{ die, index int }

func movableOf(st *stack.Stack) movables {
	m := movables{stack: st}
	for _, d := range st.Dies {
		for i, t := range d.Model.AllTerminals {
			if !t.Fixed {
				m.terminals = append(m.terminals, terminalRef{d.Index, i})
			}
		}
	}
	return m
}

func (m movables) names(i int) []string {
	model := m.stack.Dies[m.terminals[i].die].Model
	return model.AllTerminals[m.terminals[i].index].AppendNames(nil, model.Netlist)
}

// spread returns a value for each terminal of each die, given those of the movable ones.
func (m movables) spread(values []int64) [][]int64 {
	byDie := lo.Map(m.stack.Dies, func(d *stack.Die, _ int) []int64 { return make([]int64, len(d.Model.AllTerminals)) })
	for i, t := range m.terminals {
		byDie[t.die][t.index] = values[i]
	}
	return byDie
}

func (j *job) solverOptions(maxMove *int64) legalize.Options {
	s := &j.Solver
	return legalize.Options{
		Objective: lo.Ternary(s.WireLength, legalize.WireLength, legalize.Displacement),
		Norm:      s.Norm, Epsilon: s.Epsilon, MaxMove: maxMove, LeastMaxMove: s.LeastMaxMove,
		Candidates: s.Candidates, RangeTree: s.RangeTree, Threads: j.threads, Progress: j.log.progress(0, 1),
	}
}

// terms returns what the report needs to undo the solver's whole numbers.
func (j *job) terms(lengthScale decimal.Scale, weights *table.Weights) report.Terms {
	terms := report.Terms{Norm: j.Solver.Norm, WireLength: j.Solver.WireLength, Timing: j.Timing.Slack != "", LengthScale: lengthScale}
	if weights != nil {
		terms.WeightScale = weights.Scale
	}
	return terms
}
