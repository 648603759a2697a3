package plot

import (
	"cmp"
	"encoding/base64"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

const (
	wiresInBlock = 1024      // that the page unpacks at once, when they first come into view
	mostWires    = 2_000_000 // of a die, which make some 20 MB of the page
)

type pageLayer struct {
	Name                        string
	Colour                      tint
	AboveBond                   bool
	Kept, Removed, Added, Grown []pageBlock
	Lengths                     span
}

// A span is a part of pageData.wiring. Its lengths are multiples of Step, and are divided by it.
type span struct {
	From, To int
	Step     int64
}

// A pageBlock is some wires that lie near each other.
type pageBlock struct {
	Box   [4]int64 // corner and size
	Count int
	Sizes packed // each width and height once; most wires share theirs with many
	// Wires has for each its corner less that of the one before or of Box, and its index in Sizes. If its net differs
	// from the one before, the index is complemented, and the difference follows.
	Wires    span
	Polygons map[int][]int64 `json:",omitempty"` // for the wires that are no rectangles
}

func (b *pageBlock) sizeIndex(box geom.Rect, known map[geom.Point]int64) int64 {
	size := box.Max.Sub(box.Min)
	if !lo.HasKey(known, size) {
		known[size] = int64(len(known))
		b.Sizes.add(size.X, size.Y)
	}
	return known[size]
}

func (d *pageData) addSpan(numbers packed, step int64) span {
	from := len(d.wiring)
	d.wiring = base64.StdEncoding.AppendEncode(d.wiring, numbers)
	return span{from, len(d.wiring), step}
}

// commonStep returns the greatest common divisor of a step and some lengths.
func commonStep(step int64, lengths ...int64) int64 {
	for _, length := range lengths {
		for length != 0 {
			step, length = length, step%length
		}
	}
	return max(step, -step)
}

// lengths has for each its net less that of the one before, what was removed and what was added.
func (d *pageData) lengths(die int, lengths []Length) span {
	var step int64
	for _, l := range lengths {
		step = commonStep(step, l.Removed, l.Added)
	}
	step = max(step, 1)
	rows := lo.Map(lengths, func(l Length, _ int) [3]int64 {
		return [...]int64{d.nets.number(die, l.Net), l.Removed / step, l.Added / step}
	})
	slices.SortStableFunc(rows, func(a, b [3]int64) int { return cmp.Compare(a[0], b[0]) })
	var numbers packed
	var last int64
	for _, row := range rows {
		numbers.add(row[0]-last, row[1], row[2])
		last = row[0]
	}
	return d.addSpan(numbers, step)
}

func (d *pageData) layers(index int, die Die) (layers []pageLayer) {
	wanted := func(Wire, int) bool { return true }
	if lo.SumBy(die.Layers, Layer.count) > mostWires {
		wanted = keptWithin(mostWires, die, int64(d.Gap))
		d.trimmed = []string{"some or all of the unchanged wiring, to keep the page small"}
	}
	for i, l := range die.Layers {
		if l.count() > 0 {
			layers = append(layers, pageLayer{
				Name: textfile.UTF8(l.Name), Colour: layerColour(i).tint(), AboveBond: l.AboveBond,
				Kept: d.blocks(index, lo.Filter(l.Kept, wanted)), Removed: d.blocks(index, l.Removed), Added: d.blocks(index, l.Added), Grown: d.blocks(index, l.Grown),
				Lengths: d.lengths(index, l.Lengths),
			})
		}
	}
	return layers
}

func (l Layer) count() int { return len(l.Kept) + len(l.Removed) + len(l.Added) + len(l.Grown) }

// keptWithin returns a test for unchanged wires that leaves a die at most so many
// shapes. What changed is always shown, and so may alone be more.
func keptWithin(most int, die Die, rim int64) func(Wire, int) bool {
	changed := lo.SumBy(die.Layers, func(l Layer) int { return l.count() - len(l.Kept) })
	room := max(most-changed, most/10) // a few problems keep their surroundings even in a full page
	for _, action := range []Die{die, {Markers: die.Markers, Left: die.Left}, {Markers: die.Markers}} {
		wanted := nearTheAction(action, rim)
		if lo.SumBy(die.Layers, func(l Layer) int { return len(lo.Filter(l.Kept, wanted)) }) <= room {
			return wanted
		}
	}
	return func(Wire, int) bool { return false }
}

// netAreas has a box for each of some nets.
type netAreas map[string]geom.Rect

func (a netAreas) cover(net string, box geom.Rect) { a[net] = box.Union(lo.ValueOr(a, net, box)) }

func changedAreas(die Die) netAreas {
	areas := netAreas{}
	for _, l := range die.Layers {
		for _, wires := range [][]Wire{l.Removed, l.Added, l.Grown} {
			for _, w := range wires {
				areas.cover(w.Net, w.Box)
			}
		}
	}
	return areas
}

// nearTheAction returns a test for the unchanged wires that matter most: those
// that reach to their net's changes, or within a rim of one of its markers, and all of a left net.
func nearTheAction(die Die, rim int64) func(Wire, int) bool {
	areas := changedAreas(die)
	for _, m := range die.Markers {
		for _, net := range m.Nets {
			areas.cover(net, m.Box.Grow(rim))
		}
	}
	left := lo.KeyBy(die.Left, func(l LeftNet) string { return l.Net })
	return func(w Wire, _ int) bool {
		area, hasArea := areas[w.Net]
		return hasArea && area.Touches(w.Box) || lo.HasKey(left, w.Net)
	}
}

func (d *pageData) blocks(die int, wires []Wire) []pageBlock {
	blocks := []pageBlock{}
	for members := range slices.Chunk(d.inStrips(wires), wiresInBlock) {
		// In the order in which they came, a net's wires follow each other, and the differences are small.
		slices.SortFunc(members, func(a, b uint64) int { return cmp.Compare(uint32(a), uint32(b)) })
		blocks = append(blocks, d.block(die, lo.Map(members, func(member uint64, _ int) *Wire { return &wires[uint32(member)] })))
	}
	return blocks
}

func (d *pageData) block(die int, wires []*Wire) pageBlock {
	all, step := wires[0].Box, int64(0)
	for _, w := range wires {
		offset := w.Box.Min.Sub(wires[0].Box.Min)
		all, step = all.Union(w.Box), commonStep(step, offset.X, offset.Y)
		if width := min(w.Box.Dx(), w.Box.Dy()); width > 0 && (d.WireWidth == 0 || width < d.WireWidth) {
			d.WireWidth = width
		}
	}
	step = max(step, 1)
	block := pageBlock{Box: d.box(all), Count: len(wires), Polygons: map[int][]int64{}}
	var rows packed
	sizes := map[geom.Point]int64{}
	last, lastNet := all.Min, int64(0)
	for k, w := range wires {
		by, size, net := w.Box.Min.Sub(last), block.sizeIndex(w.Box, sizes), d.nets.number(die, w.Net)
		if net == lastNet {
			rows.add(by.X/step, by.Y/step, size)
		} else {
			rows.add(by.X/step, by.Y/step, ^size, net-lastNet)
		}
		if w.Poly != nil {
			block.Polygons[k] = d.outline(w.Shape)
		}
		last, lastNet = w.Box.Min, net
	}
	block.Wires = d.addSpan(rows, step)
	return block
}

// inStrips orders wires by horizontal strip and then by x, so that blocks come
// out about square. The low 32 bits of each result are an index into wires.
func (d *pageData) inStrips(wires []Wire) []uint64 {
	const columns = 1 << 20
	strips := math.Ceil(math.Sqrt(float64(len(wires)) / wiresInBlock))
	step := func(offset, size int64, steps float64) uint64 {
		return uint64(lo.Clamp(float64(offset)/float64(size+1)*steps, 0, steps-1))
	}
	order := make([]uint64, len(wires))
	for i, w := range wires {
		at := w.Box.Center().Sub(d.corner)
		strip, column := step(at.Y, d.Size[1], strips), step(at.X, d.Size[0], columns)
		if strip%2 == 1 { // back and forth, or a block that turns the corner would span the die
			column = columns - 1 - column
		}
		order[i] = (strip*columns+column)<<32 | uint64(i)
	}
	slices.Sort(order)
	return order
}
