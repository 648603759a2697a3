package design

import (
	"strings"

	"github.com/padsnap/padsnap/internal/text/glob"
)

// A spelling is the characters with which one file opens and closes a bus bit, and divides the hierarchy.
type spelling [3]byte

const usualMarks = "[]/"

func newSpelling(busBitChars, dividerChar string) spelling {
	s := spelling([]byte(usualMarks))
	if len(busBitChars) == 2 {
		copy(s[:2], busBitChars)
	}
	if len(dividerChar) == 1 {
		s[2] = dividerChar[0]
	}
	return s
}

// key returns the same text for all ways to write one name: the usual marks, and a
// backslash only before a plain character that would be taken for a mark or an escape.
func (s spelling) key(name string) string {
	if string(s[:]) == usualMarks && strings.IndexByte(name, '\\') < 0 {
		return name
	}
	key := make([]byte, 0, 128) // on the stack, for all but the longest names
	for i := 0; i < len(name); i++ {
		escaped := name[i] == '\\' && i+1 < len(name)
		if escaped {
			i++
		}
		switch mark := strings.IndexByte(string(s[:]), name[i]); {
		case mark >= 0 && !escaped:
			key = append(key, usualMarks[mark])
		case name[i] == '\\' || strings.IndexByte(usualMarks, name[i]) >= 0:
			key = append(key, '\\', name[i])
		default:
			key = append(key, name[i])
		}
	}
	if string(key) == name {
		return name
	}
	return string(key)
}

// NameKey returns a text that is the same for all ways to write a name of the DEF,
// also in another DEF that marks bus bits and hierarchy with other characters.
func (d *Design) NameKey(name string) string { return d.spelling.key(name) }

// A nameTable finds things by name. Tools are careless with escapes, so a name
// that fits nothing is tried without them, and counts if only one thing fits then.
type nameTable struct {
	exact map[string]int32 // by key
	loose map[string]int32 // by text without escapes, where that is not the key
}

const (
	notFound  = -1
	ambiguous = -2
)

func newNameTable(size int) nameTable {
	return nameTable{make(map[string]int32, size), map[string]int32{}}
}

// add gives a name an index unless it has one, and returns the one that it has.
func (t nameTable) add(s spelling, name string, index int) int {
	key := s.key(name)
	if earlier, ok := t.exact[key]; ok {
		return int(earlier)
	}
	t.exact[key] = int32(index)
	t.addLoose(key, glob.Plain(key), index)
	if name != key {
		t.addLoose(key, glob.Plain(name), index)
	}
	return index
}

func (t nameTable) addLoose(key, text string, index int) {
	if text == key {
		return
	}
	if earlier, ok := t.loose[text]; ok && int(earlier) != index {
		index = ambiguous
	}
	t.loose[text] = int32(index)
}

// find returns the index of a name, or notFound.
func (t nameTable) find(s spelling, name string) int {
	key := s.key(name)
	if index, ok := t.exact[key]; ok {
		return int(index)
	}
	found := notFound
	for _, text := range [...]string{glob.Plain(key), glob.Plain(name)} {
		for _, table := range [...]map[string]int32{t.exact, t.loose} {
			index, ok := table[text]
			if ok && (index == ambiguous || found != notFound && found != int(index)) {
				return notFound
			} else if ok {
				found = int(index)
			}
		}
	}
	return found
}
