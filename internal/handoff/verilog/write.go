package verilog

import (
	"bufio"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// A Module is what Write needs to know of one. Every port and wire is one bit.
type Module struct {
	Name      string
	Ports     []Port
	Wires     []string
	Instances []Instance
}

// A Port has the direction input, output or inout.
type Port struct{ Name, Direction string }

// An Instance is a use of a module.
type Instance struct {
	Module, Name string
	Connections  []Connection
}

// A Connection joins a port of an instance to a net.
type Connection struct{ Port, Net string }

// Write writes modules in their order.
func Write(to io.Writer, modules []*Module) error {
	w := bufio.NewWriter(to)
	for _, m := range modules {
		fmt.Fprintf(w, "module %s (", escaped(m.Name))
		for i, port := range m.Ports {
			fmt.Fprintf(w, "%s\n  %s", comma(i), escaped(port.Name))
		}
		fmt.Fprint(w, "\n);\n")
		for _, port := range m.Ports {
			fmt.Fprintf(w, "  %s %s;\n", port.Direction, escaped(port.Name))
		}
		for _, wire := range m.Wires {
			fmt.Fprintf(w, "  wire %s;\n", escaped(wire))
		}
		for _, instance := range m.Instances {
			fmt.Fprintf(w, "  %s %s (", escaped(instance.Module), escaped(instance.Name))
			for i, c := range instance.Connections {
				fmt.Fprintf(w, "%s\n    .%s(%s)", comma(i), escaped(c.Port), escaped(c.Net))
			}
			fmt.Fprint(w, "\n  );\n")
		}
		fmt.Fprint(w, "endmodule\n\n")
	}
	return w.Flush()
}

func comma(index int) string { return ","[:min(index, 1)] }

var simpleName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_$]*$`)

// reserved has the keywords of Verilog-2005.
var reserved = strings.Fields(`always and assign automatic begin buf bufif0 bufif1 case casex casez cell cmos config deassign default defparam
	design disable edge else end endcase endconfig endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force
	forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout input instance integer join large liblist library
	localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive pull0
	pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared
	showcancelled signed small specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior
	trireg unsigned use uwire vectored wait wand weak0 weak1 while wire wor xnor xor`)

func isReserved(name string) bool {
	_, found := slices.BinarySearch(reserved, name)
	return found
}

func escaped(name string) string {
	if simpleName.MatchString(name) && !isReserved(name) {
		return name
	}
	return `\` + name + " "
}
