package config

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"
	"go.yaml.in/yaml/v3"

	"github.com/padsnap/padsnap/internal/app/job"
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

	t := Task{Name: name.text(), Sweep: map[string]string{}, Job: &job.Job{Command: job.Legalize}, line: p.line}
	for _, v := range s.values {
		s.expand(v)
		if v.swept {
			t.Sweep[v.key.Value] = v.text()
			if v != name && !slices.Contains(name.sources, v.key) {
				t.Name += " " + v.key.Value + "=" + v.text()
			}
		}
		if option, ok := r.options[v.name()]; ok && !v.faulty {
			if err := r.set(&t, option, v); err != nil {
				s.reject(v, v.node, "%v", err)
			}
		}
	}
	return t
}

func (r *reader) set(t *Task, option job.Option, v *value) error {
	if option.Kind != job.Output {
		for _, key := range v.sources {
			r.used[key] = true
		}
	}
	texts := v.texts
	switch {
	case len(texts) == 0 && !option.List && !isNull(v.node):
		return errors.New("the list is empty")
	case len(texts) > 1 && option.Kind == job.Lengths:
		texts = []string{v.text()}
	case len(texts) > 1 && !option.List:
		return errors.New("expected one value, found a list; to try each of them, put the key under \"sweep:\"")
	case len(texts) == 1 && isAmbiguous(option, texts[0]):
		return fmt.Errorf("%q may have a decimal comma: write %s for one length, or [%s] for two", texts[0],
			strings.Replace(texts[0], ",", ".", 1), strings.Replace(texts[0], ",", ", ", 1))
	}
	if option.Kind == job.Input || option.Kind == job.Output {
		if slices.ContainsFunc(texts, func(path string) bool { return safefile.IsStdout(filepath.Clean(path)) }) {
			return errors.New("the jobs of a flow cannot share standard input or output; name a file")
		}
		texts = lo.FlatMap(texts, func(path string, _ int) []string { return r.locate(path, option.List, v.node.Line) })
		for _, path := range texts {
			t.files = append(t.files, file{path, v.key, option.Kind == job.Output})
		}
	}
	for _, text := range texts {
		if err := option.Set(t.Job, text); err != nil {
			return err
		}
	}
	return nil
}

// isAmbiguous reports whether text, such as 6,4, would do both as one length and as two.
func isAmbiguous(option job.Option, text string) bool {
	return option.Kind == job.Lengths && isDecimalComma(text) &&
		option.Set(new(job.Job), text) == nil && option.Set(new(job.Job), strings.Replace(text, ",", ".", 1)) == nil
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
		if err := t.Job.Validate(); err != nil {
			r.failf(t.line, "job %q: %s", t.Name, dashes.ReplaceAllString(err.Error(), "$1"))
			faulty = t.line
		}
		if first, twice := lines[t.Name]; twice {
			r.failf(t.line, "there is already a job named %q, in line %d", t.Name, first)
		}
		lines[t.Name] = t.line
	}
}
