package stack

import (
	"strings"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/planar"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// limit returns the furthest that a movable terminal may move, or NoLimit.
func (t *task) limit(side, terminal int) int64 {
	return lo.NthOr(t.faces[side].problem.Limits, terminal, NoLimit)
}

// keepLegal gives a limit of zero to each terminal that is alone on a legal site.
// If the two of a pair are on different such sites, the one on the second face has to move.
func (t *task) keepLegal() {
	settled := make([][]bool, len(t.Faces))
	for side := range t.Faces {
		settled[side] = t.faces[side].legal.Settled()
	}
	if t.second() != nil {
		t.settleAcross(settled)
	}
	for side := range t.Faces {
		limits := make([]int64, len(settled[side]))
		for i, stays := range settled[side] {
			if !stays {
				limits[i] = t.limit(side, i)
			}
		}
		t.faces[side].problem.Limits = limits
	}
}

// settleAcross leaves settled only the terminals whose sites are legal for their
// partners too, and opposite which no terminal but the partner is on a site.
func (t *task) settleAcross(settled [][]bool) {
	places := t.allPlaces(make([][]geom.Point, len(t.Faces)))
	for side, f := range t.Faces {
		opposite, faced := indexOf(places[1-side]), planar.NewIndex(t.faces[side].faced)
		for i, partner := range f.Partners[:len(f.Movable())] {
			site := places[side][i]
			switch {
			case !settled[side][i]:
				continue
			case faced.Any(at(site)), partner != Unpaired && (f.Other.isFixed(partner) || !t.allows(1-side, partner, site)):
				settled[side][i] = false
			}
			for other := range opposite.Touching(t.facing.reach.Add(site)) {
				if other != partner && f.Other.IsSite(f.Other.Terminals[other].At) && t.facing.faces(site, places[1-side][other]) {
					settled[side][i] = false
				}
			}
		}
	}
	for a, b := range t.first().Partners[:len(settled[firstFace])] {
		if b != Unpaired && settled[firstFace][a] && places[firstFace][a] != places[secondFace][b] {
			settled[secondFace][b] = false
		}
	}
}

// heldSites returns the sites that are held by the terminals that may not move, other than those of a batch.
func (t *task) heldSites(b batch) (sites []geom.Rect) {
	for side, f := range t.Faces {
		limits := t.faces[side].problem.Limits
		if limits == nil {
			continue
		}
		members := lo.Keyify(lo.Ternary(side == b.side, b.terminals, b.partners))
		for i, limit := range limits {
			if limit == 0 && !lo.HasKey(members, i) {
				sites = t.facing.appendFaced(sites, f.at(i))
			}
		}
	}
	return sites
}

// limitsOf returns the limits of some terminals of a face.
func (t *task) limitsOf(side int, terminals []int) []int64 {
	return lo.Map(terminals, func(i, _ int) int64 { return t.limit(side, i) })
}

func (t *task) hasLimits() bool {
	return lo.SomeBy(t.faces, func(f faceTask) bool { return f.problem.Limits != nil })
}

// beyondLimits says that some members of a batch cannot all reach a site. It names those that have a limit.
func (t *task) beyondLimits(b batch, short *legalize.LimitError) error {
	var names []string
	note := func(side, terminal int) {
		f, limit := t.Faces[side], t.limit(side, terminal)
		if limit == NoLimit {
			return
		}
		name := f.Terminals[terminal].Name
		if net := f.Terminals[terminal].Net; net != "" && !strings.HasPrefix(name, net) {
			name += " of net " + net
		}
		if f.Other != nil {
			name += " in " + f.Die.Name
		}
		names = append(names, name+" ("+t.scale.Format(limit)+" um)")
	}
	for _, i := range short.Points {
		note(b.side, b.terminals[i])
		if b.partners != nil {
			note(1-b.side, b.partners[i])
		}
	}
	if names == nil {
		names = lo.Map(short.Points, func(i, _ int) string { return t.Faces[b.side].Terminals[b.terminals[i]].Name })
	}
	return diag.New("beyond-limits", diag.Fields{
		"cause": short.Unwrap(), "count": counted(len(short.Points), lo.Ternary(b.partners == nil, "terminal", "pair")),
		"where": t.where(short.Region), "sites": counted(short.Sites, "legal site"), "names": design.Some("terminal", names),
	})
}
