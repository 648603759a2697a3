package flow

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// A value is what one setting is in one task.
type value struct {
	setting
	node *yaml.Node

	expanding, expanded bool
	faulty              bool
	texts               []string     // the node's text, or those of its items; nil for null
	sources             []*yaml.Node // the keys whose values went into them
}

// A scope is the values of one task, which may refer to each other.
type scope struct {
	*reader
	values []*value
}

// reject records a fault at a part of v, which is then not used.
func (s scope) reject(v *value, at *yaml.Node, format string, args ...any) {
	v.faulty = true
	s.failf(at.Line, "%.60s: %s", v.key.Value, fmt.Sprintf(format, args...))
}

// expand replaces the variables in v, once.
func (s scope) expand(v *value) {
	if v.expanded {
		return
	}
	v.expanding = true
	if !isNull(v.node) || v.node.Value == "" { // a key with nothing after it is a slip, not a null
		for _, scalar := range s.appendScalars(nil, v.node, 0) {
			switch {
			case scalar.Kind == yaml.MappingNode:
				s.reject(v, scalar, "expected a value or a list, found \"key: value\"; check the indentation, or use quotes")
			case strings.Contains(scalar.Value, unreadable):
				s.reject(v, scalar, "the value is in an unknown code page; save the file as UTF-8")
			case !strings.HasPrefix(scalar.ShortTag(), "!!"):
				s.reject(v, scalar, "YAML reads %.40q as a tag; put the value in quotes", scalar.Tag)
			}
			v.texts = append(v.texts, s.substitute(v, scalar))
		}
	}
	v.expanding, v.expanded = false, true
}

// substitute replaces each ${NAME} and ${NAME:-fallback}. "$${" stands for "${".
func (s scope) substitute(v *value, scalar *yaml.Node) string {
	var text strings.Builder
	add := func(part string) {
		if text.Len()+len(part) > maxText {
			s.haltf(scalar.Line, "%.60s: the value is longer than the limit of %d bytes", v.key.Value, maxText)
		}
		if s.spend(scalar.Line, part) {
			text.WriteString(part)
		}
	}
	for rest := scalar.Value; ; {
		before, after, found := strings.Cut(rest, "${")
		if !found {
			add(rest)
			return text.String()
		}
		if plain, escaped := strings.CutSuffix(before, "$"); escaped {
			add(plain + "${")
			rest = after
			continue
		}
		reference, after, closed := strings.Cut(after, "}")
		name, fallback, hasFallback := strings.Cut(reference, ":-")
		replacement := cmp.Or(s.lookup(v, name), fallback)
		switch {
		case !closed || strings.Contains(reference, "${"):
			s.reject(v, scalar, "a \"${\" is not closed by \"}\" before the next one or the end")
		case replacement == "" && !hasFallback && !v.faulty:
			s.reject(v, scalar, "${%.60s} is not set in the environment, and is no other key of the job or its sweep", name)
		}
		add(before + replacement)
		rest = after
	}
}

// lookup returns another value of the task, or else that of the environment.
// Case matters here, so that ${DEF} is not the key def.
func (s scope) lookup(user *value, name string) string {
	for _, v := range s.values {
		if !v.expanding && (name == v.key.Value || strings.ReplaceAll(name, "_", "-") == v.name()) {
			s.expand(v)
			user.faulty = user.faulty || v.faulty
			for _, key := range append(slices.Clip(v.sources), v.key) {
				if !slices.Contains(user.sources, key) {
					user.sources = append(user.sources, key)
				}
			}
			return v.text()
		}
	}
	return os.Getenv(name)
}

func (v *value) text() string { return strings.Join(v.texts, ",") }
