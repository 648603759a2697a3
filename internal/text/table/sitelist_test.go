package table

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
)

func TestSiteListKeepsNamesCellsAndNets(t *testing.T) {
	at := geom.Point{X: 1500, Y: 2000}
	for text, want := range map[string]Site{
		"# a map\nb1 BALL 1.5 2 port clk\n": {at, "b1", "BALL", "clk"},
		"b1 BALL 1.5 2 - -\n":               {at, "b1", "BALL", ""},
		"1.5,2\n":                           {At: at},
		"clk,1.5,2\n":                       {At: at, Name: "clk"},
		"net,x,y\nclk,1.5,2\n":              {At: at, Net: "clk"},
		"name,x,y,net\nb1,1.5,2,clk\n":      {At: at, Name: "b1", Net: "clk"},
	} {
		path := filepath.Join(t.TempDir(), "sites")
		lo.Must0(os.WriteFile(path, []byte(text), 0o600))
		if got, _, err := ReadSiteList(path, 1000); err != nil || !slices.Equal(got, []Site{want}) {
			t.Errorf("%q: got %v and %v, want %v", text, got, err, want)
		}
	}
}
