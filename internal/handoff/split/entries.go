package split

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
)

// entryWriter returns what writes the die's share of an entry of a section, or nil for another statement.
func (w *defWriter) entryWriter(section string) func(index int, words deftext.Words) {
	switch section {
	case "VIAS":
		return w.via
	case "STYLES":
		return func(_ int, words deftext.Words) { w.mirroredBy(words, w.mirror.about()) }
	case "NONDEFAULTRULES":
		return w.rule
	case "REGIONS":
		return func(_ int, words deftext.Words) { w.mirrored(words) }
	case "COMPONENTS":
		return w.component
	case "PINS":
		return w.pin
	case "PINPROPERTIES":
		return w.pinProperty
	case "BLOCKAGES":
		return w.blockage
	case "SLOTS":
		return func(_ int, words deftext.Words) { w.onLayer(words) }
	case "FILLS":
		return w.fill
	case "GROUPS":
		return w.group
	case "SCANCHAINS":
		return w.scanChain
	}
	return nil
}

// via writes a via of the die. A generated one names its lower metal first.
func (w *defWriter) via(_ int, words deftext.Words) {
	if !w.hasVia(w.plan.index.Via(words.At(1).Name())) {
		return
	}
	for _, option := range words.Options() {
		if w.Flipped && option[0].Text == "+" {
			turnOver(option[1:])
		}
		w.out.Copy(option...)
	}
}

// turnOver swaps bottom and top in a parameter of a generated via, which starts with its keyword.
func turnOver(words deftext.Words) {
	swap := func(i, k int) { words[i].Text, words[k].Text = words[k].Text, words[i].Text }
	switch keyword := words.At(0); {
	case keyword.Is("LAYERS") && len(words) > 3:
		swap(1, 3)
	case (keyword.Is("ENCLOSURE") || keyword.Is("OFFSET")) && len(words) > 4:
		swap(1, 3)
		swap(2, 4)
	}
}

// rule writes a non-default rule without what it says of the other die.
func (w *defWriter) rule(_ int, words deftext.Words) {
	options := slices.DeleteFunc(words.Options(), func(option deftext.Words) bool {
		return option[0].Text == "+" && w.namesForeign(option.At(1).Keyword(), option.At(2).Name())
	})
	if !slices.ContainsFunc(options, func(option deftext.Words) bool { return option.At(1).Is("LAYER") }) {
		// DEF asks for a layer, and nets of this die may still name the rule.
		layers := w.plan.index.Layers
		metal := layers[w.Layers[slices.IndexFunc(w.Layers, func(layer int) bool { return layers[layer].Routing })]]
		w.out.Copy(options[0]...)
		w.out.Add("+ LAYER", metal.Name, "WIDTH")
		w.out.Number(metal.Width)
		options = options[1:]
	}
	for _, option := range options {
		w.out.Copy(option...)
	}
}

// namesForeign reports whether a keyword of a non-default rule is about something that the die lacks.
func (d *Die) namesForeign(keyword, name string) bool {
	switch keyword {
	case "LAYER", "MINCUTS":
		return d.isForeign(name)
	case "VIA", "USEVIA":
		return !d.hasVia(d.plan.index.Via(name))
	case "VIARULE", "USEVIARULE":
		return !d.hasViaRule(name)
	}
	return false
}

func (w *defWriter) component(index int, words deftext.Words) {
	c := &w.file.Components[index]
	if !w.plan.macroDies[c.Macro].has(w.self) {
		return
	}
	master := w.plan.index.Masters[c.Macro]
	for _, option := range words.Options() {
		switch {
		case option.IsPlacement() && !w.mirror.isNone():
			outline := master.Transform(c.Placement).Rect(geom.Rect{Max: master.Size})
			w.placement(option, w.mirror.Rect(outline).Min, c.Orient)
			continue
		case option.At(1).Is("ROUTEHALO") && len(option) == 5:
			if w.isForeign(option[3].Name()) || w.isForeign(option[4].Name()) {
				w.failf("the ROUTEHALO of component %s reaches into the other die", c.Name)
			}
			if w.Flipped {
				option[3].Text, option[4].Text = option[4].Text, option[3].Text
			}
		}
		w.out.Copy(option...)
	}
}

// placement writes the mirror image of a placement, given its new point and its old orientation.
func (w *defWriter) placement(option deftext.Words, at geom.Point, orient geom.Orient) {
	w.out.Copy(option[:2]...)
	w.out.Points(at)
	w.out.Add(w.mirror.orient(orient).String())
}

// pin writes a pin with the ports and the shapes that it has on the die.
func (w *defWriter) pin(index int, words deftext.Words) {
	if !w.plan.pinDies[index].has(w.self) {
		return
	}
	options := words.Options()
	var portOf []int
	drawn := []dies{neither} // by port
	for _, option := range options {
		if option[0].Text == "+" && option.At(1).Is("PORT") && drawn[len(drawn)-1] != neither {
			drawn = append(drawn, neither)
		}
		portOf = append(portOf, len(drawn)-1)
		drawn[len(drawn)-1] |= w.diesOfShape(option)
	}
	for i, option := range options {
		on, last := w.diesOfShape(option), len(option)-1
		isElsewhere := drawn[portOf[i]] != neither && !drawn[portOf[i]].has(w.self)
		switch {
		case on != neither && !on.has(w.self), isElsewhere && (option.IsPlacement() || option.At(1).Is("PORT")):
		case strings.HasPrefix(option.At(1).Keyword(), "ANTENNA") && last > 2 && w.isForeign(option[last].Name()):
		case option.IsPlacement() && !w.mirror.isNone():
			numbers := slices.DeleteFunc(slices.Clone(option[2:]), func(word deftext.Word) bool { return word.Text == "(" })
			orient, _ := parseOrient(option[last].Text)
			w.placement(option, w.mirror.point(geom.Point{X: w.number(numbers.At(0)), Y: w.number(numbers.At(1))}), orient)
		default:
			w.out.Copy(option...)
		}
	}
}

// diesOfShape returns the dies of an option of a pin, if it draws something.
func (w *defWriter) diesOfShape(option deftext.Words) dies {
	p, keyword, name := w.plan, option.At(1), option.At(2).Name()
	switch {
	case option[0].Text != "+":
	case keyword.Is("LAYER") || keyword.Is("POLYGON"):
		return w.diesOfLayer(name)
	case keyword.Is("VIA") && p.index.Via(name) != nil:
		return p.diesOfLayers(p.index.Via(name).Layers, false)
	}
	return neither
}

func (w *defWriter) diesOfLayer(name string) dies {
	layer := w.plan.index.Layer(name)
	if layer == design.NoLayer || w.plan.layerDies[layer] == neither {
		w.failf("no LEF defines layer %s, so its shapes belong to neither die", name)
		return neither
	}
	return w.plan.layerDies[layer]
}

func (w *defWriter) pinProperty(_ int, words deftext.Words) {
	if w.diesOfConnection(words.At(1), words.At(2)).has(w.self) {
		w.out.Copy(words...)
	}
}

func (w *defWriter) diesOfConnection(component, pin deftext.Word) dies {
	if component.Is("PIN") && (component.Text == "PIN" || w.plan.index.FindComponent(component.Text) < 0) {
		return w.plan.diesOfDesignPin(pin.Name())
	}
	return w.plan.diesOfName(component.Name())
}

// blockage goes by its layer. One of placement holds on both dies, unless it is a component's.
func (w *defWriter) blockage(index int, words deftext.Words) {
	b := &w.file.Blockages[index]
	owner := both
	if b.Component != "" {
		owner = w.plan.diesOfName(b.Component)
	}
	if b.Layer == def.NoLayer {
		if owner.has(w.self) {
			w.mirrored(words)
		}
		return
	}
	if at := slices.IndexFunc(words, func(word deftext.Word) bool { return word.Is("COMPONENT") }); !owner.has(w.self) && at > 0 {
		words = slices.Delete(words, at-1, at+2)
	}
	w.onLayer(words)
}

// onLayer writes an entry that starts with LAYER and a name, if the die has that layer.
func (w *defWriter) onLayer(words deftext.Words) {
	if w.diesOfLayer(words.At(2).Name()).has(w.self) {
		w.mirrored(words)
	}
}

// fill gives the dummies on the bond layer to both dies. A via of FILLS cannot be turned or cut in two.
func (w *defWriter) fill(index int, words deftext.Words) {
	f := &w.file.Fills[index]
	if len(f.Vias) == 0 {
		w.onLayer(words)
		return
	}
	via := w.plan.index.ViaOf(f.Vias[0].Via)
	if w.hasVia(via) && w.mirror.viaOrient(via, geom.N) == geom.N {
		w.mirrored(words)
		return
	}
	shapes := w.plan.index.AppendFill(nil, f, design.Filter{})
	for _, layer := range via.Layers {
		if !w.plan.layerDies[layer].has(w.self) {
			continue
		}
		w.out.Raw(w.lineEnd, "    - LAYER ", w.plan.index.Layers[layer].Name)
		for _, s := range shapes {
			if s.Layer == layer {
				w.out.Shape(s.Place(w.mirror.Orient, w.mirror.Offset))
			}
		}
		w.out.Add(";")
		w.entries++
	}
}

// group writes a group with the die's components.
func (w *defWriter) group(_ int, words deftext.Words) {
	options := words.Options()
	w.out.Copy(options[0][:min(2, len(options[0]))]...)
	for _, member := range options[0][min(2, len(options[0])):] {
		if w.plan.diesOfName(member.Name()).has(w.self) {
			w.out.Copy(member)
		}
	}
	for _, option := range options[1:] {
		if option.At(2).Text == "(" {
			w.mirrored(option)
		} else {
			w.out.Copy(option...)
		}
	}
}

// scanChain writes a chain whose components are all on the die.
func (w *defWriter) scanChain(_ int, words deftext.Words) {
	var on dies
	for i := 2; i < len(words); i++ {
		own := both
		if words[i].Is("PIN") {
			own = w.plan.diesOfDesignPin(words.At(i + 1).Name())
		} else if i > 2 && words[i-2].Text != "(" && words[i-1].Text != "+" {
			own = w.plan.diesOfName(words[i].Name())
		}
		if own != both {
			on |= own
		}
	}
	switch on {
	case both:
		w.failf("scan chain %s belongs to neither die, since it runs through both; remove it from SCANCHAINS, which does not change its nets", words.At(1).Text)
	case w.self, neither:
		w.out.Copy(words...)
	}
}
