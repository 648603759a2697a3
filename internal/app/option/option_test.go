package option

import (
	"fmt"
	"strings"
	"testing"

	"github.com/samber/lo"
)

func parse(command Command, line string) (*Settings, error) {
	words := lo.Map(strings.Fields(line), func(word string, _ int) string { return strings.ReplaceAll(word, "~", " ") })
	return Parse(command, words...)
}

func TestNoCommandHasANameTwice(t *testing.T) {
	for _, command := range Commands {
		if twice := lo.FindDuplicatesBy(For(command), func(o Option) string { return o.Name }); len(twice) > 0 {
			t.Errorf("%s has --%s twice", command, twice[0].Name)
		}
	}
}

func TestValues(t *testing.T) {
	show := func(s *Settings) string {
		return fmt.Sprint(s.Sites.Pitch, s.Sites.AutoPitch, s.Sites.Origin, s.Sites.AutoOrigin, s.First.Selector.ViaLayers, s.First.Layers)
	}
	for line, want := range map[string]string{
		"pitch 6400nm origin -1,2":       "[6.4 6.4] false [-1 2] false [] []",
		"pitch 2~3 origin AUTO":          "[2 3] false [] true [] []",
		"pitch 2 pitch auto":             "[] true [] false [] []",
		"pitch auto pitch 2":             "[2 2] false [] false [] []",
		"via-layer A,B layers M2~M5":     "[] false [] false [A B] [M2 M5]",
		"via-layer A,B via-layer C,~D,E": "[] false [] false [C D E] []",
		"pitch 0,8":                      "--pitch: a pitch must be more than 0; a comma parts X from Y, and decimals take a point, as in 0.8",
		"layers M2":                      `--layers: "M2" is not of the form LOW,HIGH`,
		"via-layer A,":                   `--via-layer: "A," is not of the form LAYER[,LAYER]`,
		"bmap-point corner":              `--bmap-point: "corner" is not one of centre, origin, size`,
		"since old.def":                  "legalize has no option --since",
	} {
		s, err := parse(Legalize, line)
		got := fmt.Sprint(err)
		if err == nil {
			got = show(s)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestTheMateTakesWhatItLacksFromTheFirstDie(t *testing.T) {
	const first = "lef a.lef def a.def output a2.def via-layer HB layers M1,M3 mate b.def mate-output b2.def "
	for line, want := range map[string]string{
		"": "{b.def [a.lef] {[HB] [] []  } [M1 M3] b2.def   }",
		"mate-lef b.lef mate-master B* mate-layers T1,T2": "{b.def [b.lef] {[] [] [B*]  } [T1 T2] b2.def   }",
	} {
		if dies := lo.Must(parse(Legalize, first+line)).Dies(); fmt.Sprint(dies[1]) != want || dies[0].Output != "a2.def" {
			t.Errorf("%s: got %v, want %s second", line, dies, want)
		}
	}
}

func TestCombinations(t *testing.T) {
	const design = "lef a.lef def a.def "
	for _, c := range []struct {
		command    Command
		line, want string
	}{
		{Legalize, design + "output a.def objective wirelength weights w max-move min stagger on", "<nil>"},
		{Legalize, design + "output o site-nets on", "--site-nets needs --sites"},
		{Legalize, design + "output o sites s origin auto", "--origin does not go with --sites"},
		{Legalize, design + "output o objective wirelength norm 2", "--norm does not go with --objective wirelength"},
		{Legalize, design + "output o objective wirelength dimacs d", "--dimacs does not go with --objective wirelength"},
		{Legalize, design + "output o markers a.def", "--def and --markers are one file"},
		{Legalize, design + "output o mate-markers m", "--mate is missing"},
		{DRC, "lef a.lef lef top.DEF.gz", "top.DEF.gz is among the files of --lef"},
		{DRC, design + "since a.def", "<nil>"},
		{DRC, design + "since old.def report old.def", "--since and --report are one file"},
		{DRC, "lef a.lef def - since -", "only one file can come from standard input"},
		{Inspect, "def a.def", "<nil>"},
		{Inspect, "def a.def pitch auto", "--lef is missing"},
		{Solve, "objective wirelength", "needs --boxes"},
		{Solve, "boxes b", "<nil>"},
		{Solve, "objective wirelength boxes b output b", "b is an input"},
	} {
		if err := lo.Must(parse(c.command, c.line)).Validate(); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s %s: got %v, want %s", c.command, c.line, err, c.want)
		}
	}
}
