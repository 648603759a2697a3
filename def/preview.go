package def

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
)

// A Previewer does what Editor.Preview does, for one net at a time and in half the time.
// Each goroutine needs its own.
type Previewer struct {
	splicer *splicer
	text    bytes.Buffer
	reader  parser
}

// NewPreviewer returns a previewer of the editor's changes, also of those that are still to come.
func (e *Editor) NewPreviewer() *Previewer {
	v := &Previewer{reader: parser{file: e.file.forPreview()}}
	v.splicer = e.newSplicer(&v.text)
	return v
}

// forPreview returns a copy of the file without nets, that may learn new names.
func (f *File) forPreview() *File {
	c := *f
	c.SpecialNets, c.Nets = nil, nil
	c.layers, c.vias, c.warned, c.mentioned = maps.Clone(f.layers), maps.Clone(f.vias), maps.Clone(f.warned), maps.Clone(f.mentioned)
	c.usualLayers, c.usualVias = new(*f.usualLayers), new(*f.usualVias)
	c.LayerNames, c.ViaNames, c.Warnings = slices.Clip(f.LayerNames), slices.Clip(f.ViaNames), slices.Clip(f.Warnings)
	c.UsedRules, c.UsedStyles, c.Unread = slices.Clip(f.UsedRules), slices.Clip(f.UsedStyles), slices.Clip(f.Unread)
	return &c
}

// Names returns a file that has the names for the IDs of the written paths. It gains any that are new as they are read.
func (v *Previewer) Names() *File { return v.reader.file }

// Compare visits the paths of a net as the input has them. Then it writes the net as
// Editor.Write would, and visits the paths that it reads from that text. Each lasts until the next.
func (v *Previewer) Compare(net *Net, input, written func(*Path)) error {
	s := v.splicer
	edit := s.editor.nets[net.offset]
	if edit == nil {
		edit = &netEdit{net: net}
	}
	v.text.Reset()
	s.done, s.onInput = net.offset, input
	if err := s.rewrite(edit); err != nil {
		return err
	}
	s.write("\nEND")

	p, read := &v.reader, *net
	p.file.text = v.text.Bytes()
	p.onPath = func(path *Path) bool { written(path); return true }
	p.restart(len("-"))
	p.net(&read)
	p.Expect("END")
	if read.Name != net.Name || read.Rule != net.Rule {
		p.Failf(p.Peek(), "it has another name or rule")
	}
	if p.Failed() {
		return fmt.Errorf("%s: internal error: net %s does not read back as it should: %w", s.parser.Where(net.offset), net.Name, p.Err())
	}
	return nil
}
