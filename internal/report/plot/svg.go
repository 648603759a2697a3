package plot

import (
	"bytes"
	"fmt"
	"html"
	"io"
)

func writeSVG(w io.Writer, f *figure) error {
	s := newPicture(f)
	c := newSVG(s.size)
	s.draw(c)
	_, err := w.Write(c.close())
	return err
}

// An svgCanvas keeps a group open for the style in use.
type svgCanvas struct{ bytes.Buffer }

func newSVG(size xy) *svgCanvas {
	c := &svgCanvas{}
	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0[1]f" height="%.0[2]f" viewBox="0 0 %.0[1]f %.0[2]f"`, size.x, size.y)
	c.WriteString(` font-family="Helvetica, Arial, sans-serif" stroke-linecap="round">` + "\n<g>\n")
	return c
}

func (c *svgCanvas) close() []byte {
	c.WriteString("</g>\n</svg>\n")
	return c.Bytes()
}

func (c *svgCanvas) use(s style) {
	fmt.Fprintf(c, "</g>\n<g %s %s stroke-width=\"%.2f\"", paint("fill", s.fill), paint("stroke", s.stroke), s.width)
	if s.dashed {
		c.WriteString(` stroke-dasharray="6 4"`)
	}
	c.WriteString(">\n")
}

// paint keeps the opacity apart, for readers of SVG 1.1.
func paint(what string, c colour) string {
	switch {
	case c == 0:
		return what + `="none"`
	case c&0xff == 0xff:
		return fmt.Sprintf(`%s="#%06x"`, what, uint32(c>>8))
	}
	return fmt.Sprintf(`%s %s-opacity="%.2f"`, paint(what, c|0xff), what, float64(c&0xff)/0xff)
}

func (c *svgCanvas) box(a, b xy) {
	fmt.Fprintf(c, "<path d=\"M%.1f %.1fH%.1fV%.1fH%.1[1]fz\"/>\n", a.x, a.y, b.x, b.y)
}

func (c *svgCanvas) circle(at xy, radius float64) {
	fmt.Fprintf(c, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"/>\n", at.x, at.y, radius)
}

func (c *svgCanvas) line(a, b xy) {
	fmt.Fprintf(c, "<path d=\"M%.1f %.1fL%.1f %.1f\"/>\n", a.x, a.y, b.x, b.y)
}

func (c *svgCanvas) polygon(corners []xy) {
	c.WriteString(`<path d="M`)
	for _, p := range corners {
		fmt.Fprintf(c, "%.1f %.1f ", p.x, p.y)
	}
	c.WriteString("z\"/>\n")
}

func (c *svgCanvas) named(name string, draw func()) {
	fmt.Fprintf(c, "</g>\n<g><title>%s</title>\n<g>\n", html.EscapeString(printable(name)))
	draw()
	c.WriteString("</g>\n")
}

func (c *svgCanvas) text(at xy, text string, f face) {
	fmt.Fprintf(c, "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.0f\" text-anchor=\"%s\" %s fill-opacity=\"1\" stroke=\"none\">%s</text>\n",
		at.x, at.y, f.size, [...]string{"start", "middle", "end"}[int(2*f.anchor)], paint("fill", f.colour), html.EscapeString(printable(text)))
}
