package gridflow

import (
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// A shortener picks among the optimal assignments. Those are the ones in which
// each point goes downhill along full slopes and each site with a price is
// taken, so it can move points in chains without looking at the total.
//
// It uses the travellers' left as the one that is to take their site, and the
// mark of a node as the traveller that can go furthest from there.
type shortener struct {
	*assignment
	work    int   // nodes that may still be visited
	limit   int64 // on the length of a move
	pinned  bool  // whether points on their own site stay
	goal    int32 // the site that the chain has to refill
	queue   queue // of displaced travellers, nearest to the goal first
	touched []int32
	stack   []int32
	// A chain may also end on a free site, and go on from any site without a price.
	spare, spareTaker int32
}

// shorten lowers the longest move, and then returns the points that started
// on a legal site to it wherever that makes no move longer than the longest.
// The work allowed finishes both for some thousands of crowded points.
// A larger crowd would take longer to finish than to solve, so it gets less.
//
// The layers of a stack share one longest move, which each scales by its weight.
func shorten(layers []*assignment, weights []int64) {
	var longest int64
	for k, a := range layers {
		n := len(a.points)
		s := &shortener{assignment: a, work: min(1<<20, 1<<31/n) + 1<<16 + n/4}
		longest = max(longest, s.lowerLongest()/weights[k])
	}
	for k, a := range layers {
		s := &shortener{assignment: a, work: 1<<22 + 2*len(a.points), limit: min(longest, noLink/weights[k]) * weights[k], pinned: true}
		s.sendHome()
	}
}

func (a *assignment) length(k int32) int64 {
	return a.travellers[k].cost - a.nodes[a.travellers[k].site].price
}

// survey returns the longest move, and the travellers that go further than limit.
func (a *assignment) survey(limit int64) (longest int64, over []int32) {
	longests, overs := make([]int64, a.threads), make([][]int32, a.threads)
	a.inParts(len(a.points), func(part, from, to int) {
		var most int64
		for k := int32(from) + 1; k <= int32(to); k++ {
			length := a.length(k)
			if most = max(most, length); length > limit {
				overs[part] = append(overs[part], k)
			}
		}
		longests[part] = most
	})
	return slices.Max(longests), slices.Concat(overs...)
}

// lowerLongest bisects for the least longest move, to within a thirty-second.
func (s *shortener) lowerLongest() (longest int64) {
	longest, _ = s.survey(noLink)
	for tooShort := int64(-1); longest-tooShort > 1+longest/32 && s.work > 0; {
		s.limit = max(longest-1-longest/12, tooShort+(longest-tooShort)/2)
		_, over := s.survey(s.limit)
		slices.SortStableFunc(over, func(j, k int32) int { return int(min(max(s.length(k)-s.length(j), -1), 1)) })
		longest = s.limit
		for _, k := range over {
			if length := s.length(k); length > s.limit && !s.rehouse(k, k) {
				tooShort, longest = s.limit, length
				break
			}
		}
	}
	longest, _ = s.survey(noLink)
	return longest
}

// home returns the legal site on which a traveller started, if it has lost it to one that did not.
func (s *shortener) home(k int32) (int32, bool) {
	cell, g := s.locate(s.origin(k))
	at := &s.nodes[cell]
	return cell, g.reach() == 0 && at.taken > 0 && s.travellers[k].cost == at.price && s.length(at.excess) > 0
}

func (s *shortener) sendHome() {
	away := slices.Concat(s.onLattice...)
	// Most can simply swap with the point that took their site.
	for count := -1; count != len(away); {
		count = len(away)
		away = slices.DeleteFunc(away, func(k int32) bool {
			home, lost := s.home(k)
			if !lost {
				return true
			}
			guest, site := s.nodes[home].excess, s.travellers[k].site
			if s.length(guest)+s.length(k) > s.limit {
				return false
			}
			s.seat(k, home)
			s.seat(guest, site)
			return true
		})
	}
	for _, k := range away {
		if home, lost := s.home(k); lost && s.work > 0 {
			s.rehouse(k, s.nodes[home].excess)
		}
	}
}

func (a *assignment) seat(k, site int32) {
	at := &a.nodes[site]
	a.travellers[k].site, at.excess, at.room, at.taken = site, k, 0, 1
}

// rehouse looks for a chain of moves within the limit by which k leaves its
// site. It begins with k taking first's site, unless they are the same.
func (s *shortener) rehouse(k, first int32) bool {
	t := s.travellers
	s.goal, s.spare, s.queue = t[k].site, 0, s.queue[:0]
	t[k].left = 0
	if first != k {
		t[first].left = k
	}
	goal := s.place(s.goal)
	last, end := first, s.explore(first, first, goal)
	for resumed := false; end == 0 && s.work > 0 && !s.interrupted(); {
		if len(s.queue) == 0 && s.spare != 0 && !resumed {
			resumed = true
			s.queueUnpriced(first, goal)
		}
		if len(s.queue) == 0 {
			break
		}
		last = s.queue.pop().item
		end = s.explore(last, first, goal)
	}
	for _, v := range s.touched {
		s.nodes[v].mark = 0
	}
	s.touched = s.touched[:0]
	if end != 0 {
		s.shift(last, end)
	}
	return end != 0
}

// viaSpare is the left of a traveller whose site stays empty.
const viaSpare = -1

// shift moves the travellers of a chain, from its last, which takes site.
func (s *shortener) shift(k, site int32) {
	for k != 0 {
		left := s.travellers[k].site
		if at := &s.nodes[left]; at.excess == k {
			at.excess, at.room, at.taken = 0, 1, 0
		}
		s.seat(k, site)
		if k, site = s.travellers[k].left, left; k == viaSpare {
			k, site = s.spareTaker, s.spare
		}
	}
}

func (s *shortener) place(v int32) geom.Point {
	index := s.indexOf(v)
	return geom.Point{X: index.X * s.pitch[0], Y: index.Y * s.pitch[1]}
}

// queueUnpriced queues the travellers that could leave their site empty at no cost.
func (s *shortener) queueUnpriced(first int32, goal geom.Point) {
	s.work -= len(s.points) / 4
	for k := int32(1); k < int32(len(s.travellers)); k++ {
		if at := &s.nodes[s.travellers[k].site]; at.price == 0 && at.mark == 0 && k != first && s.length(k) > 0 {
			s.travellers[k].left, at.mark = viaSpare, k
			s.touched = append(s.touched, s.travellers[k].site)
			s.queue.push(event{s.origin(k).Dist(goal), k})
		}
	}
}

// explore visits the sites that k could take, and queues their takers. It
// returns the site with which the chain can end, or 0.
func (s *shortener) explore(k, first int32, goal geom.Point) int32 {
	t, origin := s.travellers, s.origin(k)
	cell, g := s.locate(origin)
	distances, outside := s.distances(&g), origin.Dist(s.project(origin))
	s.stack = s.stack[:0]
	for c, v := range s.corners(cell) {
		if c&^g.reach() == 0 && outside+distances[c]+s.nodes[v].price == t[k].cost {
			s.stack = append(s.stack, v)
		}
	}
	for len(s.stack) > 0 {
		v := s.stack[len(s.stack)-1]
		s.stack = s.stack[:len(s.stack)-1]
		at := &s.nodes[v]
		if at.price < max(0, t[k].cost-s.limit) || at.mark == wall || at.mark > 0 && t[at.mark].cost <= t[k].cost {
			continue
		}
		if v == s.goal || at.room > 0 && s.nodes[s.goal].price == 0 {
			return v
		}
		if at.mark == 0 {
			s.touched = append(s.touched, v)
			if taker := at.excess; at.room > 0 && s.spare == 0 {
				s.spare, s.spareTaker = v, k
			} else if taker != 0 && taker != first && (!s.pinned || s.length(taker) > 0) {
				t[taker].left = k
				s.queue.push(event{s.origin(taker).Dist(goal), taker})
			}
		}
		at.mark = k
		s.work--
		for d, w := range s.neighbours(v) {
			if at.price-s.nodes[w].price == s.pitch[d&1] {
				s.stack = append(s.stack, w)
			}
		}
	}
	return 0
}
