package search

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/legalize/internal/model"
)

// targets is the primary cost, with each point's targets as nested spans.
type targets struct {
	movers []model.Mover
	spans  []span // for each point those of x, and then those of y
	points []targetsOf
}

type targetsOf struct {
	first, count int // of its spans on one axis
	base, floor  geom.Point
}

// Primary returns the sum of the distances to the targets of an instance.
func Primary(in *model.Instance, movers []model.Mover) Term {
	t := &targets{movers: movers, points: memory.Make[targetsOf](len(movers))}
	total := 0
	for i, p := range movers {
		t.points[i] = targetsOf{first: total, count: len(in.Targets[p.Index])}
		total += 2 * t.points[i].count
	}
	t.spans = memory.Make[span](total)
	onGrid := !in.Listed && len(in.Classes.Extra()) == 0
	const chunk = 512
	parallel.Each(in.Threads, (len(movers)+chunk-1)/chunk, func(k, _ int) {
		var xs, ys []int64
		var r rectilinear
		for i := k * chunk; i < min((k+1)*chunk, len(movers)); i++ {
			var size geom.Point
			xs, ys = xs[:0], ys[:0]
			for _, b := range in.Targets[movers[i].Index] {
				xs, ys, size = append(xs, b.Min.X, b.Max.X), append(ys, b.Min.Y, b.Max.Y), size.Add(b.Max.Sub(b.Min))
			}
			own := &t.points[i]
			spansX, spansY := t.spansOf(own)
			own.base = geom.Point{X: nest(spansX, xs, size.X), Y: nest(spansY, ys, size.Y)}
			own.floor = own.base
			if onGrid {
				t.load(&r, int32(i))
				own.floor = r.leastOn(in.Grid)
			}
		}
	})
	return t
}

func (t *targets) spansOf(own *targetsOf) (x, y []span) {
	return t.spans[own.first:][:own.count], t.spans[own.first+own.count:][:own.count]
}

// nest pairs the ends of intervals, whose lengths add up to size, from the middle
// outwards. It returns the constant that is left.
func nest(spans []span, ends []int64, size int64) (base int64) {
	slices.Sort(ends)
	for k := range spans {
		spans[k] = span{ends[len(spans)-1-k], ends[len(spans)+k]}
		base += spans[k].high - spans[k].low
	}
	return (base - size) / 2
}

func (t *targets) newRater() rater { return &rectilinear{load: t.load} }

func (t *targets) load(r *rectilinear, i int32) {
	own := &t.points[i]
	x, y := t.spansOf(own)
	r.x.set(x, own.base.X, own.floor.X)
	r.y.set(y, own.base.Y, own.floor.Y)
	r.setWeight(t.movers[i].Weight)
}
