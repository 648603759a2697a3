package safefile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"slices"
)

// A draft is a new file that has not yet taken its target's place.
type draft struct {
	path   string // as the user gave it
	target string // with symlinks followed
	file   *os.File
	name   string // the temporary name, while it has one
	backup string // the old file's other name, while a commit may be undone
	exists bool   // whether there is an old file
	paired bool
}

func newDraft(path string) (*draft, error) {
	target, err := follow(path)
	if err != nil {
		return nil, err
	}
	old, err := os.Stat(target)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, err
	case err == nil && old.IsDir():
		return nil, errors.New("it is a folder; give a file name")
	case err == nil && !writable(target):
		return nil, errors.New("the file is read-only")
	}
	d := &draft{path: path, target: target, exists: err == nil}
	if err := d.open(); err != nil {
		return nil, err
	}
	if d.exists {
		// Only root may give a file away, and some file systems have no modes.
		keepOwner(d.file, old)
		_ = d.file.Chmod(old.Mode())
	}
	return d, nil
}

// These let tests take the path that NFS takes, and look between two renames.
var (
	tryUnnamed = openUnnamed
	rename     = os.Rename
)

// open prefers a file with no name, which not even kill -9 can leave behind.
func (d *draft) open() (err error) {
	folder, _ := split(d.target)
	if d.file = tryUnnamed(folder); d.file != nil {
		return nil
	}
	d.name = d.spareName()
	d.file, err = os.OpenFile(d.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the folder %s does not exist", folder)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("no permission to create a file in the folder %s", folder)
	}
	return err
}

func (d *draft) spareName() string {
	folder, _ := split(d.target)
	return fmt.Sprintf("%s.padsnap-%016x.tmp", folder, rand.Uint64())
}

func (d *draft) fill(ctx context.Context, file File) error {
	if err := fill(ctx, d.file, file); err != nil || !file.Sync {
		return err
	}
	return d.file.Sync()
}

// finish names and closes the file. On NFS, a full disk may show only now.
func (d *draft) finish() error {
	if d.name == "" {
		d.name = d.spareName()
		if err := giveName(d.file, d.name); err != nil {
			return err
		}
	}
	return d.file.Close()
}

// commit puts every draft in place, or none.
func commit(drafts []*draft) error {
	for _, d := range drafts {
		if err := d.finish(); err != nil {
			return describe(d.path, err)
		}
	}
	notes, err := putNotes(drafts)
	undone := true
	if err == nil {
		undone, err = replaceAll(drafts)
	}
	if err == nil {
		dropNotes(drafts)
	} else if undone {
		for _, note := range notes {
			_ = os.Remove(note)
		}
	}
	return err
}

// replaceAll renames the drafts. After an error, it reports whether all the old files are back.
func replaceAll(drafts []*draft) (undone bool, err error) {
	for i, d := range drafts {
		if err := d.replace(i < len(drafts)-1); err != nil {
			var stuck error
			for _, done := range slices.Backward(drafts[:i]) {
				stuck = errors.Join(stuck, done.undo())
			}
			return stuck == nil, errors.Join(describe(d.path, err), stuck)
		}
	}
	return false, nil
}

func (d *draft) replace(undoable bool) error {
	if undoable && d.exists {
		if name := d.spareName(); os.Link(d.target, name) == nil {
			d.backup = name
		}
	}
	if err := rename(d.name, d.target); err != nil {
		return err
	}
	d.name = ""
	return nil
}

func (d *draft) undo() error {
	backup := d.backup
	d.backup = "" // if the rename fails, it is the only copy and must stay
	switch {
	case !d.exists:
		return os.Remove(d.target)
	case backup == "":
		return fmt.Errorf("%s was already replaced, and its file system kept no way back", d.path)
	}
	return os.Rename(backup, d.target)
}

// discard removes whatever the draft still has under a temporary name.
func (d *draft) discard() {
	_ = d.file.Close()
	for _, name := range []string{d.name, d.backup} {
		if name != "" {
			_ = os.Remove(name)
		}
	}
}
