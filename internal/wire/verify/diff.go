package verify

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A diff gives a fate to each element of a net.
type diff struct {
	before, after []element // in the order of the text
	cutAway       []item

	sortedBefore, sortedAfter []*element
	list                      []item
}

// sorted returns some elements of both versions in the order of their boxes. They last until the next call.
func (d *diff) sorted(want func(*element) bool) (before, after []*element) {
	d.sortedBefore, d.sortedAfter = sortElements(d.sortedBefore[:0], d.before, want), sortElements(d.sortedAfter[:0], d.after, want)
	return d.sortedBefore, d.sortedAfter
}

func sortElements(list []*element, all []element, want func(*element) bool) []*element {
	for i := range all {
		if want(&all[i]) {
			list = append(list, &all[i])
		}
	}
	slices.SortFunc(list, compareElements)
	return list
}

// compareElements puts a firm wire before its loose twin, so that it is the one taken to have stayed.
func compareElements(a, b *element) int {
	switch order := compareBoxes(a.box, b.box); {
	case order != 0 || a.loose == b.loose:
		return order
	case a.loose:
		return 1
	}
	return -1
}

// match pairs the elements that have not changed, and finds the wires that were trimmed.
func (d *diff) match() {
	for i := range d.before {
		d.before[i].fate, d.before[i].origin = gone, int32(i)
	}
	d.matchInOrder()
	before, after := d.sorted(func(e *element) bool { return e.fate != same })
	matchSorted(before, after)
	d.findTrims(before, after)
}

// lookAhead is how many elements in a row may have gone without ending the match by order.
const lookAhead = 32

// matchInOrder pairs most elements without sorting them, since an edit keeps their order.
func (d *diff) matchInOrder() {
	next := 0
	for k := range d.after {
		is := &d.after[k]
		is.fate = come
		for i := next; i < min(next+lookAhead, len(d.before)); i++ {
			if was := &d.before[i]; was.box == is.box && was.loose == is.loose && was.look.equals(is.look) {
				was.fate, is.fate, is.origin, next = same, same, was.origin, i+1
				break
			}
		}
	}
}

func matchSorted(before, after []*element) {
	first := 0 // of those before that are not paired, and not passed
	for _, is := range after {
		for first < len(before) && (before[first].fate == same || compareBoxes(before[first].box, is.box) < 0) {
			first++
		}
		for i := first; i < len(before) && before[i].box == is.box; i++ {
			if was := before[i]; was.fate == gone && was.look.equals(is.look) {
				was.fate, is.fate, is.origin = same, same, was.origin
				break
			}
		}
	}
}

// findTrims finds the wires that are what is left of others, so that only the stretches that were cut away count as changed.
func (d *diff) findTrims(before, after []*element) {
	d.cutAway = d.cutAway[:0]
	var parts map[*element][]geom.Rect
	for _, is := range after {
		for i := 0; is.fate == come && is.length > 0 && i < len(before) && before[i].box.Min.X <= is.box.Min.X; i++ {
			if was := before[i]; was.fate != same && was.length > 0 && was.look == is.look && isStretchOf(is.box, was.box) {
				if parts == nil {
					parts = map[*element][]geom.Rect{}
				}
				was.fate, is.fate, is.origin, parts[was] = trimmed, rest, was.origin, append(parts[was], is.box)
			}
		}
	}
	for _, was := range before {
		if was.fate == trimmed {
			d.addCutAway(was.item, parts[was])
		}
	}
}

func isStretchOf(part, whole geom.Rect) bool {
	return whole.Union(part) == whole && (whole.Dx() >= whole.Dy() && part.Dy() == whole.Dy() || whole.Dx() < whole.Dy() && part.Dx() == whole.Dx())
}

// addCutAway lists what lies between the parts of a wire, which come in order.
func (d *diff) addCutAway(whole item, parts []geom.Rect) {
	add := func(gap geom.Rect) {
		if gap.Dx() > 0 && gap.Dy() > 0 {
			d.cutAway = append(d.cutAway, item{box: gap, look: whole.look, fate: cutAway})
		}
	}
	left := whole.box
	for _, part := range parts {
		gap := left
		if whole.box.Dx() >= whole.box.Dy() {
			gap.Max.X, left.Min.X = part.Min.X, max(left.Min.X, part.Max.X)
		} else {
			gap.Max.Y, left.Min.Y = part.Min.Y, max(left.Min.Y, part.Max.Y)
		}
		add(gap)
	}
	add(left)
}

// items returns what has changed, and what the caller wants of the rest and of the wiring of an unrouted net.
func (d *diff) items(net int, want func(*item) bool) []item {
	list := d.list[:0]
	list = append(list, d.cutAway...)
	for i := range d.before {
		if was := &d.before[i]; was.fate != same && (was.fate != goneAlone || want(&was.item)) {
			list = append(list, was.item)
		}
	}
	for i := range d.after {
		if d.after[i].fate != same || want(&d.after[i].item) {
			list = append(list, d.after[i].item)
		}
	}
	for i := range list {
		list[i].owner = int32(net)
	}
	d.list = list
	return slices.Clone(list)
}
