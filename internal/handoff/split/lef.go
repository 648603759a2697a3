package split

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
)

// A lefWriter makes the one LEF of a die from the blocks of all the input's.
type lefWriter struct {
	*Die
	blocks  map[string][]*block
	out     deftext.Buffer
	dropped []string // the rules between its layers and the other die's
}

func (d *Die) makeLEF() []byte {
	w := lefWriter{Die: d, blocks: d.plan.library.blocks}
	w.header()
	w.layers()
	for _, b := range lo.Slice(w.blocks["MAXVIASTACK"], 0, 1) {
		w.viaStack(b)
	}
	for _, b := range w.blocks["VIARULE"] {
		if w.hasViaRule(b.name) && b.words().At(2).Is("GENERATE") { // a via may name it
			w.copy(b)
		}
	}
	for _, b := range w.blocks["VIA"] {
		if w.hasVia(d.plan.index.Via(b.name)) {
			w.write(w.turnedVia(b.words()))
		}
	}
	for _, b := range w.blocks["VIARULE"] {
		if w.hasViaRule(b.name) && !b.words().At(2).Is("GENERATE") {
			w.copy(b)
		}
	}
	for _, b := range w.blocks["SPACING"] {
		w.write(w.withoutForeign(b.words()[:1], b.words()[1:]))
	}
	for _, b := range w.blocks["NONDEFAULTRULE"] {
		w.rule(b.words())
	}
	for _, b := range w.blocks["SITE"] {
		if w.hasSite(b.name) {
			w.copy(b)
		}
	}
	w.macros()
	for _, b := range w.blocks["BEGINEXT"] {
		w.copy(b)
	}
	w.out.Raw("END LIBRARY\n")
	if w.dropped != nil {
		d.plan.Warnings = append(d.plan.Warnings, diag.New("split-rule-dropped", diag.Fields{"die": d.Name, "rules": design.Some("rule", w.dropped)}))
	}
	return w.out
}

func (w *lefWriter) copy(b *block) { w.out.Raw(string(b.text), "\n\n") }

func (w *lefWriter) write(words deftext.Words) {
	for _, word := range words {
		w.out.Raw(word.Gap, word.Text)
	}
	w.out.Raw("\n\n")
}

// header writes the first of each setting, and the definitions of all properties.
func (w *lefWriter) header() {
	merged := w.plan.index.LEF
	w.out.Raw("VERSION ", max(merged.Version, "5.7"), " ;\n") // COVER BUMP is no older
	w.spelling(merged.BusBitChars, merged.DividerChar)
	units, stated := lo.Find(w.blocks["UNITS"], func(b *block) bool { return b.from.DBUPerMicron == merged.DBUPerMicron })
	if stated && merged.DBUPerMicron > 0 {
		w.copy(units)
	} else {
		w.out.Raw(fmt.Sprintf("UNITS\n  DATABASE MICRONS %d ;\nEND UNITS\n\n", w.plan.index.DBU))
	}
	for _, keyword := range w.plan.library.keywords {
		switch keyword {
		case "VERSION", "BUSBITCHARS", "DIVIDERCHAR", "UNITS", "PROPERTYDEFINITIONS", "LAYER", "MAXVIASTACK", "VIA", "VIARULE",
			"SPACING", "NONDEFAULTRULE", "SITE", "MACRO", "BEGINEXT", "END":
		default:
			once := func(b *block) string {
				return lo.Ternary(keyword == "MANUFACTURINGGRID" || keyword == "CLEARANCEMEASURE", "", b.name)
			}
			for _, b := range lo.UniqBy(w.blocks[keyword], once) {
				w.copy(b)
			}
		}
	}
	var definitions []deftext.Words
	for _, b := range w.blocks["PROPERTYDEFINITIONS"] {
		all := statementsOf(b.words()[1:])
		definitions = append(definitions, all[:len(all)-1]...)
	}
	if definitions = lo.UniqBy(definitions, func(s deftext.Words) string { return s.At(0).Keyword() + " " + s.At(1).Text }); len(definitions) > 0 {
		w.out.Raw("PROPERTYDEFINITIONS")
		w.write(append(slices.Concat(definitions...), deftext.Word{Gap: "\n", Text: "END PROPERTYDEFINITIONS"}))
	}
}

func (w *lefWriter) spelling(busBitChars, dividerChar string) {
	w.out.Raw(`BUSBITCHARS "`, cmp.Or(busBitChars, "[]"), "\" ;\n", `DIVIDERCHAR "`, cmp.Or(dividerChar, "/"), "\" ;\n\n")
}

// statementsOf cuts words after each ";". The last part is what follows the last.
func statementsOf(words deftext.Words) (statements []deftext.Words) {
	start := 0
	for i, word := range words {
		if word.Text == ";" {
			statements, start = append(statements, words[start:i+1]), i+1
		}
	}
	return append(statements, words[start:])
}

// withoutForeign returns a block without the statements of its body that name a layer of the other die.
func (w *lefWriter) withoutForeign(head, body deftext.Words) deftext.Words {
	kept := slices.Clone(head)
	for _, statement := range statementsOf(body) {
		if name := w.foreignIn(statement); name != "" && !statement.At(0).Is("END") {
			w.dropped = append(w.dropped, fmt.Sprintf("%s (%s to %s)", statement[0].Text, head[len(head)-1].Text, name))
		} else {
			kept = append(kept, statement...)
		}
	}
	return kept
}

// foreignIn returns a layer of the other die that a rule names, also within a property.
func (w *lefWriter) foreignIn(statement deftext.Words) string {
	var words []string
	for _, word := range statement {
		words = append(words, strings.Fields(word.Name())...)
	}
	for i := 1; i < len(words); i++ {
		// The class of a cut is often named like a layer.
		if before := strings.ToUpper(words[i-1]); w.isForeign(words[i]) && (before == "LAYER" || strings.EqualFold(words[0], "SAMENET")) {
			return words[i]
		}
	}
	return ""
}

var aboveOrBelow = regexp.MustCompile(`(?i)(^|[\s"])(FROM)?(ABOVE|BELOW)\b`)

// layers writes the die's layers in the order in which they are made. Where that reverses them, what was above
// a layer is now below it, and a rule between two cut layers moves to the later one, as LEF asks.
func (w *lefWriter) layers() {
	blocks := lo.KeyBy(w.blocks["LAYER"], func(b *block) string { return b.name })
	moved := map[string]deftext.Words{}
	for position, layer := range w.Layers {
		name := w.plan.index.Layers[layer].Name
		words := blocks[name].words()
		words = w.withoutForeign(words[:2], words[2:])
		if !w.Flipped {
			w.write(words)
			continue
		}
		statements := statementsOf(words[2:])
		words = slices.Clone(words[:2])
		for i, s := range statements {
			if i == len(statements)-1 {
				words = append(words, moved[name]...)
			}
			at := slices.IndexFunc(s, func(word deftext.Word) bool { return word.Is("LAYER") })
			if other := s.At(at + 1).Name(); at > 0 && s[0].Is("SPACING") && slices.Index(w.Layers, w.plan.index.Layer(other)) > position {
				s[at+1].Text = name
				moved[other] = append(moved[other], s...)
				continue
			}
			for _, word := range s {
				words = append(words, deftext.Word{Gap: word.Gap, Text: aboveOrBelow.ReplaceAllStringFunc(word.Text, opposite)})
			}
		}
		w.write(words)
	}
}

func opposite(text string) string {
	stem, direction := text[:len(text)-len("ABOVE")], text[len(text)-len("ABOVE"):]
	if strings.EqualFold(direction, "ABOVE") {
		return stem + "BELOW"
	}
	return stem + "ABOVE"
}

// viaStack writes MAXVIASTACK count [RANGE bottom top], for the part of the range that is on the die.
func (w *lefWriter) viaStack(b *block) {
	words, x := b.words(), w.plan.index
	if !words.At(2).Is("RANGE") {
		w.copy(b)
		return
	}
	bottom, top := x.Layer(words.At(3).Name()), x.Layer(words.At(4).Name())
	metals := lo.Filter(w.Layers, func(layer, _ int) bool { return x.Layers[layer].Routing && bottom <= layer && layer <= top })
	if len(metals) > 1 {
		words[3].Text, words[4].Text = x.Layers[metals[0]].Name, x.Layers[metals[len(metals)-1]].Name
		w.write(words)
	}
}

func (w *lefWriter) turnedVia(words deftext.Words) deftext.Words {
	for _, statement := range statementsOf(words) {
		if w.Flipped {
			turnOver(statement)
		}
	}
	return words
}

// rule writes a non-default rule without the layers and the vias of the other die.
func (w *lefWriter) rule(words deftext.Words) {
	kept := slices.Clone(words[:2])
	for rest := words[2:]; len(rest) > 0; {
		keyword, name := rest[0].Keyword(), rest.At(1).Name()
		length := len(statementsOf(rest)[0])
		if keyword == "LAYER" || keyword == "VIA" || keyword == "SPACING" {
			length = min(slices.IndexFunc(rest, func(word deftext.Word) bool { return word.Is("END") })+2, len(rest))
		}
		switch part := rest[:length]; {
		case keyword == "SPACING":
			kept = append(kept, w.withoutForeign(part[:1], part[1:])...)
		case w.namesForeign(keyword, name):
		default:
			kept = append(kept, w.turnedVia(part)...)
		}
		rest = rest[length:]
	}
	w.write(kept)
}

// macros writes the die's macros, and those of its bumps. One whose die is not known goes to both.
func (w *lefWriter) macros() {
	x := w.plan.index
	spelling := [2]string{cmp.Or(x.LEF.BusBitChars, "[]"), cmp.Or(x.LEF.DividerChar, "/")}
	for _, b := range w.blocks["MACRO"] {
		if on := w.plan.libraryDies[b.name]; on != w.self && on != neither {
			continue
		}
		if own := [2]string{cmp.Or(b.from.BusBitChars, "[]"), cmp.Or(b.from.DividerChar, "/")}; own != spelling {
			spelling = own
			w.spelling(own[0], own[1])
		}
		w.copy(b)
	}
	scale := decimal.Scale(x.DBU)
	for _, pad := range w.plan.pads {
		name := w.macroOf(pad)
		w.out.Raw(fmt.Sprintf("MACRO %s\n  CLASS COVER BUMP ;\n  ORIGIN 0 0 ;\n  SIZE %s BY %s ;\n  SYMMETRY X Y R90 ;\n", name, scale.Format(2*pad.half.X), scale.Format(2*pad.half.Y)))
		landing, cuts := w.shapesOf(pad)
		w.pin(padPin, "", landing, pad.half)
		if len(cuts) > 0 {
			w.pin(cutPin, "    MUSTJOIN "+padPin+" ;\n", cuts, pad.half)
		}
		w.out.Raw("END ", name, "\n\n")
	}
}

// pin writes a pin of a bump, with its shapes moved by an offset.
func (w *lefWriter) pin(name, statements string, shapes []design.Shape, offset geom.Point) {
	scale := decimal.Scale(w.plan.index.DBU)
	w.out.Raw("  PIN ", name, "\n    DIRECTION INOUT ;\n", statements, "    PORT\n")
	for _, s := range shapes {
		kind, points := "RECT", []geom.Point{s.Box.Min, s.Box.Max}
		if s.Poly != nil {
			kind, points = "POLYGON", s.Poly
		}
		w.out.Raw("      LAYER ", w.plan.index.Layers[s.Layer].Name, " ;\n        ", kind)
		for _, p := range points {
			w.out.Add(scale.Format(p.X+offset.X), scale.Format(p.Y+offset.Y))
		}
		w.out.Raw(" ;\n")
	}
	w.out.Raw("    END\n  END ", name, "\n")
}
