package trial

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

func (r *run) faultIf(condition bool, format string, args ...any) {
	if condition {
		r.faults = append(r.faults, fmt.Sprintf(format, args...))
	}
}

// judge returns all that is wrong with a run, and counts what it has seen.
func (r *run) judge(tally map[string]int) []string {
	if r.err != nil {
		return []string{r.err.Error()}
	}
	r.before, r.after = extract(r.tech, r.def()), extract(r.tech, r.output)
	r.faults = r.after.complaints
	r.judgeConnections()
	r.judgeConflicts()
	r.judgeWiring()
	r.judgeVerdict()
	r.judgeByWholeCheck()
	if r.report.Clean {
		tally[r.mode+" clean"]++
	}
	if r.mode == "repair" {
		tally["already open"] += len(r.report.AlreadyOpen)
		for _, left := range r.report.Left {
			tally["left: "+strings.Split(left.Cause, " net ")[0]]++
		}
	}
	return r.faults
}

func (r *run) listed(net string) bool { return slices.Contains(r.report.Listed, net) }

func (l *layout) shapesOf(net string) []shape {
	return slices.DeleteFunc(slices.Clone(l.shapes), func(s shape) bool { return s.net != net })
}

// covers reports whether one shape holds another of the same net.
func (l *layout) covers(s shape) bool {
	return slices.ContainsFunc(l.shapes, func(o shape) bool { return o.net == s.net && o.layer == s.layer && o.holds(s.box) })
}

func (r *run) judgeConnections() {
	before, after, pins := r.before.islands(), r.after.islands(), map[string][]string{}
	for _, s := range r.before.shapes {
		if s.net != "" && s.pin != "" {
			pins[s.net] = append(pins[s.net], s.pin)
		}
	}
	for _, net := range sortedKeys(pins) {
		var wasOpen, opened bool
		for _, a := range pins[net] {
			for _, b := range pins[net] {
				wasOpen, opened = wasOpen || before[a] != before[b], opened || before[a] == before[b] && after[a] != after[b]
			}
		}
		was, is := r.before.shapesOf(net), r.after.shapesOf(net)
		wired := slices.ContainsFunc(was, func(s shape) bool { return s.wiring }) || r.isRouted() && net != "VDD"
		touched := slices.ContainsFunc(was, func(s shape) bool { return !r.after.covers(s) }) || len(is) > len(was)
		reported := slices.Contains(r.report.AlreadyOpen, net)
		r.faultIf(opened && !r.listed(net), "net %s is open, and not listed", net)
		r.faultIf(wasOpen && wired && touched && !reported, "net %s was open, and is not in already_open", net)
		r.faultIf(reported && (!wasOpen || !wired), "net %s is wrongly in already_open", net)
	}
}

// isRouted reports whether any net of NETS has wiring. Then a net without any is open.
func (g *generator) isRouted() bool {
	return slices.ContainsFunc(g.nets, func(entry string) bool { return strings.Contains(entry, "\n  + ") })
}

func (c conflict) sameNets(a, b string) bool {
	return c.a.net == a && c.b.net == b || c.a.net == b && c.b.net == a
}

func (c conflict) place() box {
	a, b := c.a.box, c.b.box
	x0, y0, x1, y1 := max(a.x0, b.x0), max(a.y0, b.y0), min(a.x1, b.x1), min(a.y1, b.y1)
	return box{min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)}
}

func (c conflict) isShort() bool { return c.a.touches(c.b.box) }

func (m marker) isAt(c conflict) bool {
	return m.Layer == c.a.layer && m.box().touches(c.place())
}

func (m marker) box() box { return box{m.Box[0], m.Box[1], m.Box[2], m.Box[3]} }

func (r *run) judgeConflicts() {
	before, after := r.before.conflicts(), r.after.conflicts()
	for _, c := range after {
		old := slices.ContainsFunc(before, func(o conflict) bool {
			return o.sameNets(c.a.net, c.b.net) && o.a.layer == c.a.layer && o.place().touches(c.place()) && (o.isShort() || !c.isShort())
		})
		if old || c.a.obstacle && c.b.obstacle {
			continue
		}
		// Polygons that have a short get no further markers for their spacing.
		marked := slices.ContainsFunc(r.report.Markers, func(m marker) bool { return m.isAt(c) && (m.Rule == "SHORT" || !c.isShort()) }) ||
			!c.isShort() && slices.ContainsFunc(after, func(o conflict) bool { return o.isShort() && o.sameNets(c.a.net, c.b.net) && !r.report.Clean })
		r.faultIf(!marked, "no marker for %+v", c)
		r.faultIf(marked && r.mode != "keep", "%s leaves %+v", r.mode, c)
		r.faultIf(r.mode == "keep" && !r.listed(c.a.net) && !r.listed(c.b.net), "no net is listed for %+v", c)
	}
	for _, m := range r.report.Markers {
		r.faultIf(m.Rule == "SHORT" && !slices.ContainsFunc(after, m.isAt), "there is no short at %+v", m)
	}
}

func (r *run) judgeWiring() {
	bonds := 0
	for _, s := range r.before.shapes {
		r.faultIf(s.wiring && s.pin == "" && (s.firm || r.mode == "keep") && !r.after.covers(s), "%+v is gone", s)
		if s.layer == bondLayer {
			bonds++
		}
	}
	low, high := 0, len(stack)
	if i := slices.Index(r.flags, "layers"); i >= 0 {
		names := strings.Split(r.flags[i+1], ",")
		low, high = level(names[0]), level(names[1])
	}
	for _, s := range r.after.shapes {
		added := s.wiring && s.pin == "" && !r.before.covers(s)
		r.faultIf(added && (r.mode != "repair" || level(s.layer) < low || level(s.layer) > high), "%+v is added", s)
		r.faultIf(added && !(box{0, 0, dieSide, dieSide}).holds(s.box), "%+v is outside the die", s)
		if s.layer == bondLayer {
			bonds--
		}
	}
	r.faultIf(bonds != 0, "the bond layer has lost %d cuts", bonds)
}

// foundAfterwards matches the causes that the check of the written text gives.
var foundAfterwards = regexp.MustCompile(`^its? (repair would|is no longer|breaks|has a short)`)

func (r *run) judgeVerdict() {
	report := &r.report
	faultless := len(report.Listed)+len(report.AlreadyOpen)+len(report.Markers) == 0
	r.faultIf(report.Clean != (faultless && len(report.Unchecked) == 0) || r.failed == faultless, "clean is %v and failed is %v for %+v", report.Clean, r.failed, *report)
	r.faultIf(len(report.Left) != len(report.Listed), "left has %v for %v", report.Left, report.Listed)
	for _, left := range report.Left {
		r.faultIf(r.mode == "repair" && foundAfterwards.MatchString(left.Cause), "the router did not see that %+v", left)
		r.faultIf(!r.listed(left.Net) || left.Cause == "" || level(left.Layer) < 0, "left has %+v", left)
	}
}

// judgeByWholeCheck holds the check of what changed against one of the whole design, which also
// knows the rules within one net. That one leaves out pins and power, so it may find less.
func (r *run) judgeByWholeCheck() {
	for _, m := range r.whole.Markers {
		same := func(own marker) bool { return own.Rule == m.Rule && own.Layer == m.Layer && own.box().touches(m.box()) }
		r.faultIf(!slices.ContainsFunc(r.report.Markers, same), "only drc finds %+v", m)
	}
	for _, net := range r.whole.Open {
		r.faultIf(!r.isOpen(net), "only drc finds %s open", net)
	}
}

func (r *run) isOpen(net string) bool {
	islands, seen := r.after.islands(), map[int]bool{}
	for _, s := range r.after.shapesOf(net) {
		if s.pin != "" {
			seen[islands[s.pin]] = true
		}
	}
	return len(seen) > 1
}
