package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
)

// maxLength bounds a length in database units, far from any overflow.
const maxLength = 1 << 40

// assemblyOf returns the stack that the options describe: one die, or a die and its mate, with one interface.
func (j *job) assemblyOf(in inputs) (a stack.Assembly) {
	connection := stack.Connection{Map: stack.Map{Path: j.Stacking.Map, Rows: in.pairs}}
	mate := stack.Placement{Mirror: stack.Mirror(j.Stacking.Mirror), Shift: j.Stacking.Offset}
	places := []stack.Placement{{}, mate}
	for i, die := range j.Dies() {
		s := die.Selector
		selection := j.selection()
		selection.ViaLayers, selection.Vias, selection.Masters, selection.PinLayer = s.ViaLayers, s.Vias, s.Masters, s.PinLayer
		selection.BondVia = s.BondVia
		a.Dies = append(a.Dies, stack.Input{Design: in.designs[i], Place: places[i]})
		connection.Contacts = append(connection.Contacts, stack.Contact{Die: i, Selection: selection})
	}
	a.Connections = []stack.Connection{connection}
	return a
}

// selection returns what the options say of the terminals of every die, whatever their kind.
func (j *job) selection() bond.Selection {
	return bond.Selection{Fixed: j.Fixed, Ignore: j.Ignore, MovePower: j.MovePower}
}

// extract finds the terminals and the legal sites of each die. The hints are
// for the error of a later stage, or else to be warned of.
func (j *job) extract(ctx context.Context, in inputs) (*stack.Stack, hints, error) {
	hints := unitHints(j.Settings, in.designs[0])
	rules, err := j.siteRules(decimal.Scale(in.designs[0].DBU))
	if err != nil {
		return nil, nil, hints.explain(err)
	}
	st, err := j.extractAssembly(ctx, j.assemblyOf(in), rules, decimal.Scale(in.designs[0].DBU))
	return st, hints, hints.explain(j.suggestSelection(err, in.designs))
}

// extractAssembly is extract for any dies and connections. The rules are in the given units in a micron.
func (j *job) extractAssembly(ctx context.Context, a stack.Assembly, rules bond.Rules, unit decimal.Scale) (*stack.Stack, error) {
	j.log.begin("extract", "finding terminals")
	if err := addWaivers(a.Dies, j.Verdict.Waivers); err != nil {
		return nil, err
	}
	if err := j.hideDummies(ctx, a); err != nil {
		return nil, err
	}
	names := dieNames(lo.Map(a.Dies, func(d stack.Input, _ int) string { return cmp.Or(d.Name, d.Design.DEF.Path) }))
	for i := range a.Dies {
		a.Dies[i].Protect = j.Protect
	}
	st, warnings, err := stack.Extract(ctx, a, stack.Options{Rules: rules, Unit: unit, Threads: j.threads})
	j.log.warn(names.warnings(warnings)...)
	return st, names.blame(err)
}

// suggestSelection adds the likely selectors to an error that a better one would mend.
func (j *job) suggestSelection(err error, designs []*design.Design) error {
	at, ok := errors.AsType[*stack.DieError](err)
	if !ok || !errors.Is(err, bond.ErrNoTerminals) {
		return err
	}
	d := designs[at.Die]
	if choices := inspect.Suggest(d); choices != "" {
		err = fmt.Errorf("%w\nlikely choices for %s:\n%s", err, j.Dies()[at.Die].DEF, choices)
	}
	if j.isMate(at.Die) && j.Mate.Selector.Kinds() == 0 {
		err = fmt.Errorf("%w\nto select other terminals on the mate, write --mate-master for --master, and so on", err)
	}
	return err
}

// isMate reports whether the options of a die are those that start with --mate.
func (j *job) isMate(die int) bool { return j.Mate.DEF != "" && die == len(j.Dies())-1 }

// siteRules converts the options on sites to database units.
func (j *job) siteRules(scale decimal.Scale) (rules bond.Rules, err error) {
	c, s := converter{scale: scale}, &j.Sites
	rules = bond.Rules{
		Pitch: c.point("--pitch", s.Pitch), Origin: c.point("--origin", s.Origin), Stagger: s.Stagger,
		AutoPitch: s.AutoPitch, AutoOrigin: s.AutoOrigin, Keepout: c.length("--keepout", s.Keepout),
		MapPoint: bond.MapPoint(s.BmapPoint), SiteNets: s.ListNets, AllOnLattice: s.AllOnLattice,
	}
	if s.Region != nil {
		corners := []geom.Point{*c.point("--region", s.Region[:2]), *c.point("--region", s.Region[2:])}
		rules.Region = new(geom.Bounds(corners))
	}
	if s.List == "" || c.err != nil {
		return rules, c.err
	}
	var warnings []string
	rules.Map, warnings, err = table.ReadSiteList(s.List, scale)
	j.log.warn(warnings...)
	return rules, err
}

// A converter turns microns into database units, and keeps its first error.
type converter struct {
	scale decimal.Scale
	err   error
}

func (c *converter) length(flag string, microns *decimal.Number) *int64 {
	if microns == nil {
		return nil
	}
	units, err := c.scale.Units(*microns)
	if err == nil && max(units, -units) > maxLength {
		err = fmt.Errorf("%s um is beyond the limit of %s um", microns, c.scale.Format(maxLength))
	}
	if err != nil {
		c.err = cmp.Or(c.err, fmt.Errorf("%s: %w", flag, err))
	}
	return &units
}

func (c *converter) point(flag string, microns []decimal.Number) *geom.Point {
	if microns == nil {
		return nil
	}
	return &geom.Point{X: *c.length(flag, &microns[0]), Y: *c.length(flag, &microns[1])}
}
