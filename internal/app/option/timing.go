package option

import "fmt"

// Timing holds the options on timing and antennas.
type Timing struct {
	Slack, Nets string
	Antennas    bool
}

func timingOptions() []Option {
	return []Option{{
		Name: "slack", Commands: Legalize,
		Help:  "minimize the harm to timing: `FILE` has rows of a net or instance/pin, its slack in ps, and optionally its drive in ps per fF",
		Value: one(Input, func(s *Settings) *string { return &s.Timing.Slack }),
	}, {
		Name: "nets", Commands: Legalize,
		Help:  "write the length, vias, resistance and capacitance of each changed net, before and after, to `FILE` as CSV",
		Value: one(Output, func(s *Settings) *string { return &s.Timing.Nets }),
	}, {
		Name: "antennas", Commands: Legalize | DRC,
		Help:  "count the LEF's antenna ratios in the verdict",
		Value: toggle(func(s *Settings) *bool { return &s.Timing.Antennas }),
	}}
}

func (s *Settings) checkTiming() error {
	solver := &s.Solver
	other := firstGiven(given{"--norm", solver.Norm != 0 && solver.Norm != 1}, given{"--dimacs", solver.DIMACS != ""}, given{"--range-tree", solver.RangeTree})
	if s.Timing.Slack != "" && other != "" {
		return fmt.Errorf("%s does not go with --slack, which minimizes weighted wire length in the norm 1", other)
	}
	return nil
}
