package stack

import (
	"cmp"
	"context"
	"slices"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/lattice"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/diag"
	"github.com/padsnap/padsnap/internal/text/table"
)

// An Assembly is dies, and the connections between them.
type Assembly struct {
	Dies        []Input
	Connections []Connection
}

// An Input is one die, and how it lies in the stack.
type Input struct {
	Name    string // for messages; empty stands for the path of the DEF
	Design  *design.Design
	Place   Placement
	Waivers drc.Waivers
	Protect []string // patterns of nets: see bond.Model.Protected
}

// A Connection asks for an interface.
type Connection struct {
	Name     string
	Contacts []Contact // one or two
	Map      Map
}

// A Contact picks the terminals that one die has in a connection. No terminal may be in two.
type Contact struct {
	Die       int // an index into Assembly.Dies
	Selection bond.Selection
	Region    *geom.Rect // in the die's own coordinates; if not nil, only the sites inside it are legal
	// Key, unless it is nil, replaces the name of the net: terminals with the same key may bond. Empty stands for no net.
	Key func(*bond.Terminal) string
}

// A Map pairs terminals whose nets are named differently on the two faces.
type Map struct {
	Path string
	Rows []table.Pair
}

// Options say where the sites are.
type Options struct {
	Rules   bond.Rules    // in the coordinates of the stack
	Unit    decimal.Scale // of Rules, in a micron
	Threads int
}

// NoDie is the die of a warning that lies with an interface.
const NoDie = -1

// A Warning is a message, and the die that it is about.
type Warning struct {
	Die     int
	Message *diag.Message
}

// A DieError is an error that lies with one die.
type DieError struct {
	Die int
	Err error
}

func (e *DieError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *DieError) Unwrap() error { return e.Err }

// Extract builds the model of each die, finds the sites of each interface, and pairs
// its terminals. It returns the warnings so far with an error too.
func Extract(ctx context.Context, a Assembly, options Options) (*Stack, []Warning, error) {
	s, threads := &Stack{}, max(options.Threads, 1)
	for die := range a.Dies {
		model, err := a.buildModel(ctx, die, threads)
		if err != nil {
			return nil, nil, &DieError{die, err}
		}
		input := &a.Dies[die]
		s.Dies = append(s.Dies, &Die{Index: die, Name: cmp.Or(input.Name, input.Design.DEF.Path), Model: model, Place: input.Place})
	}
	err := s.layOut(options.Unit)
	s.connect(a.Connections, scaled(options.Rules, int64(s.Scale/options.Unit)), threads)
	for i := 0; i < len(s.Interfaces) && err == nil; i++ {
		err = s.Interfaces[i].prepare(ctx, a.Connections[i].Map)
	}
	if err != nil {
		return nil, s.warnings(), err
	}
	return s, s.warnings(), nil
}

func (a Assembly) buildModel(ctx context.Context, die, threads int) (*bond.Model, error) {
	input := &a.Dies[die]
	choice := bond.Choice{Waivers: input.Waivers, Protect: input.Protect}
	for _, connection := range a.Connections {
		for _, contact := range connection.Contacts {
			if contact.Die == die {
				choice.Selections = append(choice.Selections, contact.Selection)
			}
		}
	}
	index, err := design.NewIndex(ctx, input.Design, threads)
	if err != nil {
		return nil, err
	}
	return bond.Build(ctx, index, drc.NewRules(input.Design), choice, threads)
}

// layOut chooses the unit of the stack, and gives each die its frame.
func (s *Stack) layOut(unit decimal.Scale) (err error) {
	s.Scale = unit
	for _, d := range s.Dies {
		common := lattice.LCM(int64(s.Scale), d.Model.DBU)
		if common/min(int64(unit), d.Model.DBU) > maxFactor {
			return diag.New("no-common-unit", diag.Fields{"first": int64(s.Scale), "second": d.Model.DBU})
		}
		s.Scale = decimal.Scale(common)
	}
	for _, d := range s.Dies {
		if d.Model.DEF.Die == nil {
			return diag.New("no-die-area", diag.Fields{"die": d.Name})
		}
		if d.Frame, err = newFrame(d.Model.Design, d.Place, s.Scale); err != nil {
			return err
		}
	}
	return nil
}

// connect makes the interfaces, as yet without sites. A die's sets are in the order of its contacts.
func (s *Stack) connect(connections []Connection, rules bond.Rules, threads int) {
	used := make([]int, len(s.Dies))
	for _, connection := range connections {
		in := &Interface{Name: connection.Name, scale: s.Scale, threads: threads, rules: rules, rooms: new([]lattice.Room)}
		for _, contact := range connection.Contacts {
			d := s.Dies[contact.Die]
			set := d.Model.Sets[used[contact.Die]]
			used[contact.Die]++
			in.Faces = append(in.Faces, &Face{
				Sites: &bond.Sites{Set: set}, Frame: d.Frame, Die: d, Partners: slices.Repeat([]int{Unpaired}, len(set.Terminals)), contact: contact,
			})
		}
		in.linkFaces()
		s.Interfaces = append(s.Interfaces, in)
	}
}

func (in *Interface) linkFaces() {
	for _, f := range in.Faces[1:] {
		f.Other, in.first().Other = in.first(), f
	}
}

// scaled returns rules in a finer unit.
func scaled(rules bond.Rules, factor int64) bond.Rules {
	if rules.Pitch != nil {
		rules.Pitch = new(times(*rules.Pitch, factor))
	}
	if rules.Origin != nil {
		rules.Origin = new(times(*rules.Origin, factor))
	}
	if rules.Keepout != nil {
		rules.Keepout = new(*rules.Keepout * factor)
	}
	if rules.Region != nil {
		rules.Region = &geom.Rect{Min: times(rules.Region.Min, factor), Max: times(rules.Region.Max, factor)}
	}
	rules.Map = slices.Clone(rules.Map)
	for i := range rules.Map {
		rules.Map[i].At = times(rules.Map[i].At, factor)
	}
	return rules
}

// warnings returns those of the dies, and then those of the interfaces.
func (s *Stack) warnings() (warnings []Warning) {
	sets, unusedIn := 0, map[string]int{}
	for _, d := range s.Dies {
		for _, set := range d.Model.Sets {
			sets++
			for _, m := range set.Warnings {
				warnings = append(warnings, Warning{d.Index, m})
				unusedIn[m.Error()]++
			}
		}
	}
	// A pattern that all dies share need match on only one.
	warnings = slices.DeleteFunc(warnings, func(w Warning) bool {
		return bond.IsUnusedName(w.Message) && unusedIn[w.Message.Error()] < sets
	})
	for _, in := range s.Interfaces {
		for _, m := range in.warnings {
			warnings = append(warnings, Warning{NoDie, m})
		}
	}
	return warnings
}
