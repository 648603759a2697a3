package sites

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
)

// LeafSize is the most sites in a leaf: one machine word has a bit for each, and
// testing a site costs far less than bounding a node.
const LeafSize = LeafSide * LeafSide

// LeafSide is the number of columns and of rows in a square leaf.
const LeafSide = 8

// None stands for a missing node, leaf, site or point.
const None = -1

// A Tree is a k-d tree of sites. A wide block of sites stays one closed node
// until it is opened, so memory follows the searches. The sites of leaf k have
// the numbers from k*LeafSize on.
type Tree struct {
	Nodes  []Node // the root first
	Leaves []Leaf

	grid  Grid
	lines []int64 // room for the next leaves' columns and rows
}

// A Node has two halves, or a leaf, or is closed.
type Node struct {
	Box          geom.Rect
	Parent, Leaf int32
	Halves       int32 // the first of two children, or 0
}

// Closed reports whether the node's sites have no numbers yet.
func (n *Node) Closed() bool { return n.Halves == 0 && n.Leaf == None }

// A Leaf lists its distinct coordinates once, so that a cost which is a sum over
// the axes takes one addition for each site.
type Leaf struct {
	Xs, Ys      []int64
	Column, Row [LeafSize]uint8 // by site, into Xs and Ys
	Node, Count int32
	Square      bool // it has LeafSide full rows, one after the other
}

// At returns the place of the leaf's k-th site.
func (l *Leaf) At(k int) geom.Point { return geom.Point{X: l.Xs[l.Column[k]], Y: l.Ys[l.Row[k]]} }

// NewTree indexes disjoint blocks of a grid's nodes, each with a site, and
// further sites that lie anywhere. There must be at least one site.
func NewTree(grid Grid, blocks []geom.Rect, extra []geom.Point) *Tree {
	t := &Tree{grid: Grid{Pitch: geom.Point{X: 1, Y: 1}}, Nodes: []Node{{Parent: None, Leaf: None}}}
	common, own := int32(0), int32(0)
	if len(extra) > 0 && len(blocks) > 0 {
		common = t.branch(0)
		own = common + 1
	}
	if len(extra) > 0 {
		singles := make([]geom.Rect, len(extra))
		for k, site := range extra {
			singles[k] = geom.Rect{Min: site, Max: site}
		}
		t.build(own, singles)
	}
	if t.grid = grid; len(blocks) > 0 {
		t.build(common, slices.Clone(blocks))
	}
	t.Nodes[0].Box = t.Nodes[common].Box.Union(t.Nodes[own].Box)
	return t
}

// Place returns where a site lies.
func (t *Tree) Place(site int32) geom.Point { return t.Leaves[site/LeafSize].At(int(site % LeafSize)) }

// Open cuts a closed node in two.
func (t *Tree) Open(v int32) {
	lower, upper := t.halve(t.grid.Inside(t.Nodes[v].Box))
	halves := t.branch(v)
	t.build(halves, []geom.Rect{lower})
	t.build(halves+1, []geom.Rect{upper})
}

// OpenAll numbers every site.
func (t *Tree) OpenAll() {
	for v := 0; v < len(t.Nodes); v++ { //nolint:intrange // the list grows
		if t.Nodes[v].Closed() {
			t.Open(int32(v))
		}
	}
}

// Near returns a leaf's node, or a closed one, that is close to a place.
func (t *Tree) Near(at geom.Point) (v int32) {
	for t.Nodes[v].Halves != 0 {
		if v = t.Nodes[v].Halves; t.Nodes[v+1].Away(at) < t.Nodes[v].Away(at) {
			v++
		}
	}
	return v
}

// EachLeaf visits the leaves that touch an area. It calls open for the closed nodes on its way.
func (t *Tree) EachLeaf(area geom.Rect, open func(node int32), visit func(leaf int32)) {
	t.eachLeaf(0, area, open, visit)
}

func (t *Tree) eachLeaf(v int32, area geom.Rect, open, visit func(int32)) {
	if !t.Nodes[v].Box.Touches(area) {
		return
	}
	if t.Nodes[v].Closed() {
		open(v)
	}
	if halves := t.Nodes[v].Halves; halves != 0 {
		t.eachLeaf(halves, area, open, visit)
		t.eachLeaf(halves+1, area, open, visit)
	} else {
		visit(t.Nodes[v].Leaf)
	}
}

// EachSite is like EachLeaf, for the sites in the area.
func (t *Tree) EachSite(area geom.Rect, open func(node int32), visit func(site int32, at geom.Point)) {
	t.EachLeaf(area, open, func(k int32) {
		leaf := &t.Leaves[k]
		var columns, rows uint64
		for j, x := range leaf.Xs {
			if area.Min.X <= x && x <= area.Max.X {
				columns |= 1 << j
			}
		}
		for j, y := range leaf.Ys {
			if area.Min.Y <= y && y <= area.Max.Y {
				rows |= 1 << j
			}
		}
		for j := range leaf.Count {
			if columns>>leaf.Column[j]&(rows>>leaf.Row[j])&1 != 0 {
				visit(k*LeafSize+j, leaf.At(int(j)))
			}
		}
	})
}

// Away returns the ℓ1 distance from a place to the node.
func (n *Node) Away(at geom.Point) int64 { return n.Box.Dist(at) }

// Find returns the number of the site at a place, or None.
func (t *Tree) Find(at geom.Point) int32 { return t.find(0, at) }

func (t *Tree) find(v int32, at geom.Point) int32 {
	switch n := &t.Nodes[v]; {
	case !n.Box.Contains(at) || n.Closed():
	case n.Halves != 0:
		return max(t.find(n.Halves, at), t.find(n.Halves+1, at))
	default:
		leaf := &t.Leaves[n.Leaf]
		for k := range leaf.Count {
			if leaf.At(int(k)) == at {
				return n.Leaf*LeafSize + k
			}
		}
	}
	return None
}

func (t *Tree) build(v int32, blocks []geom.Rect) {
	hull := Hull(blocks)
	t.Nodes[v].Box = t.grid.Extent(hull)
	if Sum(blocks, t.grid.Count) <= LeafSize {
		t.makeLeaf(v, blocks)
		return
	}
	if len(blocks) == 1 {
		return
	}
	lower, upper := t.part(blocks, hull)
	if len(lower) == 0 || len(upper) == 0 { // a cut through a checkered block may leave no site
		t.build(v, append(lower, upper...))
		return
	}
	halves := t.branch(v)
	t.build(halves, lower)
	t.build(halves+1, upper)
}

// part cuts blocks through the middle of their hull, so that the halves do not
// overlap. Blocks far longer than a leaf go whole to the side of their centre:
// cutting them at every level would take as long as opening them.
func (t *Tree) part(blocks []geom.Rect, hull geom.Rect) (lower, upper []geom.Rect) {
	const longest = 1 << 12 // nodes
	if max(hull.Dx(), hull.Dy()) > longest {
		centres := geom.Rect{Min: blocks[0].Center(), Max: blocks[0].Center()}
		for _, b := range blocks {
			centres = centres.Union(geom.Rect{Min: b.Center(), Max: b.Center()})
		}
		low, _ := t.halve(centres)
		count := Partition(blocks, func(b *geom.Rect) bool { return low.Contains(b.Center()) })
		return blocks[:count:count], blocks[count:]
	}
	low, high := t.halve(hull)
	count := Partition(blocks, func(b *geom.Rect) bool { return b.Touches(low) })
	lower, upper = blocks[:count:count], slices.Clip(blocks[count:])
	for k, b := range lower {
		if rest := b.Intersect(high); !rest.Empty() {
			lower[k], upper = b.Intersect(low), append(upper, rest)
		}
	}
	empty := func(b geom.Rect) bool { return t.grid.Count(b) == 0 }
	return slices.DeleteFunc(lower, empty), slices.DeleteFunc(upper, empty)
}

// halve cuts nodes across their longer side, at a multiple of a leaf's
// side if it can, so that leaves come out full.
func (t *Tree) halve(nodes geom.Rect) (lower, upper geom.Rect) {
	middle := func(from, to int64) int64 {
		if to-from < LeafSide {
			return from + (to-from)/2 + 1
		}
		return from + ((to-from)/LeafSide+1)/2*LeafSide
	}
	if nodes.Dx()*t.grid.Pitch.X >= nodes.Dy()*t.grid.Pitch.Y {
		return Cut(nodes, true, middle(nodes.Min.X, nodes.Max.X))
	}
	return Cut(nodes, false, middle(nodes.Min.Y, nodes.Max.Y))
}

func (t *Tree) branch(v int32) int32 {
	t.Nodes[v].Halves = int32(len(t.Nodes))
	t.Nodes = append(t.Nodes, Node{Parent: v, Leaf: None}, Node{Parent: v, Leaf: None})
	return t.Nodes[v].Halves
}

// makeLeaf numbers the sites of blocks.
func (t *Tree) makeLeaf(v int32, blocks []geom.Rect) {
	var room [2][LeafSize]int64
	leaf, xs, ys := Leaf{Node: v}, room[0][:0], room[1][:0]
	if b := blocks[0]; b.Dx() == LeafSide-1 && b.Dy() == LeafSide-1 && !t.grid.Checkered {
		leaf.Column, leaf.Row, leaf.Count, leaf.Square = squareColumns, squareRows, LeafSize, true
		for k := range int64(LeafSide) {
			place := t.grid.At(b.Min.Add(geom.Point{X: k, Y: k}))
			xs, ys = append(xs, place.X), append(ys, place.Y)
		}
		blocks = nil
	}
	for _, b := range blocks {
		for at := b.Min; at.Y <= b.Max.Y; at.Y++ {
			for at.X = b.Min.X; at.X <= b.Max.X; at.X++ {
				if t.grid.IsSite(at) {
					place := t.grid.At(at)
					xs, leaf.Column[leaf.Count] = number(xs, place.X)
					ys, leaf.Row[leaf.Count] = number(ys, place.Y)
					leaf.Count++
				}
			}
		}
	}
	leaf.Xs, leaf.Ys = t.keep(xs), t.keep(ys)
	t.Nodes[v].Box = geom.R(slices.Min(xs), slices.Min(ys), slices.Max(xs), slices.Max(ys))
	t.Nodes[v].Leaf, t.Leaves = int32(len(t.Leaves)), append(t.Leaves, leaf)
}

var squareColumns, squareRows = func() (columns, rows [LeafSize]uint8) {
	for k := range uint8(LeafSize) {
		columns[k], rows[k] = k%LeafSide, k/LeafSide
	}
	return columns, rows
}()

// number returns the index of x in list, which it is added to if need be.
func number(list []int64, x int64) ([]int64, uint8) {
	for k, known := range slices.Backward(list) {
		if known == x {
			return list, uint8(k)
		}
	}
	return append(list, x), uint8(len(list))
}

// keep copies list into storage that many leaves share.
func (t *Tree) keep(list []int64) []int64 {
	if len(t.lines) < len(list) {
		t.lines = make([]int64, min(16*len(t.Leaves), 1<<13)+len(list))
	}
	kept := t.lines[:copy(t.lines, list)]
	t.lines = t.lines[len(list):]
	return kept
}

// Lengthen pads a list with zeros, for those that have an entry for each node or site of a Tree.
func Lengthen[T any](list []T, length int) []T {
	if length > cap(list) {
		list = append(memory.Make[T](max(length, 2*len(list)))[:0], list...)
	}
	return list[:length]
}
