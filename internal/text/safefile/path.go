package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Same reports whether two paths lead to one file, which need not exist yet.
func Same(a, b string) bool {
	if a == "" || b == "" {
		return false
	}
	if sameExisting(a, b) {
		return true
	}
	a, errA := follow(a)
	b, errB := follow(b)
	folderA, nameA := split(a)
	folderB, nameB := split(b)
	return errA == nil && errB == nil && nameA == nameB && sameExisting(folderA, folderB)
}

// IsStdout reports whether path names standard output, which a command must
// then keep clear of its summary.
func IsStdout(path string) bool { return standardStream(path) == os.Stdout }

func sameExisting(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

func standardStream(path string) *os.File {
	switch path {
	case "-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2":
		return os.Stderr
	}
	return nil
}

// isStream reports whether path must be written in place. That holds for an
// open descriptor even if a plain file is behind it: its owner would not see a rename.
func isStream(path string) bool {
	if standardStream(path) != nil || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/") {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// follow returns the end of a chain of symlinks, which need not exist.
func follow(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, nil //nolint:nilerr // opening the path will tell what is wrong with it
		}
		link, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if folder, _ := split(path); !filepath.IsAbs(link) {
			link = folder + link
		}
		path = link
	}
	return "", errors.New("its symbolic links form a loop")
}

// split returns a folder that ends in a separator, and a name. It does not
// clean the path, since "link/.." is not ".".
func split(path string) (folder, name string) {
	if folder, name = filepath.Split(path); folder == "" {
		folder = "." + string(filepath.Separator)
	}
	return folder, name
}
