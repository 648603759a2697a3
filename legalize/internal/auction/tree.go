package auction

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

const (
	none = -1
	// Leaves are large, as testing an item costs far less than bounding a node.
	leafSize = 128
)

// fitsLeaf reports whether so many items make a leaf. Places within one must
// be exact as floats.
func fitsLeaf(count int64, box geom.Rect) bool {
	return count == 1 || count <= leafSize && max(box.Dx(), box.Dy()) < 1<<50
}

// A tree is a k-d tree of items with keys: of sites with their prices, or of
// points with the negative of what they pay. Its sites come into being when a
// search first reaches them, so memory follows the points.
type tree struct {
	nodes  []node
	items  []item
	places []geom.Point // by item
	grid   sites.Grid
	frozen bool // no sites are born, so that copies of the tree stay alike

	// Only in a tree of points:
	movers  []mover // by item
	spreads []spread
}

type item struct {
	x, y    float64 // from the centre of its leaf
	key     float64
	partner int32 // the point or site that it is matched to, or none
	leaf    int32
}

// A node bounds the keys below it by a constant and by a plane. The bounds stay
// true when keys rise, and are tightened now and then.
type node struct {
	box                  geom.Rect
	floor                float64
	height, tiltX, tiltY float64 // of the plane; height is at the centre of box
	credit               int32   // visits left until the bounds are tightened
	parent               int32
	halves               int32 // the first of two children; 0 in a leaf
	first, count         int32 // the items of a leaf; no count means a block of unborn sites
}

func (n *node) unborn() bool { return n.halves == 0 && n.count == 0 }

// newSiteTree indexes disjoint blocks of nodes, each with a site.
func newSiteTree(in *Instance) *tree {
	t := &tree{grid: in.Grid, nodes: []node{{parent: none}}}
	var extra []geom.Rect
	for _, site := range in.Classes.Extra() {
		extra = append(extra, geom.Rect{Min: site, Max: site})
	}
	common, own := int32(0), int32(0)
	if len(extra) > 0 && len(in.Blocks) > 0 {
		common = t.branch(0)
		own = common + 1
	}
	if len(extra) > 0 {
		t.grid = sites.Grid{Pitch: geom.Point{X: 1, Y: 1}}
		t.buildSites(own, extra)
		t.grid = in.Grid
	}
	if len(in.Blocks) > 0 {
		t.buildSites(common, slices.Clone(in.Blocks))
	}
	t.nodes[0].box = t.nodes[common].box.Union(t.nodes[own].box)
	return t
}

func (t *tree) buildSites(v int32, blocks []geom.Rect) {
	t.nodes[v].box = t.grid.Extent(sites.Hull(blocks))
	if fitsLeaf(sites.Sum(blocks, t.grid.Count), t.nodes[v].box) {
		t.bear(v, blocks)
		return
	}
	if len(blocks) == 1 {
		return
	}
	centres := geom.Rect{Min: blocks[0].Center(), Max: blocks[0].Center()}
	for _, b := range blocks {
		centres = centres.Union(geom.Rect{Min: b.Center(), Max: b.Center()})
	}
	lower, _ := t.halve(centres)
	count := partition(blocks, func(b *geom.Rect) bool { return lower.Contains(b.Center()) })
	halves := t.branch(v)
	t.buildSites(halves, blocks[:count])
	t.buildSites(halves+1, blocks[count:])
}

// open splits a block of unborn sites.
func (t *tree) open(v int32) {
	lower, upper := t.halve(t.grid.Inside(t.nodes[v].box))
	halves := t.branch(v)
	t.buildSites(halves, []geom.Rect{lower})
	t.buildSites(halves+1, []geom.Rect{upper})
}

func (t *tree) halve(nodes geom.Rect) (lower, upper geom.Rect) {
	if nodes.Dx()*t.grid.Pitch.X >= nodes.Dy()*t.grid.Pitch.Y {
		return sites.Cut(nodes, true, nodes.Center().X+1)
	}
	return sites.Cut(nodes, false, nodes.Center().Y+1)
}

func (t *tree) branch(v int32) int32 {
	t.nodes[v].halves = int32(len(t.nodes))
	t.nodes = append(t.nodes, node{parent: v}, node{parent: v})
	return t.nodes[v].halves
}

// bear makes v the leaf of the sites in blocks.
func (t *tree) bear(v int32, blocks []geom.Rect) {
	places := make([]geom.Point, 0, leafSize)
	for _, b := range blocks {
		for at := b.Min; at.Y <= b.Max.Y; at.Y++ {
			for at.X = b.Min.X; at.X <= b.Max.X; at.X++ {
				if t.grid.IsSite(at) {
					places = append(places, t.grid.At(at))
				}
			}
		}
	}
	t.nodes[v].box = geom.Bounds(places)
	for _, at := range places {
		t.add(v, at)
	}
}

// add puts an item into the newest leaf.
func (t *tree) add(v int32, at geom.Point) {
	n := &t.nodes[v]
	n.first, n.count = int32(len(t.items))-n.count, n.count+1
	d := at.Sub(n.box.Center())
	t.items, t.places = memory.Append(t.items, item{x: float64(d.X), y: float64(d.Y), partner: none, leaf: v}), memory.Append(t.places, at)
}

// partition moves the elements that are low to the front, and counts them.
func partition[T any](list []T, low func(*T) bool) (count int) {
	for k := range list {
		if low(&list[k]) {
			list[k], list[count] = list[count], list[k]
			count++
		}
	}
	return count
}

func (t *tree) itemsOf(n *node) []item { return t.items[n.first:][:n.count] }
