package design

import "github.com/padsnap/padsnap/geom"

// WiringBounds returns a box around the shapes of all wiring. It is empty if there is none.
func (x *Index) WiringBounds() geom.Rect {
	bounds := emptyBox
	for _, box := range x.wiring.boxes {
		if bounds.Empty() {
			bounds = box
		} else if !box.Empty() {
			bounds = bounds.Union(box)
		}
	}
	return bounds
}
