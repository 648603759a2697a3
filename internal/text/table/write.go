package table

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"strings"
	"unicode"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/sys/parallel"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

const (
	rowsPerWrite = 4096
	mostWriters  = 8 // one file keeps no more than this busy
)

// A Move is a row of the list of moves, in database units.
type Move struct {
	Name, Net string
	From, To  geom.Point
}

// WriteMoves writes name,net,from_x,from_y,to_x,to_y under a header.
func WriteMoves(w io.Writer, moves []Move) error {
	numbers := newSpeller(1)
	return writeRows(w, "name,net,from_x,from_y,to_x,to_y\n", len(moves), 1, func(text []byte, i int) []byte {
		m := moves[i]
		return numbers.appendMove(appendName(appendName(text, m.Name), m.Net), m.From, m.To)
	})
}

// WriteAssignment writes [name,]from_x,from_y,to_x,to_y under a header. The
// sites have as many decimal places as the points.
func WriteAssignment(w io.Writer, from *Points, sites []geom.Point, threads int) error {
	header, numbers := "from_x,from_y,to_x,to_y\n", newSpeller(decimal.Pow10(from.Places))
	if from.Names != nil {
		header = "name," + header
	}
	return writeRows(w, header, len(sites), threads, func(text []byte, i int) []byte {
		if from.Names != nil {
			text = appendName(text, from.Names[i])
		}
		return numbers.appendMove(text, from.At[i], sites[i])
	})
}

// WriteRows writes a header and some rows. A field that is a name must have been through Name.
func WriteRows(w io.Writer, header string, count int, row func(i int) (fields []string)) error {
	return writeRows(w, header+"\n", count, 1, func(text []byte, i int) []byte { return fmt.Appendln(text, strings.Join(row(i), ",")) })
}

// Name returns a name as a field of a CSV.
func Name(name string) string { return strings.TrimSuffix(string(appendName(nil, name)), ",") }

// A Bump is a row of a 3DBlox bump map.
type Bump struct {
	Instance, Cell string
	Port, Net      string     // empty if it has none
	At             geom.Point // its centre
}

// WriteBumps writes a bump map, with places in microns.
func WriteBumps(w io.Writer, bumps []Bump, scale decimal.Scale) error {
	for _, b := range bumps {
		// The format has no quotes, so such a name would be misread.
		if strings.HasPrefix(b.Instance, "#") || strings.ContainsFunc(b.Instance+b.Cell+b.Port+b.Net, unicode.IsSpace) {
			return fmt.Errorf("the bump %q on net %q has a blank or a leading # in a name, which a bump map cannot hold", b.Instance, b.Net)
		}
	}
	return writeRows(w, "# instance cell x y port net\n", len(bumps), 1, func(text []byte, i int) []byte {
		b := bumps[i]
		return fmt.Appendln(text, cmp.Or(b.Instance, "-"), cmp.Or(b.Cell, "-"),
			scale.Format(b.At.X), scale.Format(b.At.Y), cmp.Or(b.Port, "-"), cmp.Or(b.Net, "-"))
	})
}

// writeRows has workers format batches of rows side by side, and write them in turn.
func writeRows(w io.Writer, header string, count, threads int, appendRow func(text []byte, i int) []byte) error {
	// The turn goes round the workers, and carries the first error with it.
	turns := make([]chan error, max(1, min(threads, count/rowsPerWrite, mostWriters)))
	for i := range turns {
		turns[i] = make(chan error, 1)
	}
	turns[0] <- nil
	batches := count/rowsPerWrite + 1
	parallel.Each(len(turns), len(turns), func(worker, _ int) {
		text := make([]byte, 0, 40*min(count, rowsPerWrite))
		for batch := worker; batch < batches; batch += len(turns) {
			if text = text[:0]; batch == 0 {
				text = append(text, header...)
			}
			for i := batch * rowsPerWrite; i < min(count, (batch+1)*rowsPerWrite); i++ {
				text = appendRow(text, i)
			}
			err := <-turns[worker]
			if err == nil {
				_, err = w.Write(text)
			}
			turns[(worker+1)%len(turns)] <- err
		}
	})
	return <-turns[batches%len(turns)]
}

// A speller writes numbers. For speed, it looks up four digits at a time.
type speller struct {
	scale decimal.Scale
	fours [10000]uint32 // one digit in each byte, the first lowest
}

func newSpeller(scale decimal.Scale) *speller {
	s := &speller{scale: scale}
	for i := 1; i < len(s.fours); i++ {
		s.fours[i] = s.fours[i/10]>>8 | uint32(i%10)<<24
	}
	return s
}

func (s *speller) appendMove(text []byte, from, to geom.Point) []byte {
	if s.scale != 1 || uint64(from.X|from.Y|to.X|to.Y) >= 1<<26 {
		for _, value := range [...]int64{from.X, from.Y, to.X} {
			text = append(s.scale.Append(text, value), ',')
		}
		return append(s.scale.Append(text, to.Y), '\n')
	}
	const longest = 4 * (wordSize + 1)
	row := slices.Grow(text, longest)[:len(text)+longest]
	end := s.put(row, s.put(row, s.put(row, s.put(row, len(text), from.X), from.Y), to.X), to.Y)
	row[end-1] = '\n'
	return row[:end]
}

// put writes a value of up to eight digits and a comma, and returns where they end.
func (s *speller) put(text []byte, at int, value int64) int {
	word := uint64(s.fours[uint32(value)/10000]) | uint64(s.fours[uint32(value)%10000])<<32
	leading := bits.TrailingZeros64(word|1<<56) & 56
	binary.LittleEndian.PutUint64(text[at:], (word|zeros)>>leading)
	at += wordSize - leading>>3
	text[at] = ','
	return at + 1
}

// appendName appends a field and its comma. An apostrophe keeps a spreadsheet
// from taking the name for a formula.
func appendName(text []byte, name string) []byte {
	if needsGuard(name) {
		name = "'" + name
	}
	if strings.ContainsAny(name, ",;\"#\t\r\n ") {
		name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return append(append(text, name...), ',')
}

// needsGuard is true too of a name that only looks guarded, so that reading undoes writing.
func needsGuard(name string) bool {
	name = strings.TrimLeft(name, "' ")
	return name != "" && strings.IndexByte("=+-@\t\r", name[0]) >= 0
}
