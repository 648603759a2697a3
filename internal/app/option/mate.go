package option

import "github.com/padsnap/padsnap/internal/text/decimal"

func mateOptions() []Option {
	return []Option{{
		Name: "mate", Commands: onStacks,
		Help:  "bond to the second die in the DEF `FILE`: terminals pair by net, and each pair shares a site",
		Value: one(Input, func(s *Settings) *string { return &s.Mate.DEF }),
	}, {
		Name: "mate-lef", Commands: onStacks,
		Help:  "read the second die's technology and cells from each `FILE` (default: those of --lef)",
		Value: many(Input, func(s *Settings) *[]string { return &s.Mate.LEF }),
	}, {
		Name: "mirror", Commands: onStacks,
		Help:  "flip the second die within its outline: `AXIS` is x (left and right swap), y (top and bottom swap) or none (the default)",
		Value: word(func(s *Settings) *string { return &s.Stacking.Mirror }, "x", "y", "none"),
	}, {
		Name: "mate-offset", Commands: onStacks,
		Help:  "after flipping, shift the second die by `X,Y` on the first",
		Value: lengths("X,Y", 2, func(s *Settings, n []decimal.Number) error { s.Stacking.Offset = n; return nil }),
	}, {
		Name: "mate-map", Commands: onStacks,
		Help:  "`FILE` has rows of a terminal, net or glob of the first die, and its partner on the second",
		Value: one(Input, func(s *Settings) *string { return &s.Stacking.Map }),
	}, {
		Name: "mate-via-layer", Commands: onStacks,
		Help:  "like --via-layer `LAYER[,LAYER]`, for the second die (default: its terminals are selected like the first's)",
		Value: names("LAYER[,LAYER]", 0, func(s *Settings) *[]string { return &s.Mate.Selector.ViaLayers }),
	}, {
		Name: "mate-via", Commands: onStacks,
		Help:  "like --via `GLOB`, for the second die",
		Value: many(Text, func(s *Settings) *[]string { return &s.Mate.Selector.Vias }),
	}, {
		Name: "mate-bond-via", Commands: onStacks,
		Help:  "like --bond-via `NAME`, for the second die (default: the same via)",
		Value: one(Text, func(s *Settings) *string { return &s.Mate.Selector.BondVia }),
	}, {
		Name: "mate-master", Commands: onStacks,
		Help:  "like --master `GLOB`, for the second die",
		Value: many(Text, func(s *Settings) *[]string { return &s.Mate.Selector.Masters }),
	}, {
		Name: "mate-pin-layer", Commands: onStacks,
		Help:  "like --pin-layer `LAYER`, for the second die",
		Value: one(Text, func(s *Settings) *string { return &s.Mate.Selector.PinLayer }),
	}, {
		Name: "mate-layers", Commands: Legalize,
		Help:  "like --layers `LOW,HIGH`, for the second die (default: those of --layers)",
		Value: names("LOW,HIGH", 2, func(s *Settings) *[]string { return &s.Mate.Layers }),
	}, {
		Name: "mate-output", Commands: Legalize,
		Help:  "write the second die's legal DEF to `FILE`; both DEFs are written, or neither",
		Value: one(Output, func(s *Settings) *string { return &s.Mate.Output }),
	}, {
		Name: "mate-moves", Commands: Legalize,
		Help:  "like --moves `FILE`, for the second die",
		Value: one(Output, func(s *Settings) *string { return &s.Mate.Moves }),
	}, {
		Name: "mate-bmap", Commands: Legalize,
		Help:  "like --bmap `FILE`, for the second die",
		Value: one(Output, func(s *Settings) *string { return &s.Mate.Bmap }),
	}, {
		Name: "mate-markers", Commands: Legalize,
		Help:  "like --markers `FILE`, for the second die",
		Value: one(Output, func(s *Settings) *string { return &s.Mate.Markers }),
	}}
}
