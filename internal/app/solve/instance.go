package solve

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// An instance is a task's input, as whole numbers of one unit.
type instance struct {
	points      *table.Points
	problem     legalize.Problem
	options     legalize.Options
	weightScale decimal.Scale
	warnings    []string
}

// scale is the whole units in one unit of the files.
func (in *instance) scale() decimal.Scale { return decimal.Pow10(in.points.Places) }

// A part is the lengths from one file or option.
type part struct {
	source string
	*table.Points
}

// parts are all the lengths of a task. Those that were not given have no points.
type parts struct{ points, forbid, sites, pitch, origin, window, maxMove part }

func (p *parts) all() []part {
	return []part{p.points, p.forbid, p.sites, p.pitch, p.origin, p.window, p.maxMove}
}

func (in *instance) read(t *Task) error {
	reader := table.Reader{Decimals: t.Decimals, Threads: t.Solver.Threads}
	p, err := readParts(t, &reader)
	in.warnings = reader.Warnings
	if err != nil {
		return err
	}
	if t.InMicrons && lo.FromPtr(reader.Unit) != 0 {
		return errors.New("the options are in um, but the files are not; write the options as bare numbers in the files' unit")
	}
	if err := p.makeWhole(t); err != nil {
		return err
	}
	in.take(t, p)
	if len(in.points.At) == 0 {
		in.warnings = append(in.warnings, t.Points+" has no points")
	}
	return in.readWeights(t)
}

func readParts(t *Task, reader *table.Reader) (*parts, error) {
	var first error
	file := func(path string, read func(string) (*table.Points, error)) part {
		points := &table.Points{}
		if path != "" && first == nil {
			points, first = read(path)
		}
		return part{path, points}
	}
	option := func(name string, numbers ...decimal.Number) part {
		points := &table.Points{}
		for _, pair := range lo.Chunk(numbers, 2) {
			if err := points.Add(pair[0], pair[len(pair)-1]); err != nil {
				first = cmp.Or(first, fmt.Errorf("%s: %w", name, err))
			}
		}
		return part{name, points}
	}
	p := &parts{
		points: file(t.Points, reader.Points),
		forbid: file(t.Forbid, reader.Corners),
		sites:  file(t.Sites, reader.Sites),

		pitch:   option("--pitch", lo.CoalesceSliceOrEmpty(t.Pitch, []decimal.Number{decimal.Whole(1)})...),
		origin:  option("--origin", t.Origin...),
		window:  option("--window", t.Region...),
		maxMove: option("--max-move"),
	}
	if t.Solver.MaxMove != nil {
		p.maxMove = option("--max-move", *t.Solver.MaxMove)
	}
	return p, first
}

// makeWhole brings all lengths to the fewest decimal places that keep the answer exact.
func (p *parts) makeWhole(t *Task) error {
	places := 0
	for _, part := range p.all() {
		places = max(places, part.Places)
	}
	if err := p.refine(places); err != nil {
		return err
	}
	if t.Stagger && p.pitch.At[0].X%2 != 0 {
		places++ // for half of the pitch
	}
	if t.Solver.LeastMaxMove && t.Solver.Norm > 1 {
		places = max(places, p.points.Places+p.sparePlaces())
	}
	return p.refine(places)
}

// sparePlaces returns how many places can be added with digits left for the
// totals. The least cap in a norm such as 2 is found only to the last place.
func (p *parts) sparePlaces() int {
	const most, roomy = 6, 1e9
	size := int64(1)
	for _, part := range p.all() {
		for _, at := range part.At {
			size = max(size, at.X, -at.X, at.Y, -at.Y)
		}
	}
	spare := 0
	for ; spare < min(most, decimal.MaxPlaces-p.points.Places) && size < roomy; size *= 10 {
		spare++
	}
	return spare
}

func (p *parts) refine(places int) error {
	for _, part := range p.all() {
		if err := part.Refine(places); err != nil {
			return fmt.Errorf("%s: %w", cmp.Or(part.source, p.points.source), err)
		}
	}
	return nil
}

func (in *instance) take(t *Task, p *parts) {
	in.points, in.options = p.points.Points, t.Solver.Options
	in.problem = legalize.Problem{
		Points:    p.points.At,
		Lattice:   legalize.Lattice{Origin: lo.FirstOrEmpty(p.origin.At), Pitch: p.pitch.At[0], Stagger: t.Stagger},
		Sites:     p.sites.At,
		Forbidden: rectangles(p.forbid.At),
	}
	if t.Region != nil {
		in.problem.Window = &rectangles(p.window.At)[0]
	}
	if t.Solver.MaxMove != nil {
		in.options.MaxMove = &p.maxMove.At[0].X
	}
}

func rectangles(corners []geom.Point) []geom.Rect {
	return lo.Times(len(corners)/2, func(i int) geom.Rect { return geom.Bounds(corners[2*i : 2*i+2]) })
}

func (in *instance) readWeights(t *Task) error {
	if in.weightScale = 1; t.Solver.Weights == "" {
		return nil
	}
	if in.points.Names == nil && len(in.points.At) > 0 {
		return fmt.Errorf("--weights goes by name, and %s has no names; write its rows as name,x,y", t.Points)
	}
	weights, err := table.ReadWeights(t.Solver.Weights)
	if err != nil {
		return err
	}
	var warnings []string
	in.problem.Weights, warnings = weights.For(len(in.points.At), func(i int) (string, string) { return in.points.Names[i], "" })
	in.weightScale, in.warnings = weights.Scale, append(in.warnings, warnings...)
	return nil
}

// explain words the solver's error in the files' units.
func (in *instance) explain(err error) error {
	if crowded, ok := errors.AsType[*legalize.CrowdedError](err); ok {
		length, box := in.scale().Format, crowded.Region
		return fmt.Errorf("%w with --max-move %s: %s in %s,%s,%s,%s (%s) can reach only %s; the least --max-move that works is %s",
			legalize.ErrInfeasible, length(crowded.MaxMove), report.Count(len(crowded.Points), "point"),
			length(box.Min.X), length(box.Min.Y), length(box.Max.X), length(box.Max.Y),
			in.nameSome(crowded.Points), report.Count(crowded.Sites, "legal site"), length(crowded.Least))
	}
	if errors.Is(err, legalize.ErrRange) && in.points.Places > 0 {
		return fmt.Errorf("%w; lengths are counted in steps of %s, and --decimals N rounds the files to fewer places", err, in.scale().Format(1))
	}
	return err
}

func (in *instance) nameSome(points []int) string {
	const most = 5
	names := lo.Map(points[:min(most, len(points))], func(i, _ int) string {
		if in.points.Names == nil {
			return fmt.Sprint("row ", i+1)
		}
		return in.points.Names[i]
	})
	return strings.Join(names, ", ") + lo.Ternary(len(points) > most, ", ...", "")
}
