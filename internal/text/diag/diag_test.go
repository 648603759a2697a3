package diag

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestAMessageKeepsItsCauses(t *testing.T) {
	inner := New("inner", Fields{"cause": io.EOF, "line": 3})
	err := fmt.Errorf("a.def: %w", New("outer", Fields{"cause": inner}))
	if !Has(err, "outer") || !Has(err, "inner") || Has(err, "other") || !errors.Is(err, io.EOF) {
		t.Errorf("the causes of %v are wrong", err)
	}
	if got := inner.Error(); got != "inner cause=EOF line=3" {
		t.Errorf("got %q", got)
	}
}
