package flow

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"

	"gopkg.in/yaml.v3"
)

// longestValue is how many lines a value in brackets or quotes is followed back to its start.
const longestValue = 64

// syntaxError names the line that is wrong, and the likely cause. The library's
// own line is often that on which the enclosing block starts.
func (r *reader) syntaxError(source string, err error) error {
	lines := slices.Collect(strings.Lines(source))
	first, last := faultyLines(lines, err)
	line, slip := findSlip(lines, first, last)
	cause := regexp.MustCompile(`^(yaml: )?(line \d+: )?`).ReplaceAllString(err.Error(), "")
	if slip != "" {
		cause += fmt.Sprintf(" (line %d %s)", line, slip)
	}
	if strings.HasPrefix(cause, "unknown anchor") {
		cause += "; put a pattern that starts with * in quotes"
	}
	return fmt.Errorf("%s:%d: not valid YAML: %s", r.path, line, cause)
}

// faultyLines parses ever more of the lines. The error shows at the last that
// it returns, and all before the first are valid.
func faultyLines(lines []string, err error) (first, last int) {
	errorIn := func(count int) error { return parseError(lines[:count]) }
	last = max(1, sort.Search(len(lines), func(count int) bool { return fmt.Sprint(errorIn(count)) == err.Error() }))
	for first = last; first > max(0, last-longestValue); first-- {
		if errorIn(first-1) == nil {
			return first, last
		}
	}
	return last, last
}

func parseError(lines []string) error {
	decoder := yaml.NewDecoder(strings.NewReader(strings.Join(lines, "")))
	for {
		if err := decoder.Decode(new(yaml.Node)); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// findSlip looks among the lines from first to last for what people often type.
func findSlip(lines []string, first, last int) (line int, slip string) {
	for _, known := range [][2]string{
		{`^ *\t[ \t]*[^\s#]`, "is indented with a tab; YAML takes only spaces"},
		{`^[^#"']*\x{a0}`, "has a no-break space; type a plain one"},
		{"^```", "is a Markdown fence; remove it"},
		{`^([^#"']*[:-] +[\[{])?[^#"':]*(\$\{|\w\[)|^[^#"']*[:-] +[\[{][^#"']*(\$\{|\w\[)`, "has ${...} or [...] within brackets; put that value in quotes"},
		{`^[^#"']*[:\[,] *\*[^\w-]`, "has a value that starts with *; put it in quotes"},
		{`^ *(- +)?\w[\w-]*(:[^\s:]| +[^\s:]|=)[^:]*$`, `lacks the ": " after its key`},
		{`^ *(defaults|jobs|sweep)\s*$`, `lacks the ":" after its key`},
	} {
		// YAML takes a line without a key for a value, and so fails only on the next.
		for line, pattern := previous(lines, first), regexp.MustCompile(known[0]); line <= last; line++ {
			if pattern.MatchString(lines[line-1]) {
				return line, known[1]
			}
		}
	}
	if text := lines[first-1]; strings.Count(text, "[")+strings.Count(text, "{") > strings.Count(text, "]")+strings.Count(text, "}") {
		return first, "opens a bracket that it does not close"
	}
	wrong, right := first, previous(lines, first)
	if first != last || keyColumn(lines[wrong-1]) == keyColumn(lines[right-1]) {
		return first, ""
	}
	// The first key of a block sets its column, so YAML fails only on the next. If moving
	// either would do, blame one that has an odd indent, or that alone leaves the column.
	standsOut := keyColumn(lines[right-1])%2 == 0 || keyColumn(lines[previous(lines, right)-1]) == keyColumn(lines[wrong-1])
	if mendsByAligning(lines, right, wrong) && (standsOut || !mendsByAligning(lines, wrong, right)) {
		wrong, right = right, wrong
	}
	return wrong, fmt.Sprintf("has its key in column %d, and line %d in column %d", keyColumn(lines[wrong-1]), right, keyColumn(lines[right-1]))
}

// mendsByAligning reports whether the text is valid once one line has its key in the column of another's.
func mendsByAligning(lines []string, moved, model int) bool {
	text := strings.TrimLeft(lines[moved-1], " ")
	indent := keyColumn(lines[model-1]) - keyColumn(text)
	if indent < 0 {
		return false
	}
	mended := slices.Clone(lines)
	mended[moved-1] = strings.Repeat(" ", indent) + text
	return parseError(mended) == nil
}

// previous returns the last line before the given one that is not blank or a comment, or else that one.
func previous(lines []string, line int) int {
	for above := line - 1; above > 0; above-- {
		if text := strings.TrimSpace(lines[above-1]); text != "" && text[0] != '#' {
			return above
		}
	}
	return line
}

func keyColumn(line string) int { return 1 + len(line) - len(strings.TrimLeft(line, " -")) }
