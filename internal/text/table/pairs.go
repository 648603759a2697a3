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
	// Headed says that a header gave the columns, and Swapped that it put the mate's first.
	// Titles such as top and bottom do not really tell which design is which.
	Headed, Swapped bool
}

// ReadPairs reads rows of two names.
func ReadPairs(path string) (pairs []Pair, warnings []string, err error) {
	var r Reader
	err = r.read(path, pairSchema, func(t *table) error {
		pair := Pair{A: t.name(0), B: t.name(1), Line: t.row.line, Headed: t.layout.titled, Swapped: t.layout.place[1] < t.layout.place[0]}
		if pair.A == "" || pair.B == "" {
			return errors.New("a name is missing; a row is " + pairSchema.usage)
		}
		pairs = append(pairs, pair)
		return nil
	})
	return pairs, r.Warnings, err
}
