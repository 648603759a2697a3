package stack

import (
	"context"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
)

// An Input is one die, and the choice of its terminals.
type Input struct {
	Design    *design.Design
	Selection bond.Selection
}

// Options say where the sites are, and how a second die lies on the first.
type Options struct {
	Rules   bond.Rules       // in the units and coordinates of the first die
	Mirror  Mirror           // empty stands for None
	Offset  []decimal.Number // x and y in microns, added after mirroring; nil for none
	Map     Map
	Threads int
}

// A Map pairs terminals whose nets are named differently on the two dies.
type Map struct {
	Path string
	Rows []table.Pair
}

// A DieError is an error that lies with one die. Of two, it names the DEF.
type DieError struct {
	Die int
	Err error

	prefix string
}

func (e *DieError) Error() string { return e.prefix + e.Err.Error() }

// Unwrap returns the cause.
func (e *DieError) Unwrap() error { return e.Err }

// Extract finds the terminals and the legal sites of one die or two, and pairs
// the terminals. It returns the warnings so far with an error too.
func Extract(ctx context.Context, inputs []Input, options Options) (*Stack, []string, error) {
	s := &Stack{threads: max(options.Threads, 1)}
	for i, in := range inputs {
		set, err := find(ctx, in, s.threads)
		if err != nil {
			return nil, nil, &DieError{i, err, prefix(len(inputs), in.Design, err.Error())}
		}
		s.Dies = append(s.Dies, &Die{Sites: &bond.Sites{Set: set}, partners: slices.Repeat([]int{unpaired}, len(set.Terminals))})
	}
	err := s.layOut(options)
	if err == nil {
		err = s.findSites(ctx, options.Rules)
	}
	if err == nil && len(s.Dies) > 1 {
		err = s.pair(ctx, options.Map)
	}
	warnings := append(s.dieWarnings(), s.warnings...)
	if err != nil {
		return nil, warnings, err
	}
	return s, warnings, nil
}

func find(ctx context.Context, in Input, threads int) (*bond.Set, error) {
	index, err := design.NewIndex(ctx, in.Design, threads)
	if err != nil {
		return nil, err
	}
	return bond.Find(ctx, index, drc.NewRules(in.Design), in.Selection, threads)
}

func prefix(dies int, d *design.Design, message string) string {
	return lo.Ternary(dies == 1 || strings.Contains(message, d.DEF.Path), "", d.DEF.Path+": ")
}

// Prefix returns what tells which of two dies a message is about, unless the message does.
func (s *Stack) Prefix(die int, message string) string {
	return prefix(len(s.Dies), s.Dies[die].Design, message)
}

func (s *Stack) blame(die int, err error) error {
	return &DieError{die, err, s.Prefix(die, err.Error())}
}

func (s *Stack) dieWarnings() (warnings []string) {
	for _, d := range s.Dies {
		for _, warning := range d.Warnings {
			// A pattern of --fixed need match on only one die.
			if d.other == nil || !strings.HasPrefix(warning, "--fixed ") || slices.Contains(d.other.Warnings, warning) {
				warnings = append(warnings, prefix(len(s.Dies), d.Design, warning)+warning)
			}
		}
	}
	return warnings
}
