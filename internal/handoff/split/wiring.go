package split

import (
	"slices"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
)

// pathState is what a netWriter knows of the wiring that it is in. A path may cross the bond any number
// of times. Each run of it on the die is written as a path of its own, once it is known to hold something.
type pathState struct {
	status     deftext.Words // such as "+ ROUTED"
	statusSaid bool          // it is written, and NEW goes on with it

	gap     string        // before the path
	layer   int           // where the path is
	options deftext.Words // between its layer and its first point
	pastVia bool          // which ends TAPER and TAPERRULE

	at        geom.Point
	extension deftext.Word // stated at that point, if any
	inRun     bool         // the output has come to that point
}

// wiring writes the paths after a status, which has some words.
func (n *netWriter) wiring(count int) {
	if n.peek(count - 1).Is("SHIELD") {
		count++
	}
	p := &n.path
	p.status, p.statusSaid = n.take(count), false
	if next := n.peek(0).Text; next == "+" || next == ";" {
		return
	}
	p.gap = p.status[0].Gap
	for n.route(); n.peek(0).Is("NEW"); n.route() {
		p.gap = n.take(1)[0].Gap
	}
}

func (n *netWriter) route() {
	p := &n.path
	p.layer, p.pastVia, p.inRun = n.plan.index.Layer(n.take(1).At(0).Name()), false, false
	count := 0
	for n.next+count < len(n.words) && n.peek(count).Text != "(" {
		count++
	}
	p.options = n.take(count)
	n.moveTo(n.takeBrackets())
	for n.err == nil && !endsPath(n.peek(0)) {
		n.step()
	}
}

func (n *netWriter) moveTo(point deftext.Words) {
	p := &n.path
	if x := point.At(1); x.Text != "*" {
		p.at.X = n.number(x)
	}
	if y := point.At(2); y.Text != "*" {
		p.at.Y = n.number(y)
	}
	if p.extension = point.At(3); len(point) <= 4 {
		p.extension = deftext.Word{}
	}
}

func (n *netWriter) isOnDie() bool { return n.plan.layerDies[n.path.layer].has(n.self) }

func endsPath(word deftext.Word) bool {
	return word.Text == "+" || word.Text == ";" || word.Text == "" || word.Is("NEW") || isStatus(word) || word.Is("NONDEFAULTRULE")
}

// step writes a wire, a patch or a via, if it is on the die.
func (n *netWriter) step() {
	var lead deftext.Words // the mask, or VIRTUAL
	if n.peek(0).Is("MASK") {
		lead = n.take(2)
	}
	if n.peek(0).Is("VIRTUAL") {
		lead = n.take(1)
	}
	switch next := n.peek(0); {
	case next.Text == "(":
		n.wire(lead, n.takeBrackets())
	case next.Is("RECT"):
		n.patch(lead, n.takeBrackets())
	default:
		n.routeVia(lead)
	}
}

func (n *netWriter) wire(lead, point deftext.Words) {
	p := &n.path
	from, fromExtension := p.at, p.extension
	n.moveTo(point)
	onlyExtends := p.pastVia && !p.inRun && p.at == from // "via ( * * 30 )"
	if !n.isOnDie() || onlyExtends {
		return
	}
	to, extension := p.at, p.extension
	p.at, p.extension = from, fromExtension
	n.beginRun()
	p.at, p.extension = to, extension
	n.out.Copy(lead...)
	n.mirrored(point)
}

// patch writes "RECT ( x0 y0 x1 y1 )", whose corners are offsets.
func (n *netWriter) patch(lead, words deftext.Words) {
	if !n.isOnDie() {
		return
	}
	n.beginRun()
	n.out.Copy(lead...)
	if n.mirror.isNone() {
		n.out.Copy(words...)
		return
	}
	box := n.mirror.about().Rect(geom.R(n.number(words.At(2)), n.number(words.At(3)), n.number(words.At(4)), n.number(words.At(5))))
	n.out.Copy(words[:2]...)
	for _, number := range [...]int64{box.Min.X, box.Min.Y, box.Max.X, box.Max.Y} {
		n.out.Number(number)
	}
	n.out.Add(")")
}

// routeVia writes "via [orient] [DO columns BY rows STEP dx dy]", unless it is a bond.
func (n *netWriter) routeVia(mask deftext.Words) {
	p, name := &n.path, n.take(1)[0]
	via := n.plan.index.Via(name.Name())
	if via == nil {
		n.failf("expected a via, found %q", name.Text)
		return
	}
	orient, turned := parseOrient(n.peek(0).Text)
	if turned {
		n.take(1)
	}
	var array deftext.Words
	if n.peek(0).Is("DO") {
		array = n.take(7)
	}
	next := via.Across(p.layer)
	if !n.plan.isBond(via) && n.hasVia(via) {
		n.placeVia(via, mask, name, orient, array)
	} else {
		p.inRun = false
	}
	p.layer, p.pastVia, p.extension = next, true, deftext.Word{}
}

func (n *netWriter) placeVia(via *design.Via, mask deftext.Words, name deftext.Word, orient geom.Orient, array deftext.Words) {
	p := &n.path
	origin := p.at
	if array != nil && !n.mirror.isNone() {
		// The mirror image of an array starts at its other end, so it needs a path of its own.
		if n.mirror.flips(true) {
			p.at.X += (n.number(array.At(1)) - 1) * n.number(array.At(5))
		} else {
			p.at.Y += (n.number(array.At(3)) - 1) * n.number(array.At(6))
		}
		p.inRun = p.inRun && p.at == origin
	}
	if !n.isOnDie() { // some routers start such a path on any layer
		p.layer = via.Bottom
	}
	n.beginRun()
	n.viaMask(mask)
	n.out.Copy(name)
	if orient = n.mirror.viaOrient(via, orient); orient != geom.N {
		n.out.Add(orient.String())
	}
	n.out.Copy(array...)
	p.at, p.inRun = origin, p.at == origin
}

// viaMask writes the words that end in the masks of a via: a digit each for its top, its cut and its bottom.
func (n *netWriter) viaMask(words deftext.Words) {
	const digits = 3
	for i, word := range words {
		if n.Flipped && i > 0 && words[i-1].Is("MASK") && len(word.Text) <= digits {
			reversed := []byte(strings.Repeat("0", digits-len(word.Text)) + word.Text)
			slices.Reverse(reversed)
			word.Text = string(reversed)
		}
		n.out.Copy(word)
	}
}

// beginRun starts a path at the current point, unless the output is there.
func (n *netWriter) beginRun() {
	p := &n.path
	if p.inRun {
		return
	}
	if p.statusSaid {
		n.out.Copy(deftext.Word{Gap: p.gap, Text: "NEW"})
	} else {
		n.sayStatus()
	}
	if strings.Contains(p.gap, "#") {
		p.gap = n.lineEnd + "      " // a comment is written once
	}
	n.out.Add(n.plan.index.Layers[p.layer].Name)
	for i := 0; i < len(p.options); i++ {
		switch option := p.options[i]; {
		case p.pastVia && option.Is("TAPER"):
		case p.pastVia && option.Is("TAPERRULE"):
			i++
		default:
			n.out.Copy(option)
		}
	}
	at := n.mirror.point(p.at)
	n.out.Add("(")
	n.out.Number(at.X)
	n.out.Number(at.Y)
	if p.extension.Text != "" {
		n.out.Add(p.extension.Text)
	}
	n.out.Add(")")
	p.inRun = true
}

func (n *netWriter) sayStatus() {
	p := &n.path
	n.out.Copy(p.status...)
	p.statusSaid = true
}

// statement writes a special net's "[+ SHAPE s] [+ MASK m] + RECT, POLYGON or VIA ...", if it is on the die.
func (n *netWriter) statement() {
	p, start := &n.path, n.next
	for n.peek(0).Text == "+" && (n.peek(1).Is("SHAPE") || n.peek(1).Is("MASK")) {
		n.take(3)
	}
	kind := n.peek(1)
	if !kind.Is("RECT") && !kind.Is("POLYGON") && !kind.Is("VIA") {
		return // they apply to nothing
	}
	name := n.take(3).At(2).Name()
	if n.peek(0).Text == "+" && n.peek(1).Is("MASK") {
		n.take(1)
	}
	if n.peek(0).Is("MASK") {
		n.take(2)
	}
	head := n.words[start:n.next]
	orient, turned := parseOrient(n.peek(0).Text)
	if turned {
		n.take(1)
	}
	points := n.takeOption()
	via := n.plan.index.Via(name)
	if kind.Is("VIA") && (!n.hasVia(via) || n.plan.isBond(via)) || !kind.Is("VIA") && !n.diesOfLayer(name).has(n.self) {
		return
	}
	if !p.statusSaid {
		n.sayStatus()
	}
	if kind.Is("VIA") {
		n.viaMask(head)
		if orient = n.mirror.viaOrient(via, orient); orient != geom.N {
			n.out.Add(orient.String())
		}
	} else {
		n.out.Copy(head...)
	}
	n.mirrored(points)
}
