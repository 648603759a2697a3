// Package routetest puts the parts of the router together on a small scene, for the tests of each part.
package routetest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route/edit"
	"github.com/padsnap/padsnap/internal/wire/route/pads"
	"github.com/padsnap/padsnap/internal/wire/route/piece"
	"github.com/padsnap/padsnap/internal/wire/route/tech"
	"github.com/padsnap/padsnap/internal/wire/route/tree"
	"github.com/padsnap/padsnap/internal/wire/route/window"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

// A Bench is one window on a scene, and the parts that work on it.
type Bench struct {
	Scene  *scene.Scene
	Stack  *tech.Stack
	Pads   *pads.Table
	Log    *edit.Log
	Window *window.Window
	Loader *window.Loader
	Forest *tree.Forest
}

// New returns a bench whose window is the whole die. See scenetest.New for the arguments.
func New(t testing.TB, technology, sections string, moves ...geom.Point) *Bench {
	t.Helper()
	b := &Bench{Scene: scenetest.New(t, technology, sections, moves...)}
	b.Stack = tech.NewStack(b.Scene.Model, nil)
	b.Pads, b.Log = pads.NewTable(b.Scene, b.Stack), edit.NewLog(b.Scene.Design, len(b.Scene.Nets))
	b.Window = window.New(b.Stack)
	b.Loader = window.NewLoader(b.Window, b.Scene, b.Log, b.Pads)
	b.Forest = tree.NewForest(b.Window, b.Scene.Nets, b.Log, b.Loader.IsSlanted)
	b.Open(b.Scene.DEF.Die.Box)
	return b
}

// With returns scenetest.Tech with more rules on a layer.
func With(layer, rules string) string {
	return strings.Replace(scenetest.Tech, "END "+layer+"\n", rules+" END "+layer+"\n", 1)
}

// Open moves the window to an area, with all levels, and loads it.
func (b *Bench) Open(area geom.Rect) {
	const guard = 1000
	b.Window.Reset(window.Extent{Areas: []geom.Rect{area}, Guard: guard, High: len(b.Stack.Levels) - 1}, b.Pads.Scale.PadSide)
	b.Forest.Reset()
	b.Loader.Load()
}

// Commit takes the changes of the window into the log.
func (b *Bench) Commit() {
	b.Log.Merge(b.Forest.Changes())
	b.Log.Reindex()
}

// Items returns those of a net that are not dead.
func (b *Bench) Items(net string) (ids []int32) {
	for id := range b.Window.Items {
		if it := &b.Window.Items[id]; !it.Dead && int(it.Net) == b.Scene.FindNet(net) {
			ids = append(ids, int32(id))
		}
	}
	return ids
}

// Tree returns the tree of a net's first item.
func (b *Bench) Tree(net string) *tree.Tree { return b.Forest.Of(b.Items(net)[0]) }

// Wiring lists the wires, vias and patches of a net, in the order of their text.
func (b *Bench) Wiring(net string) string {
	var lines []string
	for _, id := range b.Items(net) {
		it := &b.Window.Items[id]
		if it.Kind > piece.Patch {
			continue
		}
		line := fmt.Sprint([...]string{"wire ", "via ", "patch "}[it.Kind], it.From, it.To)
		if it.Anchored {
			line += " anchored"
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

// Pen returns the default pen of a net on some levels.
func (b *Bench) Pen(net string, low, high int) *tech.Pen {
	pen, rules := &tech.Pen{Net: int32(b.Scene.FindNet(net)), Low: low, High: high}, tech.NewWireRules(b.Stack)
	for level := range b.Stack.Levels {
		pen.Rules = append(pen.Rules, rules.Of(nil, level, 0))
	}
	return pen
}

// Markers asks the rule engine about all the metal of the window, and some more.
func (b *Bench) Markers(more ...drc.Shape) []drc.Marker {
	for _, s := range b.Window.Shapes {
		if s.Alive {
			more = append(more, s.Metal)
		}
	}
	return b.Stack.Rules.NewChecker().Check(more, b.Scene.DEF.Die.Box)
}

// Expect fails a test unless a value prints as wanted.
func Expect(t testing.TB, what string, got any, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s:\n got %v\nwant %s", what, got, want)
	}
}
