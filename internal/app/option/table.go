package option

import (
	"slices"

	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/legalize"
)

// The sets of commands that share options.
const (
	onStacks    = Legalize | Check
	onTerminals = onStacks | Inspect
	onDesigns   = onTerminals | DRC | Split
	solvers     = Legalize | Solve
)

// table lists every option. A name is there twice only if it means something else to Solve or Split.
func table() []Option {
	return slices.Concat(
		group("Input", inputOptions()),
		group("Terminals", terminalOptions()),
		group("Sites", latticeOptions()),
		group("Sites", siteOptions()),
		group("Wiring", wiringOptions()),
		group("Wiring", verdictOptions(func(s *Settings) *Verdict { return &s.Verdict })),
		group("Timing", timingOptions()),
		group("Output", outputOptions()),
		group("Second die", mateOptions()),
		group("Hand-off", handoffOptions()),
		group("Solver", solverOptions()),
		group("Machine", []Option{{
			Name: "threads", Commands: onDesigns | Solve,
			Help:  "use at most `N` threads (default: all cores); the result is the same",
			Value: Value{Kind: Number, set: setThreads},
		}}),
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
		Value: many(Input, func(s *Settings) *[]string { return &s.First.LEF }),
	}, {
		Name: "def", Commands: onDesigns,
		Help:  "read the design from `FILE`",
		Value: one(Input, func(s *Settings) *string { return &s.First.DEF }),
	}, {
		Name: "since", Commands: DRC,
		Help:  "count only the faults that the older DEF `FILE` lacks",
		Value: one(Input, func(s *Settings) *string { return &s.Since }),
	}, {
		Name: "decimals", Commands: Solve,
		Help:  "round the coordinates in the files to `N` decimal places (default: keep them exact)",
		Value: Value{Kind: Number, set: setDecimals},
	}}
}

func terminalOptions() []Option {
	return []Option{{
		Name: "via-layer", Commands: onTerminals,
		Help:  "the terminals are the vias with a cut on `LAYER[,LAYER]`; those of one net that are stacked on several such layers are one terminal",
		Value: names("LAYER[,LAYER]", 0, func(s *Settings) *[]string { return &s.First.Selector.ViaLayers }),
	}, {
		Name: "via", Commands: onTerminals,
		Help:  "the terminals are the vias whose name matches `GLOB`",
		Value: many(Text, func(s *Settings) *[]string { return &s.First.Selector.Vias }),
	}, {
		Name: "master", Commands: onTerminals,
		Help:  "the terminals are the components whose macro matches `GLOB` (default: those of CLASS COVER BUMP)",
		Value: many(Text, func(s *Settings) *[]string { return &s.First.Selector.Masters }),
	}, {
		Name: "pin-layer", Commands: onTerminals,
		Help:  "the terminals are the ports of DEF pins with a shape on `LAYER`",
		Value: one(Text, func(s *Settings) *string { return &s.First.Selector.PinLayer }),
	}, {
		Name: "bond-via", Commands: onTerminals,
		Help:  "every via terminal becomes the via `NAME`",
		Value: one(Text, func(s *Settings) *string { return &s.First.Selector.BondVia }),
	}, {
		Name: "ignore", Commands: onTerminals,
		Help:  "what matches `GLOB` is no terminal: it stays, as an obstacle",
		Value: many(Text, func(s *Settings) *[]string { return &s.Ignore }),
	}, {
		Name: "fixed", Commands: onTerminals,
		Help:  "terminals whose instance, pin or net matches `GLOB` stay where they are",
		Value: many(Text, func(s *Settings) *[]string { return &s.Fixed }),
	}, {
		Name: "move-power", Commands: onTerminals,
		Help:  "terminals of wired power and ground nets move too, vias in SPECIALNETS included; no power wire is removed",
		Value: toggle(func(s *Settings) *bool { return &s.MovePower }),
	}}
}

func latticeOptions() []Option {
	pitch := lengths("X[,Y]", 1, setPitch)
	origin := lengths("X,Y", 2, func(s *Settings, n []decimal.Number) error { s.Sites.Origin = n; return nil })
	return []Option{{
		Name: "pitch", Commands: onTerminals,
		Help:  "sites are `X[,Y]` microns apart; auto takes the pitch and stagger that most terminals are on (default: the pad's size plus the spacing on the bond layer)",
		Value: orAuto(pitch, func(s *Settings) (*bool, *[]decimal.Number) { return &s.Sites.AutoPitch, &s.Sites.Pitch }),
	}, {
		Name: "pitch", Commands: Solve,
		Help:  "sites are `X[,Y]` apart (default: 1)",
		Value: pitch,
	}, {
		Name: "origin", Commands: onTerminals,
		Help:  "one site is at `X,Y`; auto takes the lattice that most terminals are on, or else one near them that has room for all (default: auto under --pitch auto, and else the die's lower left corner plus half a pitch)",
		Value: orAuto(origin, func(s *Settings) (*bool, *[]decimal.Number) { return &s.Sites.AutoOrigin, &s.Sites.Origin }),
	}, {
		Name: "origin", Commands: Solve,
		Help:  "one site is at `X,Y` (default: 0,0)",
		Value: origin,
	}, {
		Name: "stagger", Commands: onTerminals | Solve,
		Help:  "shift odd rows by half of the pitch in x",
		Value: toggle(func(s *Settings) *bool { return &s.Sites.Stagger }),
	}}
}

func siteOptions() []Option {
	region := lengths("X0,Y0,X1,Y1", 4, func(s *Settings, n []decimal.Number) error { s.Sites.Region = n; return nil })
	return []Option{{
		Name: "all-on-lattice", Commands: onStacks,
		Help:  "a fixed terminal that is on no site is a fault",
		Value: toggle(func(s *Settings) *bool { return &s.Sites.AllOnLattice }),
	}, {
		Name: "keepout", Commands: onTerminals,
		Help:  "pads stay `D` microns from obstacles (default: only the rules)",
		Value: lengths("D", 1, setKeepout),
	}, {
		Name: "region", Commands: onTerminals,
		Help:  "only sites inside `X0,Y0,X1,Y1` are legal",
		Value: region,
	}, {
		Name: "window", Commands: Solve,
		Help:  "only sites inside `X0,Y0,X1,Y1` or on its border are legal (default: no bounds)",
		Value: region,
	}, {
		Name: "forbid", Commands: Solve,
		Help:  "take away the sites in `FILE`: closed rectangles x0,y0,x1,y1, or single sites x,y",
		Value: one(Input, func(s *Settings) *string { return &s.Tables.Forbid }),
	}, {
		Name: "sites", Commands: onTerminals | Solve,
		Help:  "take the sites from `FILE`, a CSV or a bump map, in place of a lattice",
		Value: one(Input, func(s *Settings) *string { return &s.Sites.List }),
	}, {
		Name: "site-nets", Commands: onTerminals,
		Help:  "a site of the bump map that names a net takes only that net's terminals",
		Value: toggle(func(s *Settings) *bool { return &s.Sites.ListNets }),
	}, {
		Name: "bmap-point", Commands: onTerminals,
		Help:  "x,y in a bump map is the `POINT` centre (the default: of the pad), origin (the macro's 0,0) or size (the centre of its SIZE)",
		Value: word(func(s *Settings) *string { return &s.Sites.BmapPoint }, "centre", "origin", "size"),
	}}
}

func wiringOptions() []Option {
	return []Option{{
		Name: "wires", Commands: Legalize,
		Help:  "`MODE` is repair (the default: reconnect what moved), unroute (remove the wiring that is affected) or keep (move only the terminals)",
		Value: word(func(s *Settings) *string { return &s.Wires }, "repair", "unroute", "keep"),
	}, {
		Name: "layers", Commands: Legalize,
		Help:  "repair adds no metal outside the routing layers `LOW,HIGH`",
		Value: names("LOW,HIGH", 2, func(s *Settings) *[]string { return &s.First.Layers }),
	}, {
		Name: "protect", Commands: onTerminals,
		Help:  "the wiring of nets that match `GLOB` changes only to follow their own terminals",
		Value: many(Text, func(s *Settings) *[]string { return &s.Protect }),
	}, {
		Name: "signoff", Commands: Legalize | DRC,
		Help:  "exit with status 1 unless the run is clean; the files are still written",
		Value: toggle(func(s *Settings) *bool { return &s.Signoff }),
	}, {
		Name: "strict", Commands: Legalize,
		Help:  "like --signoff, but a rule that is only unchecked does not count",
		Value: toggle(func(s *Settings) *bool { return &s.Strict }),
	}}
}

func outputOptions() []Option {
	output := one(Output, func(s *Settings) *string { return &s.Output })
	return []Option{{
		Name: "output", Short: "o", Commands: Legalize,
		Help:  "write the legal DEF to `FILE`, which may be the input; a name that ends in .gz is compressed",
		Value: output,
	}, {
		Name: "output", Short: "o", Commands: Solve,
		Help:  "write the rows to `FILE` (default: standard output)",
		Value: output,
	}, {
		Name: "report", Commands: onDesigns | Solve,
		Help:  "write the figures to `FILE` as JSON",
		Value: one(Output, func(s *Settings) *string { return &s.Report }),
	}, {
		Name: "markers", Commands: Legalize | DRC,
		Help:  "write the violations to `FILE`: for KLayout if it ends in .lyrdb, and else for OpenROAD's DRC viewer",
		Value: one(Output, func(s *Settings) *string { return &s.First.Markers }),
	}, {
		Name: "moves", Commands: Legalize,
		Help:  "write each movable terminal's old and new place to `FILE` as CSV",
		Value: one(Output, func(s *Settings) *string { return &s.First.Moves }),
	}, {
		Name: "bmap", Commands: Legalize,
		Help:  "write the terminals' final places to `FILE` as a 3DBlox bump map",
		Value: one(Output, func(s *Settings) *string { return &s.First.Bmap }),
	}, {
		Name: "plot", Commands: onTerminals | DRC | Solve,
		Help:  "draw a picture in `FILE`, which ends in .svg, .png or .html",
		Value: one(Output, func(s *Settings) *string { return &s.Plot }),
	}, {
		Name: "json", Commands: Inspect,
		Help:  "print JSON, with lengths in database units",
		Value: toggle(func(s *Settings) *bool { return &s.JSON }),
	}}
}

func solverOptions() []Option {
	rules := []legalize.Rule{legalize.Auto, legalize.Iterated, legalize.Warmup}
	return []Option{{
		Name: "objective", Commands: solvers,
		Help:  "minimize `WHAT`: displacement (the default), or wirelength and then displacement",
		Value: choice(func(s *Settings, i int) { s.Solver.WireLength = i == 1 }, "displacement", "wirelength"),
	}, {
		Name: "boxes", Commands: Solve,
		Help:  "measure wire length to the boxes in `FILE`: rows name,x0,y0,x1,y1, any number for each point",
		Value: one(Input, func(s *Settings) *string { return &s.Tables.Boxes }),
	}, {
		Name: "norm", Commands: solvers,
		Help:  "measure a move in the norm `P`: 1 (the default), 2, any larger whole number, or inf",
		Value: Value{Kind: Number, Choices: []string{"inf"}, set: setNorm},
	}, {
		Name: "epsilon", Commands: solvers,
		Help:  "in a norm other than 1, the total may exceed the least by the share `E` (default: 0.001)",
		Value: Value{Kind: Number, set: setEpsilon},
	}, {
		Name: "max-move", Commands: solvers,
		Help:  "nothing moves further than `D`; min finds the least D that works, and uses it",
		Value: Value{Kind: Number, Choices: []string{"min"}, set: setMaxMove},
	}, {
		Name: "weights", Commands: solvers,
		Help:  "`FILE` has rows of a name or glob and a positive weight; what is heavier moves less",
		Value: one(Input, func(s *Settings) *string { return &s.Solver.Weights }),
	}, {
		Name: "limits", Commands: Legalize,
		Help:  "`FILE` has rows of a name or glob and the furthest that it may move",
		Value: one(Input, func(s *Settings) *string { return &s.Solver.Limits }),
	}, {
		Name: "keep-legal", Commands: Legalize,
		Help:  "a terminal that is alone on a legal site stays there",
		Value: toggle(func(s *Settings) *bool { return &s.Solver.KeepLegal }),
	}, {
		Name: "candidates", Commands: solvers,
		Help:  "pick the sites for the solver by `RULE`: auto (the default), iterated or warmup; all give the same total",
		Value: choice(func(s *Settings, i int) { s.Solver.Candidates = rules[i] }, "auto", "iterated", "warmup"),
	}, {
		Name: "range-tree", Commands: solvers,
		Help:  "solve --sites on the paper's range-tree network, which is slower and gives the same total",
		Value: toggle(func(s *Settings) *bool { return &s.Solver.RangeTree }),
	}, {
		Name: "dimacs", Commands: solvers,
		Help:  "write the flow network to `FILE`, for other solvers",
		Value: one(Output, func(s *Settings) *string { return &s.Solver.DIMACS }),
	}}
}
