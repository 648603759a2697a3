package edit_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/wire/route/axial"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/routetest"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func xy(x, y int64) geom.Point { return geom.Point{X: x, Y: y} }

func TestTheCutsOfSeveralWindowsAddUp(t *testing.T) {
	random, d := rand.New(rand.NewPCG(3, 3)), scenetest.Index(t, scenetest.Tech, "").Design
	const length = 30
	for range 200 {
		log, gone := edit.NewLog(d, 1), [2][length]bool{}
		for range random.IntN(6) {
			wire, from := random.IntN(2), random.Int64N(length)
			span := axial.Between(from, min(from+1+random.Int64N(9), length))
			log.Merge(edit.Changes{Cuts: map[int32][]edit.Cut{0: {{Element: edit.Element{ID: int32(wire)}, Gone: span}}}})
			for at := span.Lo; at < span.Hi; at++ {
				gone[wire][at] = true
			}
		}
		for wire := range gone {
			var kept [length]bool
			for span := range edit.Remainder(log.CutsOf(0, edit.Element{ID: int32(wire)}), length) {
				for at := span.Lo; at < span.Hi; at++ {
					kept[at] = true
				}
			}
			for at := range kept {
				if kept[at] == gone[wire][at] {
					t.Fatalf("wire %d lost %v, but keeps %v", wire, gone[wire], kept)
				}
			}
		}
	}
}

func TestTheEditorGetsWhatAllWindowsLeft(t *testing.T) {
	x := scenetest.Index(t, scenetest.Tech, "NETS ; - n + ROUTED L2 ( 3000 1000 ) ( 1000 * ) UP ; - other + ROUTED L2 ( 0 0 ) ( 500 * ) ; END NETS")
	var elements []edit.Element
	x.NewWalker().WalkNet(0, design.Filter{}, func(o *design.Object) { elements = append(elements, edit.Element{ID: int32(o.Piece.ID)}) })
	log, l1 := edit.NewLog(x.Design, len(x.Nets)), x.Layer("L1")
	log.Merge(edit.Changes{
		Cuts: map[int32][]edit.Cut{0: {{Element: elements[0], Gone: axial.Between(500, 2000)}, {Element: elements[1]}}},
		Added: map[int32][]piece.Piece{0: {
			piece.NewWire(l1, xy(2500, 1000), xy(2500, 4000), 100), piece.NewVia(x.Via("UP"), xy(2500, 1000)), piece.NewPatch(l1, geom.R(0, 0, 9, 9)),
		}},
	})
	log.Reindex()
	if near, far := slices.Collect(log.NetsAddedTo(geom.R(2000, 3000, 3000, 3500))), slices.Collect(log.NetsAddedTo(geom.R(5000, 0, 6000, 9000))); len(near) != 1 || far != nil {
		t.Errorf("the nets near the additions are %v, and those far away %v", near, far)
	}
	added := slices.Collect(log.Additions(0))
	log.Merge(edit.Changes{Cuts: map[int32][]edit.Cut{0: {{Element: added[0].Element, Gone: axial.Between(1000, 3000)}, {Element: added[2].Element}}}})

	editor := x.NewEditor(1)
	lo.Must0(log.Apply(t.Context(), x.Nets, editor, 2))
	var text strings.Builder
	lo.Must0(editor.Write(&text))
	_, body, _ := strings.Cut(text.String(), "10000 ) ;")
	var got []string
	scenetest.Index(t, scenetest.Tech, strings.TrimSuffix(strings.TrimSpace(body), "END DESIGN")).NewWalker().Walk(design.Filter{}, func(o *design.Object) {
		got = append(got, fmt.Sprint(o.Entry.Name, " ", o.Shapes[0].Box))
	})
	slices.Sort(got)
	routetest.Expect(t, "the output", strings.Join(got, ", "),
		"n {{2450 950} {2550 1050}}, n {{2450 950} {2550 2050}}, n {{2450 950} {3050 1050}}, other {{-50 -50} {550 50}}")
}
