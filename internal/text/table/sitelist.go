package table

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// The columns of siteListSchema.
const (
	siteX = 1 + iota
	siteY
	siteCell
	siteNet
)

var siteListSchema = &schema{
	columns: []column{
		{slices.DeleteFunc(slices.Clone(nameColumn.titles), func(title string) bool { return title == "net" }), name, true},
		pointColumns[siteX], pointColumns[siteY],
		{[]string{"cell", "macro", "master", "bumpcelltype"}, name, true},
		{[]string{"net", "netname"}, name, true},
	},
	shapes: [][]int{{siteX, siteY}, {0, siteX, siteY}, {0, siteCell, siteX, siteY, unused, siteNet}},
	usage:  pointSchema.usage,
	totals: true,
}

// A Site is a row of a list of sites, or of a bump map.
type Site struct {
	At              geom.Point // in database units
	Name, Cell, Net string     // empty if the row names none
}

// ReadSiteList reads the sites of a design, from a table or a bump map in
// microns. The list is never nil.
func ReadSiteList(path string, scale decimal.Scale) (sites []Site, warnings []string, err error) {
	r := Reader{Unit: new(decimal.Unit)}
	sites = []Site{}
	err = r.read(path, siteListSchema, func(t *table) error {
		x, y, err := t.lengths(siteX)
		if err != nil {
			return err
		}
		site := Site{Name: unlessDash(t.name(0)), Cell: unlessDash(t.name(siteCell)), Net: unlessDash(t.name(siteNet))}
		if site.At.X, err = scale.Units(x); err == nil {
			site.At.Y, err = scale.Units(y)
		}
		sites = append(sites, site)
		return err
	})
	if err == nil && len(sites) == 0 {
		r.Warnings = append(r.Warnings, path+" has no sites")
	}
	return sites, r.Warnings, err
}

// unlessDash reads the - with which a bump map leaves a field out.
func unlessDash(field string) string {
	if field == "-" {
		return ""
	}
	return field
}
