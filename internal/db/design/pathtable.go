package design

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/planar"
)

const (
	smallNet      = 24  // elements; a net of no more is decoded whole, which costs less than a table
	scannedPaths  = 512 // a table of no more is searched from end to end
	pathsPerBlock = 32  // a larger one has an index of such blocks
)

// A pathTable says roughly where each path of a large net lies, so that a window
// decodes only its own. It takes about a third of the memory of the net's text.
type pathTable struct {
	origin geom.Point
	shift  int // a cell is 2^shift wide and high
	paths  []tablePath
	blocks *planar.Index // nil in a short table
}

type tablePath struct {
	ref def.PathRef
	// From the bottom: cellBits each for the first and the last column and row of the cells
	// that it lies in, and a byte each for the lowest and the highest bit of its layerMask.
	extent uint64
}

const (
	cellBits = 12
	lastCell = 1<<cellBits - 1
)

func newTablePath(ref def.PathRef, cells geom.Rect, layers layerMask) tablePath {
	low, high := bits.TrailingZeros32(uint32(layers)), bits.Len32(uint32(layers))-1
	extent := uint64(high<<8 | low)
	for _, c := range [...]int64{cells.Max.Y, cells.Max.X, cells.Min.Y, cells.Min.X} {
		extent = extent<<cellBits | uint64(min(max(c, 0), lastCell))
	}
	return tablePath{ref, extent}
}

func (p *tablePath) cells() geom.Rect {
	cell := func(i int) int64 { return int64(p.extent >> (i * cellBits) & lastCell) }
	return geom.Rect{Min: geom.Point{X: cell(0), Y: cell(1)}, Max: geom.Point{X: cell(2), Y: cell(3)}}
}

func (p *tablePath) layers() layerMask {
	low, high := uint8(p.extent>>(4*cellBits)), uint8(p.extent>>(4*cellBits+8))
	return layerMask(2)<<high - layerMask(1)<<low
}

// table returns that of an entry, which the first caller makes, or nil if the entry is decoded whole.
func (w *Walker) table(entry *def.Net) *pathTable {
	if entry.Wiring.Elements <= smallNet && entry.Wiring.LargestPolygon <= fewCorners {
		return nil
	}
	lazy := &w.index.tables[w.index.position(entry)]
	lazy.once.Do(func() { lazy.table = w.index.newPathTable(entry, w.decoder) })
	return lazy.table
}

func (x *Index) newPathTable(entry *def.Net, decoder *def.Decoder) *pathTable {
	bounds := x.WiringBox(entry)
	t := &pathTable{origin: bounds.Min, shift: max(bits.Len64(uint64(max(bounds.Dx(), bounds.Dy())))-cellBits, 0)}
	t.paths = make([]tablePath, 0, entry.Wiring.Elements)
	for path := range decoder.Paths(entry) {
		box, layers := x.pathExtent(path)
		if layers == 0 || x.isLargePolygon(entry, &path.Elements[0]) {
			continue
		}
		ref, ok := path.Ref(entry)
		if !ok {
			return nil
		}
		t.paths = append(t.paths, newTablePath(ref, t.cellsOf(box), layers))
	}
	if len(t.paths) > scannedPaths {
		t.makeBlocks()
	}
	return t
}

func (d *Design) pathExtent(path *def.Path) (box geom.Rect, layers layerMask) {
	for piece := range d.Pieces(path) {
		own, ok := piece.Box()
		if !ok {
			continue
		}
		if layers == 0 {
			box = own
		}
		if box = box.Union(own); piece.Definition != nil {
			layers |= maskOf(piece.Definition.Layers...)
		} else {
			layers |= maskOf(piece.Layer)
		}
	}
	return box, layers
}

func (t *pathTable) cellsOf(r geom.Rect) geom.Rect {
	low, high := r.Min.Sub(t.origin), r.Max.Sub(t.origin)
	return geom.Rect{Min: geom.Point{X: low.X >> t.shift, Y: low.Y >> t.shift}, Max: geom.Point{X: high.X >> t.shift, Y: high.Y >> t.shift}}
}

// makeBlocks puts paths of like size and place side by side.
func (t *pathTable) makeBlocks() {
	slices.SortFunc(t.paths, func(a, b tablePath) int { return cmp.Compare(a.order(), b.order()) })
	var boxes []geom.Rect
	for block := range slices.Chunk(t.paths, pathsPerBlock) {
		box := block[0].cells()
		for i := range block {
			box = box.Union(block[i].cells())
		}
		boxes = append(boxes, box)
	}
	t.blocks = planar.NewIndex(boxes)
}

// order keeps rails and stripes apart from vias, and runs along a Z curve within each class.
func (p *tablePath) order() uint64 {
	class := func(span int64) uint64 { return uint64(bits.Len64(uint64(span)>>(cellBits-8))+3) / 4 }
	c := p.cells()
	return class(c.Dx())<<36 | class(c.Dy())<<32 | spread(uint16(c.Min.X)) | spread(uint16(c.Min.Y))<<1
}

// spread puts a zero before each bit.
func spread(value uint16) uint64 {
	v := uint64(value)
	v = (v | v<<8) & 0x00FF00FF
	v = (v | v<<4) & 0x0F0F0F0F
	v = (v | v<<2) & 0x33333333
	return (v | v<<1) & 0x55555555
}

// find appends the paths that may have a shape on the layers in a region.
func (t *pathTable) find(list []def.PathRef, region geom.Rect, layers layerMask) []def.PathRef {
	cells := t.cellsOf(region)
	if t.blocks == nil {
		return appendTouching(list, t.paths, cells, layers)
	}
	for block := range t.blocks.Touching(cells) {
		list = appendTouching(list, t.paths[block*pathsPerBlock:min((block+1)*pathsPerBlock, len(t.paths))], cells, layers)
	}
	return list
}

func appendTouching(list []def.PathRef, paths []tablePath, cells geom.Rect, layers layerMask) []def.PathRef {
	for i := range paths {
		if p := &paths[i]; p.layers()&layers != 0 && p.cells().Touches(cells) {
			list = append(list, p.ref)
		}
	}
	return list
}
