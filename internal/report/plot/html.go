package plot

import (
	"embed"
	"encoding/json"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/samber/lo"
)

//go:embed page/*.html page/*.css page/*.js
var pageFiles embed.FS

// scripts share one scope, and run in this order.
var scripts = []string{"data", "words", "view", "draw", "wiring", "list", "problems", "search", "selection", "switches", "controls"}

func pageFile(name string) string { return string(lo.Must(pageFiles.ReadFile("page/" + name))) }

// pageText fills page.html, which escapes all of it that is a string.
type pageText struct {
	*Scene
	Summary       string
	Cautions      []string
	LyingDies     []string // those whose coordinates are not the map's
	Legends       [2]template.HTML
	Style         template.CSS
	Script, Block template.JS
}

const mostDiesNamed = 3

// blockSlot stands in the filled template for each large block of data, which is written without a copy.
const blockSlot = "<block>"

func writeHTML(w io.Writer, f *figure) error {
	data := f.pageData()
	encoded, err := json.Marshal(data) // escapes <, so no name can end the script element
	if err != nil {
		return err
	}
	otherNets, err := json.Marshal(data.otherNets)
	if err != nil {
		return err
	}
	page, err := f.fillPage(data.trimmed)
	if err != nil {
		return err
	}
	blocks := [][]byte{encoded, otherNets, data.wiring, nil}
	for i, text := range strings.Split(page, blockSlot) {
		if _, err := io.WriteString(w, text); err != nil {
			return err
		}
		if _, err := w.Write(blocks[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *figure) fillPage(trimmed []string) (string, error) {
	scene := *f.Scene
	scene.LeftOut = slices.Concat(scene.LeftOut, trimmed)
	text := pageText{
		Scene: &scene, Summary: f.summary, Cautions: scene.cautions(), Legends: f.pageLegends(),
		Style: template.CSS(pageFile("page.css")), Block: blockSlot,
	}
	for _, name := range scripts {
		text.Script += template.JS(pageFile(name + ".js"))
	}
	for i, die := range f.Dies {
		if how := die.Frame.words(); how != "" {
			text.LyingDies = append(text.LyingDies, printable(f.dieName(i))+" is "+how)
		}
	}
	if len(text.LyingDies) > mostDiesNamed {
		text.LyingDies = []string{counted(len(text.LyingDies), "die") + " are shifted, mirrored or turned, as the legend says"}
	}
	page, err := template.New("page").Funcs(template.FuncMap{"text": printableLines}).Parse(pageFile("page.html"))
	if err != nil {
		return "", err
	}
	var filled strings.Builder
	err = page.Execute(&filled, text)
	return filled.String(), err
}

// pageLegends returns the legend in the light theme and in the dark one.
func (f *figure) pageLegends() [2]template.HTML {
	keys := append(f.keys(), key{len(f.remarks) > 0, "remark", len(f.remarks), remarkSymbol})
	size := xy{legendWidth, f.drawLegend(newSVG(xy{}), xy{}, keys) - 16}
	light, dark := newSVG(size), newSVG(size)
	f.drawLegend(light, xy{0, 4}, keys)
	f.drawLegend(darkCanvas{dark}, xy{0, 4}, keys)
	return [...]template.HTML{template.HTML(light.close()), template.HTML(dark.close())}
}

func printableLines(text string) string {
	return strings.Join(lo.Map(strings.Split(text, "\n"), func(line string, _ int) string { return printable(line) }), "\n")
}
