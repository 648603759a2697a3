package hungarian

import (
	"errors"
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/cost"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const pitch = 1e17

// row has two sites, and two points whose costs differ by less than a float can show.
func row() *model.Instance {
	return &model.Instance{
		Model: cost.Model{Points: []geom.Point{{X: 2}, {X: 1}}, Norm: 1, MaxMove: cost.NoLimit},
		Grid:  sites.Grid{Pitch: geom.Point{X: pitch, Y: pitch}}, Blocks: []geom.Rect{geom.R(0, 0, 1, 0)},
	}
}

func TestOneUnitDecidesAmongHugeCosts(t *testing.T) {
	got, err := Solve(t.Context(), row())
	if err != nil || !slices.Equal(got.Sites, []geom.Point{{X: pitch}, {}}) || got.Prices[0] != 0 || got.Prices[1] < pitch-4 || got.Prices[1] > pitch-2 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestPrimaryCostOverrulesMovement(t *testing.T) {
	in := row()
	in.Targets = [][]geom.Rect{{geom.R(0, 0, pitch-1, 0)}, nil}
	if got, err := Solve(t.Context(), in); err != nil || !slices.Equal(got.Sites, []geom.Point{{}, {X: pitch}}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestACostBeyondRangeIsRefused(t *testing.T) {
	in := row()
	in.Weights = []int64{100, 100}
	if _, err := Solve(t.Context(), in); !errors.Is(err, ErrRange) {
		t.Errorf("got %v", err)
	}
}
