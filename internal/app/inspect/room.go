package inspect

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/bond/demand"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/decimal"
)

// Room compares the terminals that may move with the sites that they may take.
type Room struct {
	LegalSites int64 `json:"legal_sites"` // for at least one terminal
	// Occupancy is the terminals for each legal site. It is nil if there is none.
	Occupancy   *float64 `json:"occupancy,omitempty"`
	EnoughSites bool     `json:"enough_sites"`
	Busiest     *Cell    `json:"busiest_cell,omitempty"`
	// Fitting is the lattice of the largest pitch that was found to have enough sites, if this one has not.
	Fitting *report.Lattice `json:"fitting_lattice,omitempty"`
}

// A Cell is one cell of the map of demand.
type Cell struct {
	Box        [4]int64 `json:"box"`
	Terminals  int64    `json:"terminals"`
	LegalSites int64    `json:"legal_sites"`
}

// NewRoom sums up a map of demand.
func NewRoom(m *demand.Map) *Room {
	total := m.Total()
	r := &Room{LegalSites: total.Sites, EnoughSites: total.Terminals <= total.Sites}
	if total.Sites > 0 {
		r.Occupancy = new(float64(total.Terminals) / float64(total.Sites))
	}
	if i := m.Busiest(); i >= 0 {
		box := m.Box(i)
		r.Busiest = &Cell{[4]int64{box.Min.X, box.Min.Y, box.Max.X, box.Max.Y}, m.Cells[i].Terminals, m.Cells[i].Sites}
	}
	return r
}

// Full words the occupancy. Only a lattice with no site to spare is 100% full.
func (r *Room) Full() string {
	if r.Occupancy == nil {
		return "-"
	}
	for digits := 1; ; digits++ {
		text := fmt.Sprintf("%.*f", digits, 100**r.Occupancy)
		if shown, _ := strconv.ParseFloat(text, 64); shown != 0 && shown != 100 || shown == 100**r.Occupancy {
			return strings.TrimSuffix(text, ".0") + "%"
		}
	}
}

// Verdict says whether the sites are enough.
func (r *Room) Verdict() string {
	if r.EnoughSites {
		return "enough sites"
	}
	return "too few sites"
}

func (r *Room) roomRows(scale decimal.Scale) [][2]string {
	sites := fmt.Sprint(r.LegalSites)
	if r.Occupancy != nil {
		sites += ", " + r.Full() + " full"
	}
	if !r.EnoughSites {
		sites += ": the terminals do not fit"
	}
	rows := [][2]string{{"legal sites", sites}}
	if c := r.Busiest; c != nil {
		rows = append(rows, [2]string{"most crowded", fmt.Sprintf("%s for %s, from (%s, %s) to (%s, %s)",
			report.Count(int(c.Terminals), "terminal"), report.Count(int(c.LegalSites), "legal site"),
			scale.Format(c.Box[0]), scale.Format(c.Box[1]), scale.Format(c.Box[2]), scale.Format(c.Box[3]))})
	}
	if r.Fitting != nil {
		rows = append(rows, [2]string{"would fit", r.Fitting.Flags})
	}
	return rows
}
