package plot

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A canvas is drawn on in pixels, from the top left.
type canvas interface {
	// use sets the style of the shapes that follow.
	use(style)
	box(topLeft, bottomRight xy)
	circle(centre xy, radius float64)
	line(from, to xy)
	polygon(corners []xy)
	// text stands on a baseline through at.
	text(at xy, text string, face face)
	// named gives what draw draws a tooltip, if the format has them.
	named(name string, draw func())
}

type xy struct{ x, y float64 }

func (p xy) plus(dx, dy float64) xy { return xy{p.x + dx, p.y + dy} }

func square(c canvas, centre, half xy) {
	c.box(centre.plus(-half.x, -half.y), centre.plus(half.x, half.y))
}

func diamond(c canvas, centre xy, radius float64) {
	c.polygon([]xy{centre.plus(-radius, 0), centre.plus(0, -radius), centre.plus(radius, 0), centre.plus(0, radius)})
}

// A style leaves out the fill or the stroke if its colour is zero.
type style struct {
	fill, stroke colour
	width        float64
	dashed       bool
}

type face struct {
	size   float64
	colour colour
	anchor anchor
}

// An anchor is the share of a text that lies left of its place.
type anchor float64

const (
	left   anchor = 0
	middle anchor = 0.5
	right  anchor = 1
)

// A colour is 0xRRGGBBAA.
type colour uint32

const (
	paper         colour = 0xffffffff
	ink           colour = 0x1f2933ff
	faintInk      colour = 0x616e7cff
	ruleColour    colour = 0xcbd2d9ff
	dieColour     colour = 0xf7f9fbff
	siteColour    colour = 0xb4bdc7ff
	blockedColour colour = 0xc9b99a66
	blockedEdge   colour = 0xb5a27dff
	beforeColour  colour = 0x52606dff
	stillColour   colour = 0x8fa89aff
	fixedColour   colour = 0x323f4bff
	mateBlocked   colour = 0x8fcfc655
	cleanColour   colour = 0x137a3fff
	markerColour  colour = 0xc81e1eff
	leftColour    colour = 0xffb400ff
	addedColour   colour = 0x12a150ff
	removedColour colour = 0xe5484dff
	grownColour   colour = 0xd6409fff
	keptColour    colour = 0x9aa5b1ff
	dummyColour   colour = 0x7f93ab66
	remarkColour  colour = 0x0b72c4ff
	warningColour colour = 0xa15c00ff
)

var (
	// ramp runs from short moves to long ones.
	ramp        = [...]colour{0x4fb3d1ff, 0x3b7dd1ff, 0x6a4cc0ff, 0xb02f96ff, 0xe8301fff}
	kindColours = [...]colour{0xe69500ff, 0xd62828ff, 0x7b3fc4ff, 0x0b72c4ff, 0xd6409fff, 0x7a4a1eff}
	// mateEdges are for the dies after the first.
	mateEdges = [...]colour{0x2a9d8fff, 0x9b51e0ff, 0xc46a00ff, 0x2f6fdeff, 0xb02f96ff}
	// layerColours differ most between neighbours, and last for seven metals and their cuts.
	layerColours = [...]colour{
		0x2f6fdeff, 0x1b2f6bff, 0xe0484dff, 0x7d1a3cff, 0x23a455ff, 0x14532dff, 0xe69500ff,
		0x7a4a1eff, 0x9b51e0ff, 0x4c1d95ff, 0x14b0c4ff, 0x0f5560ff, 0xe056b0ff, 0x556b00ff,
	}
)

// rampColour returns the colour at a share of the way along the ramp.
func rampColour(share float64) colour {
	at := share * float64(len(ramp)-1)
	first := min(int(at), len(ramp)-2)
	return mix(ramp[first], ramp[first+1], at-float64(first))
}

// mix returns the colour at a share of the way from one to another.
func mix(from, to colour, share float64) (mixed colour) {
	for shift := 0; shift < 32; shift += 8 {
		a, b := float64(from>>shift&0xff), float64(to>>shift&0xff)
		mixed |= colour(a+(b-a)*share) << shift
	}
	return mixed
}

func layerColour(index int) colour { return layerColours[index%len(layerColours)] }

func edgeColour(die int) colour {
	if die == 0 {
		return faintInk
	}
	return mateEdges[(die-1)%len(mateEdges)]
}

func (c colour) withAlpha(alpha uint8) colour { return c&^0xff | colour(alpha) }

func (c colour) nrgba() color.NRGBA {
	return color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
}

// MarshalText gives the colour as CSS has it.
func (c colour) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "#%08x", uint32(c)), nil }

// printable returns a user's text without what XML or a font cannot hold.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, textfile.UTF8(text))
}
