// Package tcl writes the Tcl package that lets design tools call padsnap. The
// procedures are in the two Tcl files; their options come from the table of package option, so
// the two cannot drift apart.
package tcl

import (
	_ "embed"
	"fmt"
	"strings"

	"github.com/padsnap/padsnap/internal/app/option"
)

//go:embed padsnap.tcl
var source string

//go:embed slacks.tcl
var slacks string

// Package returns the text of the package, in ASCII. It calls the binary at
// executable while that exists, and else the padsnap on PATH.
func Package(executable string) string {
	var all strings.Builder
	for _, command := range []option.Command{option.Legalize, option.Check, option.DRC, option.Inspect, option.Split} {
		fmt.Fprintf(&all, "\n        %s {%s\n            -quiet switch -help switch\n        }", command, options(command))
	}
	return strings.NewReplacer("@EXECUTABLE@", quote(executable), "@OPTIONS@", all.String(), "@SLACKS@\n", slacks).Replace(source)
}

// options returns a Tcl dict from each option's name to its kind.
func options(command option.Command) string {
	var dict strings.Builder
	for _, o := range option.For(command) {
		kind := "value"
		switch o.Kind {
		case option.Switch:
			kind = "switch"
		case option.Input, option.Output:
			kind = "path"
		}
		if o.List {
			kind += "s"
		}
		fmt.Fprintf(&dict, "\n            -%s %s", strings.ReplaceAll(o.Name, "-", "_"), kind)
	}
	return dict.String()
}

// quote returns a Tcl word with one character for each byte of path, whatever
// the encoding that the script is read in.
func quote(path string) string {
	var word strings.Builder
	for _, b := range []byte(path) {
		if b < ' ' || b > '~' || strings.IndexByte(`"$[]\{}`, b) >= 0 {
			fmt.Fprintf(&word, `\u%04x`, b)
		} else {
			word.WriteByte(b)
		}
	}
	return `"` + word.String() + `"`
}
