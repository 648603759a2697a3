package inspect

import (
	"testing"

	"github.com/padsnap/padsnap/internal/bond/demand"
)

func TestOnlyAFullLatticeIsRoundedToFull(t *testing.T) {
	for cell, want := range map[demand.Cell]string{
		{Terminals: 1, Sites: 3}: "33.3%", {Terminals: 7, Sites: 7}: "100%", {Terminals: 0, Sites: 7}: "0%", {Terminals: 7}: "-",
		{Terminals: 9999, Sites: 10_000}: "99.99%", {Terminals: 10_001, Sites: 10_000}: "100.01%", {Terminals: 1, Sites: 100_000}: "0.001%",
	} {
		room := NewRoom(&demand.Map{Columns: 1, Cells: []demand.Cell{cell}})
		if got := room.Full(); got != want || room.EnoughSites != (cell.Terminals <= cell.Sites) {
			t.Errorf("%+v is %s full, with enough sites: %v; want %s", cell, got, room.EnoughSites, want)
		}
	}
}
