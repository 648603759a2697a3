package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// anyPoints has numbers of every length and sign.
func anyPoints(count int) []geom.Point {
	random := rand.New(rand.NewPCG(1, 2))
	value := func() int64 { return random.Int64N(int64(decimal.Pow10(random.IntN(19)))) * (1 - 2*random.Int64N(2)) }
	points := make([]geom.Point, count)
	for i := range points {
		points[i] = geom.Point{X: value(), Y: value()}
	}
	return points
}

func rows(points []geom.Point, format string) string {
	var text strings.Builder
	for _, p := range points {
		fmt.Fprintf(&text, format, p.X, p.Y)
	}
	return text.String()
}

func TestPlainRowsAcrossBlocks(t *testing.T) {
	points := anyPoints(10_000)
	text := rows(points, "%d,%d\n")
	for i, text := range []string{text, "X,Y\r\n" + rows(points, "%d,%d\r\n"), strings.TrimSpace(text), text + "\n\n"} {
		if got, ok := parsePlain([]byte(text), i+1); !ok || !slices.Equal(got, points) {
			t.Errorf("form %d: ok is %v, with %d points", i, ok, len(got))
		}
	}
}

func TestFileThatEndsNearABlock(t *testing.T) {
	body := strings.Repeat("123,456\n", blockSize/8-1)
	for digits := range 10 {
		for _, end := range []string{"", "\n", "\r\n", "\n\n\n"} {
			p, err := new(Reader).Points(save(t, body+"7,"+strings.Repeat("0", digits)+"9"+end))
			if err != nil || len(p.At) != blockSize/8 || p.At[len(p.At)-1] != (geom.Point{X: 7, Y: 9}) {
				t.Errorf("%d digits and %q: %d points, %v", digits, end, len(p.At), err)
			}
		}
	}
}

func TestPlainReaderLeavesTheRest(t *testing.T) {
	text := rows(anyPoints(4000), "%d,%d\n")
	for _, odd := range []string{"1.5,2", "1,2,3", "1", "", "-,1", "1,", "1:,2", "\xfa1,2", "1234567890123456789,1", strings.Repeat("1", 2*blockSize)} {
		if _, ok := parsePlain([]byte(text+odd+"\n"+text), 2); ok {
			t.Errorf("%.30q was taken as plain", odd)
		}
	}
}

func TestAssignmentIsTheSameOnAnyThreads(t *testing.T) {
	points := anyPoints(3*rowsPerWrite + 1)
	want := "from_x,from_y,to_x,to_y\n" + rows(points, "%[1]d,%[2]d,%[1]d,%[2]d\n")
	for threads := 1; threads <= 4; threads++ {
		var out bytes.Buffer
		if err := WriteAssignment(&out, &Points{At: points}, points, threads); err != nil || out.String() != want {
			t.Errorf("%d threads: wrong output; error %v", threads, err)
		}
		reader, broken := io.Pipe()
		_ = reader.Close()
		if err := WriteAssignment(broken, &Points{At: points}, points, threads); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%d threads: got %v from a closed pipe", threads, err)
		}
	}
}

func diePoints() []geom.Point {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]geom.Point, 100_000)
	for i := range points {
		points[i] = geom.Point{X: random.Int64N(2e6), Y: random.Int64N(2e6)}
	}
	return points
}

func BenchmarkRead(b *testing.B) {
	for name, format := range map[string]string{"plain": "%d,%d\n", "general": "net,%d.5,%d\n"} {
		path := save(b, rows(diePoints(), format))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := new(Reader).Points(path); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	points := diePoints()
	for b.Loop() {
		if err := WriteAssignment(io.Discard, &Points{At: points}, points, 0); err != nil {
			b.Fatal(err)
		}
	}
}
