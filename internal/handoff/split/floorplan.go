package split

import (
	"fmt"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
)

// tracks writes TRACKS X start DO count STEP step [MASK n [SAMEMASK]] [LAYER name...] for the layers of the die.
func (w *defWriter) tracks(words deftext.Words) {
	const first = 7 // the word after the step
	var rest deftext.Words
	layers, kept, mask, masks := 0, 0, int64(0), int64(1)
	for i := first; i < len(words); i++ {
		switch word := words[i]; {
		case word.Is("MASK"):
			i, mask, masks = i+1, w.number(words.At(i+1)), 2
		case word.Is("SAMEMASK"):
			masks = 1
		case word.Is("LAYER") || word.Text == ";":
			rest = append(rest, word)
		case w.isForeign(word.Name()):
			layers++
		default:
			layers, kept, rest = layers+1, kept+1, append(rest, word)
			if masks > 1 {
				masks = max(masks, w.plan.library.masks[word.Name()])
			}
		}
	}
	vertical := words.At(1).Is("X")
	switch {
	case layers > 0 && kept == 0:
		return
	case !w.mirror.flips(vertical):
		w.out.Copy(words[:len(words)-layers-len(rest)+kept]...)
		w.out.Copy(rest...)
		return
	}
	// Masks take turns from the lowest track up, which the mirror reverses. So each mask gets a statement.
	start, count, step := w.number(words[2]), w.number(words[4]), w.number(words[6])
	for k := range min(masks, count) {
		own := (count - k + masks - 1) / masks
		last := start + (k+(own-1)*masks)*step
		image := w.mirror.point(geom.Point{X: last, Y: last})
		if k > 0 {
			words[0].Gap = w.lineEnd
		}
		w.out.Copy(words[:2]...)
		if vertical {
			w.out.Number(image.X)
		} else {
			w.out.Number(image.Y)
		}
		w.out.Raw(fmt.Sprintf(" DO %d STEP %d", own, step*masks))
		if mask > 0 {
			w.out.Raw(fmt.Sprintf(" MASK %d SAMEMASK", (mask-1+k)%max(masks, mask)+1))
		}
		w.out.Copy(rest...)
	}
}

// row writes ROW name site x y orient [DO nx BY ny [STEP dx dy]], unless only the other die's cells have its site.
func (w *defWriter) row(words deftext.Words) {
	name := words.At(2).Name()
	if !w.hasSite(name) {
		return
	}
	if w.mirror.isNone() {
		w.out.Copy(words...)
		return
	}
	size, defined := w.plan.library.siteSizes[name]
	orient, turned := parseOrient(words.At(5).Text)
	if !defined || !turned {
		w.failf("row %s cannot be mirrored: it needs an orientation, and a LEF that gives the SIZE of site %s", words.At(1).Text, name)
		return
	}
	size = orient.Apply(size)
	size = geom.Point{X: max(size.X, -size.X), Y: max(size.Y, -size.Y)}
	count, step := geom.Point{X: 1, Y: 1}, size
	if words.At(6).Is("DO") {
		count = geom.Point{X: w.number(words.At(7)), Y: w.number(words.At(9))}
	}
	if words.At(10).Is("STEP") {
		step = geom.Point{X: w.number(words.At(11)), Y: w.number(words.At(12))}
	}
	box := geom.R(0, 0, (count.X-1)*step.X+size.X, (count.Y-1)*step.Y+size.Y).Add(geom.Point{X: w.number(words[3]), Y: w.number(words[4])})
	corner := w.mirror.Rect(box).Min
	w.out.Copy(words[:3]...)
	w.out.Number(corner.X)
	w.out.Number(corner.Y)
	w.out.Add(w.mirror.orient(orient).String())
	w.out.Copy(words[6:]...)
}
