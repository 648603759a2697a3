package safefile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/samber/lo"
)

// noteSuffix ends the name of the note that stands beside a Paired file while it is renamed.
const noteSuffix = ".incomplete"

// Incomplete returns the path of the note beside a file that may not match its
// pair, because a Write was killed between two renames. It is empty if there is none.
func Incomplete(path string) string {
	target, err := follow(path)
	if err != nil {
		return ""
	}
	if _, err := os.Lstat(target + noteSuffix); err != nil {
		return ""
	}
	return target + noteSuffix
}

// putNotes puts a note beside each paired draft, if there are several, and waits
// for the disk. It returns the notes that were not there before.
func putNotes(drafts []*draft) (added []string, err error) {
	paired := lo.Filter(drafts, func(d *draft, _ int) bool { return d.paired })
	if len(paired) < 2 {
		return nil, nil
	}
	var text strings.Builder
	text.WriteString("padsnap was stopped while it replaced these files, so some may be new and some old.\n" +
		"Run the job again. Or rename each file on the left that still exists, and delete the " + noteSuffix + " files.\n")
	for _, d := range drafts {
		fmt.Fprintf(&text, "%s -> %s\n", absolute(d.name), absolute(d.target))
	}
	for _, d := range paired {
		note := d.target + noteSuffix
		if Incomplete(d.target) == "" {
			added = append(added, note)
		}
		if err := writeSynced(note, text.String()); err != nil {
			return added, describe(note, err)
		}
	}
	syncFolders(paired)
	return added, nil
}

// dropNotes removes the notes beside the paired drafts, once their renames are on the disk.
func dropNotes(drafts []*draft) {
	noted := lo.Filter(drafts, func(d *draft, _ int) bool { return d.paired && Incomplete(d.target) != "" })
	syncFolders(noted)
	for _, d := range noted {
		_ = os.Remove(d.target + noteSuffix) // one that stays costs only a warning
	}
}

func absolute(path string) string {
	if folder, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		return folder + string(filepath.Separator) + strings.TrimPrefix(path, "./")
	}
	return path
}

func writeSynced(path, text string) error {
	_ = os.Remove(path) // so that a link is not written through
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Sync(), file.Close())
}

// syncFolders does what it can: not every system can sync a folder.
func syncFolders(drafts []*draft) {
	for _, d := range drafts {
		path, _ := split(d.target)
		if folder, err := os.Open(path); err == nil {
			_, _ = folder.Sync(), folder.Close()
		}
	}
}
