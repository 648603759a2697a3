package plot

import (
	"fmt"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize"
)

// sceneVisits try each control of the page on small scenes. Their steps say what must be seen.
func sceneVisits(t *testing.T) []visit {
	t.Helper()
	vast := &Scene{Scale: 10, Lattice: legalize.Lattice{Pitch: pt(10, 10)}, Dies: []Die{{
		From:       []geom.Point{pt(-1e18, -1e18), pt(1e18-1, 3)},
		Violations: []Violation{{1, "off the lattice", ""}, {1, "on an obstacle", "is on macro " + hostile}},
	}}}
	crowded := crowdScene(20)
	layer := Layer{Name: "M1"}
	for i := range int64(3 * wiresInBlock) {
		layer.Added = append(layer.Added, wire(fmt.Sprint("w", i), i%64*20, i/64*20, i%64*20+10, i/64*20+4))
	}
	crowded.Dies[0].Layers = []Layer{layer}
	crowded.Dies[0].Left[298].At = pt(0, 0) // clear of the terminal that is clicked

	on := func(s *Scene, steps string) visit {
		return visit{name: steps, steps: steps, page: render(t, "a.html", s)}
	}
	linked, narrow := on(crowded, "longList"), on(troubledScene(), "narrow")
	linked.link, narrow.width = "#problem=300", 360
	return []visit{
		on(scene(), "map"), on(troubledScene(), "search"), on(troubledScene(), "panel"), on(vast, "violations"), on(troubledScene(), "problems"),
		on(troubledScene(), "wiring"), on(drcScene(), "sides"), on(demandScene(t), "demand"), linked, narrow,
	}
}
