package flow

import (
	"os"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/internal/text/glob"
)

// A file is a path that a task reads or writes.
type file struct {
	path    string
	key     *yaml.Node
	written bool
}

// locate does to a path what a shell in the flow's folder would: it knows the
// home folder, and in a list the wildcards of a file's name.
func (r *reader) locate(path string, inList bool, line int) []string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		path = home + path[1:]
	}
	if path != "" && !filepath.IsAbs(path) {
		path = filepath.Join(r.folder, path)
	}
	folder, pattern := filepath.Split(path)
	if !inList || !glob.IsPattern(pattern) {
		return []string{path}
	}
	var paths []string
	entries, _ := os.ReadDir(folder + ".") // with no match, the job fails on the pattern itself
	for _, e := range entries {
		if r.spend(line, e.Name()) && !strings.HasPrefix(e.Name(), ".") && glob.Match(pattern, e.Name()) {
			paths = append(paths, folder+e.Name())
		}
	}
	if paths == nil {
		return []string{path}
	}
	return paths
}

// checkFiles refuses a file that one task writes and another uses, unless that waits
// for it. Tasks run in any order and on any machine, so neither could rely on what it holds.
func (r *reader) checkFiles(tasks []Task, callerWrites []string) {
	type use struct {
		task *Task
		file
	}
	known, reserved := realPaths{}, map[string]string{}
	for _, path := range callerWrites {
		reserved[known.of(path)] = "the report of the whole run"
	}
	reserved[known.of(r.path)] = "the flow file itself"
	first := map[string]use{}
	clashed := map[*yaml.Node]bool{} // a sweep would repeat the fault for each of its values
	for i := range tasks {
		for _, f := range tasks[i].files {
			path, now := known.of(f.path), use{&tasks[i], f}
			before, seen := first[path]
			switch {
			case f.path == os.DevNull || clashed[f.key]:
				continue
			case reserved[path] != "":
				r.failf(f.key.Line, "%s: %s is %s", f.key.Value, f.path, reserved[path])
			case seen && f.written && before.written:
				r.failf(f.key.Line, "%s is written twice, as the %s of job %q and the %s of job %q; put ${name} or a swept ${key} in its name",
					f.path, before.key.Value, before.task.Name, f.key.Value, now.task.Name)
			case seen && before.written && follows(tasks, now.task, before.task):
				now.task.readsOutput = true
				continue
			case seen && (f.written || before.written) && before.task != now.task:
				r.failf(f.key.Line, "%s is the %s of job %q and the %s of job %q, but jobs run in any order; put the one that reads it last, and name the other in its after",
					f.path, before.key.Value, before.task.Name, f.key.Value, now.task.Name)
			default:
				if !seen || f.written {
					first[path] = now
				}
				continue
			}
			clashed[f.key] = true
		}
	}
}

// realPaths remembers where paths lead.
type realPaths map[string]string

// of returns the absolute path without links. Neither the file nor its folder need exist.
func (known realPaths) of(path string) string {
	if end, ok := known[path]; ok {
		return end
	}
	end, _ := filepath.Abs(path)
	known[path] = end // ends a loop of links
	if folder := filepath.Dir(end); folder != end {
		folder = known.of(folder)
		end = filepath.Join(folder, filepath.Base(end))
		if link, err := os.Readlink(end); err == nil && filepath.IsAbs(link) {
			end = known.of(link)
		} else if err == nil {
			end = known.of(filepath.Join(folder, link))
		}
	}
	known[path] = end
	return end
}
