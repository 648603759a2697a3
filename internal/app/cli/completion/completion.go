// Package completion writes the scripts that complete commands, flags and
// their values in a shell. Each script lists them all, so that pressing Tab
// runs no program.
package completion

import (
	"embed"
	"io"
	"strings"
	"text/template"
)

// Shells are those that have a script.
var Shells = []string{"bash", "zsh", "fish", "tcsh"}

//go:embed *.tmpl
var scripts embed.FS

// A Command takes one of Choices as its argument, or else files.
type Command struct {
	Name, Help string
	Choices    []string
	Flags      []Flag
}

// A Flag is named without its dashes.
type Flag struct {
	Name, Help            string
	TakesValue, TakesFile bool
	Choices               []string
}

// Write writes the script for one of Shells.
func Write(w io.Writer, shell string, commands []Command) error {
	name := shell + ".tmpl"
	script, err := template.New(name).Funcs(template.FuncMap{
		"words": func(words []string) string { return strings.Join(words, " ") },
		// No shell sees anything special in a label within single quotes.
		"label": strings.NewReplacer("'", "’", `\`, "", "[", "(", "]", ")").Replace,
	}).ParseFS(scripts, name)
	if err != nil {
		return err
	}
	return script.Execute(w, commands)
}
