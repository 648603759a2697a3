package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/table"
	"github.com/padsnap/padsnap/legalize"
)

// An instance is the input of solve. Every length is scaled by one power of ten, to make it whole.
type instance struct {
	points  *table.Points
	problem legalize.Problem
	maxMove *int64
	weights *table.Weights // nil without --weights
}

// scale is the whole units in one unit of the files.
func (in *instance) scale() decimal.Scale { return decimal.Pow10(in.points.Places) }

// A part is the lengths from one file or option.
type part struct {
	source string
	*table.Points
}

// parts are all the lengths of an instance. Those that were not given have no points.
type parts struct {
	points, forbid, sites, corners, pitch, origin, window, maxMove part

	boxes *table.Boxes // has the corners; nil without --boxes
}

func (p *parts) all() []part {
	return []part{p.points, p.forbid, p.sites, p.corners, p.pitch, p.origin, p.window, p.maxMove}
}

func (j *job) readInstance(ctx context.Context) (*instance, error) {
	j.log.begin("read", "reading")
	reader := &table.Reader{Decimals: j.Tables.Decimals, Threads: j.threads}
	p, err := untilDone(ctx, func() (*parts, error) { return readParts(j.Settings, reader) })
	if ctx.Err() != nil {
		return nil, ctx.Err() // the reader may still be at work
	}
	j.log.warn(reader.Warnings...)
	if err != nil {
		return nil, err
	}
	if j.Tables.InMicrons && lo.FromPtr(reader.Unit) != 0 {
		return nil, errors.New("the options are in um, but the files are not; write the options as bare numbers in the files' unit")
	}
	if err := p.makeWhole(j.Settings); err != nil {
		return nil, err
	}
	in := p.instance(j.Settings)
	if len(in.points.At) == 0 {
		j.log.warn(j.Tables.Points + " has no points")
	}
	if j.Sites.List != "" && len(in.problem.Sites) == 0 {
		j.log.warn(j.Sites.List + " has no sites")
	}
	return in, j.addByName(ctx, in, p.boxes)
}

func readParts(s *option.Settings, reader *table.Reader) (*parts, error) {
	var first error
	file := func(path string, read func(string) (*table.Points, error)) part {
		points := &table.Points{}
		if path != "" && first == nil {
			points, first = read(path)
		}
		return part{path, points}
	}
	typed := func(name string, numbers ...decimal.Number) part {
		points := &table.Points{}
		for _, pair := range lo.Chunk(numbers, 2) {
			if err := points.Add(pair[0], pair[len(pair)-1]); err != nil {
				first = cmp.Or(first, fmt.Errorf("%s: %w", name, err))
			}
		}
		return part{name, points}
	}
	p := &parts{
		points: file(s.Tables.Points, reader.Points),
		forbid: file(s.Tables.Forbid, reader.Corners),
		sites:  file(s.Sites.List, reader.Sites),

		pitch:   typed("--pitch", lo.CoalesceSliceOrEmpty(s.Sites.Pitch, []decimal.Number{decimal.Whole(1)})...),
		origin:  typed("--origin", s.Sites.Origin...),
		window:  typed("--window", s.Sites.Region...),
		maxMove: typed("--max-move"),
	}
	if s.Solver.MaxMove != nil {
		p.maxMove = typed("--max-move", *s.Solver.MaxMove)
	}
	p.corners = file(s.Tables.Boxes, func(path string) (_ *table.Points, err error) {
		if p.boxes, err = reader.Boxes(path); err != nil {
			return nil, err
		}
		return p.boxes.Corners, nil
	})
	return p, first
}

// makeWhole brings all lengths to the fewest decimal places that keep the answer exact.
func (p *parts) makeWhole(s *option.Settings) error {
	places := 0
	for _, part := range p.all() {
		places = max(places, part.Places)
	}
	if err := p.refine(places); err != nil {
		return err
	}
	if s.Sites.Stagger && p.pitch.At[0].X%2 != 0 {
		places++ // for half of the pitch
	}
	if s.Solver.LeastMaxMove && s.Solver.Norm > 1 {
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

func (p *parts) instance(s *option.Settings) *instance {
	in := &instance{points: p.points.Points, problem: legalize.Problem{
		Points:    p.points.At,
		Lattice:   legalize.Lattice{Origin: lo.FirstOrEmpty(p.origin.At), Pitch: p.pitch.At[0], Stagger: s.Sites.Stagger},
		Sites:     p.sites.At,
		Forbidden: rectangles(p.forbid.At),
	}}
	if s.Sites.Region != nil {
		in.problem.Window = &rectangles(p.window.At)[0]
	}
	if s.Solver.MaxMove != nil {
		in.maxMove = &p.maxMove.At[0].X
	}
	return in
}

func rectangles(corners []geom.Point) []geom.Rect {
	return lo.Times(len(corners)/2, func(i int) geom.Rect { return geom.Bounds(corners[2*i : 2*i+2]) })
}

// addByName gives the points their weights and boxes.
func (j *job) addByName(ctx context.Context, in *instance, boxes *table.Boxes) (err error) {
	names := in.points.Names
	if names == nil && len(in.points.At) > 0 && (j.Solver.Weights != "" || boxes != nil) {
		return fmt.Errorf("%s goes by name, and %s has no names; write its rows as name,x,y", lo.Ternary(boxes != nil, "--boxes", "--weights"), j.Tables.Points)
	}
	if in.weights, err = untilDone(ctx, j.readWeights); err != nil {
		return err
	}
	if in.weights != nil {
		in.problem.Weights = j.weigh(in.weights, len(names), func(i int) []string { return names[i : i+1] })
	}
	if boxes != nil {
		in.problem.Boxes, err = boxes.For(names)
	}
	return err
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
