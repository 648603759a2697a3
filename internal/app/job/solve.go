package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/internal/wire"
	"github.com/padsnap/padsnap/legalize"
)

func (r *run) solve(ctx context.Context) (err error) {
	d := r.die
	if err := r.setOptions(d.Scale()); err != nil {
		return err
	}
	r.problem = d.Problem()
	r.problem.Weights = r.weigh(d.Movable())
	r.result, err = legalize.Solve(ctx, r.problem, r.options)
	return d.explain(err)
}

func (r *run) setOptions(scale decimal.Scale) error {
	c := converter{scale: scale}
	r.options = r.Solver.Options
	r.options.MaxMove, r.options.Progress = c.length("--max-move", r.Solver.MaxMove), r.bar.Set
	return c.err
}

// weigh returns nil without --weights.
func (r *run) weigh(terminals []bond.Terminal) []int64 {
	if r.weights == nil {
		return nil
	}
	weights, warnings := r.weights.For(len(terminals), func(i int) (name, net string) {
		return textfile.UTF8(terminals[i].Name), textfile.UTF8(terminals[i].Net)
	})
	r.warn(warnings...)
	return weights
}

func (r *run) weightScale() decimal.Scale {
	if r.weights == nil {
		return 1
	}
	return r.weights.Scale
}

// explain puts the solver's refusals into the terms of the design.
func (d *die) explain(err error) error {
	if few, ok := errors.AsType[*legalize.TooFewSitesError](err); ok {
		return fmt.Errorf("%w: there are %s and %s\n%s", legalize.ErrInfeasible,
			report.Count(int(few.Points), "terminal"), report.Count(int(few.Legal), "legal site"), d.Census())
	}
	if crowd, ok := errors.AsType[*legalize.CrowdedError](err); ok {
		names := lo.Map(crowd.Points, func(i, _ int) string { return d.Terminals[i].Name })
		where := "at " + d.Place(crowd.Region.Min)
		if crowd.Region.Min != crowd.Region.Max {
			where = fmt.Sprintf("in the region from %s to %s", d.Place(crowd.Region.Min), d.Place(crowd.Region.Max))
		}
		return fmt.Errorf("%w: %s %s can reach %s within --max-move %s (%s)\nthe least that works is --max-move %s",
			legalize.ErrInfeasible, report.Count(len(names), "terminal"), where, report.Count(crowd.Sites, "legal site"),
			d.Scale().Format(crowd.MaxMove), design.Some("terminal", names), d.Scale().Format(crowd.Least))
	}
	return err
}

func (r *run) wires() wire.Mode { return cmp.Or(r.Wires, wire.Repair) }

func (r *run) mend(ctx context.Context) error {
	exact := r.result.Real == nil // in other norms, equal costs are too rare to look for
	wiring, err := r.mendDie(ctx, r.die, r.result.Sites, lo.Ternary(exact, r.mayTrade, nil))
	if err != nil {
		return err
	}
	if wiring.Repair != nil && wiring.SitesTraded > 0 {
		r.result.Sites, r.result.Longest = r.die.final[:len(r.result.Sites)], 0
		for i, site := range r.result.Sites {
			r.result.Longest = max(r.result.Longest, r.move(i, site))
		}
	}
	r.report.Legalization = &report.Legalization{
		Solution: report.NewSolution(r.problem, r.options.Norm, r.result, r.weightScale(), 1),
		Wires:    string(r.wires()), Wiring: wiring,
	}
	return nil
}

func (r *run) mendDie(ctx context.Context, d *die, sites []geom.Point, mayTrade func(a, b int, siteA, siteB geom.Point) bool) (report.Wiring, error) {
	mended, err := d.mend(ctx, sites, wire.Options{Mode: r.wires(), Threads: r.Solver.Threads, Progress: r.bar.Set, MayTrade: mayTrade})
	if err != nil {
		return report.Wiring{}, err
	}
	r.warn(mended.Warnings...)
	wiring := report.Wiring{NetsToReroute: inUTF8(mended.NetsToReroute)}
	if r.wires() == wire.Repair {
		wiring.Repair = &report.Repair{
			NetsRepaired: mended.NetsRepaired, NetsLeft: len(mended.NetsToReroute), SitesTraded: mended.Trades,
			WireLengthAdded: mended.LengthAdded, WireLengthRemoved: mended.LengthRemoved,
			ViasAdded: mended.ViasAdded, ViasRemoved: mended.ViasRemoved,
		}
	}
	return wiring, nil
}

// move returns how far a terminal is from a site, in the norm 1 or inf.
func (r *run) move(terminal int, site geom.Point) int64 {
	from := r.problem.Points[terminal]
	if r.options.Norm == legalize.NormInf {
		return max(site.X-from.X, from.X-site.X, site.Y-from.Y, from.Y-site.Y)
	}
	return from.Dist(site)
}

// mayTrade reports whether two terminals can swap sites with no change to the
// totals, and no move longer than the longest.
func (r *run) mayTrade(a, b int, siteA, siteB geom.Point) bool {
	if max(a, b) >= len(r.problem.Points) {
		return false // fixed
	}
	newA, newB := r.move(a, siteB), r.move(b, siteA)
	gainA, gainB := r.move(a, siteA)-newA, r.move(b, siteB)-newB
	sameWeight := r.problem.Weights == nil || r.problem.Weights[a] == r.problem.Weights[b]
	return gainA+gainB == 0 && (sameWeight || gainA == 0) && max(newA, newB) <= r.result.Longest
}

// verify counts the violations before and after, with the code of check,
// which shares nothing with the solver.
func (r *run) verify(context.Context) error {
	d := r.die
	before := lo.Async(func() int { return d.Count(r.problem.Points) })
	after := d.Check(r.result.Sites)
	if len(after) > 0 {
		return fmt.Errorf("internal error: at its new site, %s %s; nothing was written", d.Terminals[after[0].Terminal].Name, d.Describe(after[0]))
	}
	r.report.ViolationsBefore, r.report.ViolationsAfter = <-before, len(after)
	return nil
}
