package verify

import (
	"testing"

	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestBranchThatIsDropped(t *testing.T) {
	const two = "MACRO TWO SIZE 3 BY 1 ; PIN A PORT LAYER L2 ; RECT 0 0 0.2 0.2 ; END PORT LAYER L2 ; RECT 2 0 2.2 0.2 ; END END A END TWO"
	const (
		cell       = "COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; - t TWO + FIXED ( 2900 900 ) N ; END COMPONENTS NETS ; - n ( u A ) ( t A ) "
		designPin  = "PINS ; - p + NET n + PORT + LAYER L2 ( 0 0 ) ( 200 200 ) + FIXED ( 2900 900 ) N + PORT + LAYER L2 ( 0 0 ) ( 200 200 ) + FIXED ( 4900 900 ) N ; END PINS "
		load       = "COMPONENTS ; - u LOAD + FIXED ( 900 900 ) N ; END COMPONENTS "
		firstOnly  = "+ ROUTED L2 ( 1000 1000 ) ( 3000 * ) ( 4000 * ) ; END NETS"
		alsoSecond = "+ ROUTED L2 ( 1000 1000 ) ( 3000 * ) ( 5000 * ) ; END NETS"
	)
	for name, c := range map[string]struct {
		sections string
		opened   bool
	}{
		"to nothing":                  {cell + firstOnly, false},
		"to the second port of a pin": {cell + alsoSecond, true},
		"to that of a DEF pin":        {load + designPin + "NETS ; - n ( u A ) " + alsoSecond, true},
		"to a virtual pin":            {load + "NETS ; - n ( u A ) + VPIN v ( 0 0 ) ( 9 9 ) FIXED ( 5000 1000 ) N " + alsoSecond, true},
	} {
		s := scenetest.New(t, scenetest.Tech+two, c.sections)
		editor := s.NewEditor(1)
		editor.Remove(&s.DEF.Nets[0], 1)
		v := New(s, editor, nil, Options{})
		if err := v.Update(t.Context(), []int{0}); err != nil {
			t.Fatal(err)
		}
		if change := v.Net(0); (change.Opened != nil) != c.opened || change.WasOpen {
			t.Errorf("a branch %s: got %+v", name, change)
		}
	}
}
