package table

import (
	"reflect"
	"strings"
	"testing"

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
