package flow

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/handoff/split"
	"github.com/padsnap/padsnap/internal/text/safefile"
)

// task returns the job that p stands for with one choice of values.
func (r *reader) task(p plan, choice []*yaml.Node) Task {
	s := scope{reader: r}
	for i, setting := range p.settings {
		s.values = append(s.values, &value{setting: setting, node: choice[i]})
	}
	name, named := lo.Find(s.values, func(v *value) bool { return v.name() == "name" && !isNull(v.node) })
	if !named {
		unnamed := entry{&yaml.Node{Value: "name"}, &yaml.Node{Kind: yaml.ScalarNode, Value: "job" + strconv.Itoa(p.number)}}
		name = &value{setting: setting{entry: unnamed}, node: unnamed.value}
		s.values = slices.Insert(s.values, 0, name)
	}
	s.expand(name)

	t := Task{Name: name.text(), Sweep: map[string]string{}, Settings: &option.Settings{Command: s.command()}, line: p.line, stem: name.text()}
	hasStack := slices.ContainsFunc(s.values, func(v *value) bool { return v.name() == "stack" && !isNull(v.node) })
	hasStack = hasStack && t.Settings.Command&(option.Legalize|option.Check) != 0
	for _, v := range s.values {
		s.expand(v)
		if v.swept {
			t.Sweep[v.key.Value] = v.text()
			if v != name && !slices.Contains(name.sources, v.key) {
				t.Name += " " + v.key.Value + "=" + v.text()
			}
		}
		o, isTaken := lo.Find(r.options[v.name()], func(o option.Option) bool { return o.Commands&t.Settings.Command != 0 })
		switch {
		case v.name() == "after":
			t.afterKey = v
		case r.options[v.name()] == nil || v.faulty:
		case isTaken && hasStack && !v.own && !o.GoesWithStack():
		case isTaken:
			if err := r.set(&t, o, v); err != nil {
				s.reject(v, v.node, "%v", err)
			}
		case v.own && !isNull(v.node): // the defaults may serve jobs of other commands too
			s.reject(v, v.key, "%s has no such option", t.Settings.Command)
		}
	}
	t.files = append(t.files, t.filesInFolder()...)
	return t
}

// filesInFolder returns the files that a task is known to write into its folder, if it has one.
func (t *Task) filesInFolder() []file {
	folder, found := lo.Find(t.files, func(f file) bool { return f.written && f.path == t.Settings.Folder() })
	if !found {
		return nil
	}
	names := split.FileNames
	if stack := t.Settings.Handoff.Stack; stack != "" {
		names = []string{filepath.Base(stack)}
	}
	return lo.Map(names, func(name string, _ int) file { return file{filepath.Join(folder.path, name), folder.key, true} })
}

// command returns what the task's "command" key names.
func (s scope) command() option.Command {
	v, given := lo.Find(s.values, func(v *value) bool { return v.name() == "command" && !isNull(v.node) })
	if !given {
		return option.Legalize
	}
	s.expand(v)
	s.use(v)
	command, known := lo.Find(option.Commands, func(c option.Command) bool {
		return slices.Contains(commandNames, c.String()) && c.String() == strings.ToLower(v.text())
	})
	if !known && !v.faulty {
		s.reject(v, v.node, "%.60q is not one of %s", v.text(), strings.Join(commandNames, ", "))
	}
	return lo.Ternary(known, command, commands)
}

// use records that the variables in v change a job.
func (r *reader) use(v *value) {
	for _, key := range v.sources {
		r.used[key] = true
	}
}

func (r *reader) set(t *Task, o option.Option, v *value) error {
	if o.Kind != option.Output {
		r.use(v)
	}
	texts := v.texts
	switch {
	case len(texts) == 0 && !o.List && !isNull(v.node):
		return errors.New("the list is empty")
	case len(texts) > 1 && (o.Kind == option.Lengths || o.Kind == option.Names):
		texts = []string{v.text()}
	case len(texts) > 1 && !o.List:
		return errors.New("expected one value, found a list; to try each of them, put the key under \"sweep:\"")
	case len(texts) == 1 && isAmbiguous(o, texts[0]):
		return fmt.Errorf("%q may have a decimal comma: write %s for one length, or [%s] for two", texts[0],
			strings.Replace(texts[0], ",", ".", 1), strings.Replace(texts[0], ",", ", ", 1))
	}
	if o.IsFile() {
		if slices.ContainsFunc(texts, func(path string) bool { return safefile.IsStdout(filepath.Clean(path)) }) {
			return errors.New("the jobs of a flow cannot share standard input or output; name a file")
		}
		texts = lo.FlatMap(texts, func(path string, _ int) []string { return r.locate(path, o.List, v.node.Line) })
		for _, path := range texts {
			t.files = append(t.files, file{path, v.key, o.Kind == option.Output})
		}
	}
	for _, text := range texts {
		if err := o.Set(t.Settings, text); err != nil {
			return err
		}
	}
	return nil
}

// isAmbiguous reports whether text, such as 6,4, would do both as one length and as two.
func isAmbiguous(o option.Option, text string) bool {
	return o.Kind == option.Lengths && isDecimalComma(text) &&
		o.Set(new(option.Settings), text) == nil && o.Set(new(option.Settings), strings.Replace(text, ",", ".", 1)) == nil
}

// checkJobs refuses keys that are missing or do not go together, and a name used twice.
func (r *reader) checkJobs(tasks []Task) {
	dashes := regexp.MustCompile(`(^| )--| \(-o\)`) // the messages name flags, and a flow has keys
	lines := map[string]int{}
	faulty := 0 // a line whose sweep has shown its fault
	for _, t := range tasks {
		if r.halted || t.line == faulty {
			continue
		}
		if err := t.Settings.Validate(); err != nil {
			r.failf(t.line, "job %q: %s", t.Name, dashes.ReplaceAllString(err.Error(), "$1"))
			faulty = t.line
		}
		if first, twice := lines[t.Name]; twice {
			r.failf(t.line, "there is already a job named %q, in line %d", t.Name, first)
		}
		lines[t.Name] = t.line
	}
}
