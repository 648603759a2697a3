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
}

// A pageBlock is some wires that lie near each other.
type pageBlock struct {
	Box      [4]int64 // corner and size
	Count    int
	Sizes    packed          // each width, height and length once; most wires share theirs with many
	Span     [2]int          // of pageData.wiring, which has for each wire its corner, index in Sizes and net; corner and net less those of the one before
	Polygons map[int][]int64 `json:",omitempty"` // for the wires that are no rectangles
}

func (b *pageBlock) sizeIndex(w Wire, known map[[3]int64]int64) int64 {
	size := [...]int64{w.Box.Dx(), w.Box.Dy(), w.Length}
	if !lo.HasKey(known, size) {
		known[size] = int64(len(known))
		b.Sizes.add(size[:]...)
	}
	return known[size]
}

func (d *pageData) layers(die Die, gap int64) (layers []pageLayer) {
	wanted := func(Wire, int) bool { return true }
	if lo.SumBy(die.Layers, Layer.count) > mostWires {
		wanted = keptWithin(mostWires, die, gap)
		d.trimmed = []string{"some or all of the unchanged wiring, to keep the page small"}
	}
	for i, l := range die.Layers {
		if l.count() > 0 {
			layers = append(layers, pageLayer{
				Name: textfile.UTF8(l.Name), Colour: layerColour(i).tint(), AboveBond: l.AboveBond,
				Kept: d.blocks(lo.Filter(l.Kept, wanted)), Removed: d.blocks(l.Removed), Added: d.blocks(l.Added), Grown: d.blocks(l.Grown),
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

// nearTheAction returns a test for the unchanged wires that matter most: those
// that reach to their net's changes, or within a rim of one of its markers, and all of a left net.
func nearTheAction(die Die, rim int64) func(Wire, int) bool {
	areas := map[string]geom.Rect{}
	cover := func(net string, box geom.Rect) {
		areas[net] = box.Union(lo.ValueOr(areas, net, box))
	}
	for _, l := range die.Layers {
		for _, wires := range [][]Wire{l.Removed, l.Added, l.Grown} {
			for _, w := range wires {
				cover(w.Net, w.Box)
			}
		}
	}
	for _, m := range die.Markers {
		for _, net := range m.Nets {
			cover(net, m.Box.Grow(rim))
		}
	}
	left := lo.KeyBy(die.Left, func(l LeftNet) string { return l.Net })
	return func(w Wire, _ int) bool {
		area, hasArea := areas[w.Net]
		return hasArea && area.Touches(w.Box) || lo.HasKey(left, w.Net)
	}
}

func (d *pageData) blocks(wires []Wire) []pageBlock {
	blocks := []pageBlock{}
	for members := range slices.Chunk(d.inStrips(wires), wiresInBlock) {
		block := pageBlock{Count: len(members), Polygons: map[int][]int64{}}
		// In the order in which they came, a net's wires follow each other, and the differences are small.
		slices.SortFunc(members, func(a, b uint64) int { return cmp.Compare(uint32(a), uint32(b)) })
		var rows packed
		sizes := map[[3]int64]int64{}
		all, last, lastNet := wires[uint32(members[0])].Box, d.corner, int64(0)
		for k, member := range members {
			w := wires[uint32(member)]
			net := d.nets.index(w.Net)
			rows.add(w.Box.Min.X-last.X, w.Box.Min.Y-last.Y, block.sizeIndex(w, sizes), net-lastNet)
			if w.Poly != nil {
				block.Polygons[k] = d.outline(w.Shape)
			}
			if width := min(w.Box.Dx(), w.Box.Dy()); width > 0 && (d.WireWidth == 0 || width < d.WireWidth) {
				d.WireWidth = width
			}
			all, last, lastNet = all.Union(w.Box), w.Box.Min, net
		}
		start := len(d.wiring)
		d.wiring = base64.StdEncoding.AppendEncode(d.wiring, rows)
		block.Box, block.Span = d.box(all), [2]int{start, len(d.wiring)}
		blocks = append(blocks, block)
	}
	return blocks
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
