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

// memoryNeed returns how many bytes a job will take, as far as the sizes of its DEFs tell.
// It refuses a job that the machine cannot hold.
func (r *Runner) memoryNeed(s *option.Settings) (int64, error) {
	paths := lo.Compact([]string{s.First.DEF, s.Mate.DEF, s.Since})
	text := lo.SumBy(paths, textSize)
	if r.Memory > 0 && text > r.Memory/bytesPerByte {
		return 0, fmt.Errorf("%s: %d MB of text is past the limit of %d MB: a job needs %d times that in memory, and this process may have %d MB; run it where there is more",
			strings.Join(paths, " and "), text/1e6, r.Memory/bytesPerByte/1e6, bytesPerByte, r.Memory/1e6)
	}
	return text * bytesPerByte, nil
}

// reserve waits until the jobs that run beside this one leave room for it.
func (r *Runner) reserve(ctx context.Context, s *option.Settings) (release func(), err error) {
	need, err := r.memoryNeed(s)
	if err != nil || r.Memory == 0 {
		return func() {}, err
	}
	r.makeRoom.Do(func() { r.room = semaphore.NewWeighted(r.Memory) })
	return func() { r.room.Release(need) }, r.room.Acquire(ctx, need)
}

// textSize returns the size of a file once it is unpacked, or less. It does not
// open a pipe, and leaves any error to the reader.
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
