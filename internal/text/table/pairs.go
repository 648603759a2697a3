package table

import "errors"

var pairSchema = &schema{
	columns: []column{
		{[]string{"name", "def", "bottom", "bottomdie", "bottomnet", "net", "terminal", "die1", "from", "first", "firstdie"}, name, false},
		{[]string{"mate", "matename", "matenet", "mateterminal", "top", "topdie", "topnet", "die2", "to", "second", "seconddie"}, name, false},
	},
	shapes: [][]int{{0, 1}},
	usage:  "name,mate",
}

// A Pair is a row of a name map: a name in one design, and one in its mate.
type Pair struct {
	A, B string
	Line int
}

// ReadPairs reads rows of two names.
func ReadPairs(path string) (pairs []Pair, warnings []string, err error) {
	var r Reader
	err = r.read(path, pairSchema, func(t *table) error {
		pair := Pair{t.name(0), t.name(1), t.line}
		if pair.A == "" || pair.B == "" {
			return errors.New("a name is missing; a row is " + t.usage)
		}
		pairs = append(pairs, pair)
		return nil
	})
	return pairs, r.Warnings, err
}
