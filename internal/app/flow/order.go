package flow

import (
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/db/planar"
)

const maxLinks = 100_000

// checkOrder finds the jobs that each names in "after". They stand before it, so there is no cycle.
func (r *reader) checkOrder(tasks []Task) {
	named, links := map[string][]int{}, 0
	for i := range tasks {
		t := &tasks[i]
		for _, name := range lo.FromPtr(t.afterKey).texts {
			if named[name] == nil {
				r.failf(t.afterKey.key.Line, "after: no job above this one is named %.60q", name)
			}
			if links += len(named[name]); links > maxLinks {
				r.haltf(t.line, "after: the jobs wait for each other past the limit of %d times", maxLinks)
				return
			}
			t.after = append(t.after, named[name]...)
		}
		for _, name := range lo.Uniq([]string{t.Name, t.stem}) {
			named[name] = append(named[name], i)
		}
	}
}

// follows reports whether one task waits for another, directly or not.
func follows(tasks []Task, later, earlier *Task) bool {
	seen := map[int]bool{}
	for pending := slices.Clone(later.after); len(pending) > 0; pending = pending[1:] {
		if i := pending[0]; &tasks[i] == earlier {
			return true
		} else if !seen[i] {
			seen[i], pending = true, append(pending, tasks[i].after...)
		}
	}
	return false
}

// share returns the indexes of the shard's tasks. Dealing them in turn spreads a sweep, whose jobs cost
// about the same, over all shards. Jobs that wait for each other are dealt as one.
func (b Batch) share() (own []int) {
	chains := planar.NewGroups(len(b.Tasks))
	for i, t := range b.Tasks {
		for _, earlier := range t.after {
			chains.Join(i, earlier)
		}
	}
	turns := map[int]int{}
	for i := range b.Tasks {
		chain := chains.Of(i)
		if !lo.HasKey(turns, chain) {
			turns[chain] = len(turns)
		}
		if turns[chain]%b.Shard.N == b.Shard.K-1 {
			own = append(own, i)
		}
	}
	return own
}
