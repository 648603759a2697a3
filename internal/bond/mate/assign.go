package mate

import (
	"container/heap"
	"math"
	"slices"
)

// Barred is the cost of a site that a terminal may not take.
const Barred = math.MaxInt64

// An assigner solves one group by shortest augmenting paths (Jonker and Volgenant, 1987).
//
// A path from a first terminal through a site to a second one is two cells of an ordinary
// assignment. Its rows are the first terminals and then the sites, and its columns are the
// sites and then the second terminals. A site that is not used is assigned to itself at no cost.
type assigner struct {
	Group
	sites  int
	closed []bool // by site
	work   *int64

	rowOf, columnOf []int
	price           []int64 // by column
	distance        []int64
	cameFrom        []int
	queue           queue[int]
}

// assign returns the site of each first terminal and of each second, and the total, or Barred.
func assign(g Group, closed []bool, work *int64) (placement, int64) {
	sites := len(closed)
	rows, columns := len(g.First)+sites, sites+len(g.Second)
	a := assigner{
		Group: g, sites: sites, closed: closed, work: work,
		rowOf: slices.Repeat([]int{None}, columns), columnOf: slices.Repeat([]int{None}, rows),
		price: make([]int64, columns), distance: make([]int64, columns), cameFrom: make([]int, columns),
	}
	for site := 0; site < sites && g.Second != nil; site++ {
		a.rowOf[site], a.columnOf[len(g.First)+site] = len(g.First)+site, site
	}
	for row := range g.First {
		if !a.augment(row) {
			return placement{}, Barred
		}
	}
	var total int64
	for row, column := range a.columnOf {
		if column != None {
			total += a.cost(row, column)
		}
	}
	p := placement{first: a.columnOf[:len(g.First)]}
	for _, row := range a.rowOf[sites:] {
		p.second = append(p.second, row-len(g.First))
	}
	return p, total
}

func (a *assigner) cost(row, column int) int64 {
	switch {
	case column >= a.sites:
		return a.Second[column-a.sites][row-len(a.First)]
	case row >= len(a.First):
		return 0
	case a.closed[column]:
		return Barred
	}
	return a.First[row][column]
}

// augment gives a row a column, and reports whether it could with the work that is left.
func (a *assigner) augment(start int) bool {
	for column := range a.distance {
		a.distance[column] = Barred
	}
	a.queue = a.queue[:0]
	var settled []int
	for a.relax(start, 0); len(a.queue) > 0 && *a.work > 0; {
		next := heap.Pop(&a.queue).(entry[int])
		column, row := next.item, a.rowOf[next.item]
		if next.cost > a.distance[column] {
			continue
		}
		if row != None {
			settled = append(settled, column)
			a.relax(row, next.cost-a.cost(row, column)-a.price[column])
			continue
		}
		for _, c := range settled {
			a.price[c] += next.cost - a.distance[c]
		}
		for column != None {
			row = a.cameFrom[column]
			a.rowOf[column], a.columnOf[row], column = row, column, a.columnOf[row]
		}
		return true
	}
	return false
}

func (a *assigner) relax(row int, base int64) {
	first, end := 0, a.sites
	if row >= len(a.First) {
		first, end = a.sites, len(a.distance)
		a.offer(row, row-len(a.First), base)
	}
	*a.work -= int64(end - first)
	for column := first; column < end; column++ {
		a.offer(row, column, base)
	}
}

// pushWork is what an entry of the queue costs, in arcs that are looked at.
const pushWork = 16

func (a *assigner) offer(row, column int, base int64) {
	if cost := a.cost(row, column); cost != Barred && base+cost+a.price[column] < a.distance[column] {
		a.distance[column], a.cameFrom[column] = base+cost+a.price[column], row
		heap.Push(&a.queue, entry[int]{cost: a.distance[column], rank: a.rowOf[column], item: column}) // a free column first
		*a.work -= pushWork
	}
}

// A queue yields the cheapest entry first, and of equals that of the lowest rank.
type queue[T any] []entry[T]

type entry[T any] struct {
	cost int64
	rank int
	item T
}

func (q queue[T]) Len() int      { return len(q) }
func (q queue[T]) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue[T]) Less(i, j int) bool {
	return q[i].cost < q[j].cost || q[i].cost == q[j].cost && q[i].rank < q[j].rank
}
func (q *queue[T]) Push(e any) { *q = append(*q, e.(entry[T])) }
func (q *queue[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
