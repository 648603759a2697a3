package stack

import (
	"context"
	"iter"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/legalize"
)

// on returns the interface as it would be on another lattice, which must suit it. Its pairs stay as they are.
func (in *Interface) on(l lattice.Lattice) *Interface {
	trial := *in
	trial.Lattice = l
	trial.Faces = lo.Map(in.Faces, func(f *Face, _ int) *Face {
		own, _ := f.latticeFromStack(l)
		face := *f
		face.Sites, face.legal = f.On(own), nil
		return &face
	})
	trial.linkFaces()
	if in.facing != nil {
		trial.facing = trial.newFacing()
	}
	return &trial
}

// demand returns how many sites the movable terminals need, with one for each pair.
func (in *Interface) demand() (sites int64) {
	for _, f := range in.Faces {
		for _, partner := range f.Partners[:len(f.Movable())] {
			if partner == Unpaired || f == in.first() && !f.Other.isFixed(partner) {
				sites++
			}
		}
	}
	return sites
}

// commonRoom returns the places that every face allows. With strict, those are legal for every terminal.
func (t *task) commonRoom(strict bool) lattice.Room {
	room, seen := lattice.Room{Window: *t.faces[firstFace].problem.Window}, map[*geom.Rect]bool{}
	for _, f := range t.faces {
		room.Window = room.Window.Intersect(*f.problem.Window)
		room.Forbidden = slices.Concat(room.Forbidden, f.problem.Forbidden, f.faced)
		for _, class := range f.problem.Classes {
			if strict && len(class.Forbidden) > 0 && !seen[&class.Forbidden[0]] { // classes share their lists
				room.Forbidden, seen[&class.Forbidden[0]] = append(room.Forbidden, class.Forbidden...), true
			}
		}
	}
	return room
}

func countSites(l lattice.Lattice, room lattice.Room) int64 {
	if room.Window.Empty() {
		return 0
	}
	count, _ := legalize.Problem{Lattice: legalize.Lattice(l), Window: &room.Window, Forbidden: room.Forbidden}.CountSites() // none, if it is out of range
	return count
}

// hasRoom reports whether every movable terminal can have a legal site of the lattice. It solves only if counting leaves a doubt.
func (in *Interface) hasRoom(ctx context.Context) bool {
	t, err := in.newTask(ctx, Goal{Options: legalize.Options{Threads: in.threads}})
	if err != nil {
		return false
	}
	if countSites(in.Lattice, t.commonRoom(true)) >= in.demand() {
		return true
	}
	if lo.SomeBy(t.faces, func(f faceTask) bool { return mostSites(f.problem) < int64(len(f.problem.Points)) }) {
		return false
	}
	_, err = t.plan(ctx, in.inputPairing())
	return err == nil
}

// OriginWithRoom looks for another origin at which the terminals fit: first near
// the one in hand, and then where there is most to spare. It tries each that it finds.
func (in *Interface) OriginWithRoom(ctx context.Context) (lattice.Lattice, bool) {
	if in.first().Listed != nil || !in.suits(in.Lattice) {
		return in.Lattice, false
	}
	grid, demand := in.grid(), in.demand()
	t, err := in.newTask(ctx, Goal{})
	if err != nil || mostInWindow(in.Lattice, t.widestWindow()) < demand {
		return in.Lattice, false
	}
	for _, room := range in.roomsForAnyLattice(ctx) {
		lacks := func(need int64) bool {
			for range room.Origins(in.Lattice, grid, need) {
				return false
			}
			return true
		}
		if lacks(demand) {
			continue
		}
		if l, found := in.firstWithRoom(ctx, room.Origins(in.Lattice, grid, demand)); found {
			return l, true
		}
		most := firstWhere(demand+1, 2*demand+1, lacks) - 1
		if l, found := in.firstWithRoom(ctx, room.Origins(in.Lattice, grid, most)); found {
			return l, true
		}
	}
	return in.Lattice, false
}

func (in *Interface) firstWithRoom(ctx context.Context, candidates iter.Seq[lattice.Lattice]) (lattice.Lattice, bool) {
	const mostTries = 6
	tries := 0
	for l := range candidates {
		if in.on(l).hasRoom(ctx) {
			return l, true
		}
		tries++
		if tries == mostTries {
			break
		}
	}
	return in.Lattice, false
}

// roomsForAnyLattice returns the places that are legal for every terminal and then, if those differ, the ones
// that may be legal for some. They are the legal sites of a very fine lattice. In all but small
// designs that lattice is coarser and landings are left out, so that the rooms are only a guide.
func (in *Interface) roomsForAnyLattice(ctx context.Context) []lattice.Room {
	const fewestSteps, mostSteps, stepsTimesObstacles, smallDesign = 8, 256, 1 << 17, 100
	if *in.rooms != nil {
		return *in.rooms
	}
	var obstacles int64
	for _, f := range in.Faces {
		shapes, err := f.Obstacles(ctx)
		if err != nil {
			return nil
		}
		obstacles += int64(len(shapes))
	}
	grid, least := in.grid(), in.leastPitch(false)
	steps, isSmall := max(fewestSteps, stepsTimesObstacles/(obstacles+1)), in.size() <= smallDesign // in the least pitch
	if !isSmall {
		steps = min(steps, mostSteps)
	}
	step := grid * geom.CeilDiv(min(least.X, least.Y)/grid, steps)
	fine := in.on(lattice.Lattice{Origin: in.Lattice.Origin, Pitch: geom.Point{X: step, Y: step}})
	t := &task{Interface: fine, faces: make([]faceTask, len(fine.Faces))} // what fixed terminals face is left to the tries
	for side, f := range fine.Faces {
		if !isSmall {
			f.Sites = f.WithoutLandings()
		}
		legal, err := f.Legal(ctx)
		if err != nil {
			return nil
		}
		t.setLegal(side, legal)
	}
	rooms := []lattice.Room{t.commonRoom(true), t.commonRoom(false)}
	if len(rooms[0].Forbidden) == len(rooms[1].Forbidden) {
		rooms = rooms[:1]
	}
	for _, room := range rooms {
		for i := range room.Forbidden {
			room.Forbidden[i] = room.Forbidden[i].Grow(step - grid)
		}
	}
	*in.rooms = rooms
	return rooms
}

// size counts the objects of the dies, to which the work of finding the legal sites is proportional.
func (in *Interface) size() (size int64) {
	for _, f := range in.Faces {
		file := f.Design.DEF
		size += int64(len(file.Components) + len(file.Nets) + len(file.Blockages))
		for i := range file.SpecialNets {
			size += int64(lo.FromPtr(file.SpecialNets[i].Wiring).Elements)
		}
	}
	return size
}

// widestWindow holds every legal site of every face, on any lattice.
func (t *task) widestWindow() geom.Rect {
	windows := lo.FilterMap(t.faces, func(f faceTask, _ int) (geom.Rect, bool) { return *f.problem.Window, !f.problem.Window.Empty() })
	if len(windows) == 0 {
		return *t.faces[firstFace].problem.Window
	}
	return windows[0].Union(windows[len(windows)-1])
}

// mostInWindow bounds the sites that a window has under any origin. It stops counting at 2^62.
func mostInWindow(l lattice.Lattice, window geom.Rect) int64 {
	if window.Empty() {
		return 0
	}
	return min(window.Dx()/l.Pitch.X+1, 1<<31) * min(window.Dy()/l.Pitch.Y+1, 1<<31)
}
