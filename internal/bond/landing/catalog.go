// Package landing finds the least legal shape of the metal at a terminal. The cut stands on its
// site, wherever the tracks are. Rules hold on merged metal, so a rectangle that covers the
// terminal's own pad can be centred on a track, or have a width of the table, where that pad does not.
package landing

import (
	"encoding/binary"
	"strconv"
	"sync"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
)

// A Catalog works out the landings of each kind of terminal once. Goroutines may share it.
type Catalog struct {
	design  *design.Design
	rules   *drc.Rules
	waivers drc.Waivers

	mutex sync.Mutex
	kinds map[string][]*Pad
	key   []byte
}

// NewCatalog returns an empty catalog. No landing is grown for a rule that is waived.
func NewCatalog(d *design.Design, rules *drc.Rules, waivers drc.Waivers) *Catalog {
	return &Catalog{design: d, rules: rules, waivers: waivers, kinds: map[string][]*Pad{}}
}

// Of returns a pad for each routing layer of a terminal, given its metal and cuts about its site. The
// shapes of a cell or a pin are taken as legal, and are grown only where no track leads into them.
func (c *Catalog) Of(shapes []design.Shape, isVia bool) []*Pad {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.spell(shapes, isVia)
	known, found := c.kinds[string(c.key)]
	if found {
		return known
	}
	for index, layer := range c.design.Layers {
		box, drawn := design.BoxOn(shapes, index)
		if drawn && layer.Routing && layer.Width > 0 {
			known = append(known, c.newPad(shapes, index, box, isVia))
		}
	}
	c.kinds[string(c.key)] = known
	return known
}

func (c *Catalog) spell(shapes []design.Shape, isVia bool) {
	c.key = strconv.AppendBool(c.key[:0], isVia)
	add := func(numbers ...int64) {
		for _, n := range numbers {
			c.key = binary.AppendVarint(c.key, n)
		}
	}
	for _, s := range shapes {
		add(int64(s.Layer), s.Box.Min.X, s.Box.Min.Y, s.Box.Max.X, s.Box.Max.Y, int64(len(s.Poly)))
		for _, corner := range s.Poly {
			add(corner.X, corner.Y)
		}
	}
}
