package wire

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/wire/route"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// list notes the first cause for which a net is left, and reports whether this is it.
func (d *Draft) list(f route.Failure) bool {
	_, listed := d.left[f.Net]
	if !listed {
		d.left[f.Net] = f
	}
	return !listed
}

// leave lists a net. Unless the wiring is to be kept, it takes back what was added
// to the net and unroutes it. It reports whether that may have changed anything.
func (d *Draft) leave(f route.Failure) bool {
	if d.list(f); d.options.Mode == Keep || d.bare[f.Net] {
		return false
	}
	for _, entry := range d.scene.Nets[f.Net].Entries {
		d.editor.Reset(entry)
	}
	d.moveVias(f.Net)
	d.ripUp(f.Net)
	d.bare[f.Net] = true
	return true
}

// ripUp removes the wiring of a net that may give way. Its terminals stay.
func (d *Draft) ripUp(net int) {
	bonds := map[*def.Net][]def.ElementID{}
	d.eachVia(net, func(_ int, via *scene.Via) { bonds[via.Entry] = append(bonds[via.Entry], via.Element) })
	for _, entry := range d.scene.Nets[net].Entries {
		if entry.Wiring != nil && d.scene.MayRemove(entry, def.Routed) {
			d.editor.RipUp(entry, bonds[entry]...)
		}
	}
}

// dealWithFaults leaves the nets that have faults, and returns those that this changes.
// The opens are those of the nets that were just read.
func (d *Draft) dealWithFaults(v *verify.Verifier, read []int) (changed []int) {
	fresh := map[int32]bool{}
	leave := func(f route.Failure) {
		if d.leave(f) {
			changed, fresh[int32(f.Net)] = append(changed, f.Net), true
		}
	}
	for _, net := range read {
		_, listed := d.left[net]
		switch change := v.Net(net); {
		case change.Stray != nil:
			leave(route.Failure{Net: net, Cause: "its repair would change what must not be changed", Layer: change.Stray.Layer, At: change.Stray.At})
		case change.Opened != nil && !listed:
			leave(route.Failure{Net: net, Cause: "it is no longer connected", Layer: change.Opened.Layer, At: change.Opened.At})
		}
	}
	for _, violation := range v.Violations() {
		net := violation.Blame
		_, listed := d.left[net]
		switch {
		case net == design.NoNet:
		case fresh[violation.Nets[0]] || fresh[violation.Nets[1]]: // if that has not cured it, the next round finds it again
		case listed && violation.Lasting && violation.Rule != drc.Short: // without its patches the pad would only be worse
		case d.scene.Nets[net].Supply && violation.Nets[0] == violation.Nets[1]: // a notch is less harm than the loss of all its joins
			d.list(d.failure(violation.Marker, net))
		default:
			leave(d.failure(violation.Marker, net))
		}
	}
	slices.Sort(changed)
	return changed
}

// failure says what a marker means for one of its nets.
func (d *Draft) failure(marker drc.Marker, net int) route.Failure {
	cause := "it breaks the rule " + marker.Rule
	if marker.Rule == drc.Short {
		cause = "it has a short"
	}
	for _, other := range marker.Nets {
		if other != drc.NoNet && int(other) != net {
			cause += " with net " + d.scene.Nets[other].Name
		}
	}
	return route.Failure{Net: net, Cause: cause, Layer: marker.Layer, At: marker.Box.Center()}
}
