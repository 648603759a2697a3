package def

import "strconv"

// Mask returns the MASK of a wire, a patch or a polygon. It is 0 if the element has none, and for a via.
func (e *Element) Mask() int {
	if e.mask == "" || e.Kind == ViaElement {
		return 0
	}
	mask, _ := strconv.Atoi(e.mask)
	return mask
}
