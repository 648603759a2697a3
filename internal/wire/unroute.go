package wire

import (
	"slices"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/wire/scene"
	"github.com/padsnap/padsnap/internal/wire/verify"
)

// A failure is why a net is left, and where.
type failure struct {
	net    int
	reason *diag.Message
	place  verify.Place
}

// list notes the first cause for which a net is left, and reports whether this is it.
func (d *Draft) list(f failure) bool {
	_, listed := d.left[f.net]
	if !listed {
		d.left[f.net] = f
	}
	return !listed
}

// mayUnroute reports whether a net that is left loses its wiring.
func (d *Draft) mayUnroute(net int) bool { return d.options.Mode != Keep && !d.scene.Protected(net) }

// leave lists a net. Unless the wiring is to be kept, it takes back what was added
// to the net and unroutes it. It reports whether that may have changed anything.
func (d *Draft) leave(f failure) bool {
	d.list(f)
	if d.options.Mode == Keep || d.bare[f.net] && d.landings[f.net] == nil {
		return false
	}
	if d.bare[f.net] {
		delete(d.landings, f.net)
	}
	d.restore(f.net)
	if d.mayUnroute(f.net) {
		d.ripUp(f.net)
	}
	d.bare[f.net] = true
	return true
}

// restore takes back all edits of a net but those of its terminals and their landings.
func (d *Draft) restore(net int) {
	for _, entry := range d.scene.Nets[net].Entries {
		d.editor.Reset(entry)
	}
	d.moveVias(net)
	d.addLandings(net)
}

// onlyGained reports whether a net has all that it had in the input, in the same place, and more.
func (d *Draft) onlyGained(net int, change *verify.NetChange) bool {
	changes := func(t int32) bool { return d.changes(int(t)) }
	return change != nil && change.Edited && !change.Lost && !slices.ContainsFunc(d.scene.TerminalsOf(net), changes)
}

// ripUp removes the wiring of a net that may give way. Its bonds stay, whether or not they are terminals.
func (d *Draft) ripUp(net int) {
	bonds := map[*def.Net][]def.ElementID{}
	d.eachVia(net, func(_ int, via *scene.Via) { bonds[via.Entry] = append(bonds[via.Entry], via.Element) })
	for _, entry := range d.scene.Nets[net].Entries {
		if entry.Wiring != nil && d.scene.MayRemove(entry, def.Routed) {
			d.editor.RipUp(entry, append(bonds[entry], d.scene.BondElements(entry)...)...)
		}
	}
}

// dealWithFaults leaves the nets that have faults, and returns those that this changes.
// The opens are those of the nets that were just read.
func (d *Draft) dealWithFaults(v *verify.Verifier, read []int, violations []verify.Violation) (changed []int) {
	fresh := map[int32]bool{}
	leave := func(f failure) {
		_, listed := d.left[f.net]
		switch {
		case !listed && d.onlyGained(f.net, v.Net(f.net)): // it needs no repair, so the input's wiring is better than none
			delete(d.landings, f.net)
			d.restore(f.net)
		case !d.leave(f):
			return
		}
		changed, fresh[int32(f.net)] = append(changed, f.net), true
	}
	for _, net := range read {
		_, listed := d.left[net]
		switch change := v.Net(net); {
		case change.Stray != nil:
			leave(failure{net, diag.New("left-stray", nil), *change.Stray})
		case change.Opened != nil && !listed:
			leave(failure{net, diag.New("left-open", nil), *change.Opened})
		}
	}
	for _, violation := range violations {
		net := violation.Blame
		_, listed := d.left[net]
		switch {
		case net == design.NoNet, listed && d.options.Mode == Keep:
		case fresh[violation.Nets[0]] || fresh[violation.Nets[1]]: // if that has not cured it, the next round finds it again
		case listed && violation.Lasting && violation.Rule != drc.Short: // without its patches the pad would only be worse
		case d.scene.Nets[net].Supply && violation.Nets[0] == violation.Nets[1]: // a notch is less harm than the loss of all its joins
			d.list(d.failureAt(violation.Marker, net))
		default:
			leave(d.failureAt(violation.Marker, net))
		}
	}
	slices.Sort(changed)
	return changed
}

// failureAt says what a marker means for one of its nets.
func (d *Draft) failureAt(marker drc.Marker, net int) failure {
	other := int(marker.Nets[0])
	if other == net {
		other = int(marker.Nets[1])
	}
	var with []*diag.Message
	if other != net && other != drc.NoNet {
		with = append(with, diag.New("left-with-net", diag.Fields{"net": d.scene.Nets[other].Name}))
	}
	reason := diag.New("left-breaks-rule", diag.Fields{"rule": marker.Rule, "with": with})
	if marker.Rule == drc.Short {
		reason = diag.New("left-short", diag.Fields{"with": with})
	}
	return failure{net, reason, verify.Place{Layer: marker.Layer, At: marker.Box.Center()}}
}
