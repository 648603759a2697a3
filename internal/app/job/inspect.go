package job

import (
	"context"

	"github.com/padsnap/padsnap/internal/app/inspect"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/lef"
)

// inspect stops after read or, if any option selects terminals or sites, after extract.
func (j *job) inspect(ctx context.Context) (product, error) {
	summary, picture, err := j.summarize(ctx)
	if err != nil {
		return product{}, err
	}
	summary.Head, summary.Warnings = j.head(), j.log.notes.Warnings
	return product{Result{Report: summary}, []safefile.File{picture}}, nil
}

func (j *job) summarize(ctx context.Context) (summary *inspect.Summary, picture safefile.File, err error) {
	if j.First.DEF == "" {
		summary, err = j.summarizeLibraries(ctx)
		return summary, picture, err
	}
	in, err := j.read(ctx)
	if err != nil {
		return nil, picture, err
	}
	summary = inspect.OfDesign(in.designs[0])
	if j.First.LEF == nil {
		summary.LEF = nil
	}
	if !j.Selects() {
		return summary, picture, summary.Survey(ctx, in.designs[0], j.threads)
	}
	st, hints, err := j.extract(ctx, in)
	if err != nil {
		return nil, picture, err
	}
	j.log.warn(hints.warnings()...)
	summary.Selected = new(j.faceReport(facesOf(st)[0]))
	picture, err = j.addRoom(ctx, summary, st)
	return summary, picture, err
}

func (j *job) summarizeLibraries(ctx context.Context) (*inspect.Summary, error) {
	libraries, err := untilDone(ctx, func() ([]*lef.Library, error) { return j.readLibraries(ctx, j.First.LEF) })
	if err != nil {
		return nil, err
	}
	merged := lef.Merge(libraries...)
	j.log.warn(merged.Warnings...)
	return inspect.OfLibrary(merged)
}
