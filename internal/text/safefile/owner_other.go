//go:build !unix

package safefile

import (
	"io/fs"
	"os"
)

func writable(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode()&0o200 != 0
}

func keepOwner(*os.File, fs.FileInfo) {}
