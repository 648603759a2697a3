// Package wire changes the wiring of a design to suit terminals that move. It
// keeps the wiring, removes what is affected, or has package route mend it and
// package verify check the outcome.
package wire

import (
	"context"
	"fmt"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A Mode says what happens to the wiring.
type Mode string

// The modes, as --wires names them.
const (
	Repair  Mode = "repair"
	Unroute Mode = "unroute"
	Keep    Mode = "keep"
)

type (
	// A Terminal is a via, a component or a port, and its move.
	Terminal = scene.Terminal
	// A Via is the via that a terminal is.
	Via = scene.OldVia
)

// Options tune Mend.
type Options struct {
	Mode      Mode
	BondLayer int
	Threads   int                // zero stands for all cores; the result does not depend on it
	Progress  func(done float64) // may be nil

	// MayTrade, if not nil, reports whether two terminals may swap their
	// present sites. One goroutine calls it.
	MayTrade func(a, b int, siteA, siteB geom.Point) bool
}

// A Result is what Mend did.
type Result struct {
	Sites         []geom.Point // where each terminal ends; only trades make it differ from To
	NetsToReroute []string     // sorted, and never nil
	Warnings      []string

	NetsRepaired, Trades       int
	ViasAdded, ViasRemoved     int
	LengthAdded, LengthRemoved int64
}

// A mender is one run of Mend.
type mender struct {
	*scene.Scene
	Result
	editor *def.Editor
}

// Mend moves the via terminals and changes the wiring, through editor. It needs
// all terminals, also those that stay. Components and ports are the caller's to move.
func Mend(ctx context.Context, d *design.Design, editor *def.Editor, terminals []Terminal, options Options) (*Result, error) {
	m := &mender{Scene: scene.New(d, terminals, options.BondLayer, options.Threads), editor: editor}
	m.Old()
	m.Sites, m.NetsToReroute = make([]geom.Point, len(terminals)), []string{}
	for i := range terminals {
		m.Sites[i] = terminals[i].To
	}
	var err error
	switch {
	case options.Mode == Keep:
		err = m.keep(ctx)
	case options.Mode == Repair && m.routable():
		err = m.repair(ctx, options)
	default:
		err = m.unroute(ctx)
	}
	if err != nil {
		return nil, err
	}
	slices.Sort(m.NetsToReroute)
	m.NetsToReroute = slices.Compact(m.NetsToReroute)
	return &m.Result, nil
}

func (m *mender) moveVias(net int) {
	for _, i := range m.Nets[net].Terminals {
		if t := &m.Terminals[i]; t.Via != nil {
			m.editor.MoveVia(t.Nets[0], t.Via.Element, t.Via.Offset, t.Via.Offset.Add(m.Sites[i].Sub(t.From)))
		}
	}
}

func (m *mender) list(net int) { m.NetsToReroute = append(m.NetsToReroute, m.Nets[net].Name()) }

func (m *mender) warnf(format string, args ...any) {
	m.Warnings = append(m.Warnings, fmt.Sprintf(format, args...))
}

// place returns p in microns, for a message.
func (m *mender) place(p geom.Point) string {
	scale := decimal.Scale(m.DBU)
	return fmt.Sprintf("(%s, %s)", scale.Format(p.X), scale.Format(p.Y))
}
