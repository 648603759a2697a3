package flow

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/samber/lo"
	"gopkg.in/yaml.v3"
)

// parse returns the tree of the one document in text.
func (r *reader) parse(text []byte) (*yaml.Node, error) {
	if len(text) > maxFileSize {
		return nil, fmt.Errorf("%s: a flow file may have at most %d MiB; is this one?", r.path, maxFileSize>>20)
	}
	source := toUTF8(string(text))
	decoder := yaml.NewDecoder(strings.NewReader(source))
	var root *yaml.Node
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, fmt.Errorf("%s: the file is empty; a flow needs \"jobs:\"", r.path)
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, r.syntaxError(source, err)
		case isNull(document.Content[0]):
		case root != nil:
			return nil, fmt.Errorf("%s:%d: a second YAML document starts here; a flow is one", r.path, document.Line)
		default:
			root = document.Content[0]
		}
	}
}

// unreadable stands for bytes that are not UTF-8. They do no harm in a comment,
// but in a value we would have to guess their code page.
const unreadable = "\ufffd"

func toUTF8(text string) string {
	var valid strings.Builder
	for i, r := range text {
		if strings.HasPrefix(text[i:], "\xb5m") { // no guess is needed for the unit
			r = 'µ'
		}
		valid.WriteRune(r)
	}
	return valid.String()
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

// visit returns the node that n stands for, or an empty list past a limit.
func (r *reader) visit(n *yaml.Node, depth int) *yaml.Node {
	if depth > maxDepth {
		r.haltf(n.Line, "lists and aliases are nested past the limit of %d; does an alias refer to itself?", maxDepth)
	}
	if !r.spend(n.Line, "") {
		return &yaml.Node{Kind: yaml.SequenceNode, Line: n.Line}
	}
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// An entry is a key of a mapping, with its value.
type entry struct {
	key, value *yaml.Node
}

// name returns the key as the options spell it.
func (e entry) name() string { return strings.ReplaceAll(strings.ToLower(e.key.Value), "_", "-") }

// entries returns the keys of a mapping, and then those that it merges with "<<".
func (r *reader) entries(n *yaml.Node, what string, depth int) []entry {
	if n = r.visit(n, depth); n.Kind != yaml.MappingNode {
		if !isNull(n) {
			r.failf(n.Line, "%s must be lines of \"key: value\", with a space after the colon", what)
		}
		return nil
	}
	var own, merged []entry
	lines := map[string]int{}
	for i := 0; i < len(n.Content) && !r.halted; i += 2 {
		e := entry{r.visit(n.Content[i], depth), r.visit(n.Content[i+1], depth)}
		switch first, twice := lines[e.name()]; {
		case e.key.ShortTag() == "!!merge":
			for _, source := range r.items(e.value) {
				merged = append(merged, r.entries(source, "what << merges", depth+1)...)
			}
		case twice:
			r.failf(e.key.Line, "%q is given twice; the first is in line %d", e.key.Value, first)
		default:
			own, lines[e.name()] = append(own, e), e.key.Line
		}
	}
	return lo.UniqBy(append(own, merged...), entry.name)
}

// items returns the members of a list, or n alone if it is no list.
func (r *reader) items(n *yaml.Node) []*yaml.Node {
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	return lo.Map(n.Content, func(item *yaml.Node, _ int) *yaml.Node { return r.visit(item, 0) })
}

// appendScalars appends a value, or the members of a list. Lists within it are
// flattened, so that an alias can stand for several LEFs.
func (r *reader) appendScalars(scalars []*yaml.Node, n *yaml.Node, depth int) []*yaml.Node {
	switch n = r.visit(n, depth); {
	case n.Kind == yaml.SequenceNode:
		for _, item := range n.Content {
			scalars = r.appendScalars(scalars, item, depth+1)
		}
	case len(scalars) == maxItems:
		r.haltf(n.Line, "a list grows past the limit of %d items", maxItems)
	default:
		scalars = append(scalars, n)
	}
	return scalars
}

// hasDecimalCommas reports whether a list reads like [2,4, 3,2]: only some of
// its commas have a space after them, and one without stands between digits.
func hasDecimalCommas(list []*yaml.Node) bool {
	tight, loose := false, false
	for i := 1; i < len(list); i++ {
		a, b := list[i-1], list[i]
		if a.Line == b.Line && a.Column+len(a.Value)+1 == b.Column {
			tight = tight || isDecimalComma(a.Value+","+b.Value)
		} else {
			loose = true
		}
	}
	return tight && loose
}

// isDecimalComma reports whether text has the form of 6,4 or 6,4um.
func isDecimalComma(text string) bool {
	const digits = "0123456789"
	whole, rest, _ := strings.Cut(text, ",")
	unit := strings.TrimLeft(rest, digits)
	return whole != "" && strings.Trim(whole, digits) == "" && unit != rest && !strings.ContainsAny(unit, ".,")
}
