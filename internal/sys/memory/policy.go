package memory

// A Policy says how much garbage may gather between two collections.
type Policy struct {
	Floor int64 // so many bytes in any case
	Part  int64 // or the live bytes divided by this, if that is more
}

// minHeap is what the runtime takes the live heap to be at least.
const minHeap = 4 << 20

// Percent returns the GOGC that has this effect while so many bytes are live.
func (p Policy) Percent(live int64) int {
	live = max(live, minHeap)
	return int(max(100*p.Floor/live, 100/p.Part))
}
