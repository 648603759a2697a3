package wire

import (
	"cmp"
	"maps"
	"slices"

	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

func (d *Draft) result(v *verify.Verifier, violations []verify.Violation) *Result {
	r := &Result{
		Editor: d.editor, Sites: d.sites, Swaps: d.routed.Swaps, Routed: d.routed,
		Left: []Left{}, AlreadyOpen: []string{}, Markers: []drc.Marker{}, Waived: []drc.Marker{}, Warnings: []*diag.Message{},
	}
	for _, net := range slices.Sorted(maps.Keys(d.left)) {
		f := d.left[net]
		r.Left = append(r.Left, Left{d.scene.Nets[net].Name, f.reason, f.place.Layer, f.place.At})
	}
	slices.SortStableFunc(r.Left, func(a, b Left) int { return cmp.Compare(a.Net, b.Net) })
	d.sumUpNets(r, v)
	d.warnUnknownPins(r, v)
	d.warnNetless(r)
	d.addMarkers(r, violations)
	for _, waived := range v.Waived() {
		r.Waived = append(r.Waived, waived.Marker)
	}
	r.Unchecked, r.Around = d.unchecked(v), v.Around()
	for _, own := range d.landings {
		r.LandingsGrown += len(own)
	}
	r.Clean = len(r.Left)+len(r.AlreadyOpen)+len(r.Markers)+len(r.Unchecked) == 0
	if d.options.Shapes {
		r.Removed, r.Added, r.Kept = v.Wiring()
		r.Lengths = v.Lengths()
		r.Kept = append(r.Kept, v.Surroundings(r.troubles())...)
	}
	return r
}

// MostTroubles bounds the places of each kind whose surroundings are shown: nobody looks at more.
const MostTroubles = 5000

func (r *Result) troubles() (places []verify.Place) {
	for _, m := range r.Markers[:min(len(r.Markers), MostTroubles)] {
		places = append(places, verify.Place{Layer: m.Layer, At: m.Box.Center()})
	}
	for _, left := range r.Left[:min(len(r.Left), MostTroubles)] {
		if left.Layer != design.NoLayer {
			places = append(places, verify.Place{Layer: left.Layer, At: left.At})
		}
	}
	return places
}

func (d *Draft) sumUpNets(r *Result, v *verify.Verifier) {
	for net := range d.scene.Nets {
		n, change := &d.scene.Nets[net], v.Net(net)
		if change == nil {
			continue
		}
		if change.WasOpen {
			r.AlreadyOpen = append(r.AlreadyOpen, n.Name)
		}
		if _, left := d.left[net]; left || d.options.Mode != Repair || !change.Edited || !n.Wired() && change.LengthAdded == 0 {
			continue
		}
		r.NetsRepaired++
		r.ViasAdded, r.ViasRemoved = r.ViasAdded+change.ViasAdded, r.ViasRemoved+change.ViasRemoved
		r.LengthAdded, r.LengthRemoved = r.LengthAdded+change.LengthAdded, r.LengthRemoved+change.LengthRemoved
	}
	slices.Sort(r.AlreadyOpen)
}

// addMarkers also warns of the violations between pads and what may not be changed, which no rerouting cures.
func (d *Draft) addMarkers(r *Result, violations []verify.Violation) {
	var lasting []drc.Marker
	r.Markers = slices.Grow(r.Markers, len(violations))
	for _, violation := range violations {
		r.Markers = append(r.Markers, violation.Marker)
		if violation.Blame == drc.NoNet && violation.Nets[0] != violation.Nets[1] {
			lasting = append(lasting, violation.Marker)
		}
	}
	if len(lasting) == 0 {
		return
	}
	first, scale := lasting[0], decimal.Scale(d.scene.DBU)
	place := diag.New("marker-place", diag.Fields{
		"rule": first.Rule, "layer": d.scene.Layers[first.Layer].Name, "x": scale.Format(first.Box.Center().X), "y": scale.Format(first.Box.Center().Y),
	})
	warning := diag.New("pads-too-close", diag.Fields{"count": len(lasting), "first": place})
	if len(lasting) == 1 {
		warning = diag.New("pads-too-close-once", diag.Fields{"place": place})
	}
	r.Warnings = append(r.Warnings, warning)
}
