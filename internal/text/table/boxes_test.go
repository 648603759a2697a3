package table

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func boxesOf(t *testing.T, text string) ([][]geom.Rect, error) {
	t.Helper()
	boxes, err := new(Reader).Boxes(save(t, text))
	if err != nil {
		return nil, err
	}
	return boxes.For([]string{"a", "lone", "b"})
}

func TestBoxesGoToTheirPoints(t *testing.T) {
	want := [][]geom.Rect{{geom.R(10, 20, 30, 45), geom.R(0, 0, 0, 0)}, nil, {geom.R(-10, 0, 50, 60)}}
	for _, text := range []string{
		"a,1,2,3,4.5\nb,5,6,-1,0\na,0,0,0,0\n",
		"name,x0,y0,x1,y1\na,1,2,3,4.5\nb,-1,0,5,6\na,0,0,0,0\n",
		"Xmin;Xmax;Ymin;Ymax;Terminal\r\n1;3;2;4,5;a\r\n-1;5;0;6;b\r\n0;0;0;0;a\r\n",
		"Point X1 Y1 X2 Y2\na 1 2 3 4.5\nb -1 0 5 6\na 0 0 0 0\n",
	} {
		if got, err := boxesOf(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestPointsOfOneNameShareTheirBoxes(t *testing.T) {
	boxes := lo.Must(new(Reader).Boxes(save(t, "b,0,0,1,1\na,0,0,2,2\nb,-3,0,3,3\nc,0,0,4,4\n")))
	a, b, c := []geom.Rect{geom.R(0, 0, 2, 2)}, []geom.Rect{geom.R(0, 0, 1, 1), geom.R(-3, 0, 3, 3)}, []geom.Rect{geom.R(0, 0, 4, 4)}
	if got, err := boxes.For([]string{"a", "b", "a", "b", "c"}); err != nil || !reflect.DeepEqual(got, [][]geom.Rect{a, b, a, b, c}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := boxes.For(nil); err == nil {
		t.Error("boxes without points were accepted")
	}
}

func TestBadBoxesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"a,1,2,3,4\nc,1,2,3,4\n":     `:2: no point is named "c"`,
		"name,x,y,w,h\na,1,2,3,4\n":  ":1: the header names a width",
		"a,1,2,3,4\n,1,2,3,4\n":      ":2: the name is missing",
		"a,1,2,3,4\nb,1,,3,4\n":      ":2: y0 is missing",
		"a,1,2,3,4\nb,1,2,wide,4\n":  `:2: x1 is "wide", which is not a number`,
		"a,1,2,3,4\nb,1,2,3,4,5,6\n": ":2: this row has 7 fields",
	} {
		if _, err := boxesOf(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func BenchmarkNamedPointsWithBoxes(b *testing.B) {
	var points, boxes strings.Builder
	for i := range 100_000 {
		x, y := i*7919%300_000, i*104_729%300_000
		fmt.Fprintf(&points, "n%d,%d,%d\n", i, x, y)
		fmt.Fprintf(&boxes, "n%d,%d,%d,%d,%d\nn%[1]d,%[3]d,%[2]d,%[5]d,%[4]d\n", i, x, y, x+900, y+5000)
	}
	b.Chdir(b.TempDir())
	lo.Must0(os.WriteFile("points", []byte(points.String()), 0o600))
	lo.Must0(os.WriteFile("boxes", []byte(boxes.String()), 0o600))
	for b.Loop() {
		r := Reader{Threads: 2}
		lo.Must(lo.Must(r.Boxes("boxes")).For(lo.Must(r.Points("points")).Names))
	}
}
