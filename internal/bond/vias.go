package bond

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
)

// maxCopies stops a small file of via arrays from filling the memory.
const maxCopies = 1 << 20

func (s *Set) findVias(ctx context.Context, selection Selection) error {
	d := s.Design
	if len(d.UndefinedVias) > 0 {
		return fmt.Errorf("%s uses %s, which neither it nor a LEF defines; an undefined via might be a terminal, so add its LEF with --lef",
			d.DEF.Path, design.Some("via", d.UndefinedVias))
	}
	wanted, err := s.chooseVias(selection)
	if err != nil {
		return err
	}
	parts, err := gather(ctx, len(d.DEF.Nets), func() func([]viaElement, int) []viaElement {
		decoder := d.DEF.NewDecoder()
		return func(list []viaElement, i int) []viaElement {
			return appendViaElements(list, decoder, &d.DEF.Nets[i], wanted)
		}
	})
	if err != nil {
		return err
	}
	elements := slices.Concat(parts...)
	count := lo.SumBy(elements, func(e viaElement) int { return int(e.Rows) * int(e.Columns) })
	if count == 0 {
		return noTerminals("NETS has no such via with a cut on %s", d.Layers[s.Layer].Name)
	}
	if count-len(elements) > maxCopies {
		return fmt.Errorf("%s: via arrays make %d terminals on %s, and the limit is %d", d.DEF.Path, count, d.Layers[s.Layer].Name, maxCopies)
	}
	s.Terminals = make([]Terminal, 0, count)
	for _, e := range elements {
		s.addVias(e)
	}
	return nil
}

// chooseVias sets the bond layer, and returns by def.ViaID which vias are terminals.
func (s *Set) chooseVias(selection Selection) (wanted []bool, err error) {
	d := s.Design
	wanted = slices.Repeat([]bool{true}, len(d.DEF.ViaNames))
	if selection.Vias != nil {
		wanted = s.matching("--via", selection.Vias, d.DEF.ViaNames)
	}
	if selection.ViaLayer == "" {
		s.Layer, err = s.cutLayerOf(wanted, "--via "+strings.Join(selection.Vias, " "))
	} else if s.Layer, err = s.layerNamed("--via-layer", selection.ViaLayer); err == nil && d.Layers[s.Layer].Routing {
		err = noTerminals("--via-layer %s: that is a routing layer, and vias are chosen by their cut layer", selection.ViaLayer)
	}
	for id := range wanted {
		wanted[id] = wanted[id] && d.ViaOf(def.ViaID(id)).Has(s.Layer)
	}
	return wanted, err
}

// cutLayerOf returns the one cut layer of those wanted vias that are used in NETS.
func (s *Set) cutLayerOf(wanted []bool, flag string) (int, error) {
	d := s.Design
	var layers []int
	for i := range d.DEF.Nets {
		for _, id := range lo.FromPtr(d.DEF.Nets[i].Wiring).Vias {
			if cut := d.ViaOf(id).Cut; wanted[id] && cut != design.NoLayer && !slices.Contains(layers, cut) {
				layers = append(layers, cut)
			}
		}
	}
	switch slices.Sort(layers); len(layers) {
	case 0:
		return design.NoLayer, noTerminals("%s matches no via with a cut in NETS", flag)
	case 1:
		return layers[0], nil
	}
	names := lo.Map(layers, func(layer, _ int) string { return d.Layers[layer].Name })
	return design.NoLayer, fmt.Errorf("%s matches vias on %s; add --via-layer to choose the bond layer", flag, design.Some("cut layer", names))
}

// A viaElement is a via, or an array of them, in a net.
type viaElement struct {
	*def.Element
	net *def.Net
}

func appendViaElements(list []viaElement, decoder *def.Decoder, net *def.Net, wanted []bool) []viaElement {
	if net.Wiring == nil || !slices.ContainsFunc(net.Wiring.Vias, func(id def.ViaID) bool { return wanted[id] }) {
		return list
	}
	for path := range decoder.Paths(net) {
		for i := range path.Elements {
			if e := &path.Elements[i]; e.Kind == def.ViaElement && wanted[e.Via] {
				list = append(list, viaElement{new(*e), net})
			}
		}
	}
	return list
}

func (s *Set) addVias(e viaElement) {
	definition := s.Design.ViaOf(e.Via)
	cut, _ := design.BoxOn(definition.Shapes, s.Layer)
	for origin := range e.Origins {
		via := &PlacedVia{e.ID, definition, design.Transform{Orient: e.Orient, Offset: origin}}
		s.Terminals = append(s.Terminals, Terminal{
			Cell: definition.Name, At: via.Rect(cut).Center(), Nets: []*def.Net{e.net}, Via: via,
			owner: e.net.Name, netNames: []string{e.net.Name},
		})
	}
}
