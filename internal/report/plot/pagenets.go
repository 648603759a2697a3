package plot

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A netTable numbers the nets that have something on the page. Two dies may use one name for nets that have nothing in common.
type netTable struct {
	names   []string
	dies    packed
	numbers []map[string]int64 // by die
}

func newNetTable(dies int) netTable {
	return netTable{numbers: lo.Times(dies, func(int) map[string]int64 { return map[string]int64{"": -1} })}
}

// number returns -1 for no name.
func (t *netTable) number(die int, name string) int64 {
	number, known := t.numbers[die][name]
	if !known {
		number = int64(len(t.names))
		t.names, t.numbers[die][name] = append(t.names, textfile.UTF8(name)), number
		t.dies.add(int64(die))
	}
	return number
}

// changeBoxes has for each net the corner and size of a box around its changes, roughly.
// With it, the page need not unpack all wiring to sum up one net.
func (d *pageData) changeBoxes(dies []Die) span {
	const steps = 500 // across the map
	step := max(d.Size[0], d.Size[1])/steps + 1
	boxes := make([]geom.Rect, len(d.nets.names))
	for i, die := range dies {
		for name, box := range changedAreas(die) {
			if number := d.nets.number(i, name); number >= 0 {
				boxes[number] = box.Add(geom.Point{}.Sub(d.corner))
			}
		}
	}
	var numbers packed
	for _, r := range boxes {
		x, y := geom.FloorDiv(r.Min.X, step), geom.FloorDiv(r.Min.Y, step)
		numbers.add(x, y, geom.CeilDiv(r.Max.X, step)-x, geom.CeilDiv(r.Max.Y, step)-y)
	}
	return d.addSpan(numbers, step)
}

// addOtherNets lists the nets that have nothing on the page, in order, each with a space after it.
// Each starts with a letter from A, which counts the characters that it shares with the name before.
func (d *pageData) addOtherNets(dies []Die) {
	const mostShared = 'z' - 'A'
	var names []string
	for i, die := range dies {
		for _, name := range die.AllNets {
			if !lo.HasKey(d.nets.numbers[i], name) {
				names = append(names, textfile.UTF8(name))
			}
		}
	}
	slices.Sort(names)
	var words strings.Builder
	last := ""
	for _, name := range slices.Compact(names) {
		shared := 0
		for shared < min(len(name), len(last), mostShared) && name[shared] == last[shared] && name[shared] < utf8.RuneSelf {
			shared++
		}
		words.WriteString(string(rune('A'+shared)) + name[shared:] + " ")
		last = name
	}
	d.otherNets = words.String()
}
