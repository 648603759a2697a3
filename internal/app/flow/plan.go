package flow

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/samber/lo"
	"gopkg.in/yaml.v3"
)

// A plan is an item of "jobs" with all that it inherits.
type plan struct {
	number, line int
	settings     []setting
}

// A setting is a key with its one value, or with each value of a sweep.
type setting struct {
	entry
	values []*yaml.Node
	swept  bool
	own    bool // the job sets it, and does not just inherit it
}

// plans checks the keys of a flow. Later settings replace earlier ones: the
// defaults, then the sweep at the top, then the job's own.
func (r *reader) plans(root *yaml.Node) []plan {
	var defaults, sweep []setting
	var jobs []*yaml.Node
	for _, e := range r.entries(root, "a flow, with \"defaults:\" and \"jobs:\",", 0) {
		switch e.name() {
		case "defaults":
			defaults = r.settings(e.value, "the defaults")
		case "sweep":
			sweep = r.sweep(e.value)
		case "jobs":
			if e.value.Kind == yaml.SequenceNode {
				jobs = r.items(e.value)
			}
		default:
			if r.isKey(e.name()) {
				r.failf(e.key.Line, "%q belongs under \"defaults:\" or in a job", e.key.Value)
			} else {
				r.unknownKey(e, []string{"defaults", "jobs", "sweep"})
			}
		}
	}
	if len(jobs) == 0 && r.faults == nil {
		r.failf(root.Line, "the flow has no jobs: list them under \"jobs:\", each after a \"- \"")
	}
	var plans []plan
	total := 0
	for i, n := range jobs {
		own := lo.Map(r.settings(n, "a job"), func(s setting, _ int) setting { s.own = true; return s })
		p := plan{i + 1, n.Line, override(slices.Concat(defaults, sweep, own))}
		if total += p.size(); total > maxJobs {
			r.haltf(n.Line, "with its sweeps, the flow is past the limit of %d jobs", maxJobs)
		}
		if r.halted {
			return nil
		}
		plans = append(plans, p)
	}
	return plans
}

// override keeps the last setting of each key.
func override(settings []setting) []setting {
	last := lo.KeyBy(settings, setting.name)
	return lo.Map(lo.UniqBy(settings, setting.name), func(s setting, _ int) setting { return last[s.name()] })
}

func (r *reader) settings(n *yaml.Node, what string) []setting {
	var settings []setting
	for _, e := range r.entries(n, what, 0) {
		switch {
		case e.name() == "sweep":
			settings = append(settings, r.sweep(e.value)...)
		case r.isKey(e.name()):
			settings = append(settings, setting{entry: e, values: []*yaml.Node{e.value}})
		default:
			r.unknownKey(e, append(r.keys(), "sweep"))
		}
	}
	for _, s := range lo.FindDuplicatesBy(settings, setting.name) {
		r.failf(s.key.Line, "%q is both set and swept", s.key.Value)
	}
	return settings
}

func (r *reader) sweep(n *yaml.Node) []setting {
	const maxKeys = 32
	var settings []setting
	for _, e := range r.entries(n, "a sweep", 0) {
		values := r.items(e.value)
		switch {
		case e.value.Kind != yaml.SequenceNode || len(values) == 0:
			r.failf(e.key.Line, "%s: a sweep takes a list of values, such as [2, 3.2]", e.key.Value)
		case hasDecimalCommas(values):
			r.failf(e.key.Line, "%s: these look like decimal commas; write 6.4 with a point, and a space after each comma", e.key.Value)
		case len(settings) == maxKeys:
			r.haltf(e.key.Line, "a sweep is past the limit of %d keys", maxKeys)
		default:
			settings = append(settings, setting{entry: e, values: values, swept: true})
		}
	}
	return settings
}

// keys returns what a job can set.
func (r *reader) keys() []string {
	return append(slices.Sorted(maps.Keys(r.options)), "name", "command", "after")
}

func (r *reader) isKey(name string) bool {
	return name == "name" || name == "command" || name == "after" || lo.HasKey(r.options, name)
}

func (r *reader) unknownKey(e entry, known []string) {
	r.failf(e.key.Line, "unknown key %.60q; did you mean %q?", e.key.Value, nearest(e, known))
}

// nearest prefers a key that starts like the unknown one, as "output" does for "out".
func nearest(e entry, known []string) string {
	name := lo.Substring(e.name(), 0, 60)
	distance := func(key string) int {
		if strings.HasPrefix(key, name) || strings.HasPrefix(name, key) {
			return min(levenshtein.ComputeDistance(name, key), 2)*2 - 1
		}
		return levenshtein.ComputeDistance(name, key) * 2
	}
	key := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if strings.Contains(e.key.Value, "_") {
		return strings.ReplaceAll(key, "-", "_")
	}
	return key
}

// checkVariables refuses a swept key that is no option and feeds none. It is
// most likely misspelt, and would run one job many times under many names.
func (r *reader) checkVariables(plans []plan) {
	for _, p := range plans {
		for _, s := range p.settings {
			if !r.isKey(s.name()) && !r.used[s.key] {
				r.failf(s.key.Line, "unknown key %.60q; did you mean %q? A variable of your own must be used in an input or a setting",
					s.key.Value, nearest(s.entry, r.keys()))
			}
		}
	}
}

// size returns how many jobs p stands for, up to one more than the limit.
func (p plan) size() int {
	size := 1
	for _, s := range p.settings {
		size = min(size*len(s.values), maxJobs+1)
	}
	return size
}

// combinations yields a value for each setting, in every way. The last changes fastest.
func (p plan) combinations() iter.Seq[[]*yaml.Node] {
	return func(yield func([]*yaml.Node) bool) {
		for count := range p.size() {
			choice := make([]*yaml.Node, len(p.settings))
			for i, s := range slices.Backward(p.settings) {
				choice[i] = s.values[count%len(s.values)]
				count /= len(s.values)
			}
			if !yield(choice) {
				return
			}
		}
	}
}
