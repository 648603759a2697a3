package gridflow

// A band is a strip of whole rows, and the unit of parallel work. The bands
// depend on the domain alone, so the number of threads cannot change a result.
type band struct {
	index      int
	runs       []run
	start, end int32 // its node numbers; the bands share out all walls too
	// The nodes from low up to high, and their neighbours, are out of reach of
	// the bands that are worked on at the same time.
	low, high int32
}

func (b *band) reaches(v int32) bool { return v >= b.low && v < b.high }

func (n *network) nodesOf(b *band) []node { return n.nodes[b.start:b.end] }

// eachCell visits the band's cells that hold points.
func (n *network) eachCell(b *band, visit func(cell int32, groups []group)) {
	nodes := n.nodes[b.start : b.runs[len(b.runs)-1].end()+1]
	for i := 1; i < len(nodes); i++ {
		if from, to := nodes[i-1].firstGroup, nodes[i].firstGroup; from < to {
			visit(b.start+int32(i-1), n.groups[from:to])
		}
	}
}

const (
	bandRows  = 40
	bandNodes = 4096
)

func (d *domain) cutBands() []band {
	var bands []band
	var rows []int // the first run of each row of the current band
	first := 0
	for k, r := range d.runs {
		if k > 0 && r.y == d.runs[k-1].y {
			continue
		}
		if len(rows) >= bandRows && r.start-d.runs[first].start >= bandNodes {
			bands = d.addBand(bands, first, k, rows)
			first, rows = k, rows[:0]
		}
		rows = append(rows, k)
	}
	bands = d.addBand(bands, first, len(d.runs), rows)
	// Until here, low and high mark the two rows in a band's own middle.
	low := int32(0)
	for k := range bands {
		b := &bands[k]
		b.low, low = low, b.high
		b.end, b.high = d.size, d.size
		if k+1 < len(bands) {
			b.end = bands[k+1].start
		}
		if k+2 < len(bands) {
			b.high = bands[k+1].low
		}
	}
	bands[0].start = 0
	return bands
}

func (d *domain) addBand(bands []band, first, end int, rows []int) []band {
	row := func(k int) int32 { return d.runs[rows[min(max(k, 0), len(rows)-1)]].start }
	return append(bands, band{index: len(bands), runs: d.runs[first:end], start: row(0), low: row(len(rows)/2 - 2), high: row(len(rows)/2 + 2)})
}

// everywhere is the reach of work that runs alone.
func (d *domain) everywhere() *band { return &band{high: d.size} }

// eachBand works on the even bands in parallel, and then on the odd ones.
func (n *network) eachBand(work func(b *band, worker int)) {
	for odd := range 2 {
		n.inParallel((len(n.bands)+1-odd)/2, func(k, worker int) { work(&n.bands[2*k+odd], worker) })
	}
}
