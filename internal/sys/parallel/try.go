package parallel

import (
	"context"
	"sync"
	"sync/atomic"
)

// Try is Each for work that can fail. It starts no more once one has failed or
// ctx is done. It returns the error of the lowest k, whatever the number of threads.
func Try(ctx context.Context, threads, count int, work func(k, worker int) error) error {
	var (
		mu     sync.Mutex
		first  error
		lowest atomic.Int64
	)
	lowest.Store(int64(count))
	Each(threads, count, func(k, worker int) {
		if int64(k) > lowest.Load() {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = work(k, worker)
		}
		if err != nil {
			mu.Lock()
			defer mu.Unlock()
			if int64(k) < lowest.Load() {
				first = err
				lowest.Store(int64(k))
			}
		}
	})
	return first
}
