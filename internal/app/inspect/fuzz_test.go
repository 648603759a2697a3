package inspect

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/lef"
)

// FuzzJoin follows whatever the readers accept through package design to the output.
func FuzzJoin(f *testing.F) {
	lefText, defText := lo.Must(os.ReadFile("../../db/design/testdata/shapes.lef")), lo.Must(os.ReadFile("../../db/design/testdata/shapes.def"))
	f.Add(lefText, defText)
	f.Add([]byte("VERSION 5.8 ;"), defText)
	f.Add(lo.Must(os.ReadFile("../../../lef/testdata/tech.lef")), defText)
	f.Fuzz(func(t *testing.T, lefText, defText []byte) {
		lib, err := lef.Parse("x.lef", lefText)
		if err != nil {
			return
		}
		if s, err := OfLibrary(lib); err == nil {
			render(t, s)
		}
		file, err := def.Parse("x.def", defText)
		if err != nil {
			return
		}
		d, err := design.New(file, lib)
		if err != nil {
			return
		}
		render(t, OfDesign(d))
		lo.Must(design.NewIndex(t.Context(), d, 1)).NewWalker().WalkWiring(design.Filter{}, nil, func(o *design.Object) {
			for _, shape := range o.Shapes {
				if box := d.WiringBox(o.Entry); box.Union(shape.Box) != box {
					t.Fatalf("%v of net %s is outside %v", shape.Box, o.Entry.Name, box)
				}
			}
		})
	})
}

func render(t *testing.T, s *Summary) {
	if _, err := json.Marshal(s); err != nil || s.Text() == "" {
		t.Fatalf("no output: %v", err)
	}
}
