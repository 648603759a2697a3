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
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// maxLength bounds a length in database units, far from any overflow.
const maxLength = 1 << 40

func (r *run) extract(ctx context.Context) error {
	rules, err := r.rules(decimal.Scale(r.die.design.DBU))
	if err != nil {
		return err
	}
	set, err := r.findTerminals(ctx, r.die, r.Selector)
	if err != nil {
		return err
	}
	r.die.Sites, err = set.Sites(ctx, rules)
	if r.warn(set.Warnings...); err == nil {
		r.report.Die = r.describe(r.die)
	}
	return err
}

func (r *run) findTerminals(ctx context.Context, d *die, s Selector) (*bond.Set, error) {
	set, err := bond.Find(ctx, d.design, bond.Selection{ViaLayer: s.ViaLayer, Vias: s.Via, Masters: s.Master, PinLayer: s.PinLayer, Fixed: r.Fixed})
	if errors.Is(err, bond.ErrNoTerminals) {
		if choices := inspect.Suggest(d.design); choices != "" {
			err = fmt.Errorf("%w\nlikely choices for %s:\n%s", err, d.input, choices)
		}
	}
	return set, err
}

// rules converts the options on sites to database units.
func (r *run) rules(scale decimal.Scale) (bond.Rules, error) {
	c := converter{scale: scale}
	rules := bond.Rules{
		Pitch: c.point("--pitch", r.Pitch), Origin: c.point("--origin", r.Origin),
		Stagger: r.Stagger, Keepout: c.length("--keepout", r.Keepout),
	}
	if r.Region != nil {
		corners := []geom.Point{*c.point("--region", r.Region[:2]), *c.point("--region", r.Region[2:])}
		rules.Region = new(geom.Bounds(corners))
	}
	if r.Sites == "" || c.err != nil {
		return rules, c.err
	}
	listed, warnings, err := table.ReadSites(r.Sites, scale)
	r.warn(warnings...)
	rules.Listed = append([]geom.Point{}, listed...) // an empty list is still a list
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

// describe returns what legalize and check both report.
func (r *run) describe(d *die) (rep report.Die) {
	rep.Design, rep.DBUPerMicron = textfile.UTF8(d.design.DEF.Design), d.design.DBU
	rep.Kind, rep.BondLayer = string(d.Kind), textfile.UTF8(d.design.Layers[d.Layer].Name)
	rep.Terminals, rep.FixedTerminals = len(d.Movable()), len(d.Fixed())
	if l := d.Lattice; d.Listed == nil {
		rep.Lattice = &report.Lattice{Pitch: [2]int64{l.Pitch.X, l.Pitch.Y}, Origin: [2]int64{l.Origin.X, l.Origin.Y}, Stagger: l.Stagger}
	}
	astray := lo.Filter(d.Fixed(), func(t bond.Terminal, _ int) bool { return !d.IsSite(t.At) })
	rep.FixedOffLattice = lo.Map(astray, func(t bond.Terminal, _ int) report.Violation {
		return violation(&t, bond.OffLattice, "is off the lattice, but fixed")
	})
	if len(astray) > 0 {
		names := lo.Map(astray, func(t bond.Terminal, _ int) string { return t.Name + " at " + d.Place(t.At) })
		r.warn("fixed, and off the lattice: " + design.Some("terminal", names))
	}
	return rep
}

func violation(t *bond.Terminal, fault bond.Fault, detail string) report.Violation {
	return report.Violation{
		Kind: string(fault), Name: textfile.UTF8(t.Name), Net: textfile.UTF8(t.Net), X: t.At.X, Y: t.At.Y, Detail: textfile.UTF8(detail),
	}
}

func (r *run) check(context.Context) error {
	d := r.die
	r.violations = d.Check(bond.Places(d.Movable()))
	r.report.Findings = &report.Findings{
		Legal: len(r.violations) == 0,
		Violations: lo.Map(r.violations, func(v bond.Violation, _ int) report.Violation {
			return violation(&d.Terminals[v.Terminal], v.Fault, d.Describe(v))
		}),
	}
	return nil
}
