package blox

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/glob"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// These bound what a few small files can stand for.
const (
	maxFiles    = 256      // a file and all that it includes
	maxFileSize = 16 << 20 // in bytes, after macros are replaced
	maxMacros   = 256      // in one file
	maxValues   = 1 << 20  // that are read in all files; an alias counts each time
	maxMicrons  = 1_000_000
)

// scale is fine enough for the units of any DEF.
const scale decimal.Scale = 1e9

// A document is one YAML file. Its first fault sticks, and reading may go on without checks.
type document struct {
	path       string
	root       *yaml.Node
	references []*reference
	values     *int // that all documents have read
	err        error
}

// A reference is a value that names files.
type reference struct {
	node    *yaml.Node
	pattern string   // the value as a path from the working folder
	paths   []string // that it matches
	isRead  bool     // by a check of the assembly
}

func (d *document) at(n *yaml.Node) Position { return Position{d.path, max(n.Line, 1)} }

func (d *document) failf(n *yaml.Node, format string, args ...any) {
	d.err = cmp.Or(d.err, d.at(n).Errorf(format, args...))
}

var yamlError = regexp.MustCompile(`^(?:yaml: )?(?:line (\d+): )?`)

func (d *document) parse(text []byte) error {
	source, err := d.expand(textfile.UTF8(string(text)))
	if err != nil {
		return err
	}
	decoder := yaml.NewDecoder(strings.NewReader(source))
	for {
		node := new(yaml.Node)
		switch err := decoder.Decode(node); {
		case errors.Is(err, io.EOF) && d.root == nil:
			return Position{d.path, 1}.Errorf("the file is empty")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			lead := yamlError.FindStringSubmatch(err.Error())
			line, _ := strconv.Atoi(lead[1])
			return Position{d.path, max(line, 1)}.Errorf("not valid YAML: %s%s", strings.TrimPrefix(err.Error(), lead[0]), likelySlip(source))
		case isNull(node.Content[0]):
		case d.root != nil:
			return d.at(node).Errorf("a second YAML document is not supported")
		default:
			d.root = node
		}
	}
}

var slips = []struct {
	pattern *regexp.Regexp
	cause   string
}{
	{regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`), "is indented with a tab; YAML takes only spaces"},
	{regexp.MustCompile(`(?m)^[^#"'\n]*\x{a0}`), "has a no-break space; type a plain one"},
	{regexp.MustCompile("(?m)^```"), "is a Markdown fence; remove it"},
}

// likelySlip words a fault that is hard to see, if the text has one.
func likelySlip(text string) string {
	for _, slip := range slips {
		if found := slip.pattern.FindStringIndex(text); found != nil {
			return fmt.Sprintf(" (line %d %s)", 1+strings.Count(text[:found[0]], "\n"), slip.cause)
		}
	}
	return ""
}

// expand replaces the macros of "#!define NAME text" in the lines that follow. It keeps the numbers of the lines.
func (d *document) expand(text string) (string, error) {
	var out strings.Builder
	var macros [][2]string
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	for i, line := range strings.SplitAfter(text, "\n") {
		here, room := Position{d.path, i + 1}, maxFileSize-out.Len()
		definition, defines := strings.CutPrefix(line, "#!define")
		name := ""
		if words := strings.Fields(definition); defines && len(words) < 2 {
			return "", here.Errorf("#!define needs a name and a text")
		} else if defines {
			name, line = words[0], strings.TrimSpace(strings.Replace(definition, words[0], "", 1))
			macros = slices.DeleteFunc(macros, func(m [2]string) bool { return m[0] == name })
		}
		for _, m := range macros {
			if len(line)+strings.Count(line, m[0])*(len(m[1])-len(m[0])) > room {
				return "", here.Errorf("with its macros replaced, the file is past the limit of %d MiB", maxFileSize>>20)
			}
			line = strings.ReplaceAll(line, m[0], m[1])
		}
		if defines {
			// The longest name goes first, so that one may start with another.
			macros, line = append(macros, [2]string{name, line}), "\n"
			slices.SortStableFunc(macros, func(a, b [2]string) int { return cmp.Compare(len(b[0]), len(a[0])) })
		}
		if len(macros) > maxMacros {
			return "", here.Errorf("the file is past the limit of %d macros", maxMacros)
		}
		if len(line) > room {
			return "", here.Errorf("the file is past the limit of %d MiB; is it a 3DBlox file?", maxFileSize>>20)
		}
		out.WriteString(line)
	}
	return out.String(), nil
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

// visit returns the node that an alias stands for, and after a fault an empty one.
func (d *document) visit(n *yaml.Node) *yaml.Node {
	if *d.values++; *d.values > maxValues {
		d.failf(n, "the files are past the limit of %d values; does an alias refer to itself?", maxValues)
	}
	if d.err != nil {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: n.Line}
	}
	return cmp.Or(n.Alias, n)
}

// An entry is a key of a mapping, with its value.
type entry struct{ key, value *yaml.Node }

// entries returns the keys of a mapping, and then those that it merges with "<<".
func (d *document) entries(n *yaml.Node, what string) (list []entry) {
	seen := map[string]int{} // the mapping that has each key
	pending := []*yaml.Node{n}
	for k := 0; k < len(pending); k++ {
		n := d.visit(pending[k])
		if n.Kind == yaml.SequenceNode && k > 0 {
			pending = append(pending, n.Content...)
			continue
		}
		if n.Kind != yaml.MappingNode && !isNull(n) {
			d.failf(n, "%s must be lines of \"key: value\"", what)
			return nil
		}
		for pair := range slices.Chunk(n.Content, 2) {
			e := entry{d.visit(pair[0]), d.visit(pair[1])}
			switch owner, known := seen[e.key.Value]; {
			case e.key.ShortTag() == "!!merge":
				pending = append(pending, e.value)
			case !known:
				list, seen[e.key.Value] = append(list, e), k
			case owner == k:
				d.failf(e.key, "%s has %s twice", what, e.key.Value)
			}
		}
	}
	return list
}

// fields returns the values of a mapping by key. The keys that end in "!" must be there, and no others than those listed may.
func (d *document) fields(e entry, what string, keys ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, field := range d.entries(e.value, what) {
		if name := field.key.Value; !slices.Contains(keys, name) && !slices.Contains(keys, name+"!") {
			d.failf(field.key, "%.40q is not supported in %s, which may have %s", name, what, strings.ReplaceAll(strings.Join(keys, ", "), "!", ""))
		}
		values[field.key.Value] = field.value
	}
	for _, key := range keys {
		if name, needed := strings.CutSuffix(key, "!"); needed && values[name] == nil {
			d.failf(e.key, "%s lacks its %s", what, name)
			values[name] = e.key
		}
	}
	return values
}

// text returns a single value. Like the other readers of values, it takes nil for a key that is left out.
func (d *document) text(n *yaml.Node) string {
	if n == nil || isNull(n) {
		return ""
	}
	if n.Kind != yaml.ScalarNode {
		d.failf(n, "expected a single value")
	}
	return n.Value
}

// list returns the items of a list, or a single value.
func (d *document) list(n *yaml.Node) (items []*yaml.Node) {
	switch {
	case n == nil || isNull(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		return []*yaml.Node{n}
	}
	for _, item := range n.Content {
		items = append(items, d.visit(item))
	}
	return items
}

func (d *document) length(n *yaml.Node) int64 {
	if n == nil {
		return 0
	}
	length, err := parseLength(d.text(n))
	if err != nil {
		d.failf(n, "%w", err)
	}
	return length
}

func parseLength(text string) (int64, error) {
	number, err := decimal.Parse(text)
	if err != nil {
		// Scripts print floats with more digits than any length has.
		float, errFloat := strconv.ParseFloat(text, 64)
		if number, err = decimal.Parse(strconv.FormatFloat(float, 'f', 9, 64)); errFloat != nil || err != nil {
			return 0, errors.New("expected a number, found " + strconv.Quote(text[:min(len(text), 40)]))
		}
	}
	length, _, err := scale.Round(number)
	if err != nil || max(length, -length) > maxMicrons*int64(scale) {
		return 0, errors.New(number.String() + " um is past the limit of " + strconv.Itoa(maxMicrons) + " um")
	}
	return length, nil
}

func (d *document) lengths(n *yaml.Node, count int) []int64 {
	numbers, items := make([]int64, count), d.list(n)
	if n != nil && len(items) != count {
		d.failf(n, "expected a list of %d numbers", count)
		return numbers
	}
	for i, item := range items {
		numbers[i] = d.length(item)
	}
	return numbers
}

func (d *document) point(n *yaml.Node) geom.Point {
	numbers := d.lengths(n, 2)
	return geom.Point{X: numbers[0], Y: numbers[1]}
}

// files returns the files that a value or a list names. The last part of a path may have * and ?.
func (d *document) files(n *yaml.Node, isRead bool) (files []File) {
	for _, item := range d.list(n) {
		r := &reference{node: item, pattern: d.text(item), isRead: isRead}
		if r.pattern == "" {
			continue
		}
		if !filepath.IsAbs(r.pattern) {
			r.pattern = filepath.Join(filepath.Dir(d.path), r.pattern)
		}
		if r.paths = matches(r.pattern); isRead && len(r.paths) == 0 {
			d.failf(item, "no file matches %s", r.pattern)
		}
		d.references = append(d.references, r)
		for _, path := range r.paths {
			files = append(files, File{path, d.at(item)})
		}
	}
	return files
}

func matches(pattern string) (paths []string) {
	folder, name := filepath.Split(pattern)
	if name == "-" { // not standard input
		return []string{cmp.Or(folder, "./") + name}
	}
	if !glob.IsPattern(name) {
		return []string{pattern}
	}
	entries, _ := os.ReadDir(cmp.Or(folder, "."))
	for _, e := range entries {
		if !e.IsDir() && glob.Match(name, e.Name()) {
			paths = append(paths, filepath.Join(folder, e.Name()))
		}
	}
	return paths
}

// file is files for a key that takes one file to read.
func (d *document) file(n *yaml.Node) File {
	files := append(d.files(n, true), File{})
	if len(files) > 2 {
		d.failf(n, "more than one file is not supported here")
	}
	return files[0]
}

// Check returns an error, at the line that names the file, unless it is a file that exists.
func (f File) Check() error {
	info, err := os.Stat(f.Path)
	switch {
	case err != nil:
		return f.Named.Errorf("%s: %w", f.Path, errors.Unwrap(err))
	case !info.Mode().IsRegular():
		return f.Named.Errorf("%s is not a plain file", f.Path)
	}
	return nil
}
