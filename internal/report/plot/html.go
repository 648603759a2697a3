package plot

import (
	_ "embed" // for the page and its scripts
	"encoding/json"
	"html"
	"io"
	"strings"
)

var (
	//go:embed page/page.html
	pageHTML string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/data.js
	dataScript string
	//go:embed page/view.js
	viewScript string
	//go:embed page/draw.js
	drawScript string
	//go:embed page/wiring.js
	wiringScript string
	//go:embed page/problems.js
	problemsScript string
	//go:embed page/search.js
	searchScript string
	//go:embed page/controls.js
	controlsScript string
)

func writeHTML(w io.Writer, f *figure) error {
	legend := newSVG(xy{legendWidth, f.legendHeight() - 16})
	f.drawLegend(legend, xy{0, 4})
	verdict := "unclean"
	if f.Verdict.Clean {
		verdict = "clean"
	}
	var notes strings.Builder
	for _, note := range f.Verdict.Notes {
		notes.WriteString("<li>" + asHTML(note) + "</li>")
	}
	head, rest, _ := strings.Cut(pageHTML, "{{data}}")
	middle, tail, _ := strings.Cut(rest, "{{wiring}}")
	slots := strings.NewReplacer(
		"{{title}}", asHTML(f.Title),
		"{{summary}}", asHTML(f.summary),
		"{{verdict}}", asHTML(f.Verdict.Text),
		"{{verdict-class}}", verdict,
		"{{notes}}", notes.String(),
		"{{legend}}", string(legend.close()),
		"{{style}}", pageStyle,
		"{{script}}", dataScript+viewScript+drawScript+wiringScript+problemsScript+searchScript+controlsScript,
	)
	data := f.pageData()
	encoded, err := json.Marshal(data) // escapes <, so no name can end the script element
	if err != nil {
		return err
	}
	for _, part := range [][]byte{[]byte(slots.Replace(head)), encoded, []byte(middle), data.wiring, []byte(slots.Replace(tail))} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

func asHTML(text string) string { return html.EscapeString(printable(text)) }
