package job

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/app/wording"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/ports"
	"github.com/padsnap/padsnap/internal/handoff/split"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
	"github.com/padsnap/padsnap/lef"
)

// split turns a stacked design into two dies and their assembly.
func (j *job) split(ctx context.Context) (product, error) {
	d, plan, err := j.planSplit(ctx)
	if err != nil {
		return product{}, err
	}
	r := &report.Split{
		Head: j.head(), Design: textfile.UTF8(d.DEF.Design), BondLayer: j.First.Selector.ViaLayers[0],
		Mirror: cmp.Or(j.Stacking.Mirror, "none"), Bonds: plan.Bonds(), Notes: j.log.notes,
	}
	for _, die := range plan.Dies {
		own := report.SplitDie{Name: die.Name, Layers: lo.FilterMap(die.Layers, func(layer, _ int) (string, bool) {
			return layerName(d, layer), d.Layers[layer].Routing || d.Layers[layer].Cut
		})}
		own.Components, own.Nets = die.Counts()
		r.Dies = append(r.Dies, own)
	}
	made := product{Result: Result{Report: r}}
	for _, file := range plan.Files(ctx) {
		path := filepath.Join(j.Output, file.Name)
		for _, input := range append([]string{j.First.DEF}, j.First.LEF...) {
			if safefile.Same(input, path) {
				return product{}, fmt.Errorf("%s is an input, and would be overwritten; give -o another folder", input)
			}
		}
		made.files = append(made.files, safefile.File{Path: path, Fill: file.Write, Paired: filepath.Ext(path) == ".def"})
		r.Files = append(r.Files, path)
	}
	return made, nil
}

func (j *job) planSplit(ctx context.Context) (*design.Design, *split.Plan, error) {
	j.log.begin("read", "reading")
	var sources []split.Source
	d, err := untilDone(ctx, func() (*design.Design, error) {
		for _, path := range j.First.LEF {
			source, err := readSource(path)
			if err != nil {
				return nil, err
			}
			sources = append(sources, source)
		}
		file, err := def.ReadFileOn(j.First.DEF, j.threads)
		if err != nil {
			return nil, err
		}
		return design.New(file, lo.Map(sources, func(s split.Source, _ int) *lef.Library { return s.Library })...)
	})
	if err != nil {
		return nil, nil, err
	}
	j.log.warn(d.Warnings...)
	j.log.begin("extract", "dividing")
	mirror := map[string]geom.Orient{"x": geom.FN, "y": geom.FS}[j.Stacking.Mirror]
	plan, err := split.New(ctx, d, sources, split.Options{Layer: j.First.Selector.ViaLayers[0], Mirror: mirror, Threads: j.threads})
	if err != nil {
		return nil, nil, err
	}
	j.log.warn(wording.Texts(plan.Warnings)...)
	if j.Stacking.Mirror == "" && plan.Dies[0].Flipped != plan.Dies[1].Flipped {
		j.log.warn("one die is turned over to be bonded, so it is usually drawn mirrored; give --mirror x or y, or --mirror none if your flow mirrors it later")
	}
	return d, plan, nil
}

// link joins a DEF with its libraries. For the jobs on terminals, the pins that split writes get a port on each bump.
func (j *job) link(file *def.File, libraries ...*lef.Library) (*design.Design, error) {
	d, err := design.New(file, libraries...)
	if err != nil || j.Command != option.Legalize && j.Command != option.Check {
		return d, err
	}
	parted, err := ports.Part(d)
	if parted == nil {
		return d, err
	}
	return design.New(parted, libraries...)
}

// readSource keeps the text of a LEF, which other jobs drop.
func readSource(path string) (split.Source, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return split.Source{}, err
	}
	library, err := lef.Parse(path, file.Text)
	return split.Source{Path: path, Text: file.Text, Library: library}, err
}
