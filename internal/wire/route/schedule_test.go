package route

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/window"
)

func TestWindowsOfARoundAreApartAndHoldAllTasks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	s := scheduler{pads: &pads.Table{Scale: pads.Scale{Unit: 10}}, die: geom.R(0, 0, 20_000, 20_000), guard: 50}
	var tasks []task
	for i := range 500 {
		corner, reach := geom.Point{X: random.Int64N(10_000), Y: random.Int64N(10_000)}, lo.Ternary(i%10 == 0, int64(10_000), 300)
		tasks = append(tasks, task{box: geom.Rect{Min: corner, Max: corner.Add(geom.Point{X: random.Int64N(reach), Y: random.Int64N(reach)})}})
	}
	rounds := s.rounds(tasks, &firstPass, 0)
	for _, round := range rounds {
		for i := range round {
			for k := range i {
				if round[i].Bounds().Grow(s.guard).Touches(round[k].Bounds().Grow(s.guard)) {
					t.Errorf("%v and %v work at the same time", round[i], round[k])
				}
			}
		}
	}
	windows := slices.Concat(rounds...)
	for i := range tasks {
		if !slices.ContainsFunc(windows, func(e window.Extent) bool { return s.holds(&e, &tasks[i], &firstPass) }) {
			t.Errorf("no window holds %v", tasks[i].box)
		}
	}
}

func TestLongTasksThatLieAlikeShareAWindow(t *testing.T) {
	s := scheduler{pads: &pads.Table{Scale: pads.Scale{Unit: 10}}, die: geom.R(0, 0, 20_000, 20_000)}
	tasks := lo.Times(300, func(i int) task { return task{box: geom.R(0, 0, 9000+int64(i), 5000+int64(i))} })
	if windows := s.windows(tasks, 0, axial.X); len(windows) != 1 {
		t.Errorf("%d windows, want 1", len(windows))
	}
}

func TestOneOfTwoRivalsIsGivenUpAndTheHopelessFirst(t *testing.T) {
	nets := func(chosen []*culprit) []int32 { return lo.Map(chosen, func(c *culprit, _ int) int32 { return c.net }) }
	all := []*culprit{{net: 1, rivals: []int32{2}}, {net: 2, rivals: []int32{1}}, {net: 3}}
	if got := nets(worst(all, 100)); !slices.Equal(got, []int32{1, 3}) {
		t.Errorf("given up: %v", got)
	}
	if got := nets(worst(all, 1)); !slices.Equal(got, []int32{1}) {
		t.Errorf("given up at the least share: %v", got)
	}
	if got := nets(worst(append([]*culprit{{net: 4, hopeless: true}}, all...), 100)); !slices.Equal(got, []int32{4}) {
		t.Errorf("given up beside a hopeless net: %v", got)
	}
}
