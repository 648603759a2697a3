package stack

import (
	"cmp"
	"context"
	"errors"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/legalize"
)

// explain puts the solver's refusals into the terms of the design.
func (t *task) explain(b batch, err error) error {
	if few, ok := errors.AsType[*legalize.TooFewSitesError](err); ok {
		return t.tooFewSites(b, lo.Range(len(b.terminals)), int(few.Legal))
	}
	if room, ok := errors.AsType[*legalize.NoRoomError](err); ok {
		return t.tooFewSites(b, room.Points, room.Sites)
	}
	if crowd, ok := errors.AsType[*legalize.CrowdedError](err); ok {
		return t.crowded(b, crowd)
	}
	if short, ok := errors.AsType[*legalize.LimitError](err); ok {
		return t.beyondLimits(b, short)
	}
	return err
}

func (in *Interface) where(region geom.Rect) string {
	if region.Min == region.Max {
		return "at " + in.place(region.Min)
	}
	return "in the region from " + in.place(region.Min) + " to " + in.place(region.Max)
}

func (t *task) crowded(b batch, crowd *legalize.CrowdedError) error {
	f := t.Faces[b.side]
	names, sites := f.some(pick(b.terminals, crowd.Points)), counted(crowd.Sites, "legal site")
	limit, least := t.scale.Format(crowd.MaxMove), t.scale.Format(crowd.Least)
	from, to := t.place(crowd.Region.Min), t.place(crowd.Region.Max)
	if f.Other != nil {
		return diag.New("pairs-crowded", diag.Fields{
			"cause": legalize.ErrInfeasible, "limit": limit, "names": names, "die": f.Die.Name, "sites": sites, "from": from, "to": to, "least": least,
		})
	}
	return diag.New("terminals-crowded", diag.Fields{
		"cause": legalize.ErrInfeasible, "terminals": counted(len(crowd.Points), "terminal"), "where": t.where(crowd.Region),
		"sites": sites, "limit": limit, "names": names, "least": least,
	})
}

// A RoomError says that an interface has too few legal sites.
type RoomError struct {
	Interface *Interface
	Err       error
}

func (e *RoomError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *RoomError) Unwrap() error { return e.Err }

// tooFewSites says that some members of a batch have fewer sites than they number.
func (t *task) tooFewSites(b batch, members []int, sites int) error {
	f, census, which := t.Faces[b.side], t.faces[b.side].legal.Census(b.terminals[members[0]]), ""
	if len(members) < len(b.terminals) {
		which = " for them (" + f.some(pick(b.terminals, members)) + ")"
	}
	var m *diag.Message
	switch {
	case b.partners != nil:
		m = diag.New("too-few-sites-for-pairs", diag.Fields{
			"cause": legalize.ErrInfeasible, "pairs": counted(len(members), "pair"), "sites": counted(sites, "site"), "which": which,
			"die": f.Die.Name, "census": census, "other": f.Other.Die.Name, "other_census": t.faces[1-b.side].legal.Census(b.partners[members[0]]),
		})
	case f.Other != nil:
		m = diag.New("too-few-sites-for-unpaired", diag.Fields{
			"cause": legalize.ErrInfeasible, "die": f.Die.Name, "terminals": counted(len(members), "unpaired terminal"),
			"sites": counted(sites, "legal site"), "which": cmp.Or(which, " for them"), "census": census,
		})
	default:
		m = tooFewSites(len(members), sites, which, census)
	}
	return &RoomError{t.Interface, m}
}

func tooFewSites(terminals, sites int, which string, census *diag.Message) *diag.Message {
	return diag.New("too-few-sites", diag.Fields{
		"cause": legalize.ErrInfeasible, "terminals": counted(terminals, "terminal"), "sites": counted(sites, "legal site"), "which": which, "census": census,
	})
}

// CheckRoom is the error of Legalize if a face has fewer legal sites than movable terminals. It solves nothing.
func (s *Stack) CheckRoom(ctx context.Context) error {
	for _, in := range s.Interfaces {
		for _, f := range in.Faces {
			legal, err := f.Legal(ctx)
			if err != nil {
				return err
			}
			p := legal.Problem()
			if sites := mostSites(p); sites < int64(len(p.Points)) {
				return f.blame(&RoomError{in, tooFewSites(len(p.Points), int(sites), "", legal.Census(0))})
			}
		}
	}
	return nil
}

// mostSites bounds the sites that the points of a problem have between them. A class may
// have sites beyond those of the problem, where its own net bars all others.
func mostSites(p legalize.Problem) int64 {
	sites, err := p.CountSites()
	if err != nil || sites >= int64(len(p.Points)) { // an error is the solver's to report
		return max(sites, int64(len(p.Points)))
	}
	return sites + int64(lo.SumBy(p.Classes, func(c legalize.Class) int { return len(c.Allowed) }))
}
