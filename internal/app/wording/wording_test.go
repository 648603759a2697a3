package wording

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/text/diag"
)

func TestCausesAreWordedThroughAnyWrapping(t *testing.T) {
	register(sentences{"test-outer": "--flag {name}: {cause}", "test-inner": "{count} of them, {cause}"})
	defer delete(catalogue, "test-outer")
	defer delete(catalogue, "test-inner")
	inner := diag.New("test-inner", diag.Fields{"count": 2, "cause": io.EOF})
	err := Error(fmt.Errorf("a.def: %w", diag.New("test-outer", diag.Fields{"name": "{count}", "cause": inner})))
	if got, want := Error(err).Error(), "a.def: --flag {count}: 2 of them, EOF"; got != want || !errors.Is(err, io.EOF) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// eachMessage visits the calls of diag.New in the product.
func eachMessage(visit func(where string, call *ast.CallExpr)) {
	files := token.NewFileSet()
	lo.Must0(filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		for node := range ast.Preorder(lo.Must(parser.ParseFile(files, path, nil, 0))) {
			call, _ := node.(*ast.CallExpr)
			if call == nil {
				continue
			}
			if name, ok := call.Fun.(*ast.SelectorExpr); ok && fmt.Sprint(name.X, ".", name.Sel) == "diag.New" {
				visit(files.Position(call.Pos()).String(), call)
			}
		}
		return nil
	}))
}

func literal(e ast.Expr) string {
	if text, ok := e.(*ast.BasicLit); ok {
		return strings.Trim(text.Value, `"`)
	}
	return ""
}

func TestEveryMessageHasASentenceAndItsFields(t *testing.T) {
	used := map[diag.ID]bool{}
	eachMessage(func(where string, call *ast.CallExpr) {
		id := diag.ID(literal(call.Args[0]))
		used[id] = true
		if catalogue[id] == "" {
			t.Errorf("%s: no sentence for %q", where, id)
		}
		var given []string
		if fields, ok := call.Args[1].(*ast.CompositeLit); ok {
			given = lo.Map(fields.Elts, func(e ast.Expr, _ int) string { return "{" + literal(e.(*ast.KeyValueExpr).Key) + "}" })
		}
		for _, name := range placeholder.FindAllString(catalogue[id], -1) {
			if !slices.Contains(given, name) {
				t.Errorf("%s: %s lacks the field %s", where, id, name)
			}
		}
	})
	for id := range catalogue {
		if !used[id] {
			t.Errorf("nothing says %s", id)
		}
	}
}
