package route

import (
	"slices"
	"testing"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/wire/scene/scenetest"
)

func TestOnlyATerminalThatNothingMeetsIsUnjoined(t *testing.T) {
	far := geom.Point{Y: 5000}
	s := scenetest.New(t, scenetest.Tech, `COMPONENTS ; - free BUMP + PLACED ( 0 0 ) N ; - bare BUMP + PLACED ( 0 0 ) N ;
		- abuts BUMP + PLACED ( 3000 0 ) N ; - wired BUMP + PLACED ( 6000 0 ) N ;
		- u LOAD + FIXED ( 0 2000 ) N ; - v LOAD + FIXED ( 3500 0 ) N ; END COMPONENTS
		NETS ; - a ( free P ) ( u A ) ; - b ( abuts P ) ( v A ) ; - c ( wired P ) + ROUTED L2 ( 6300 300 ) ( 8000 * ) ; END NETS`, far, far, far, far)
	if got := newRouter(s, Options{}).unjoinedTerminals(); !slices.Equal(got, []bool{true, true, false, false}) {
		t.Errorf("got %v", got)
	}
}
