// Package glob matches the names of a design against patterns. Unlike those of
// a shell, its patterns take / and [ ] as plain characters, since they mark
// hierarchy and bus bits. Backslashes, with which DEF escapes them, are ignored.
package glob

import (
	"strings"
	"unicode/utf8"
)

// Plain returns a name without its escapes.
func Plain(name string) string {
	if strings.IndexByte(name, '\\') < 0 { // much the commonest case, and quicker to rule out
		return name
	}
	return strings.ReplaceAll(name, `\`, "")
}

// IsPattern reports whether text can match more than one name.
func IsPattern(text string) bool { return strings.ContainsAny(text, "*?") }

// Match reports whether all of name fits pattern, in which * stands for any
// text and ? for one character.
func Match(pattern, name string) bool {
	pattern, name = Plain(pattern), Plain(name)
	var afterStar, retry string // where to go on if the last * must take more
	starred := false
	for name != "" {
		_, size := utf8.DecodeRuneInString(name)
		switch {
		case strings.HasPrefix(pattern, "*"):
			pattern = pattern[1:]
			starred, afterStar, retry = true, pattern, name
		case strings.HasPrefix(pattern, "?"):
			pattern, name = pattern[1:], name[size:]
		case strings.HasPrefix(pattern, name[:size]):
			pattern, name = pattern[size:], name[size:]
		case starred:
			_, size = utf8.DecodeRuneInString(retry)
			retry = retry[size:]
			pattern, name = afterStar, retry
		default:
			return false
		}
	}
	return strings.Trim(pattern, "*") == ""
}
