package job

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"strings"

	"github.com/samber/lo"
	"golang.org/x/sync/semaphore"

	"github.com/padsnap/padsnap/internal/app/option"
)

// bytesPerByte is the memory that a job needs for each byte of DEF text. The
// text is held whole, and what is made from it is about twice as large.
const bytesPerByte = 3

// A Demand is what a job will take of the machine.
type Demand struct {
	Threads int
	Memory  int64 // in bytes, as far as the sizes of its DEFs tell; zero if they do not
}

// Demand opens no pipe, and leaves any error to Run.
func (r *Runner) Demand(s *option.Settings) Demand {
	return Demand{r.threads(s), bytesPerByte * lo.SumBy(defPaths(s), textSize)}
}

func (r *Runner) threads(s *option.Settings) int {
	return max(1, lo.Ternary(s.Threads > 0, min(s.Threads, r.Cores), r.Cores))
}

func defPaths(s *option.Settings) []string {
	return lo.Compact([]string{s.First.DEF, s.Mate.DEF, s.Since})
}

func (r *Runner) holds(need int64) bool { return r.Memory == 0 || need <= r.Memory }

// reserve refuses a job that the machine cannot hold, and makes any other wait
// until those that run beside it leave room.
func (r *Runner) reserve(ctx context.Context, s *option.Settings) (release func(), err error) {
	need := r.Demand(s).Memory
	if !r.holds(need) {
		return nil, fmt.Errorf("%s: %d MB of text is past the limit of %d MB: a job needs %d times its DEFs in memory, and this process may have %d MB; run it where there is more",
			strings.Join(defPaths(s), " and "), need/bytesPerByte/1e6, r.Memory/bytesPerByte/1e6, bytesPerByte, r.Memory/1e6)
	}
	if r.Memory == 0 {
		return func() {}, nil
	}
	r.makeRoom.Do(func() { r.room = semaphore.NewWeighted(r.Memory) })
	return func() { r.room.Release(need) }, r.room.Acquire(ctx, need)
}

// textSize returns the size of a file once it is unpacked, or less.
func textSize(path string) int64 {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	file, err := os.Open(path)
	if err != nil {
		return 0
	}
	defer file.Close() //nolint:errcheck // only read
	var magic [2]byte
	var trailer [4]byte // of gzip: the size of the text, modulo 4 GiB
	_, _ = file.ReadAt(magic[:], 0)
	_, _ = file.ReadAt(trailer[:], info.Size()-int64(len(trailer)))
	// A file that is cut short ends in any bytes, and no LEF or DEF packs better than this.
	const bestRatio = 30
	if stated := int64(binary.LittleEndian.Uint32(trailer[:])); string(magic[:]) == "\x1f\x8b" && stated/bestRatio <= info.Size() {
		return max(stated, info.Size())
	}
	return info.Size()
}
