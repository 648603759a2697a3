package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"
)

const module = "github.com/padsnap/padsnap/"

// levels lists the folders from the top down. A folder imports only itself and lower levels.
var levels = [][]string{
	{"cmd"},
	{"internal/tools"},
	{"internal/app"},
	{"internal/wire", "internal/handoff", "internal/report"},
	{"internal/bond"},
	{"internal/db"},
	{"lef", "def", "legalize"},
	{"internal/text"},
	{"internal/sys", "geom"},
}

func place(path string) (level int, folder string) {
	for level, folders := range levels {
		for _, folder := range folders {
			if strings.HasPrefix(path+"/", folder+"/") {
				return level, folder
			}
		}
	}
	return -1, ""
}

func eachGoFile(t *testing.T, visit func(path string, text []byte)) {
	t.Helper()
	root := os.DirFS("../..")
	lo.Must0(fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".go") {
			visit(path, lo.Must(fs.ReadFile(root, path)))
		}
		return err
	}))
}

func TestImportsPointDown(t *testing.T) {
	imports := 0
	eachGoFile(t, func(path string, text []byte) {
		level, folder := place(path)
		if level < 0 {
			t.Errorf("%s is in no level", path)
		}
		for _, spec := range lo.Must(parser.ParseFile(token.NewFileSet(), path, text, parser.ImportsOnly)).Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			imports++
			to, target := place(imported)
			// A test may build its data with anything but the application.
			if allowed := strings.HasSuffix(path, "_test.go") && target != "internal/app"; to <= level && target != folder && !allowed {
				t.Errorf("%s imports %s, which is not below it", path, imported)
			}
		}
	})
	if imports == 0 {
		t.Error("no import was seen")
	}
}

func TestInternalHasAtMostTenFolders(t *testing.T) {
	if folders := lo.Must(os.ReadDir("../../internal")); len(folders) > 10 {
		t.Errorf("internal has %v", folders)
	}
}

// A public function may take zero threads for all cores. The program never passes zero.
func TestOnlyMainTouchesTheRuntime(t *testing.T) {
	reads, sets := regexp.MustCompile(`runtime\.(GOMAXPROCS\(0\)|NumCPU)`), regexp.MustCompile(`runtime\.(GOMAXPROCS\([^0]|GC\()|debug\.(Set|Free)`)
	var readers []string
	eachGoFile(t, func(path string, text []byte) {
		if _, folder := place(path); strings.HasSuffix(path, "_test.go") || folder == "cmd" || folder == "internal/tools" {
			return
		}
		if sets.Match(text) {
			t.Errorf("%s sets the runtime", path)
		}
		if reads.Match(text) {
			readers = append(readers, path[:strings.LastIndexByte(path, '/')])
		}
	})
	if !slices.Equal(readers, []string{"def", "legalize"}) {
		t.Errorf("the number of cores is read in %v; want once in def and once in legalize", readers)
	}
}
