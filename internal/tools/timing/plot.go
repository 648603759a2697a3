package main

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// plot draws seconds against n on logarithmic axes, with a linear slope to compare.
func plot(counts []int, all []series) []byte {
	const left, top, width, height = 70, 20, 520, 360
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range all {
		low, high = min(low, math.Floor(math.Log10(slices.Min(s.seconds)))), max(high, math.Ceil(math.Log10(slices.Max(s.seconds))))
	}
	first, last := float64(counts[0]), float64(counts[len(counts)-1])
	x := func(n float64) float64 { return left + width*math.Log(n/first)/math.Log(last/first) }
	y := func(seconds float64) float64 { return top + height*(high-math.Log10(seconds))/(high-low) }

	var svg bytes.Buffer
	line := func(x0, y0, x1, y1 float64, style string) {
		fmt.Fprintf(&svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x0, y0, x1, y1, style)
	}
	text := func(x, y float64, anchor, words string) {
		fmt.Fprintf(&svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=%q>%s</text>\n", x, y+4, anchor, words)
	}
	legend := func(k int, style, name string) {
		line(left+width+25, top+10+20*float64(k), left+width+50, top+10+20*float64(k), style)
		text(left+width+56, top+10+20*float64(k), "start", name)
	}
	svg.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 430" font-family="sans-serif" font-size="13">` + "\n")
	svg.WriteString(`<rect width="720" height="430" fill="white"/>` + "\n")
	for power := low; power <= high; power++ {
		seconds := math.Pow(10, power)
		line(left, y(seconds), left+width, y(seconds), `stroke="#ddd"`)
		text(left-8, y(seconds), "end", fmt.Sprintf("%.3g s", seconds))
	}
	for _, n := range counts {
		line(x(float64(n)), top, x(float64(n)), top+height, `stroke="#ddd"`)
		text(x(float64(n)), top+height+14, "middle", fmt.Sprint(n))
	}
	text(left+width/2, top+height+36, "middle", "terminals")
	colours := []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#000"}
	for k, s := range all {
		style := fmt.Sprintf(`stroke=%q stroke-width="2" stroke-dasharray="6 %d"`, colours[k%len(colours)], k/len(colours)*4)
		for i := 1; i < len(counts); i++ {
			line(x(float64(counts[i-1])), y(s.seconds[i-1]), x(float64(counts[i])), y(s.seconds[i]), style)
		}
		legend(k, style, s.family)
	}
	const dotted = `stroke="#777" stroke-dasharray="2 3"`
	floor := math.Pow(10, low)
	line(x(first), y(floor), x(last), y(floor*last/first), dotted)
	legend(len(all), dotted, "linear")
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}
