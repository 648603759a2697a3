package plot

import (
	"io"

	"github.com/fogleman/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
)

// density is the dots of a PNG in one pixel of the layout, which keeps it sharp in print.
const density = 2

func writePNG(w io.Writer, f *figure) error {
	typeface, err := opentype.Parse(goregular.TTF)
	if err != nil {
		return err
	}
	s := newPicture(f)
	c := &pngCanvas{image: gg.NewContext(int(density*s.size.x), int(density*s.size.y)), typeface: typeface}
	s.draw(c)
	if c.err != nil {
		return c.err
	}
	return c.image.EncodePNG(w)
}

type pngCanvas struct {
	image    *gg.Context
	typeface *opentype.Font
	style    style
	err      error
}

func (c *pngCanvas) use(s style) {
	c.style = s
	c.image.SetLineWidth(density * s.width)
	if c.image.SetDash(); s.dashed {
		c.image.SetDash(6*density, 4*density)
	}
}

func (c *pngCanvas) finish() {
	if c.style.fill != 0 {
		c.image.SetColor(c.style.fill.nrgba())
		c.image.FillPreserve()
	}
	if c.style.stroke != 0 {
		c.image.SetColor(c.style.stroke.nrgba())
		c.image.StrokePreserve()
	}
	c.image.ClearPath()
}

func (c *pngCanvas) box(a, b xy) { c.polygon([]xy{a, {b.x, a.y}, b, {a.x, b.y}}) }

func (c *pngCanvas) circle(at xy, radius float64) {
	c.image.DrawRegularPolygon(20, density*at.x, density*at.y, density*radius, 0) // round enough, and far faster than curves
	c.finish()
}

func (c *pngCanvas) line(a, b xy) {
	c.image.DrawLine(density*a.x, density*a.y, density*b.x, density*b.y)
	c.finish()
}

func (c *pngCanvas) polygon(corners []xy) {
	for _, p := range corners {
		c.image.LineTo(density*p.x, density*p.y)
	}
	c.image.ClosePath()
	c.finish()
}

func (c *pngCanvas) named(_ string, draw func()) { draw() }

func (c *pngCanvas) text(at xy, text string, f face) {
	sized, err := opentype.NewFace(c.typeface, &opentype.FaceOptions{Size: f.size, DPI: 72 * density, Hinting: font.HintingNone})
	if err != nil {
		c.err = err
		return
	}
	c.image.SetFontFace(sized)
	c.image.SetColor(f.colour.nrgba())
	c.image.DrawStringAnchored(printable(text), density*at.x, density*at.y, float64(f.anchor), 0)
}
