package trial

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A shape is a rectangle of a DEF.
type shape struct {
	figure
	net      string // empty for an obstacle, or a pin that nothing connects
	pin      string // names the pin or the bond that it is part of, if any
	body     string // names the component that it moves with, if any
	wiring   bool
	firm     bool // wiring that must stay
	obstacle bool
}

func (s shape) String() string {
	return fmt.Sprintf("[%s %v of %q %s%s]", s.layer, s.box, s.net, s.pin, when(s.obstacle, "obstacle"))
}

// A layout is all the shapes of a DEF, and the words that its readers would fail on.
type layout struct {
	tech
	shapes     []shape
	complaints []string
	version    string
}

var sectionPattern = regexp.MustCompile(`(?s)\n(COMPONENTS|PINS|BLOCKAGES|SPECIALNETS|NETS) \d+ ;(.*?)\nEND `)

// extract reads the subset of DEF that the generator and the program write.
func extract(t tech, text string) *layout {
	l := &layout{tech: t, version: strings.Fields(text)[1]}
	read := map[string]func(*words){
		"COMPONENTS": l.component, "PINS": l.pin, "BLOCKAGES": l.blockage,
		"SPECIALNETS": func(w *words) { l.net(w, true) }, "NETS": func(w *words) { l.net(w, false) },
	}
	for _, section := range sectionPattern.FindAllStringSubmatch(text, -1) {
		entries := strings.Split(section[2], ";")
		for _, mustJoin := range []bool{false, true} { // those lean on the named nets
			for _, entry := range entries[:len(entries)-1] {
				if w := words(strings.Fields(entry)[1:]); (w[0] == "MUSTJOIN") == mustJoin {
					read[section[1]](&w)
				}
			}
		}
	}
	return l
}

type words []string

func (w *words) next() (word string) {
	word, *w = (*w)[0], (*w)[1:]
	return word
}

func (w *words) at(word string) bool { return len(*w) > 0 && (*w)[0] == word }

func (w *words) accept(word string) bool { return w.at(word) && w.next() == word }

func (w *words) skipTo(word string) { *w = (*w)[slices.Index(*w, word):] }

func (w *words) number(star int) int {
	if w.accept("*") {
		return star
	}
	n, err := strconv.Atoi(w.next())
	if err != nil {
		panic(err)
	}
	return n
}

// point also returns the extension, or -1.
func (w *words) point(last point) (p point, extension int) {
	w.skipTo("(")
	w.next()
	p, extension = point{w.number(last.x), w.number(last.y)}, -1
	if !w.accept(")") {
		extension = w.number(0)
		w.next()
	}
	return p, extension
}

func (w *words) box() box {
	a, _ := w.point(point{})
	b, _ := w.point(a)
	return box{min(a.x, b.x), min(a.y, b.y), max(a.x, b.x), max(a.y, b.y)}
}

func (l *layout) component(w *words) {
	name := w.next()
	m := macros[w.next()]
	at, _ := w.point(point{})
	for _, pin := range sortedKeys(m.pins) {
		for _, f := range m.pins[pin] {
			l.shapes = append(l.shapes, shape{figure: figure{f.layer, f.at(at)}, pin: name + " " + pin, body: name})
		}
	}
	for _, f := range m.obs {
		l.shapes = append(l.shapes, shape{figure: figure{f.layer, f.at(at)}, body: name, obstacle: true})
	}
}

func (l *layout) pin(w *words) {
	name := w.next()
	w.skipTo("LAYER")
	layer := (*w)[1]
	f := figure{layer, w.box()}
	at, _ := w.point(point{})
	l.shapes = append(l.shapes, shape{figure: figure{f.layer, f.at(at)}, pin: "PIN " + name})
}

func (l *layout) blockage(w *words) {
	s := shape{obstacle: true}
	if s.layer = (*w)[1]; (*w)[2] == "+" {
		s.body = (*w)[4]
	}
	s.box = w.box()
	l.shapes = append(l.shapes, s)
}

// A pen draws the wiring of one entry.
type pen struct {
	*layout
	model         shape
	special, wide bool
}

func (l *layout) net(w *words, special bool) {
	p := pen{l, shape{net: w.next(), wiring: true}, special, slices.Contains(*w, "WIDE")}
	for w.accept("(") {
		pin := w.next() + " " + w.next()
		w.next()
		for i := range l.shapes {
			if s := &l.shapes[i]; s.pin == pin && p.model.net == "MUSTJOIN" {
				p.model.net = s.net
			} else if s.pin == pin || strings.HasSuffix(pin, " A") && s.pin == strings.TrimSuffix(pin, "A")+"J" {
				s.net = p.model.net
			}
		}
	}
	for len(*w) > 0 {
		switch word := w.next(); word {
		case "+":
		case "USE", "NONDEFAULTRULE", "SHAPE":
			w.next()
		case "RECT":
			p.add(w.next(), w.box())
		case "ROUTED", "NOSHIELD", "FIXED", "COVER":
			p.model.firm = word == "FIXED" || word == "COVER" || p.model.net == "VDD"
			if w.at("+") {
				l.complainIf(l.version != "5.8", "a status without a path")
				continue
			}
			fallthrough
		case "NEW":
			p.path(w)
		default:
			panic("unknown word " + word)
		}
	}
}

func (l *layout) complainIf(condition bool, format string, args ...any) {
	if condition {
		l.complaints = append(l.complaints, fmt.Sprintf(format, args...))
	}
}

func (p *pen) add(layer string, b box) {
	if s := p.model; b.x0 < b.x1 && b.y0 < b.y1 {
		s.figure = figure{layer, b}
		p.shapes = append(p.shapes, s)
	}
}

func (p *pen) path(w *words) {
	layer, width := w.next(), 0
	if p.special {
		width = w.number(0)
	}
	taper := w.accept("TAPER")
	p.complainIf(p.wide && !taper && ruleWidths[layer] == 0, "a path of %s starts on %s without TAPER", p.model.net, layer)
	at, extension := w.point(point{})
	for corner := false; len(*w) > 0 && !w.at("NEW") && !w.at("+"); {
		switch {
		case w.at("("):
			to, next := w.point(at)
			p.wire(layer, at, to, width, taper, [2]int{extension, next}, [2]bool{corner, w.at("(")})
			at, extension, corner = to, next, true
		case w.accept("RECT"):
			p.complainIf(p.version != "5.8", "RECT in DEF %s", p.version)
			w.next()
			p.add(layer, box{w.number(0), w.number(0), w.number(0), w.number(0)}.at(at))
			w.next()
		default:
			layer, taper, extension, corner = p.via(w, layer, at), false, -1, false
		}
	}
}

func (p *pen) wire(layer string, a, b point, width int, taper bool, stated [2]int, corner [2]bool) {
	if !p.special {
		if width = wireWidth; p.wide && !taper {
			width = max(width, ruleWidths[layer])
		}
	}
	for i := range stated {
		if stated[i] < 0 && (!p.special || corner[i]) {
			stated[i] = width / 2
		}
		stated[i] = max(stated[i], 0)
	}
	if a.x > b.x || a.y > b.y {
		a, b, stated[0], stated[1] = b, a, stated[1], stated[0]
	}
	p.complainIf(a.x != b.x && a.y != b.y, "a slanted wire")
	if a.y == b.y {
		p.add(layer, box{a.x - stated[0], a.y - width/2, b.x + stated[1], a.y + width/2})
		return
	}
	if layer == padLayer && !p.special {
		width = max(width, p.wrongWay)
	}
	p.add(layer, box{a.x - width/2, a.y - stated[0], a.x + width/2, b.y + stated[1]})
}

// via returns the layer that the path goes on in.
func (p *pen) via(w *words, layer string, at point) string {
	figures, count, step := vias[w.next()], 1, 0
	if w.accept("DO") { // one column
		*w = (*w)[2:]
		count = w.number(0)
		*w = (*w)[2:]
		step = w.number(0)
	}
	model := p.model
	if figures[1].layer == bondLayer {
		p.model.pin, p.model.firm = "bond of "+model.net, false
	}
	for i := range count {
		for _, f := range figures {
			p.add(f.layer, f.at(at.plus(0, i*step)))
		}
	}
	p.model = model
	p.complainIf(layer != figures[0].layer && layer != figures[2].layer, "a via of %s does not reach %s", model.net, layer)
	if layer == figures[0].layer {
		return figures[2].layer
	}
	return figures[0].layer
}

// islands returns the island of each pin. Only shapes of its own net count.
func (l *layout) islands() map[string]int {
	island, ofPin := make([]int, len(l.shapes)), map[string]int{}
	var flood func(i, number int)
	flood = func(i, number int) {
		island[i] = number
		for k, b := range l.shapes {
			a := &l.shapes[i]
			apart := level(a.layer) - level(b.layer)
			if island[k] == 0 && a.net == b.net && a.touches(b.box) && a.gaps(b.box) != (point{}) && apart*apart <= 1 {
				flood(k, number)
			}
		}
	}
	for i, s := range l.shapes {
		if s.net != "" && s.pin != "" {
			if island[i] == 0 {
				flood(i, i+1)
			}
			ofPin[s.pin] = island[i]
		}
	}
	return ofPin
}

// A conflict is two shapes of different nets that are too close.
type conflict struct{ a, b shape }

func (c conflict) String() string { return fmt.Sprint(c.a, c.b) }

func (l *layout) conflicts() (found []conflict) {
	for i, a := range l.shapes {
		for _, b := range l.shapes[:i] {
			if a.layer == b.layer && (a.net != b.net || a.net == "") && (a.body != b.body || a.body == "") && l.tooClose(a.figure, b.figure) {
				found = append(found, conflict{a, b})
			}
		}
	}
	return found
}
