// Package verilog reads and writes the structural Verilog that joins the dies of an assembly.
// Of the top module it reads wires, buses, instances and assignments, and of the others only the ports.
package verilog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/textfile"
)

// These bound what a small file can stand for.
const (
	MaxBits  = 1 << 23 // in all the connections and assignments of a file
	maxDepth = 64      // of concatenations
)

// A Netlist is the nets of a top module. Bits are named as in bus[3], and no name has escapes.
type Netlist struct {
	// NetOf has the net of each connected bit of a port, by instance. Nets that an assignment joins are one.
	NetOf map[string]map[string]string
	// Outside has the nets that reach a port of the top module.
	Outside map[string]bool
}

// A bus is a range of bits, which may run either way.
type bus struct{ first, last int }

// A definition is the ports and the buses of a module.
type definition struct {
	ports []string
	buses map[string]bus
}

// A use is an instance in the top module.
type use struct {
	module, name string
	line         int
	ports        []string   // empty for a connection by position
	bits         [][]string // by connection, from the highest; empty for a constant
}

type reader struct {
	*scanner
	modules map[string]*definition
	uses    []use
	alias   map[string]string
	bits    int
}

// Read reads the nets of one module of a file.
func Read(path, top string) (*Netlist, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	r := &reader{scanner: newScanner(path, string(file.Text)), modules: map[string]*definition{}, alias: map[string]string{}}
	for r.more() {
		r.module(top)
	}
	if r.err == nil && r.modules[top] == nil {
		return nil, fmt.Errorf("%s has no module %s", path, top)
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.link(r.modules[top])
}

func (r *reader) module(top string) {
	r.refuseDirective()
	r.expect("module")
	name, d := r.name("the name of a module"), &definition{buses: map[string]bus{}}
	if r.modules[name] != nil {
		r.failf("module %s is defined twice", name)
	}
	r.modules[name] = d
	if r.accept("#") {
		r.skipBrackets()
	}
	if r.accept("(") && !r.accept(")") {
		d.ports = r.declarations(d, false)
		r.expect(")")
	}
	r.expect(";")
	for r.more() && !r.at("endmodule") {
		switch {
		case r.at("input") || r.at("output") || r.at("inout") || name == top && r.atType():
			r.declarations(d, name == top)
			r.expect(";")
		case name == top:
			r.statement(d)
		case r.at("function") || r.at("task"): // their arguments look like ports
			for end := "end" + r.take().text; r.more() && !r.accept(end); {
				r.take()
			}
		default:
			r.take()
		}
	}
	r.expect("endmodule")
}

func (r *reader) refuseDirective() {
	if strings.HasPrefix(r.next.text, "`") {
		r.failf("%s is not supported; run the file through a preprocessor first", r.next.text)
	}
}

var types = []string{"input", "output", "inout", "wire", "tri", "reg", "logic", "signed", "supply0", "supply1", "wand", "wor", "uwire"}

func (r *reader) atType() bool { return slices.Contains(types, r.next.text) }

// declarations reads a list of names, each with or without a type and a range.
func (r *reader) declarations(d *definition, isTop bool) (names []string) {
	var width *bus
	for more := true; more; more = r.accept(",") {
		for r.atType() && (!r.next.isName || r.next.text == "logic") {
			width = nil
			r.take()
		}
		if r.accept("[") {
			width = new(r.bus())
		}
		r.refuseDirective()
		name := r.name("the name of a port or a wire")
		if names = append(names, name); width != nil {
			d.buses[name] = *width
		}
		if isTop && r.accept("=") {
			r.join(r.bitsOf(name, width), r.expression(d, 0))
		}
	}
	return names
}

// bus reads "first:last]" or "bit]".
func (r *reader) bus() bus {
	first := r.number()
	b := bus{first, first}
	if r.accept(":") {
		b.last = r.number()
	}
	r.expect("]")
	return b
}

// spend reports whether some more bits are within the limit.
func (r *reader) spend(bits int) bool {
	if r.bits += bits; r.bits > MaxBits {
		r.failf("the connections are past the limit of %d bits", MaxBits)
	}
	return r.err == nil
}

func (r *reader) bitsOf(name string, b *bus) (bits []string) {
	if b == nil {
		r.spend(1)
		return []string{name}
	}
	count, step := b.last-b.first+1, 1
	if b.first > b.last {
		count, step = b.first-b.last+1, -1
	}
	if !r.spend(count) {
		return nil
	}
	for i := range count {
		bits = append(bits, name+"["+strconv.Itoa(b.first+i*step)+"]")
	}
	return bits
}

func (d *definition) busOf(name string) *bus {
	if b, isBus := d.buses[name]; isBus {
		return &b
	}
	return nil
}

// expression reads a net, a part of a bus, a constant or a concatenation.
func (r *reader) expression(d *definition, depth int) (bits []string) {
	r.refuseDirective()
	switch {
	case depth > maxDepth:
		r.failf("concatenations are nested past the limit of %d", maxDepth)
	case r.next.isName:
		name := r.take().text
		if r.accept("[") {
			return r.bitsOf(name, new(r.bus()))
		}
		return r.bitsOf(name, d.busOf(name))
	case r.accept("{"):
		if count, err := strconv.ParseInt(r.next.text, 10, 32); err == nil {
			r.take()
			bits = r.expression(d, depth+1)
			if r.expect("}"); !r.spend(int(count) * len(bits)) {
				return nil
			}
			return slices.Repeat(bits, int(count))
		}
		for more := true; more; more = r.accept(",") {
			bits = append(bits, r.expression(d, depth+1)...)
		}
		r.expect("}")
	case r.more() && r.next.text[0] >= '0' && r.next.text[0] <= '9' || strings.HasPrefix(r.next.text, "'"):
		size, _, sized := strings.Cut(r.take().text, "'")
		width, err := strconv.ParseInt(size, 10, 32)
		if !sized || err != nil {
			width = 1
		}
		if r.spend(int(width)) {
			bits = make([]string, width)
		}
	default:
		r.unexpected("a net")
	}
	return bits
}

// statement reads an assignment, or instances of one module.
func (r *reader) statement(d *definition) {
	switch r.refuseDirective(); {
	case r.accept(";"):
		return
	case r.accept("assign"):
		for more := true; more; more = r.accept(",") {
			left := r.expression(d, 0)
			r.expect("=")
			r.join(left, r.expression(d, 0))
		}
	case r.next.isName:
		module := r.take().text
		if r.accept("#") {
			r.skipBrackets()
		}
		for more := true; more; more = r.accept(",") {
			r.instance(d, module)
		}
	default:
		r.failf("%.40q is not supported in the top module, which may have only wires, instances and assignments", r.next.text)
	}
	r.expect(";")
}

func (r *reader) instance(d *definition, module string) {
	u := use{module: module, line: r.next.line, name: r.name("the name of an instance")}
	r.expect("(")
	for more := !r.at(")"); more; more = r.accept(",") {
		var port string
		var bits []string
		if r.accept(".") {
			port = r.name("the name of a port")
			if r.expect("("); !r.at(")") {
				bits = r.expression(d, 0)
			}
			r.expect(")")
		} else if !r.at(",") && !r.at(")") {
			bits = r.expression(d, 0)
		}
		u.ports, u.bits = append(u.ports, port), append(u.bits, bits)
	}
	r.expect(")")
	r.uses = append(r.uses, u)
}

// eachPair pairs two lists of bits from their lowest, as Verilog does, and leaves out constants.
func eachPair(a, b []string, visit func(a, b string)) {
	for i, k := len(a)-1, len(b)-1; min(i, k) >= 0; i, k = i-1, k-1 {
		if a[i] != "" && b[k] != "" {
			visit(a[i], b[k])
		}
	}
}

func (r *reader) join(left, right []string) {
	eachPair(left, right, func(a, b string) {
		if a, b = r.root(a), r.root(b); a != b {
			r.alias[a] = b
		}
	})
}

func (r *reader) root(net string) string {
	for r.alias[net] != "" {
		if next := r.alias[r.alias[net]]; next != "" {
			r.alias[net] = next
		}
		net = r.alias[net]
	}
	return net
}

func (r *reader) link(top *definition) (*Netlist, error) {
	n := &Netlist{NetOf: map[string]map[string]string{}, Outside: map[string]bool{}}
	for _, port := range top.ports {
		for _, bit := range r.bitsOf(port, top.busOf(port)) {
			n.Outside[r.root(bit)] = true
		}
	}
	for _, u := range r.uses {
		if r.next.line = u.line; n.NetOf[u.name] != nil {
			r.failf("there are two instances %s", u.name)
		}
		nets := map[string]string{}
		for i := range u.ports {
			eachPair(r.portBits(&u, i), u.bits[i], func(port, net string) { nets[port] = r.root(net) })
		}
		n.NetOf[u.name] = nets
	}
	return n, r.err
}

// portBits returns the bits of the port of a connection. A bus of a module that is not defined is taken to end at bit 0.
func (r *reader) portBits(u *use, connection int) []string {
	port, module := u.ports[connection], r.modules[u.module]
	switch width := len(u.bits[connection]); {
	case port == "" && (module == nil || connection >= len(module.ports)):
		r.failf("%s is connected by position, but the file gives module %s no port number %d", u.name, u.module, connection+1)
		return nil
	case port == "":
		port = module.ports[connection]
	case module == nil && width > 1:
		return r.bitsOf(port, &bus{width - 1, 0})
	case module == nil:
		return []string{port}
	}
	return r.bitsOf(port, module.busOf(port))
}
