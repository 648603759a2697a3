package job

import (
	"context"

	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/timing"
	"github.com/padsnap/padsnap/internal/report"
)

// effects are what the new wiring does to whole nets.
type effects struct {
	nets     []changedNet
	antennas []antennaFindings // by die
}

// assess measures the changed nets, and checks their antennas. Under --antennas it adds to the markers of the dies.
func (j *job) assess(ctx context.Context, st *stack.Stack, dies []mended, budgets []timing.Budget) (e effects, err error) {
	if e.antennas, err = j.checkAntennas(ctx, st, dies); err != nil {
		return e, err
	}
	e.nets, err = j.measureNets(ctx, st, dies, budgets)
	return e, err
}

// reportEffects adds them to the report of the faces of --def and --mate.
func (j *job) reportEffects(r *report.Report, st *stack.Stack, e effects) {
	first := facesOf(st)[0]
	r.Timing, r.Antennas = j.timingReport(e.nets), e.antennas[first.Die.Index].report(first.Index)
	if mate := first.Other; mate != nil {
		r.Mate.Antennas = e.antennas[mate.Die.Index].report(mate.Index)
	}
}
