package wording

// The sentences on bump maps.
func init() {
	register(sentences{
		"bump-row-ambiguous": "under --bmap-point {point}, the row at {place} could put a pad in {count} places, since the terminals differ in macro or orientation; name the terminal in the row, or list the centres of the pads",
	})
}
