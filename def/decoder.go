package def

import (
	"iter"
	"math"
	"strings"
)

// A Decoder reads the connections and paths of nets from the text of their file, which has been
// checked already, so nothing can fail. Each goroutine needs its own.
type Decoder struct{ paths, connections parser }

// NewDecoder returns a decoder for the nets of f.
func (f *File) NewDecoder() *Decoder {
	p := f.parserAt(0)
	p.onPath = ignorePath
	return &Decoder{p, p}
}

// EachPath is Paths for a caller that must not allocate.
func (d *Decoder) EachPath(net *Net, yield func(*Path) bool) {
	if net.Wiring != nil {
		d.paths.onPath = yield
		d.paths.reread(*net)
	}
}

// Paths yields the paths of a net in the order of the file, those of its subnets included.
// Each path and its Elements last until the next; loops over Paths of one decoder must not nest.
func (d *Decoder) Paths(net *Net) iter.Seq[*Path] {
	return func(yield func(*Path) bool) { d.EachPath(net, yield) }
}

// A PathRef is where a path stands in its net, so that it can be decoded alone.
type PathRef struct {
	offset uint32 // from the start of the net
	packed uint32 // from the top: the ID of its first element, 3 bits of status, and 1 for a statement
}

const refIDShift = 4

// Ref returns the place of a path of net. It fails for one that leans on the text before it.
func (p *Path) Ref(net *Net) (ref PathRef, ok bool) {
	offset := int64(p.source.body - net.offset)
	if len(p.Elements) == 0 || p.source.leansBack || p.source.inSubnet || offset > math.MaxUint32 || p.Elements[0].ID > math.MaxUint32>>refIDShift {
		return ref, false
	}
	ref = PathRef{uint32(offset), uint32(p.Elements[0].ID)<<refIDShift | uint32(p.Status)<<1}
	if p.source.statement {
		ref.packed |= 1
	}
	return ref, true
}

// Path decodes one path of a net. It lasts until the next call of Path or Paths.
func (d *Decoder) Path(net *Net, ref PathRef) *Path {
	p, source := &d.paths, pathSource{body: net.offset + int(ref.offset)}
	p.restart(source.body)
	p.beginNet(net)
	p.onPath, p.path.Status, p.nextID = ignorePath, Status(ref.packed>>1&7), ElementID(ref.packed>>refIDShift)
	if ref.packed&1 != 0 {
		p.statement(source)
	} else {
		p.route(&source)
	}
	return &p.path
}

func ignorePath(*Path) bool { return true }

// Connections yields the pins that a net and its subnets join. Virtual pins are left out.
func (d *Decoder) Connections(net *Net) iter.Seq[Connection] {
	return func(yield func(Connection) bool) {
		p := &d.connections
		p.onConnection = func(c Connection) bool {
			if isPinKeyword(c.Component) && !p.file.oddComponents[c.Component] {
				c.Component = strings.ToUpper(c.Component)
			}
			return c.Component == "VPIN" || yield(c)
		}
		if net.lateConnections {
			p.reread(*net)
			return
		}
		p.restart(net.offset + 1)
		p.name("")
		p.connections()
	}
}

func isPinKeyword(word string) bool {
	return len(word) <= len("VPIN") && (strings.EqualFold(word, "PIN") || strings.EqualFold(word, "VPIN"))
}

func (p *parser) reread(net Net) {
	p.restart(net.offset + 1)
	p.net(&net)
}
