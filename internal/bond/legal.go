package bond

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// Legal is the legal sites of each movable terminal. They are known by what
// they are not, so that memory follows the obstacles and not the die.
type Legal struct {
	sites  *Sites
	window geom.Rect // the places that keep some form inside the die's bounding box
	lists  []banList // by form
}

// Legal works out the legal sites.
func (s *Sites) Legal(ctx context.Context) (*Legal, error) {
	if s.Listed != nil {
		return s.newLegal(s.listedBans), nil
	}
	bans, err := s.latticeBans(ctx)
	if err != nil {
		return nil, err
	}
	return s.newLegal(bans), nil
}

func (s *Sites) newLegal(bans [][]ban) *Legal {
	l := &Legal{sites: s, window: s.Design.DEF.Die.Box}
	for i, f := range s.forms {
		if window := s.window(f); i == 0 || l.window.Empty() {
			l.window = window
		} else if !window.Empty() {
			l.window = l.window.Union(window)
		}
	}
	for i, f := range s.forms {
		list := slices.Clip(bans[i])
		for _, rim := range subtract([]geom.Rect{l.window}, s.window(f)) {
			if s.Listed == nil && s.lattice().Meets(rim) {
				list = append(list, banAll(rim, outline))
			}
		}
		l.lists = append(l.lists, newBanList(list))
	}
	return l
}

// A banList is the bans of one form.
type banList struct {
	bans  []ban
	index func() *planar.Index // made when it is first needed
}

func newBanList(bans []ban) banList {
	return banList{bans, sync.OnceValue(func() *planar.Index {
		return planar.NewIndex(lo.Map(bans, func(b ban, _ int) geom.Rect { return b.box }))
	})}
}

func (l *Legal) windowInRegion() geom.Rect {
	return l.window.Intersect(lo.FromPtrOr(l.sites.Region, l.window))
}

// Allows reports whether p is a legal site of a movable terminal.
func (l *Legal) Allows(terminal int, p geom.Point) bool {
	if !l.sites.IsSite(p) || !l.windowInRegion().Contains(p) {
		return false
	}
	t := &l.sites.Terminals[terminal]
	list := &l.lists[t.form.index]
	for i := range list.index().Touching(at(p)) {
		if !list.bans[i].spares(t) {
			return false
		}
	}
	return true
}

// Problem returns the movable terminals and their legal sites, for the solver.
// It has classes only if the terminals differ in their sites.
func (l *Legal) Problem() legalize.Problem {
	s := l.sites
	p := l.allSites(l.windowInRegion())
	p.Points = Places(s.Movable())
	if len(p.Points) == 0 {
		return p
	}
	classes, classOf := l.classes()
	p.Forbidden = takeCommon(classes)
	if len(classes) > 1 || classes[0].Allowed != nil {
		p.Classes, p.ClassOf = classes, classOf
	}
	return p
}

func (l *Legal) allSites(window geom.Rect) legalize.Problem {
	if l.sites.Listed != nil {
		return legalize.Problem{Sites: lo.Filter(l.sites.Listed, func(p geom.Point, _ int) bool { return window.Contains(p) })}
	}
	return legalize.Problem{Lattice: l.sites.Lattice, Window: &window}
}

// classes sorts the terminals by their legal sites. Those of a form have the same, unless a ban spares them.
func (l *Legal) classes() (classes []legalize.Class, classOf []int) {
	plain := make([][]geom.Rect, len(l.lists)) // what is forbidden to a terminal that nothing spares
	owned := make([]map[int32][]*ban, len(l.lists))
	for f, list := range l.lists {
		plain[f], owned[f] = boxesOf(list.bans, func(*ban) bool { return true }), map[int32][]*ban{}
		plain[f] = plain[slices.IndexFunc(plain, func(other []geom.Rect) bool { return slices.Equal(other, plain[f]) })]
		for i := range list.bans {
			if b := &list.bans[i]; b.owner != design.NoNet {
				owned[f][b.owner] = append(owned[f][b.owner], b)
			}
		}
	}
	type key struct {
		form int
		nets string
	}
	known, plainClass := map[key]int{}, map[*geom.Rect]int{}
	for i := range l.sites.Movable() {
		t := &l.sites.Terminals[i]
		k := key{form: t.form.index}
		if slices.ContainsFunc(t.nets, func(net int32) bool { return owned[k.form][net] != nil }) {
			k.nets = fmt.Sprint(t.nets)
		}
		if _, ok := known[k]; !ok {
			class := l.classOf(i, plain[k.form], lo.FlatMap(lo.Uniq(t.nets), func(net int32, _ int) []*ban { return owned[k.form][net] }))
			index, shared := plainClass[identity(class.Forbidden)]
			if !shared || class.Allowed != nil {
				index, classes = len(classes), append(classes, class)
			}
			known[k] = index
			if class.Allowed == nil {
				plainClass[identity(class.Forbidden)] = index
			}
		}
		classOf = append(classOf, known[k])
	}
	return classes, classOf
}

// identity tells lists apart by where they are, and not by what they hold.
func identity(boxes []geom.Rect) *geom.Rect {
	if len(boxes) == 0 {
		return nil
	}
	return &boxes[0]
}

// classOf returns the class of a terminal, given the bans that name its nets. It lists
// the sites that are freed for it, unless a list of its own bans is shorter.
func (l *Legal) classOf(terminal int, plain []geom.Rect, own []*ban) legalize.Class {
	const fewSites = 64 // are listed however few the bans are, since that keeps the classes' lists shared
	class, budget := legalize.Class{Forbidden: plain}, len(own)+len(plain)+fewSites
	try := func(p geom.Point) bool {
		if l.Allows(terminal, p) {
			class.Allowed = append(class.Allowed, p)
		}
		budget--
		return budget > 0
	}
	for _, b := range own {
		if l.sites.Listed != nil {
			try(b.box.Min)
		} else if !l.sites.lattice().Sites(b.box, try) {
			t := &l.sites.Terminals[terminal]
			return legalize.Class{Forbidden: boxesOf(l.lists[t.form.index].bans, func(b *ban) bool { return !b.spares(t) })}
		}
	}
	if class.Allowed != nil {
		class.Allowed = lo.Uniq(class.Allowed)
	}
	return class
}

// boxesOf returns the distinct boxes of some bans, in order.
func boxesOf(bans []ban, counts func(*ban) bool) (boxes []geom.Rect) {
	for i := range bans {
		if counts(&bans[i]) {
			boxes = append(boxes, bans[i].box)
		}
	}
	slices.SortFunc(boxes, compareBoxes)
	return slices.Compact(boxes)
}

func compareBoxes(a, b geom.Rect) int {
	if a.Min.Y != b.Min.Y {
		return cmp.Compare(a.Min.Y, b.Min.Y)
	}
	return cmp.Or(cmp.Compare(a.Min.X, b.Min.X), cmp.Compare(a.Max.Y, b.Max.Y), cmp.Compare(a.Max.X, b.Max.X))
}

// takeCommon takes the rectangles that all classes forbid out of their ordered lists, and returns them.
func takeCommon(classes []legalize.Class) (common []geom.Rect) {
	rests := map[*geom.Rect][]geom.Rect{}
	sift := func(boxes, sieve []geom.Rect, keep bool) []geom.Rect {
		return lo.Filter(boxes, func(box geom.Rect, _ int) bool {
			_, found := slices.BinarySearchFunc(sieve, box, compareBoxes)
			return found == keep
		})
	}
	for i, class := range classes {
		if i == 0 {
			common = class.Forbidden
		} else if !lo.HasKey(rests, identity(class.Forbidden)) {
			common = sift(common, class.Forbidden, true)
		}
		rests[identity(class.Forbidden)] = class.Forbidden
	}
	for list, boxes := range rests {
		rests[list] = nil
		if len(boxes) > len(common) {
			rests[list] = sift(boxes, common, false)
		}
	}
	for i := range classes {
		classes[i].Forbidden = rests[identity(classes[i].Forbidden)]
	}
	return common
}

// Census says how many sites the die has for a movable terminal, and how many each cause takes.
func (l *Legal) Census(terminal int) *diag.Message {
	s, t := l.sites, &l.sites.Terminals[terminal]
	var counts [causes]int64
	for last := range causes {
		p := l.allSites(lo.Ternary(last >= region, l.windowInRegion(), l.window))
		p.Forbidden = boxesOf(l.lists[t.form.index].bans, func(b *ban) bool { return b.source.cause <= last && !b.spares(t) })
		counts[last], _ = p.CountSites() // an error would have stopped the solver already
	}
	var less []*diag.Message
	for c := region; c < causes; c++ {
		taken := counts[c-1] - counts[c]
		switch {
		case taken == 0:
		case c == region:
			less = append(less, diag.New("sites-outside-region", diag.Fields{"count": taken}))
		default:
			less = append(less, diag.New("sites-taken", diag.Fields{"count": taken, "why": causeNames[c]}))
		}
	}
	die := s.Design.DEF.Die.Box
	size := s.microns(die.Dx()) + " by " + s.microns(die.Dy())
	if s.Listed != nil {
		return diag.New("census-of-list", diag.Fields{"size": size, "room": counts[outline], "listed": len(s.Listed), "less": less})
	}
	return diag.New("census-of-lattice", diag.Fields{"size": size, "room": counts[outline], "pitch": s.Pair(s.lattice().Pitch), "less": less})
}
