package main

import (
	"encoding/json"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// covers checks that a report has every field of an older one, with the same
// value: "covers new.json old.json [FIELD...]". Of the fields named, only the type must be the same.
func covers(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) < 2 {
		ts.Fatalf("usage: covers NEW OLD [FIELD...]")
	}
	var now, old any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[0])), &now))
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(args[1])), &old))
	if lost := losses("", now, old, args[2:], false); (len(lost) > 0) != negated {
		ts.Fatalf("%s differs from %s in %v", args[0], args[1], lost)
	}
}

func losses(path string, now, old any, free []string, isFree bool) (lost []string) {
	if reflect.TypeOf(now) != reflect.TypeOf(old) {
		return []string{fmt.Sprintf("%s (%T, was %T)", path, now, old)}
	}
	switch old := old.(type) {
	case map[string]any:
		for key := range old {
			lost = append(lost, losses(path+"."+key, now.(map[string]any)[key], old[key], free, isFree || slices.Contains(free, key))...)
		}
	case []any:
		items := now.([]any)
		if len(items) != len(old) && !isFree {
			return []string{fmt.Sprintf("%s (%d items, were %d)", path, len(items), len(old))}
		}
		for i := range min(len(items), len(old)) {
			lost = append(lost, losses(fmt.Sprintf("%s[%d]", path, i), items[i], old[i], free, isFree)...)
		}
	default:
		if now != old && !isFree {
			lost = append(lost, fmt.Sprintf("%s (%v, was %v)", path, now, old))
		}
	}
	return lost
}

func TestEveryBuildHasAVersion(t *testing.T) {
	for stamp, want := range map[string]string{
		"v1.2.3":                             "v1.2.3",
		"v0.0.0-20260101000000-0123456789ab": "v0.0.0-20260101000000-0123456789ab",
		"(devel)":                            release + "+source",
		"":                                   release + "+source",
	} {
		if got := version(&debug.BuildInfo{Main: debug.Module{Version: stamp}}); got != want {
			t.Errorf("stamped %q: got %s, want %s", stamp, got, want)
		}
	}
}
