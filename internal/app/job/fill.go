package job

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/app/option"
	"github.com/padsnap/padsnap/internal/bond"
	"github.com/padsnap/padsnap/internal/bond/stack"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/db/drc"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/handoff/fill"
	"github.com/padsnap/padsnap/internal/handoff/ports"
	"github.com/padsnap/padsnap/internal/report"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// filled is a die with its dummies.
type filled struct {
	faces []*fill.Face

	file     *def.File // as it is after mending, with the dummies of the input
	encoding textfile.Encoding
	change   deftext.Change
}

// write writes the DEF of a die.
func (d mended) write(w io.Writer) error {
	return ports.Join(w, d.index.DEF, func(w io.Writer) error {
		if d.filled == nil {
			return d.Editor.Write(w)
		}
		return d.filled.encoding.Encode(w, func(w io.Writer) error { return deftext.Write(w, d.filled.file, d.filled.change) })
	})
}

// hideDummies takes the dummies of an earlier run out of the designs, so that they give way to terminals.
// A check keeps them if one is in a terminal's way.
func (j *job) hideDummies(ctx context.Context, a stack.Assembly) error {
	for die := range a.Dies {
		d := a.Dies[die].Design
		if len(d.DEF.Fills) == 0 || !j.Handoff.Fill && fill.Marked(d.DEF) == nil {
			continue
		}
		var choice bond.Choice
		for _, connection := range a.Connections {
			for _, contact := range connection.Contacts {
				if contact.Die == die {
					choice.Selections = append(choice.Selections, contact.Selection)
				}
			}
		}
		index, err := design.NewIndex(ctx, d, j.threads)
		if err != nil {
			return err
		}
		// An error in the choice of terminals comes again, with its advice, when they are extracted.
		if model, err := bond.Build(ctx, index, drc.NewRules(d), choice, j.threads); err == nil {
			if old := fill.Old(model, j.Handoff.Fill); j.Command != option.Check || !fill.InTheWay(model, old) {
				a.Dies[die].Design = fill.Without(d, old)
			}
		}
	}
	return nil
}

// fill gives the dies their dummies, if that is asked for or if they had some.
func (j *job) fill(ctx context.Context, st *stack.Stack, dies []mended) (err error) {
	hadDummies := slices.ContainsFunc(st.Dies, func(d *stack.Die) bool { return len(fill.Marked(d.Model.DEF)) > len(d.Model.DEF.Fills) })
	if !j.Handoff.Fill && !hadDummies {
		return nil
	}
	j.log.begin("fill", "filling")
	final := make([]*fill.Die, len(dies))
	for i := range dies {
		if dies[i].filled, final[i], err = j.readBack(ctx, dies[i]); err != nil {
			return err
		}
	}
	units := converter{scale: st.Scale}
	options := fill.Options{Keepout: units.length("--keepout", j.Sites.Keepout), Threads: j.threads}
	for _, in := range st.Interfaces {
		faces, err := fill.Interface(ctx, in, final, options)
		if err != nil {
			return err
		}
		for _, face := range faces {
			j.addDummies(&dies[face.Die], st.Dies[face.Die].Model, face, namesOf(st).prefix(face.Die, ""))
		}
	}
	return units.err
}

// readBack reads a die from its new text, so that dummies keep clear of what is really written.
func (j *job) readBack(ctx context.Context, die mended) (*filled, *fill.Die, error) {
	input := die.index.Design
	source, _ := input.DEF.Source()
	text := bytes.NewBuffer(make([]byte, 0, len(source)+len(source)/4))
	if err := die.Editor.Write(text); err != nil {
		return nil, nil, err
	}
	decoded, err := textfile.Decode(input.DEF.Path, text.Bytes())
	if err != nil {
		return nil, nil, err
	}
	file, err := def.ParseOn(input.DEF.Path, decoded.Text, j.threads)
	if err != nil {
		return nil, nil, err
	}
	d, err := design.New(file, input.LEF)
	if err != nil {
		return nil, nil, err
	}
	// The fills that the job saw are those of the text, in their order, without the hidden ones.
	seen := input.DEF.Fills
	hidden := lo.Map(file.Fills, func(f def.Fill, _ int) bool {
		if len(seen) == 0 || !reflect.DeepEqual(f.Shapes, seen[0].Shapes) || d.LayerOf(f.Layer) != input.LayerOf(seen[0].Layer) {
			return true
		}
		seen = seen[1:]
		return false
	})
	index, err := design.NewIndex(ctx, fill.Without(d, hidden), j.threads)
	if err != nil {
		return nil, nil, err
	}
	change := deftext.Change{Keyword: "FILLS", Drop: func(i int, _ deftext.Words) bool { return hidden[i] }}
	return &filled{file: file, encoding: decoded.Encoding, change: change}, &fill.Die{Index: index, Rules: drc.NewRules(d), Sites: die.Sites}, nil
}

// addDummies adds those of a face to its die, and what they mean for the verdict.
func (j *job) addDummies(die *mended, model *bond.Model, face *fill.Face, prefix string) {
	die.filled.faces = append(die.filled.faces, face)
	die.filled.change.Added = append(die.filled.change.Added, face.Entries(model.Design)...)
	die.Markers = append(die.Markers, face.Density.Markers()...)
	changed := make([]bool, len(model.Layers))
	for _, shape := range face.Pad {
		changed[shape.Layer] = len(face.Places) > 0
	}
	unchecked := lo.Without(model.Rules.UncheckedFor(changed), die.Unchecked...)
	die.Unchecked = append(die.Unchecked, unchecked...)
	for _, warning := range uncheckedWarnings(uncheckedRules(model.Design, unchecked)) {
		j.log.warn(prefix + warning)
	}
	if face.Bridging > 0 {
		j.log.warn(fmt.Sprintf("%s%d of the dummies lie across metal of two nets; stream FILLS on %s to a layer that makes a pad with no contact",
			prefix, face.Bridging, layerName(model.Design, face.Density.Layer)))
	}
}

func fillReport(die mended) *report.Fill {
	if die.filled == nil {
		return nil
	}
	window := func(w fill.Window) report.DensityWindow {
		return report.DensityWindow{Percent: w.Percent, Box: [4]int64{w.Box.Min.X, w.Box.Min.Y, w.Box.Max.X, w.Box.Max.Y}}
	}
	pair := func(p geom.Point) [2]int64 { return [2]int64{p.X, p.Y} }
	r := &report.Fill{Densities: []report.Density{}}
	for _, face := range die.filled.faces {
		d := face.Density
		r.Dummies += len(face.Places)
		r.Densities = append(r.Densities, report.Density{
			Layer: layerName(die.index.Design, d.Layer), Window: pair(d.Window), Step: pair(d.Step),
			Least: window(d.Least), Greatest: window(d.Greatest), Minimum: d.Limits.Minimum, Maximum: d.Limits.Maximum,
		})
	}
	return r
}

// warnOfBumpMap says so if the cells of a map are not macros, which other tools ask for.
func (j *job) warnOfBumpMap(path string, face *stack.Face) {
	switch {
	case path == "" || face.Kind == bond.Component:
	case face.Kind == bond.Via:
		j.log.warn("the bump map " + path + " names a via where 3DBlox needs a macro, so OpenROAD will not load it; padsnap split writes macros, and maps that name them")
	default:
		j.log.warn("the bump map " + path + " names a layer where 3DBlox needs a macro, so OpenROAD will not load it until you put a bump's macro in its second field")
	}
}
