package design

import "github.com/padsnap/padsnap/geom"

// Coloured reports whether the layer has several masks, and the DEF gives them to its tracks.
func (l *Layer) Coloured() bool {
	for i := 0; l.Masks > 1 && i < len(l.Tracks); i++ {
		if l.Tracks[i].Mask > 0 {
			return true
		}
	}
	return false
}

// MaskAlong returns the mask of the track that a centre line lies on, or 0 if there is none.
// A single point counts for the preferred direction.
func (l *Layer) MaskAlong(from, to geom.Point) int {
	vertical := from.X == to.X && (from.Y != to.Y || l.Vertical)
	if l.Masks < 2 || !vertical && from.Y != to.Y {
		return 0
	}
	across := from.Y
	if vertical {
		across = from.X
	}
	for _, t := range l.Tracks {
		offset := across - t.Start
		if t.Mask < 1 || t.Vertical != vertical || offset < 0 || offset%t.Step != 0 || offset/t.Step >= t.Count {
			continue
		}
		if t.SameMask {
			return t.Mask
		}
		return int((int64(t.Mask-1)+offset/t.Step)%int64(l.Masks)) + 1
	}
	return 0
}
