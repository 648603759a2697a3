package report

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/legalize"
)

func TestSolutionUndoesTheScalesExactly(t *testing.T) {
	result := &legalize.Result{Total: 9_000_000_000_000_000_001, LowerBound: 9_000_000_000_000_000_001, Movement: 7000, Unweighted: 3000, Longest: 25, Optimal: true}
	expect := func(got any, want string) {
		t.Helper()
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	expect(NewSolution(result, 2, Terms{LengthScale: 1}), "{2 0 1 9000000000000000001  25 9000000000000000001 true displacement 9000000000000000001}")
	expect(NewSolution(result, 2, Terms{Norm: legalize.NormInf, LengthScale: 100, WeightScale: 10}),
		"{2 0 inf 9000000000000000.001 30 0.25 9000000000000000.001 true displacement 9000000000000000.001}")
	expect(NewSolution(result, 2, Terms{WireLength: true, LengthScale: 100, WeightScale: 10}),
		"{2 0 1 7 30 0.25 9000000000000000.001 true wirelength 9000000000000000.001}")
	expect(Quotient(2, 3), "0.666666667")

	result.Real, result.Optimal = &legalize.Real{Total: 50050, LowerBound: 50000, Unweighted: 1000, Longest: 0.5}, false
	s := NewSolution(result, 2, Terms{Norm: 2, LengthScale: 1, WeightScale: 10})
	expect(s.Movement(3, 1000, " um"), "total 1 um, mean 0.3333 um, longest 0.0005 um, weighted total 5.005 (norm 2)")
	expect(s.Proof(), "not proven optimal, but at most 0.1% above the least")
}

func TestEveryFieldIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/report.md")
	if err != nil {
		t.Fatal(err)
	}
	var visit func(reflect.Type)
	visit = func(of reflect.Type) {
		for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
			of = of.Elem()
		}
		if of.Kind() != reflect.Struct || of == reflect.TypeFor[Mate]() { // two dies have a page of their own
			return
		}
		for field := range of.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && !strings.Contains(string(page), "`"+name+"`") {
				t.Errorf("docs/report.md lacks %s", name)
			}
			visit(field.Type)
		}
	}
	visit(reflect.TypeFor[Report]())
	visit(reflect.TypeFor[DRC]())
}
