package table

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"sync/atomic"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/memory"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

const (
	blockSize = 64 << 10
	wordSize  = 8
	zeros     = 0x3030303030303030 // eight times the digit 0
)

// parsePlain is the fast path for the largest inputs, which programs write: rows of two whole numbers
// and a comma. It takes blocks of rows on several cores, and leaves anything else to the general reader.
func parsePlain(text []byte, threads int) (points []geom.Point, ok bool) {
	if header, rest, _ := bytes.Cut(text, []byte{'\n'}); bytes.EqualFold(bytes.TrimSpace(header), []byte("x,y")) {
		text = rest
	}
	text = bytes.TrimRight(text, "\r\n")
	var blocks [][]byte
	firstRow := []int{0}
	for rest := text; len(rest) > 0; {
		_, after, _ := bytes.Cut(rest[min(blockSize, len(rest)):], []byte{'\n'})
		block := bytes.TrimSuffix(rest[:len(rest)-len(after)], []byte{'\n'})
		firstRow = append(firstRow, firstRow[len(blocks)]+bytes.Count(block, []byte{'\n'})+1)
		blocks, rest = append(blocks, block), after
	}
	if len(blocks) == 0 || firstRow[len(blocks)] > len(text)/3 || !parseBlock(blocks[0], make([]geom.Point, firstRow[1])) {
		return nil, false
	}
	points = memory.Make[geom.Point](firstRow[len(blocks)])
	var failed atomic.Bool
	parallel.Each(threads, len(blocks), func(k, _ int) {
		if !parseBlock(blocks[k], points[firstRow[k]:firstRow[k+1]]) {
			failed.Store(true)
		}
	})
	return points, !failed.Load()
}

// parseBlock reports whether text, which lacks its last line end, is exactly one row for each point.
func parseBlock(text []byte, points []geom.Point) bool {
	at := 0
	for i := range points {
		x, end := parseWhole(text, at)
		if end < 0 || end == len(text) || text[end] != ',' {
			return false
		}
		y, end := parseWhole(text, end+1)
		if end >= 0 && end < len(text) && text[end] == '\r' {
			end++
		}
		if end < 0 || end < len(text) && text[end] != '\n' {
			return false
		}
		points[i], at = geom.Point{X: x, Y: y}, end+1
	}
	return true
}

// parseWhole reads a number of up to 18 digits, the first eight of them at once.
// It returns where the number ends, or -1.
func parseWhole(text []byte, at int) (value int64, end int) {
	negative := at < len(text) && text[at] == '-'
	if negative {
		at++
	}
	end = at
	if at+wordSize <= len(text) {
		word := binary.LittleEndian.Uint64(text[at:]) ^ zeros
		digits := bits.TrailingZeros64((word|(word+0x0606060606060606))&0xf0f0f0f0f0f0f0f0) / 8
		word <<= (64 - 8*digits) & 63
		word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
		word = (word*100 + word>>16) & 0x0000ffff0000ffff
		value, end = int64(uint32(word*10000+word>>32)), at+digits
	}
	for ; end < len(text) && text[end]-'0' <= 9; end++ {
		value = value*10 + int64(text[end]-'0')
	}
	switch {
	case end == at || end-at > 18:
		return 0, -1
	case negative:
		return -value, end
	}
	return value, end
}
