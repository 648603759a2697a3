package verify

import "slices"

// A Length is the wire that a net has lost and gained on one layer.
type Length struct {
	Net, Layer     int
	Removed, Added int64
}

func (d *diff) lengths(net int) (lengths []Length) {
	onLayerOf := func(e *element) *Length {
		layer := e.look.layers[0]
		at := slices.IndexFunc(lengths, func(l Length) bool { return l.Layer == layer })
		if at < 0 {
			at, lengths = len(lengths), append(lengths, Length{Net: net, Layer: layer})
		}
		return &lengths[at]
	}
	for i := range d.before {
		if was := &d.before[i]; was.length > 0 && was.fate != same {
			onLayerOf(was).Removed += was.length
		}
	}
	for i := range d.after {
		switch is := &d.after[i]; {
		case is.length == 0:
		case is.fate == rest:
			onLayerOf(is).Removed -= is.length
		case is.fate == come:
			onLayerOf(is).Added += is.length
		}
	}
	return lengths
}
