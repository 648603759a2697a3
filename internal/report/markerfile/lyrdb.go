package markerfile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"
)

// These types mirror the elements of a KLayout report database.
type (
	database struct {
		XMLName     xml.Name   `xml:"report-database"`
		Description string     `xml:"description"`
		Generator   string     `xml:"generator"`
		TopCell     string     `xml:"top-cell"`
		Categories  []category `xml:"categories>category"`
		Cell        string     `xml:"cells>cell>name"`
		Items       []item     `xml:"items>item"`
	}
	category struct {
		Name       string     `xml:"name"`
		Categories []category `xml:"categories>category"`
	}
	item struct {
		Category     string   `xml:"category"`
		Cell         string   `xml:"cell"`
		Visited      bool     `xml:"visited"`
		Multiplicity int      `xml:"multiplicity"`
		Values       []string `xml:"values>value"`
	}
)

// writeDatabase gives each rule a category, with one below it for each layer.
func (f File) writeDatabase(w io.Writer) error {
	cell := cmp.Or(f.Design, "TOP")
	db := database{Description: "Design rule violations", Generator: "padsnap", TopCell: cell, Cell: cell}
	for _, m := range f.Markers {
		findOrAdd(&findOrAdd(&db.Categories, m.Rule).Categories, m.Layer)
		x0, y0, x1, y1 := f.microns(m)
		values := []string{fmt.Sprintf("box: (%s,%s;%s,%s)", x0, y0, x1, y1)}
		for _, net := range m.Nets {
			values = append(values, "text: "+quote(net))
		}
		db.Items = append(db.Items, item{Category: quote(m.Rule) + "." + quote(m.Layer), Cell: cell, Multiplicity: 1, Values: values})
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", " ")
	if err := encoder.Encode(db); err != nil {
		return err
	}
	_, err := io.WriteString(w, "\n")
	return err
}

func findOrAdd(list *[]category, name string) *category {
	at := slices.IndexFunc(*list, func(c category) bool { return c.Name == name })
	if at < 0 {
		at, *list = len(*list), append(*list, category{Name: name})
	}
	return &(*list)[at]
}

var escapes = strings.NewReplacer(`\`, `\\`, `'`, `\'`)

// quote writes a string as KLayout does within a value or a path of categories.
func quote(text string) string { return "'" + escapes.Replace(text) + "'" }
