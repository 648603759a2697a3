package parallel

import (
	"fmt"
	"slices"
	"testing"

	"github.com/samber/lo"
)

func TestEachIndexGoesToOneWorker(t *testing.T) {
	for _, threads := range []int{1, 2, 9} {
		for _, count := range []int{0, 1, 1000} {
			taken := make([][]int, threads)
			Each(threads, count, func(k, worker int) { taken[worker] = append(taken[worker], k) })
			if got := slices.Sorted(slices.Values(slices.Concat(taken...))); !slices.Equal(got, lo.Range(count)) {
				t.Errorf("%d threads took %d of %d indexes", threads, len(got), count)
			}
		}
	}
}

func TestTryReturnsTheFirstError(t *testing.T) {
	for _, threads := range []int{1, 2, 16} {
		err := Try(t.Context(), threads, 1000, func(k, _ int) error {
			if threads == 1 && k > 300 {
				t.Errorf("%d is started after the failure", k)
			}
			if k >= 300 {
				return fmt.Errorf("at %d", k)
			}
			return nil
		})
		if fmt.Sprint(err) != "at 300" {
			t.Errorf("%d threads: got %v", threads, err)
		}
	}
}
