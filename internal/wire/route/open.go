package route

import (
	"slices"
	"sync"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/wire/scene"
)

// A net is a net of the scene, taken apart so that it can be changed.
type net struct {
	once  sync.Once
	index int
	trees []*tree

	entry     *def.Net // takes the new wiring
	gauges    []gauge
	rule      *design.Rule
	originals []original
	bounds    geom.Rect // holds all its wiring

	moves     bool // it has a terminal that moves
	pinsKnown bool // so its loose ends lead nowhere
	changed   bool
	abandoned bool
}

// An original is an element of the input that the router may change.
type original struct {
	entry   *def.Net
	element def.ElementID
	kind    kind
	spine   geom.Rect
}

// open returns a net, and takes it apart on first use. Goroutines may call it at once.
func (r *router) open(w *worker, index int) *net {
	n := r.nets[index].Load()
	if n == nil {
		r.nets[index].CompareAndSwap(nil, &net{index: index})
		n = r.nets[index].Load()
	}
	n.once.Do(func() {
		n.moves, n.rule, n.bounds = r.Moves(index), r.Nets[index].Rule, nowhere
		w.items = w.items[:0]
		for _, entry := range r.Nets[index].Entries {
			w.readWiring(n, entry)
		}
		w.chooseGauges(n)
		w.readPins(n)
		w.split(n)
	})
	return n
}

func (w *worker) readWiring(n *net, entry *def.Net) {
	protected := w.Nets[n.index].Protects(entry)
	for path := range w.reader.Decoder.Paths(entry) {
		model := item{entry: entry, rule: w.Rule(path.Rule), terminal: scene.None, marked: true}
		model.firm = protected || scene.Firm(path.Status)
		model.locked = protected || model.firm && !n.moves
		for piece := range w.Pieces(path) {
			if model.element = piece.ID; piece.Kind == def.ViaElement {
				w.readVias(model, &piece)
			} else if w.shapes = piece.Append(w.shapes[:0], design.Filter{}); len(w.shapes) > 0 {
				w.items = append(w.items, w.flatItem(model, &piece, &w.shapes[0]))
			}
		}
	}
}

func (w *worker) readVias(it item, piece *design.Piece) {
	via := piece.Definition
	if via == nil || len(via.Shapes) == 0 {
		return
	}
	it.kind, it.via, it.orient = viaItem, via, piece.Orient
	it.low, it.high = via.Layers[0], via.Layers[len(via.Layers)-1]
	if piece.Columns*piece.Rows > 1 || w.Layers[w.BondLayer].Cut && via.Has(w.BondLayer) {
		it.locked, it.firm = true, true // we could not put it back
	}
	for origin := range piece.Origins {
		if w.TerminalAt(it.entry, piece, origin) == scene.None {
			it.spine, it.shape.Box = dot(origin), design.Transform{Orient: piece.Orient, Offset: origin}.Rect(via.Box)
			w.items = append(w.items, it)
		}
	}
}

func (w *worker) flatItem(it item, piece *design.Piece, s *design.Shape) item {
	it.shape, it.layer, it.low, it.high = s.Shape, s.Layer, s.Layer, s.Layer
	if piece.Kind == def.WireElement && s.Poly == nil && piece.Pen == nil && piece.From != piece.To {
		it.kind, it.spine = wireItem, geom.R(piece.From.X, piece.From.Y, piece.To.X, piece.To.Y)
		if it.past = (piece.Width + 1) / 2; !it.entry.Special {
			it.past = (w.WireRule(it.rule, s.Layer).Width + 1) / 2
		}
		return it
	}
	it.kind, it.spine = patchItem, core(s.Shape, w.Layers[s.Layer].Width/2, w.Grid)
	if s.Poly != nil || piece.Pen != nil {
		it.locked, it.firm, it.slanted = true, true, piece.Kind == def.WireElement && s.Poly != nil
	}
	return it
}

// chooseGauges makes new wiring special only in a net that has no other.
func (w *worker) chooseGauges(n *net) {
	source := &w.Nets[n.index]
	n.entry, n.gauges = source.Entries[0], w.plain
	if last := source.Entries[len(source.Entries)-1]; n.entry.Wiring == nil && last.Wiring != nil {
		n.entry = last
	}
	if n.entry.Special {
		widths := make([]int64, len(w.levels))
		for i := range w.items {
			if it := &w.items[i]; it.kind == wireItem {
				from, to := span(it.shape.Box, 1-it.axis())
				widths[w.levelOf[it.layer]] = max(widths[w.levelOf[it.layer]], to-from)
			}
		}
		n.rule, n.gauges = nil, w.gauges(nil, widths)
	} else if n.rule != nil {
		n.gauges = w.gauges(n.rule, nil)
	}
}

func (w *worker) readPins(n *net) {
	var pins []scene.PinShape
	pins, n.pinsKnown = w.reader.Pins(n.index)
	for _, pin := range pins {
		it := item{kind: pinItem, shape: pin.Shape.Shape, layer: pin.Layer, low: pin.Layer, high: pin.Layer, terminal: pin.Terminal, locked: true}
		level := w.levelOf[pin.Layer]
		switch {
		case !w.Layers[pin.Layer].Cut:
			it.spine = core(it.shape, n.gauges[level].half, w.Grid)
		case pin.Layer == w.BondLayer || level+1 == len(w.levels):
			continue // the two sides of a bond are mended apart
		default:
			it.spine, it.low, it.high = nowhere, w.levels[level].layer, w.levels[level+1].layer
		}
		if pin.Terminal != scene.None {
			it.rule = w.TerminalRule(pin.Terminal)
			if via := w.Terminals[pin.Terminal].Via; via != nil && !it.spine.Empty() && planar.Contains(it.shape, via.Offset) {
				it.spine = dot(via.Offset)
			}
		}
		w.items = append(w.items, it)
	}
}

// split sorts the items of a net into trees, by what touches what.
func (w *worker) split(n *net) {
	items := w.items
	groups, grazes := planar.NewGroups(len(items)), w.pairs[:0]
	attached := make([]uint8, len(items)) // a bit for each end
	w.eachPair(items, func(i, j int) {
		a, b := &items[i], &items[j]
		switch {
		case a.joins(b):
			groups.Join(i, j)
		case a.grazes(b):
			grazes = append(grazes, [2]int{i, j})
		default:
			return
		}
		attached[i] |= a.endsOn(b)
		attached[j] |= b.endsOn(a)
	})
	w.pairs = grazes
	joinGrazing(items, groups, grazes)
	trees := map[int]*tree{}
	sizes := make([]int, len(items))
	for i := range items {
		sizes[groups.Of(i)]++
	}
	for i := range items {
		it, group := &items[i], groups.Of(i)
		if group == i {
			trees[i] = &tree{net: n, items: make([]item, 0, sizes[i])}
			n.trees = append(n.trees, trees[i])
		}
		t := trees[group]
		t.items = it.appendEnds(append(t.items, *it), attached[i])
		if it.wiring() {
			n.bounds = n.bounds.Union(it.shape.Box)
		}
		if !it.locked {
			n.originals = append(n.originals, original{it.entry, it.element, it.kind, it.spine})
		}
	}
}

// joinGrazing finds the joints that the input makes by overlap alone, and marks
// their items. It uses patches last, so that few of them become joints.
func joinGrazing(items []item, groups planar.Groups, pairs [][2]int) {
	host := map[int]int{} // the first item that each patch touches
	var late [][2]int
	join := func(i, j int) {
		if groups.Join(i, j) {
			items[i].grazing, items[j].grazing = true, true
		}
	}
	for _, pair := range pairs {
		if items[pair[0]].filler() || items[pair[1]].filler() {
			late = append(late, pair)
		} else {
			join(pair[0], pair[1])
		}
	}
	for _, pair := range late {
		for k, patch := range pair {
			if _, found := host[patch]; !found && items[patch].filler() && !items[pair[1-k]].filler() {
				host[patch] = pair[1-k]
				groups.Join(patch, pair[1-k])
			}
		}
	}
	for _, pair := range late {
		join(pair[0], pair[1])
	}
	for patch, other := range host {
		items[other].grazing = items[other].grazing || items[patch].grazing
	}
}

// ends returns the two ends of a wire, or the two landings of a via, as places on layers.
func (it *item) ends() [2]item {
	return [2]item{
		{kind: endItem, spine: dot(it.spine.Min), shape: geom.Shape{Box: dot(it.spine.Min)}, layer: it.low, low: it.low, high: it.low},
		{kind: endItem, spine: dot(it.spine.Max), shape: geom.Shape{Box: dot(it.spine.Max)}, layer: it.high, low: it.high, high: it.high},
	}
}

// endsOn returns a bit for each end of the item that rests on other, which it touches.
func (it *item) endsOn(other *item) (bits uint8) {
	if other.filler() && it.kind == viaItem {
		return 0
	}
	for k, layer := range [...]int{it.low, it.high} {
		tip := dot([...]geom.Point{it.spine.Min, it.spine.Max}[k]).Grow(it.past)
		if it.kind == viaItem && other.on(layer) || it.kind == wireItem && other.touches(layer, geom.Shape{Box: tip}) {
			bits |= 1 << k
		}
	}
	return bits
}

// appendEnds pins down the ends that rest on nothing. They may lead to a macro that no LEF defines.
func (it *item) appendEnds(items []item, attached uint8) []item {
	if it.kind > viaItem || it.locked || attached == 3 {
		return items
	}
	for k, end := range it.ends() {
		if attached&(1<<k) == 0 {
			end.locked, end.terminal = true, scene.None
			items = append(items, end)
		}
	}
	return items
}

// eachPair calls meet for every two items whose boxes touch.
func (w *worker) eachPair(items []item, meet func(i, j int)) {
	w.boxes = slices.Grow(w.boxes[:0], len(items))
	for i := range items {
		w.boxes = append(w.boxes, items[i].shape.Box)
	}
	planar.Pairs(w.boxes, meet)
}
