// Flipgen writes a flip-chip design into a folder, as tech.lef and chip.def:
// octagonal bumps on a lattice of 200 um, I/O pads that are turned to face each
// edge of the die, and redistribution wiring with 45-degree stretches.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/padsnap/padsnap/geom"
)

// Lengths are microns.
const (
	dbu       = 1000
	pitch     = 200
	bumpSize  = 60
	margin    = 2 * pitch // between the array and the edge, so that the default origin fits
	wireWidth = 4
	firstLane = 42 // from the centre of a column of bumps to the nearest wire that passes it
	lanePitch = 14 // leaves the spacing between 45-degree stretches too
	padPitch  = 2 * lanePitch
	padWidth  = 24
	padHeight = 120
	pinCentre = 80  // from the edge of the die
	fanStart  = 300 // where the lanes spread to the pads, from the edge of the die
	maxSide   = 7   // no more lanes fit between two columns
)

const techLEF = `VERSION 5.8 ;
UNITS
  DATABASE MICRONS 1000 ;
END UNITS
MANUFACTURINGGRID 0.005 ;

LAYER TOPM
  TYPE ROUTING ;
  DIRECTION HORIZONTAL ;
  PITCH 8 ;
  WIDTH 4 ;
  SPACING 4 ;
END TOPM

LAYER RV
  TYPE CUT ;
  WIDTH 2 ;
  SPACING 3 ;
END RV

LAYER RDL
  TYPE ROUTING ;
  DIRECTION VERTICAL ;
  PITCH 8 ;
  WIDTH 4 ;
  SPACING 4 ;
END RDL

VIA RDLVIA DEFAULT
  LAYER TOPM ; RECT -2 -2 2 2 ;
  LAYER RV ; RECT -1 -1 1 1 ;
  LAYER RDL ; RECT -2 -2 2 2 ;
END RDLVIA

MACRO BALL
  CLASS COVER BUMP ;
  SIZE 60 BY 60 ;
  PIN PAD
    DIRECTION INOUT ;
    PORT
      LAYER RDL ; POLYGON 18 0 42 0 60 18 60 42 42 60 18 60 0 42 0 18 ;
    END
  END PAD
END BALL

MACRO IOPAD
  CLASS PAD INOUT ;
  SIZE 24 BY 120 ;
  PIN PAD
    DIRECTION INOUT ;
    PORT
      LAYER RDL ; RECT 4 60 20 100 ;
    END
  END PAD
  OBS
    LAYER TOPM ; RECT 0 0 24 120 ;
  END
END IOPAD

END LIBRARY
`

func main() {
	side := flag.Int64("side", maxSide, "a quarter of the array has `N` by N bumps, at most 7")
	flag.Parse()
	if flag.NArg() != 1 || *side < 1 || *side > maxSide {
		log.Fatal("usage: flipgen [-side N] DIR")
	}
	if err := write(flag.Arg(0), *side); err != nil {
		log.Fatal(err)
	}
}

func write(dir string, side int64) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "tech.lef"), []byte(techLEF), 0o666); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "chip.def"), []byte(chipDEF(side)), 0o666)
}

// A quarter is a quarter of the array with its pads. It is drawn as the lower
// left one, which is wired to the bottom edge, and turned about the die's centre.
type quarter struct {
	turn   geom.Orient
	centre geom.Point
}

func (q quarter) at(x, y int64) geom.Point {
	return q.turn.Apply(geom.Point{X: x, Y: y}.Sub(q.centre)).Add(q.centre)
}

// place returns the placement of a cell that has the given outline before turning.
func (q quarter) place(x, y, width, height int64) string {
	return point(geom.Bounds([]geom.Point{q.at(x, y), q.at(x+width, y+height)}).Min) + " " + q.turn.String()
}

func (q quarter) wire(x0, y0, x1, y1 int64) string {
	return fmt.Sprintf("RDL %d + SHAPE IOWIRE %s %s", wireWidth*dbu, point(q.at(x0, y0)), point(q.at(x1, y1)))
}

// route leaves the bump at (x, y) at 45 degrees, follows its lane down, and fans out to its pad.
func (q quarter) route(x, y, lane, pad int64) string {
	fanEnd := fanStart - max(pad-lane, lane-pad)
	wires := []string{q.wire(x, y, lane, y-(lane-x)), q.wire(lane, y-(lane-x), lane, fanStart)}
	if pad != lane {
		wires = append(wires, q.wire(lane, fanStart, pad, fanEnd))
	}
	return strings.Join(append(wires, q.wire(pad, fanEnd, pad, pinCentre)), "\n    NEW ")
}

func point(p geom.Point) string { return fmt.Sprintf("( %d %d )", p.X*dbu, p.Y*dbu) }

func chipDEF(side int64) string {
	half := margin + side*pitch
	var components, pins, nets []string
	for _, turn := range []geom.Orient{geom.N, geom.W, geom.S, geom.E} {
		q := quarter{turn, geom.Point{X: half, Y: half}}
		for i := range side * side {
			column, row, n := i/side, i%side, len(nets)
			x, y := margin+pitch/2+column*pitch, margin+pitch/2+row*pitch
			lane := x + firstLane + row*lanePitch
			pad := lane + (row-maxSide/2)*(padPitch-lanePitch)
			components = append(components,
				fmt.Sprintf("ball_%d BALL + FIXED %s", n, q.place(x-bumpSize/2, y-bumpSize/2, bumpSize, bumpSize)),
				fmt.Sprintf("io_%d IOPAD + FIXED %s", n, q.place(pad-padWidth/2, 0, padWidth, padHeight)))
			pins = append(pins, fmt.Sprintf("io[%d] + NET io[%[1]d] + SPECIAL + DIRECTION INOUT + USE SIGNAL\n"+
				"    + LAYER RDL ( -10000 -10000 ) ( 10000 10000 ) + FIXED %s N", n, point(q.at(x, y))))
			nets = append(nets, fmt.Sprintf("io[%d] ( PIN io[%[1]d] ) ( ball_%[1]d PAD ) ( io_%[1]d PAD ) + USE SIGNAL\n    + ROUTED %s", n, q.route(x, y, lane, pad)))
		}
	}
	return "VERSION 5.8 ;\nDIVIDERCHAR \"/\" ;\nBUSBITCHARS \"[]\" ;\nDESIGN flipchip ;\nUNITS DISTANCE MICRONS 1000 ;\n" +
		"DIEAREA ( 0 0 ) " + point(geom.Point{X: 2 * half, Y: 2 * half}) + " ;\n" +
		section("COMPONENTS", components) + section("PINS", pins) + section("SPECIALNETS", nets) + "END DESIGN\n"
}

func section(name string, entries []string) string {
	return fmt.Sprintf("%s %d ;\n  - %s ;\nEND %[1]s\n", name, len(entries), strings.Join(entries, " ;\n  - "))
}
