package bond

import (
	"context"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// maxCopies stops a small file of via arrays from filling the memory.
const maxCopies = 1 << 20

func (s *Set) findVias(ctx context.Context, selection Selection) error {
	d := s.Design
	if len(d.UndefinedVias) > 0 {
		return diag.New("via-undefined", diag.Fields{"path": d.DEF.Path, "vias": design.Some("via", d.UndefinedVias)})
	}
	wanted, err := s.chooseVias(selection)
	if err != nil {
		return err
	}
	elements, err := s.viaElements(ctx, d.DEF.Nets, wanted)
	if err != nil {
		return err
	}
	special, err := s.viaElements(ctx, d.DEF.SpecialNets, wanted)
	if err != nil {
		return err
	}
	layers := strings.Join(lo.Map(s.BondLayers, func(layer, _ int) string { return s.layerName(layer) }), " or ")
	if all := slices.Concat(elements, special); countVias(all)-len(all) <= maxCopies || selection.MovePower {
		elements = all
	} else if len(special) > 0 {
		s.warn(diag.New("too-many-special-vias", diag.Fields{"count": countVias(special), "layers": layers}))
	}
	count := countVias(elements)
	if count == 0 {
		return diag.New("no-via-on-layer", diag.Fields{"cause": ErrNoTerminals, "layers": layers})
	}
	if count-len(elements) > maxCopies {
		return diag.New("too-many-terminals", diag.Fields{"path": d.DEF.Path, "count": count, "layers": layers, "limit": maxCopies})
	}
	s.addVias(elements, count)
	if len(s.BondLayers) > 1 {
		s.joinStacks()
	}
	return s.warnOfHalfStacks(ctx)
}

// chooseVias sets the bond layers, and returns by def.ViaID which vias are terminals.
func (s *Set) chooseVias(selection Selection) (wanted []bool, err error) {
	d := s.Design
	wanted = slices.Repeat([]bool{true}, len(d.DEF.ViaNames))
	if selection.Vias != nil {
		wanted = s.matching("via", selection.Vias, d.DEF.ViaNames)
		// The next run must find the terminals that this one writes.
		if id := slices.Index(d.DEF.ViaNames, selection.BondVia); id >= 0 {
			wanted[id] = true
		}
	}
	if selection.ViaLayers == nil {
		s.BondLayers, err = s.cutLayerOf(wanted, strings.Join(selection.Vias, " "))
	} else {
		s.BondLayers, err = s.cutLayersNamed(selection.ViaLayers)
	}
	if err != nil {
		return nil, err
	}
	s.Layer = s.BondLayers[0]
	for id := range wanted {
		wanted[id] = wanted[id] && slices.ContainsFunc(s.BondLayers, d.ViaOf(def.ViaID(id)).Has)
	}
	return wanted, nil
}

func (s *Set) cutLayersNamed(names []string) (layers []int, err error) {
	for _, name := range names {
		layer, err := s.layerNamed("via-layer", name)
		if err != nil {
			return nil, err
		} else if s.Design.Layers[layer].Routing {
			return nil, diag.New("via-layer-is-metal", diag.Fields{"cause": ErrNoTerminals, "layer": name})
		}
		layers = append(layers, layer)
	}
	slices.Sort(layers)
	return slices.Compact(layers), nil
}

// cutLayerOf returns the one cut layer of those wanted vias that are used in NETS, or else in SPECIALNETS.
func (s *Set) cutLayerOf(wanted []bool, patterns string) (layers []int, err error) {
	d := s.Design
	for _, section := range [...][]def.Net{d.DEF.Nets, d.DEF.SpecialNets} {
		for i := range section {
			for _, id := range lo.FromPtr(section[i].Wiring).Vias {
				if cut := d.ViaOf(id).Cut; wanted[id] && cut != design.NoLayer && !slices.Contains(layers, cut) {
					layers = append(layers, cut)
				}
			}
		}
		slices.Sort(layers)
		if len(layers) == 1 {
			return layers, nil
		} else if len(layers) > 1 {
			names := lo.Map(layers, func(layer, _ int) string { return s.layerName(layer) })
			return nil, diag.New("vias-on-several-layers", diag.Fields{"patterns": patterns, "layers": design.Some("cut layer", names)})
		}
	}
	return nil, diag.New("via-unmatched", diag.Fields{"cause": ErrNoTerminals, "patterns": patterns})
}

// A viaElement is a via, or an array of them, in a net.
type viaElement struct {
	*def.Element
	entry *def.Net
}

func countVias(elements []viaElement) int {
	return lo.SumBy(elements, func(e viaElement) int { return int(e.Rows) * int(e.Columns) })
}

func (s *Set) viaElements(ctx context.Context, section []def.Net, wanted []bool) ([]viaElement, error) {
	return gather(ctx, s.threads, len(section), func() func([]viaElement, int) []viaElement {
		decoder := s.Design.DEF.NewDecoder()
		return func(list []viaElement, i int) []viaElement {
			entry := &section[i]
			if entry.Wiring == nil || !slices.ContainsFunc(entry.Wiring.Vias, func(id def.ViaID) bool { return wanted[id] }) {
				return list
			}
			for path := range decoder.Paths(entry) {
				for k := range path.Elements {
					if e := &path.Elements[k]; e.Kind == def.ViaElement && wanted[e.Via] {
						list = append(list, viaElement{new(*e), entry})
					}
				}
			}
			return list
		}
	})
}

func (s *Set) addVias(elements []viaElement, count int) {
	s.Terminals = make([]Terminal, 0, count)
	vias := make([]PlacedVia, 0, count)
	for _, e := range elements {
		nets := []int32{int32(s.Index.NetOf(e.entry))}
		name := s.netName(nets[0])
		for origin := range e.Origins {
			definition, n := s.Design.ViaOf(e.Via), len(vias)
			via := PlacedVia{e.entry, e.ID, definition, design.Transform{Orient: e.Orient, Offset: origin}, definition, origin}
			vias = append(vias, via)
			s.Terminals = append(s.Terminals, Terminal{
				Net: name, Cell: via.Definition.Name, At: s.cutOf(&via).Center(), Vias: vias[n : n+1 : n+1], owner: name, nets: nets,
			})
		}
	}
}

// layerOf returns the lowest bond layer on which a via has a cut.
func (s *Set) layerOf(via *PlacedVia) int {
	return s.BondLayers[slices.IndexFunc(s.BondLayers, via.Definition.Has)]
}

// cutOf returns the bounding box of a via's cuts on that layer.
func (s *Set) cutOf(via *PlacedVia) geom.Rect {
	cut, _ := design.BoxOn(via.Definition.Shapes, s.layerOf(via))
	return via.Rect(cut)
}

// replaceVias gives the terminals the via of a name as their Final one, with its cut where theirs is.
// In a stack it takes the place of the via on its own cut layer.
func (s *Set) replaceVias(name string) error {
	if name == "" || s.Kind != Via {
		return nil
	}
	final := s.Design.Via(name)
	if final == nil {
		return diag.New("bond-via-undefined", diag.Fields{"via": name})
	}
	if !slices.ContainsFunc(s.BondLayers, final.Has) {
		return diag.New("bond-via-without-cut", diag.Fields{"via": name, "layers": s.layerNames(s.BondLayers)})
	}
	for i := range s.Terminals {
		for k := range s.Terminals[i].Vias {
			via := &s.Terminals[i].Vias[k]
			placed := PlacedVia{Definition: final, Transform: via.Transform}
			if s.layerOf(&placed) != s.layerOf(via) {
				continue
			}
			if final.Bottom != via.Definition.Bottom || final.Top != via.Definition.Top {
				return diag.New("bond-via-joins-other-metals", diag.Fields{"via": name, "old": via.Definition.Name, "terminal": s.Terminals[i].Name})
			}
			via.Final, via.FinalOffset = final, via.Offset.Add(s.cutOf(via).Center()).Sub(s.cutOf(&placed).Center())
		}
	}
	return nil
}

// StandIn returns the first via of a terminal that is yet to become another, or nil.
func (t *Terminal) StandIn() *PlacedVia {
	for i := range t.Vias {
		if t.Vias[i].Final != t.Vias[i].Definition {
			return &t.Vias[i]
		}
	}
	return nil
}
