package main

import (
	"path/filepath"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/job"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/report"
)

func TestTheDesignEndsCleanOnAShiftedLattice(t *testing.T) {
	dir := t.TempDir()
	lo.Must0(write(dir, maxSide))
	run := func(command option.Command, def string, flags ...string) *report.Report {
		t.Helper()
		settings := lo.Must(option.Parse(command, append(flags, "lef", filepath.Join(dir, "tech.lef"), "def", filepath.Join(dir, def), "pitch", "200")...))
		result, err := (&job.Runner{Cores: 2}).Run(t.Context(), settings, job.Observer{})
		if err != nil || result.Failure != "" {
			t.Fatalf("%s with %v: %v%s", def, flags, err, result.Failure)
		}
		return result.Report.(*report.Report)
	}
	run(option.Check, "chip.def")
	for origin, total := range map[string]string{"100.1,100": "19600", "140,100": "7840000", "60,60": "15680000"} {
		r := run(option.Legalize, "chip.def", "origin", origin, "output", filepath.Join(dir, "out.def"), "signoff", "true")
		if string(r.Total) != total || len(r.NetsToReroute) > 0 {
			t.Errorf("origin %s: moved %s and left %v; want %s and no net", origin, r.Total, r.NetsToReroute, total)
		}
		run(option.Check, "out.def", "origin", origin)
	}
}
