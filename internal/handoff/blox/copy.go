package blox

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"gopkg.in/yaml.v3"

	"github.com/padsnap/padsnap/internal/text/safefile"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// A copier finds the new place of each file of an assembly. All its paths are absolute.
type copier struct {
	from, to string
	changed  map[string]func(io.Writer) error
}

// Copy returns the files that make the assembly in another folder, with new contents for some paths.
// What is in the folder of the .3dbx keeps its path from there. A file elsewhere is copied only
// if it changes. A file that is not copied is named by its path from the new folder.
func (a *Assembly) Copy(folder string, changed map[string]func(io.Writer) error) ([]safefile.File, error) {
	c := copier{from: filepath.Dir(absolute(a.documents[0].path)), to: absolute(folder), changed: map[string]func(io.Writer) error{}}
	var paths []string
	for path, write := range changed {
		c.changed[absolute(path)] = write
	}
	for _, d := range a.documents {
		c.changed[absolute(d.path)] = nil // for now: it moves
		paths = append(paths, absolute(d.path))
	}
	for _, d := range a.documents {
		write, err := c.document(d)
		if err != nil {
			return nil, err
		}
		c.changed[absolute(d.path)] = write
		for _, r := range d.references {
			for _, path := range r.paths {
				if c.isCopied(r, absolute(path)) {
					paths = append(paths, absolute(path))
				}
			}
		}
	}
	slices.Sort(paths)
	return c.files(folder, slices.Compact(paths))
}

// Paths returns the files of the assembly that a check reads.
func (a *Assembly) Paths() (paths []string) {
	for _, d := range a.documents {
		for _, r := range d.references {
			if r.isRead {
				paths = append(paths, r.paths...)
			}
		}
	}
	return append(paths, a.documents[0].path)
}

func (c *copier) files(folder string, paths []string) (files []safefile.File, err error) {
	sources := map[string]string{}
	for _, path := range paths {
		name := c.nameOf(path)
		target := filepath.Join(folder, name)
		if other, taken := sources[name]; taken {
			return nil, fmt.Errorf("%s and %s would both be written to %s; rename one", other, path, target)
		}
		sources[name] = path
		if slices.ContainsFunc(paths, func(other string) bool { return other != path && safefile.Same(other, target) }) {
			return nil, fmt.Errorf("%s is an input, and would be overwritten by %s; choose another folder", target, path)
		}
		if write := c.changed[path]; write != nil {
			files = append(files, safefile.File{Path: target, Fill: write, Paired: true})
		} else if !safefile.Same(path, target) {
			files = append(files, safefile.File{Path: target, Fill: func(w io.Writer) error { return copyFile(w, path) }})
		}
	}
	return files, nil
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

func (c *copier) isInside(path string) bool {
	name, err := filepath.Rel(c.from, path)
	return err == nil && filepath.IsLocal(name)
}

// nameOf returns the path of a copy within the new folder.
func (c *copier) nameOf(path string) string {
	if !c.isInside(path) {
		return filepath.Base(path)
	}
	name, _ := filepath.Rel(c.from, path)
	return name
}

func (c *copier) isCopied(r *reference, path string) bool {
	if _, changes := c.changed[path]; changes {
		return true
	}
	return r.isRead && c.isInside(path) && File{Path: path}.Check() == nil
}

// document returns what writes a YAML file with other paths in it, or nil if its text can stay.
func (c *copier) document(d *document) (func(io.Writer) error, error) {
	folder := filepath.Dir(filepath.Join(c.to, c.nameOf(absolute(d.path))))
	values := map[*yaml.Node]string{}
	for _, r := range d.references {
		target := absolute(r.pattern)
		if len(r.paths) > 0 && c.isCopied(r, absolute(r.paths[0])) {
			target = filepath.Join(c.to, c.nameOf(target))
		}
		if filepath.Clean(r.node.Value) == target || !filepath.IsAbs(r.node.Value) && filepath.Join(folder, r.node.Value) == target {
			continue
		}
		if values[r.node] = target; c.isInside(target) || !filepath.IsAbs(r.node.Value) || filepath.Dir(target) == c.to {
			if relative, err := filepath.Rel(folder, target); err == nil {
				values[r.node] = filepath.ToSlash(relative)
			}
		}
	}
	if len(values) == 0 {
		return nil, nil
	}
	for node, value := range values {
		node.Value, values[node] = value, node.Value
	}
	text, err := yaml.Marshal(d.root)
	for node, value := range values {
		node.Value = value
	}
	return func(w io.Writer) error {
		write := func(w io.Writer) error { _, err := w.Write(text); return err }
		if textfile.HasGzipName(d.path) {
			return textfile.Gzip(w, write)
		}
		return write(w)
	}, err
}

func copyFile(w io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	_, err = io.Copy(w, file)
	return err
}
