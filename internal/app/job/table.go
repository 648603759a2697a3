package job

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/legalize"
)

const onDesigns = Legalize | Check

// allOptions lists every option once.
func allOptions() []Option {
	return slices.Concat(
		group("Input", inputOptions()),
		group("Terminals", terminalOptions()),
		group("Sites", siteOptions()),
		group("Wiring", wiringOptions()),
		group("Output", outputOptions()),
		group("Second die", mateOptions()),
		group("Solver", solverOptions()),
	)
}

func group(name string, options []Option) []Option {
	for i := range options {
		options[i].Group = name
	}
	return options
}

func inputOptions() []Option {
	return []Option{{
		Name: "lef", Commands: onDesigns,
		Help:  "read the technology and the cells from each `FILE`, in any order",
		Value: many(Input, func(j *Job) *[]string { return &j.LEF }),
	}, {
		Name: "def", Commands: onDesigns,
		Help:  "read the design from `FILE`",
		Value: one(Input, func(j *Job) *string { return &j.DEF }),
	}}
}

func terminalOptions() []Option {
	return []Option{{
		Name: "via-layer", Commands: onDesigns,
		Help:  "the terminals are the vias in NETS with a cut on `LAYER`",
		Value: one(Text, func(j *Job) *string { return &j.ViaLayer }),
	}, {
		Name: "via", Commands: onDesigns,
		Help:  "the terminals are the vias in NETS whose name matches `GLOB`",
		Value: many(Text, func(j *Job) *[]string { return &j.Via }),
	}, {
		Name: "master", Commands: onDesigns,
		Help:  "the terminals are the components whose macro matches `GLOB` (default: those of CLASS COVER BUMP)",
		Value: many(Text, func(j *Job) *[]string { return &j.Master }),
	}, {
		Name: "pin-layer", Commands: onDesigns,
		Help:  "the terminals are the ports of DEF pins with a shape on `LAYER`",
		Value: one(Text, func(j *Job) *string { return &j.PinLayer }),
	}, {
		Name: "fixed", Commands: onDesigns,
		Help:  "terminals whose instance, pin or net matches `GLOB` stay where they are",
		Value: many(Text, func(j *Job) *[]string { return &j.Fixed }),
	}}
}

func siteOptions() []Option {
	return []Option{{
		Name: "pitch", Commands: onDesigns,
		Help:  "sites are `X[,Y]` microns apart (default: the pad's size plus the spacing on the bond layer)",
		Value: lengths("X[,Y]", 1, setPitch),
	}, {
		Name: "origin", Commands: onDesigns,
		Help:  "one site is at `X,Y` (default: the die's lower left corner plus half a pitch)",
		Value: lengths("X,Y", 2, func(j *Job, n []decimal.Number) error { j.Origin = n; return nil }),
	}, {
		Name: "stagger", Commands: onDesigns,
		Help:  "shift odd rows by half of the pitch in x",
		Value: toggle(func(j *Job) *bool { return &j.Stagger }),
	}, {
		Name: "keepout", Commands: onDesigns,
		Help:  "pads stay `D` microns from obstacles (default: each layer's minimum spacing)",
		Value: lengths("D", 1, setKeepout),
	}, {
		Name: "region", Commands: onDesigns,
		Help:  "only sites inside `X0,Y0,X1,Y1` are legal",
		Value: lengths("X0,Y0,X1,Y1", 4, func(j *Job, n []decimal.Number) error { j.Region = n; return nil }),
	}, {
		Name: "sites", Commands: onDesigns,
		Help:  "take the sites from `FILE`, a CSV or a bump map in microns, in place of a lattice",
		Value: one(Input, func(j *Job) *string { return &j.Sites }),
	}}
}

func wiringOptions() []Option {
	modes := []string{"repair", "unroute", "keep"}
	return []Option{{
		Name: "wires", Commands: Legalize,
		Help:  "`MODE` is repair (the default: reconnect what moved), unroute (remove the wiring that is affected) or keep (move only the terminals)",
		Value: choice(func(j *Job, i int) { j.Wires = wire.Mode(modes[i]) }, modes...),
	}, {
		Name: "strict", Commands: Legalize,
		Help:  "exit with status 1 if nets are left to reroute; the files are still written",
		Value: toggle(func(j *Job) *bool { return &j.Strict }),
	}}
}

func outputOptions() []Option {
	return []Option{{
		Name: "output", Short: "o", Commands: Legalize,
		Help:  "write the legal DEF to `FILE`, which may be the input; a name that ends in .gz is compressed",
		Value: one(Output, func(j *Job) *string { return &j.Output }),
	}, {
		Name: "report", Commands: onDesigns,
		Help:  "write the figures to `FILE` as JSON",
		Value: one(Output, func(j *Job) *string { return &j.Report }),
	}, {
		Name: "moves", Commands: Legalize,
		Help:  "write each movable terminal's old and new place to `FILE` as CSV",
		Value: one(Output, func(j *Job) *string { return &j.Moves }),
	}, {
		Name: "bmap", Commands: Legalize,
		Help:  "write the terminals' final places to `FILE` as a 3DBlox bump map",
		Value: one(Output, func(j *Job) *string { return &j.Bmap }),
	}, {
		Name: "plot", Commands: onDesigns,
		Help:  "draw a picture in `FILE`, which ends in .svg, .png or .html",
		Value: one(Output, func(j *Job) *string { return &j.Plot }),
	}}
}

func solverOptions() []Option {
	rules := []legalize.Rule{legalize.Auto, legalize.Iterated, legalize.Warmup}
	return []Option{{
		Name: "norm", Commands: Legalize | Solve,
		Help:  "measure a move in the norm `P`: 1 (the default), 2, any larger whole number, or inf",
		Value: Value{Kind: Number, Choices: []string{"inf"}, set: setNorm},
	}, {
		Name: "epsilon", Commands: Legalize | Solve,
		Help:  "in a norm other than 1, the total may exceed the least by the share `E` (default: 0.001)",
		Value: Value{Kind: Number, set: setEpsilon},
	}, {
		Name: "max-move", Commands: Legalize | Solve,
		Help:  "nothing moves further than `D`; min finds the least D that works, and uses it",
		Value: Value{Kind: Number, Choices: []string{"min"}, set: setMaxMove},
	}, {
		Name: "weights", Commands: Legalize | Solve,
		Help:  "`FILE` has rows of a name or glob and a positive weight; what is heavier moves less",
		Value: one(Input, func(j *Job) *string { return &j.Solver.Weights }),
	}, {
		Name: "candidates", Commands: Legalize | Solve,
		Help:  "pick the sites for the solver by `RULE`: auto (the default), iterated or warmup; all give the same total",
		Value: choice(func(j *Job, i int) { j.Solver.Candidates = rules[i] }, "auto", "iterated", "warmup"),
	}, {
		Name: "range-tree", Commands: Legalize | Solve,
		Help:  "solve --sites on the paper's range-tree network, which is slower and gives the same total",
		Value: toggle(func(j *Job) *bool { return &j.Solver.RangeTree }),
	}, {
		Name: "dimacs", Commands: Legalize | Solve,
		Help:  "write the flow network to `FILE`, for other solvers",
		Value: one(Output, func(j *Job) *string { return &j.Solver.DIMACS }),
	}, {
		Name: "threads", Commands: onDesigns | Solve,
		Help:  "use at most `N` threads (default: all cores); the result is the same",
		Value: Value{Kind: Number, set: setThreads},
	}}
}

func setPitch(j *Job, n []decimal.Number) error {
	x, y := n[0], n[len(n)-1]
	if x.Sign() <= 0 || y.Sign() <= 0 {
		return errors.New("a pitch must be more than 0")
	}
	j.Pitch = []decimal.Number{x, y}
	return nil
}

func setKeepout(j *Job, n []decimal.Number) error {
	if n[0].Sign() < 0 {
		return errors.New("a keep-out cannot be negative")
	}
	j.Keepout = &n[0]
	return nil
}

func setNorm(j *Job, text string) error {
	if strings.EqualFold(text, "inf") {
		j.Solver.Norm = legalize.NormInf
		return nil
	}
	p, err := wholeNumber(text, 1)
	if err != nil {
		return fmt.Errorf("%w, nor inf", err)
	}
	j.Solver.Norm = legalize.Norm(p)
	return nil
}

func setEpsilon(j *Job, text string) error {
	epsilon, err := strconv.ParseFloat(text, 64)
	if err != nil || !(1e-9 <= epsilon && epsilon <= math.MaxFloat64) {
		return fmt.Errorf("%q is not a number of 1e-9 or more, such as 0.001", text)
	}
	j.Solver.Epsilon = epsilon
	return nil
}

func setMaxMove(j *Job, text string) error {
	j.Solver.MaxMove, j.Solver.LeastMaxMove = nil, strings.EqualFold(text, "min")
	if j.Solver.LeastMaxMove {
		return nil
	}
	d, err := decimal.ParseLength(text)
	if err != nil || d.Sign() < 0 {
		return fmt.Errorf("%q is neither a length of 0 or more, nor min", text)
	}
	j.Solver.MaxMove = &d
	return nil
}

func setThreads(j *Job, text string) (err error) {
	j.Solver.Threads, err = wholeNumber(text, 0)
	return err
}
