package table

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"os"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// This file is the fast path for the largest inputs, which programs write: rows
// of two whole numbers and a comma. It reads a block at a time on several cores,
// and gives up on anything else, leaving it to the general reader.

const (
	blockSize  = 64 << 10
	longestRow = 64 // each block is read with so much of the one before
	wordSize   = 8
)

// A plainFile is cut into blocks. A row belongs to the block in which it ends.
type plainFile struct {
	*os.File
	start, size int64 // the rows lie between these offsets
}

func readPlain(path string, threads int) (points []geom.Point, ok bool) {
	// A pipe is not even opened, since that may end its writer.
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() < 2*longestRow || path == "-" {
		return nil, false
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, false
	}
	defer file.Close() //nolint:errcheck // it is only read
	f := plainFile{File: file, size: info.Size()}
	if !f.trim() {
		return nil, false
	}
	blocks := int((f.size - f.start + blockSize - 1) / blockSize)
	buffers := make([][blockSize + 2*longestRow]byte, workers(threads, blocks))
	firstRow := make([]int, blocks+1)
	for block := range blocks {
		text, size := f.rows(block, buffers[0][:])
		firstRow[block+1] = firstRow[block] + bytes.Count(text[:size], []byte{'\n'})
	}
	if int64(firstRow[blocks]) > f.size/3 {
		return nil, false
	}
	points = memory.Make[geom.Point](firstRow[blocks])
	var failed atomic.Bool
	parallel.Each(len(buffers), blocks, func(block, worker int) {
		text, size := f.rows(block, buffers[worker][:])
		if text == nil || !parsePlain(text, size, points[firstRow[block]:firstRow[block+1]]) {
			failed.Store(true)
		}
	})
	return points, !failed.Load()
}

// trim leaves out a header and the last line ends, and reports whether the first row is plain.
func (f *plainFile) trim() bool {
	head, tail := make([]byte, 2*longestRow), make([]byte, longestRow)
	_, errHead := f.ReadAt(head, 0)
	_, errTail := f.ReadAt(tail, f.size-longestRow)
	if errHead != nil || errTail != nil {
		return false
	}
	f.size -= int64(len(tail) - len(bytes.TrimRight(tail, "\r\n")))
	if first, rest, _ := bytes.Cut(head, []byte{'\n'}); bytes.EqualFold(bytes.TrimSpace(first), []byte("x,y")) {
		f.start, head = int64(len(first)+1), rest
	}
	size := bytes.IndexByte(head, '\n') + 1
	return size > 0 && size+wordSize <= len(head) && parsePlain(head, size, make([]geom.Point, 1))
}

// rows returns the size bytes of a block's rows, followed by at least a word
// of padding. It returns nil if they cannot be read.
func (f *plainFile) rows(block int, buffer []byte) (text []byte, size int) {
	from := f.start + int64(block)*blockSize
	overlap := min(from-f.start, longestRow)
	text = buffer[:overlap+min(blockSize, f.size-from)]
	if _, err := f.ReadAt(text, from-overlap); err != nil {
		return nil, 0
	}
	if from+blockSize >= f.size {
		text = append(text, '\n')
	}
	first := bytes.LastIndexByte(text[:overlap], '\n') + 1
	if first == 0 && block > 0 {
		return nil, 0
	}
	return buffer[first:], bytes.LastIndexByte(text, '\n') + 1 - first
}

// parsePlain reports whether the first size bytes of text, which end with a
// line, are exactly one row for each point.
func parsePlain(text []byte, size int, points []geom.Point) bool {
	at := 0
	for i := range points {
		if at >= size {
			return false
		}
		x, end := parseWhole(text, at)
		if end < 0 || text[end] != ',' {
			return false
		}
		y, end := parseWhole(text, end+1)
		if end >= 0 && text[end] == '\r' {
			end++
		}
		if end < 0 || text[end] != '\n' {
			return false
		}
		points[i], at = geom.Point{X: x, Y: y}, end+1
	}
	return at == size
}

// parseWhole reads a number of up to 18 digits, the first eight of them at once.
// It returns where the number ends, or -1.
func parseWhole(text []byte, at int) (value int64, end int) {
	negative := text[at] == '-'
	if negative {
		at++
	}
	word := binary.LittleEndian.Uint64(text[at:]) ^ zeros
	digits := bits.TrailingZeros64((word|(word+0x0606060606060606))&0xf0f0f0f0f0f0f0f0) / 8
	word <<= (64 - 8*digits) & 63
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	value = int64(uint32(word*10000 + word>>32))
	for end = at + digits; text[end]-'0' <= 9; end++ {
		value = value*10 + int64(text[end]-'0')
	}
	if digits == 0 || end-at > 18 {
		return 0, -1
	}
	if negative {
		return -value, end
	}
	return value, end
}

// workers returns how many goroutines should share so many tasks.
func workers(threads, tasks int) int {
	const most = 8 // one file keeps no more than this busy
	return max(1, min(threads, tasks, most))
}
