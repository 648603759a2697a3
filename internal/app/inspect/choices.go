package inspect

import (
	"slices"
	"strings"
	"unicode"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A Choice is one way to select the terminals.
type Choice struct {
	Option string `json:"option"` // via-layer, via, master or pin-layer
	Value  string `json:"value"`
	// Count is how many vias, components or ports it selects. It is zero without a DEF.
	Count int      `json:"count"`
	Layer string   `json:"layer"` // the bond layer; empty if the files do not say
	Pad   [2]int64 `json:"pad"`   // the greatest width and height on that layer
	// Why, unless it is empty, says what makes this choice likely.
	Why    string  `json:"why"`
	Survey *Survey `json:"survey,omitempty"`

	inSpecialNets bool // it selects vias there, which Count leaves out
}

// Flag returns the choice as it is typed in a shell.
func (c Choice) Flag() string { return "--" + c.Option + " " + ShellWord(c.Value) }

// ShellWord puts a word in quotes if a shell would not take it as it is.
func ShellWord(word string) string {
	if strings.ContainsFunc(word, func(r rune) bool { return !isWordRune(r) && !strings.ContainsRune("_-./,", r) }) {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return word
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// Choices lists the selectors that would find terminals in a design. The likely
// ones come first, then vias and pins from the top layer down.
func Choices(d *design.Design) []Choice {
	vias := countVias(d, d.DEF.Nets)
	choices := slices.Concat(viaLayerChoices(d, vias, countVias(d, d.DEF.SpecialNets)), undefinedViaChoices(d, vias), masterChoices(d), pinChoices(d))
	return rank(slices.DeleteFunc(choices, func(c Choice) bool { return c.Count == 0 && (c.Why == "" || !c.inSpecialNets) }))
}

// libraryChoices lists what is likely to be a terminal in any design that uses the LEFs.
func libraryChoices(d *design.Design) []Choice {
	choices := slices.Concat(viaLayerChoices(d, nil, nil), masterChoices(d))
	return rank(slices.DeleteFunc(choices, func(c Choice) bool { return c.Why == "" }))
}

func rank(choices []Choice) []Choice {
	for i, c := range choices {
		choices[i].Value, choices[i].Layer = textfile.UTF8(c.Value), textfile.UTF8(c.Layer)
	}
	likely, rest := lo.FilterReject(choices, func(c Choice, _ int) bool { return c.Why != "" })
	return append(likely, rest...)
}

// cover counts in more terminals, with the given shapes.
func (c *Choice) cover(count int, shapes []design.Shape, layer int) {
	if box, found := design.BoxOn(shapes, layer); found {
		c.Count += count
		c.Pad = [2]int64{max(c.Pad[0], box.Dx()), max(c.Pad[1], box.Dy())}
	}
}

// countVias returns how often some nets use each def.ViaID.
func countVias(d *design.Design, nets []def.Net) []int {
	counts, decoder := make([]int, len(d.DEF.ViaNames)), d.DEF.NewDecoder()
	for i := range nets {
		net := &nets[i]
		if net.Wiring == nil || len(net.Wiring.Vias) == 0 {
			continue
		}
		for path := range decoder.Paths(net) {
			for k := range path.Elements {
				if e := &path.Elements[k]; e.Kind == def.ViaElement {
					counts[e.Via] += int(e.Rows) * int(e.Columns)
				}
			}
		}
	}
	return counts
}

// viaLayerChoices measures the vias that are counted, or all if counts is nil.
func viaLayerChoices(d *design.Design, counts, specialCounts []int) (choices []Choice) {
	used, special := map[*design.Via]int{}, map[*design.Via]bool{}
	for id, count := range counts {
		via := d.ViaOf(def.ViaID(id))
		used[via], special[via] = count, specialCounts[id] > 0
	}
	for index, layer := range slices.Backward(d.Layers) {
		c := Choice{Option: "via-layer", Value: layer.Name, Layer: layer.Name}
		for _, via := range d.Vias {
			if (layer.Cut || via.Cut == index) && (counts == nil || used[via] > 0) {
				c.cover(used[via], via.Shapes, index)
			}
			c.inSpecialNets = c.inSpecialNets || special[via] && via.Has(index)
		}
		if c.Why = byName(layer.Name); c.Why == "" && bond.JoinsMirroredStacks(d, index) {
			c.Why = "the mirrored metal stacks on its two sides"
		}
		if layer.Cut || c.Count > 0 {
			choices = append(choices, c)
		}
	}
	return choices
}

// undefinedViaChoices is all that can be said of vias without the technology.
func undefinedViaChoices(d *design.Design, counts []int) (choices []Choice) {
	for id, name := range d.DEF.ViaNames {
		if d.ViaOf(def.ViaID(id)) == nil {
			choices = append(choices, Choice{Option: "via", Value: name, Count: counts[id], Why: byName(name)})
		}
	}
	return choices
}

// masterChoices lists only likely macros, since any cell could be asked for.
func masterChoices(d *design.Design) (choices []Choice) {
	counts := make([]int, len(d.Masters))
	for i := range d.DEF.Components {
		counts[d.DEF.Components[i].Macro]++
	}
	for id, m := range d.Masters {
		c := Choice{Option: "master", Value: d.DEF.MacroNames[id], Count: counts[id]}
		c.Why = byName(c.Value)
		if m != nil {
			shapes := m.Shapes[:len(m.Shapes)-len(m.Obs.Shapes)]
			if len(shapes) == 0 {
				shapes = m.Obs.Shapes // a through-silicon via may have no pin
			}
			if len(shapes) == 0 {
				continue
			}
			top := lo.MaxBy(shapes, func(a, b design.Shape) bool { return a.Layer > b.Layer }).Layer
			c.Layer = d.Layers[top].Name
			c.cover(0, shapes, top)
			if m.IsBump() || m.Class == "COVER" && len(m.Pins) == 1 {
				c.Why = "CLASS " + m.Class
			}
		}
		if c.Why != "" {
			choices = append(choices, c)
		}
	}
	return choices
}

func pinChoices(d *design.Design) []Choice {
	choices, inner := make([]Choice, len(d.Layers)), make([]int, len(d.Layers))
	var shapes []design.Shape
	for i := range d.DEF.Pins {
		for k := range d.DEF.Pins[i].Ports {
			shapes = d.AppendPort(shapes[:0], &d.DEF.Pins[i].Ports[k], design.Filter{})
			for _, layer := range lo.Uniq(lo.Map(shapes, func(s design.Shape, _ int) int { return s.Layer })) {
				choices[layer].cover(1, shapes, layer)
				if box, _ := design.BoxOn(shapes, layer); !d.DEF.Pins[i].Use.Supply() && awayFromEdge(d, box) {
					inner[layer]++
				}
			}
		}
	}
	for index, layer := range d.Layers {
		c := &choices[index]
		c.Option, c.Value, c.Layer = "pin-layer", layer.Name, layer.Name
		if 2*inner[index] > c.Count {
			c.Why = "pins away from the edge of the die"
		}
	}
	slices.Reverse(choices)
	return choices
}

// awayFromEdge reports whether a pin is further from the die's edge than it is long.
func awayFromEdge(d *design.Design, box geom.Rect) bool {
	return d.DEF.Die != nil && planar.Inside(box.Grow(max(box.Dx(), box.Dy())), *d.DEF.Die)
}

// byName knows the words that flows use for bond layers, vias and cells.
func byName(name string) string {
	name = strings.ToLower(name)
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	if lo.Some(words, []string{"hb", "hbt", "hbv", "hbl", "tsv", "miv"}) ||
		lo.SomeBy([]string{"bond", "bump", "f2f"}, func(part string) bool { return strings.Contains(name, part) }) {
		return "its name"
	}
	return ""
}
