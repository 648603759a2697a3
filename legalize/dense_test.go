package legalize

import (
	"math"
	"slices"

	"github.com/padsnap/padsnap/geom"
)

// This file is the slow reference: every site listed, every cost in a matrix.

func length(norm Norm, a, b geom.Point) float64 {
	x, y := math.Abs(float64(a.X-b.X)), math.Abs(float64(a.Y-b.Y))
	switch norm {
	case 0, 1:
		return x + y
	case 2:
		return math.Sqrt(x*x + y*y)
	case NormInf:
		return max(x, y)
	}
	if x == 0 || y == 0 {
		return x + y
	}
	return max(x, y) * math.Pow(1+math.Pow(min(x, y)/max(x, y), float64(norm)), 1/float64(norm))
}

// move returns the weighted cost of point i on a site, and its longer move.
func move(p Problem, norm Norm, i int, site geom.Point) (cost, longer float64) {
	cost = length(norm, p.Points[i], site)
	longer = cost
	if p.Mates != nil {
		second := length(norm, p.Mates[i], site)
		cost, longer = cost+second, max(longer, second)
	}
	if p.Weights != nil {
		cost *= float64(p.Weights[i])
	}
	return cost, longer
}

// wire returns the weighted distance of a site to the boxes of point i.
func wire(p Problem, i int, site geom.Point) (cost float64) {
	if p.Boxes == nil {
		return 0
	}
	for _, box := range p.Boxes[i] {
		cost += float64(box.Clamp(site).Dist(site))
	}
	if p.Weights != nil {
		cost *= float64(p.Weights[i])
	}
	return cost
}

// wireUnit outweighs all movement in the tests, and leaves their sums exact.
const wireUnit = 1 << 24

// A reference has the legal sites of a problem.
type reference struct {
	Problem
	Options
	sites  []geom.Point // legal for some class
	common int          // how many of them, from the first, are legal without one
}

func newReference(p Problem, o Options) *reference {
	r := &reference{Problem: p, Options: o, sites: allSites(p)}
	r.common = len(r.sites)
	for _, class := range p.Classes {
		for _, site := range class.Allowed {
			if !slices.Contains(r.sites, site) {
				r.sites = append(r.sites, site)
			}
		}
	}
	return r
}

// may reports whether point i may take site k within a limit on moves.
func (r *reference) may(i, k int, limit float64) bool {
	site := r.sites[k]
	if _, longer := move(r.Problem, r.Norm, i, site); longer > limit || !r.keepsOwnLimits(i, site) {
		return false
	} else if r.ClassOf == nil {
		return true
	}
	class := r.Classes[r.ClassOf[i]]
	return slices.Contains(class.Allowed, site) || k < r.common && !class.OnlyAllowed &&
		!slices.ContainsFunc(class.Forbidden, func(f geom.Rect) bool { return f.Contains(site) })
}

func (r *reference) keepsOwnLimits(i int, site geom.Point) bool {
	keeps := func(points []geom.Point, limits []int64) bool {
		return points == nil || limits == nil || limits[i] < 0 || length(r.Norm, points[i], site) <= float64(limits[i])
	}
	if r.MateLimits == nil {
		return keeps(r.Points, r.Limits) && keeps(r.Mates, r.Limits)
	}
	return keeps(r.Points, r.Limits) && keeps(r.Mates, r.MateLimits)
}

func (r *reference) cost(i int, site geom.Point) float64 {
	cost, _ := move(r.Problem, r.Norm, i, site)
	if r.Objective == WireLength {
		cost += wireUnit * wire(r.Problem, i, site)
	}
	return cost
}

// allSites lists the legal sites. It cuts an infinite lattice off well beyond
// the points and obstacles of the tests.
func allSites(p Problem) (legal []geom.Point) {
	all := p.Sites
	if all == nil {
		l, area := p.Lattice, geom.Bounds(slices.Concat(p.Points, p.Mates))
		rects := slices.Concat(p.Forbidden, slices.Concat(p.Boxes...))
		for _, class := range p.Classes {
			rects = append(rects, class.Forbidden...)
		}
		for _, r := range rects {
			area = area.Union(r)
		}
		area = area.Grow(max(l.Pitch.X, l.Pitch.Y) * int64(2+math.Sqrt(float64(len(p.Points)))))
		if p.Window != nil {
			area = *p.Window
		}
		for j := (area.Min.Y-l.Origin.Y)/l.Pitch.Y - 1; l.Origin.Y+j*l.Pitch.Y <= area.Max.Y; j++ {
			for i := (area.Min.X-l.Origin.X)/l.Pitch.X - 2; l.Origin.X+i*l.Pitch.X <= area.Max.X; i++ {
				site := geom.Point{X: l.Origin.X + i*l.Pitch.X, Y: l.Origin.Y + j*l.Pitch.Y}
				if l.Stagger && j%2 != 0 {
					site.X += l.Pitch.X / 2
				}
				all = append(all, site)
			}
		}
	}
	seen := map[geom.Point]bool{}
	for _, site := range all {
		forbidden := slices.ContainsFunc(p.Forbidden, func(r geom.Rect) bool { return r.Contains(site) })
		if !seen[site] && !forbidden && (p.Window == nil || p.Window.Contains(site)) {
			seen[site], legal = true, append(legal, site)
		}
	}
	return legal
}

// optimum returns the least cost with no move beyond limit, or +Inf.
func (r *reference) optimum(limit float64) float64 {
	costs := make([][]float64, len(r.Points))
	for i := range costs {
		costs[i] = make([]float64, len(r.sites))
		for k, site := range r.sites {
			if costs[i][k] = r.cost(i, site); !r.may(i, k, limit) {
				costs[i][k] = math.Inf(1)
			}
		}
	}
	return leastCost(costs, len(r.sites))
}

// leastCost returns the least cost of giving each row its own column.
func leastCost(costs [][]float64, columns int) float64 {
	rowDual, columnDual := make([]float64, len(costs)), make([]float64, columns+1)
	owner, before := slices.Repeat([]int{-1}, columns+1), make([]int, columns+1)
	for row := range costs {
		slack, visited := slices.Repeat([]float64{math.Inf(1)}, columns+1), make([]bool, columns+1)
		at := columns
		for owner[at] = row; owner[at] >= 0; {
			visited[at] = true
			i, step, next := owner[at], math.Inf(1), -1
			for k := range columns {
				if reduced := costs[i][k] - rowDual[i] - columnDual[k]; !visited[k] && reduced < slack[k] {
					slack[k], before[k] = reduced, at
				}
				if !visited[k] && slack[k] < step {
					step, next = slack[k], k
				}
			}
			if next < 0 {
				return math.Inf(1)
			}
			for k := range visited {
				if visited[k] {
					rowDual[owner[k]], columnDual[k] = rowDual[owner[k]]+step, columnDual[k]-step
				} else {
					slack[k] -= step
				}
			}
			at = next
		}
		for ; at != columns; at = before[at] {
			owner[at] = owner[before[at]]
		}
	}
	return costOf(costs, owner[:columns])
}

// costOf adds up an assignment that is given as the row of each column, or -1.
func costOf(costs [][]float64, owner []int) (total float64) {
	for k, row := range owner {
		if row >= 0 {
			total += costs[row][k]
		}
	}
	return total
}
