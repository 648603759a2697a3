package job

import (
	"context"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/bond/demand"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/report/plot"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/legalize"
)

// demandOf maps the terminals that may move against their sites.
func demandOf(ctx context.Context, st *stack.Stack) (*demand.Map, error) {
	loads := make([]demand.Load, len(st.Interfaces))
	for i, in := range st.Interfaces {
		var err error
		if loads[i], err = loadOf(ctx, in); err != nil {
			return nil, err
		}
	}
	return demand.New(loads...)
}

// loadOf has the sites that are legal on all faces, and counts a pair once.
func loadOf(ctx context.Context, in *stack.Interface) (load demand.Load, err error) {
	for side, f := range in.Faces {
		legal, err := f.Legal(ctx)
		if err != nil {
			return load, err
		}
		sites := demand.SitesOf(legal.Problem()).Placed(f.RectToStack, legalize.Lattice(in.Lattice))
		if side > 0 {
			sites = sites.Common(load.Sites)
		}
		load.Sites = sites
		for i, t := range f.Movable() {
			if side == 0 || f.Partners[i] == stack.Unpaired {
				load.Places = append(load.Places, f.ToStack(t.At))
			}
		}
	}
	return load, nil
}

// addDemand adds the map, if the stack has sites. A check needs no legal sites, so a failure to find them only leaves the map out.
func addDemand(ctx context.Context, scene *plot.Scene, st *stack.Stack) error {
	if len(st.Interfaces) == 0 || st.Interfaces[0].Faces[0].Anywhere {
		return nil
	}
	m, err := demandOf(ctx, st)
	if err != nil {
		scene.LeftOut = append(scene.LeftOut, "the map of demand: "+wording.Error(err).Error())
	} else if m.Total().Terminals > 0 {
		scene.Demand = m
	}
	return ctx.Err()
}

// addRoom compares the terminals of inspect with their sites, and returns the picture of that.
func (j *job) addRoom(ctx context.Context, summary *inspect.Summary, st *stack.Stack) (safefile.File, error) {
	m, err := demandOf(ctx, st)
	if err != nil {
		return safefile.File{}, err
	}
	summary.Room = inspect.NewRoom(m)
	if !summary.EnoughSites {
		summary.Fitting = fittingLattice(ctx, st)
	}
	return j.plotFile(func() (*plot.Scene, error) {
		scene, err := j.plotOfStack(ctx, st, nil)
		if err != nil {
			return nil, err
		}
		scene.Demand, scene.DemandOnly = m, true
		scene.Verdict = plot.Verdict{Clean: summary.EnoughSites, Text: summary.Verdict()}
		facts := lo.Map(summary.SelectedRows(), func(row [2]string, _ int) plot.Fact { return plot.Fact{Label: row[0], Text: row[1]} })
		scene.Facts = append(facts, scene.Facts...)
		return scene, nil
	}), ctx.Err()
}

// fittingLattice returns nil if it finds no smaller pitch with enough sites.
func fittingLattice(ctx context.Context, st *stack.Stack) *report.Lattice {
	fit := st.Interfaces[0].LargestPitch(ctx)
	if !fit.Found {
		return nil
	}
	l := report.NewLattice(legalize.Lattice(fit.Lattice))
	l.Flags = wording.LatticeFlags(legalize.Lattice(fit.Lattice), st.Scale)
	return l
}
