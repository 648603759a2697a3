package job

import (
	"errors"
	"reflect"

	"github.com/padsnap/padsnap/internal/bond/mate"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// Mate holds the options on a second die. There is one if DEF is set.
type Mate struct {
	DEF string
	LEF []string
	Selector
	mate.Options
	Map string

	Output string
	Moves  string
	Bmap   string
}

func mateOptions() []Option {
	mirrors := []mate.Mirror{mate.X, mate.Y, mate.None}
	return []Option{{
		Name: "mate", Commands: onDesigns,
		Help:  "bond to the second die in the DEF `FILE`: terminals pair by net, and each pair shares a site",
		Value: one(Input, func(j *Job) *string { return &j.Mate.DEF }),
	}, {
		Name: "mate-lef", Commands: onDesigns,
		Help:  "read the second die's technology and cells from each `FILE` (default: those of --lef)",
		Value: many(Input, func(j *Job) *[]string { return &j.Mate.LEF }),
	}, {
		Name: "mirror", Commands: onDesigns,
		Help:  "flip the second die within its outline: `AXIS` is x (left and right swap), y (top and bottom swap) or none (the default)",
		Value: choice(func(j *Job, i int) { j.Mate.Mirror = mirrors[i] }, "x", "y", "none"),
	}, {
		Name: "mate-offset", Commands: onDesigns,
		Help:  "after flipping, shift the second die by `X,Y` on the first",
		Value: lengths("X,Y", 2, func(j *Job, n []decimal.Number) error { j.Mate.Offset = n; return nil }),
	}, {
		Name: "mate-map", Commands: onDesigns,
		Help:  "`FILE` has rows of a terminal or net of the first die, and its partner on the second",
		Value: one(Input, func(j *Job) *string { return &j.Mate.Map }),
	}, {
		Name: "mate-via-layer", Commands: onDesigns,
		Help:  "like --via-layer `LAYER`, for the second die (default: its terminals are selected like the first's)",
		Value: one(Text, func(j *Job) *string { return &j.Mate.ViaLayer }),
	}, {
		Name: "mate-via", Commands: onDesigns,
		Help:  "like --via `GLOB`, for the second die",
		Value: many(Text, func(j *Job) *[]string { return &j.Mate.Via }),
	}, {
		Name: "mate-master", Commands: onDesigns,
		Help:  "like --master `GLOB`, for the second die",
		Value: many(Text, func(j *Job) *[]string { return &j.Mate.Master }),
	}, {
		Name: "mate-pin-layer", Commands: onDesigns,
		Help:  "like --pin-layer `LAYER`, for the second die",
		Value: one(Text, func(j *Job) *string { return &j.Mate.PinLayer }),
	}, {
		Name: "mate-output", Commands: Legalize,
		Help:  "write the second die's legal DEF to `FILE`; both DEFs are written, or neither",
		Value: one(Output, func(j *Job) *string { return &j.Mate.Output }),
	}, {
		Name: "mate-moves", Commands: Legalize,
		Help:  "like --moves `FILE`, for the second die",
		Value: one(Output, func(j *Job) *string { return &j.Mate.Moves }),
	}, {
		Name: "mate-bmap", Commands: Legalize,
		Help:  "like --bmap `FILE`, for the second die",
		Value: one(Output, func(j *Job) *string { return &j.Mate.Bmap }),
	}}
}

func (j *Job) validateMate() error {
	switch m := &j.Mate; {
	case reflect.ValueOf(*m).IsZero():
		return nil
	case m.DEF == "":
		return errors.New("--mate is missing: --mirror and the options that start with --mate- are about the DEF that it names")
	case j.Command == Legalize && m.Output == "":
		return errors.New("--mate-output is missing: name the second DEF to write, which may be the one that --mate reads")
	case m.kinds() > 1:
		return errors.New("the mate's terminals are of one kind: give only one of --mate-via-layer or --mate-via, --mate-master, and --mate-pin-layer")
	case j.Solver.DIMACS != "":
		return errors.New("--dimacs does not go with --mate: the network is for single points")
	}
	return nil
}
