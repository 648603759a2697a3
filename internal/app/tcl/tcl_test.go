package tcl

import (
	"strings"
	"testing"
)

// The scripts in cmd/padsnap/testdata run the package in tclsh.
func TestThePackageHasThePathAndTheOptions(t *testing.T) {
	text := Package("/opt/[x] $é/padsnap")
	for _, want := range []string{`"/opt/\u005bx\u005d \u0024\u00c3\u00a9/padsnap"`, "-lef paths\n", "-since path\n", "-via_layer value\n", "-fixed values\n", "-signoff switch\n"} {
		if !strings.Contains(text, want) {
			t.Errorf("the package lacks %q", want)
		}
	}
}
