package verilog

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/samber/lo"
)

func read(t *testing.T, text string) (*Netlist, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "top.v")
	lo.Must0(os.WriteFile(path, []byte(text), 0o644))
	return Read(path, "top")
}

func TestNetsOfPorts(t *testing.T) {
	const modules = "`timescale 1ns/1ps\n" + `
		module die #(parameter W = (1)) (input wire [1:0] a, b, output c);
		  function f; input [7:0] c; f = c; endfunction
		  always @(*) $display("endmodule");
		endmodule
		module old (p, q); inout [0:1] p; /* module x; */ input q; endmodule
		(* keep *) module top (pad); inout pad; wire [3:0] w; wire x, \y.z ;` + "\n"
	for body, want := range map[string]string{
		"die u (.a(w[3:2]), .b({x, 1'b0}), .c());":                  "map[a[0]:w[2] a[1]:w[3] b[1]:x]",
		"old u (w, \\y.z );":                                        "map[p[0]:w[1] p[1]:w[0] q:y.z]",
		"old u (, x), v ();":                                        "map[q:x]",
		"box #(.n(2)) u (.d(w[1:0]), .e(implicit));":                "map[d[0]:w[0] d[1]:w[1] e:implicit]",
		"assign x = w[0], w[0] = pad; old u (.q(x), .p({2{x}}));":   "map[p[0]:pad p[1]:pad q:pad]",
		"wire [1:0] v = {x, w[2]}; old u (.p(v)); // old u (.q(x))": "map[p[0]:x p[1]:w[2]]",
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			n, err := read(t, strings.ReplaceAll(modules+body+"\nendmodule", "\n", lineEnd))
			if err != nil {
				t.Fatalf("%s: %v", body, err)
			}
			if got := fmt.Sprint(n.NetOf["u"], n.Outside); got != want+" map[pad:true]" {
				t.Errorf("%s: got %s, want %s", body, got, want)
			}
		}
	}
}

func TestFaultsHaveALine(t *testing.T) {
	for text, want := range map[string]string{
		"module other; endmodule":                            "has no module top",
		"module top;\nwire a":                                ":2: the file ends where",
		"`include \"x.v\"":                                   ":1: `include is not supported",
		"module top;\n\nalways a = b;":                       `:3: "always" is not supported`,
		"module top;\nwire [N:0] a;":                         ":2: expected a plain number",
		"module top;\nbox u (a);\nendmodule":                 ":2: u is connected by position",
		"module top;\nbox u ();\nbox u ();\nendmodule":       ":3: there are two instances u",
		"module top;\nbox u (.a(w[2000000000:0]));":          ":2: the connections are past the limit",
		"module top;\nassign a = {9999999{{9999{b}}}};":      ":2: the connections are past the limit",
		"module top;\nassign a = " + strings.Repeat("{", 99): ":2: concatenations are nested",
		"module top; \\":                                     ":1: ",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestOddNamesComeBack(t *testing.T) {
	names := []string{"plain", "wire", "a[0]", "1st", "x/y"}
	die, use := &Module{Name: "module"}, Instance{Module: "module", Name: "u"}
	for _, name := range names {
		die.Ports, use.Connections = append(die.Ports, Port{name, "inout"}), append(use.Connections, Connection{name, name})
	}
	var text strings.Builder
	lo.Must0(Write(&text, []*Module{die, {Name: "top", Wires: names, Instances: []Instance{use}}}))
	n, err := read(t, text.String())
	if err != nil || !lo.EveryBy(names, func(name string) bool { return n.NetOf["u"][name] == name }) {
		t.Errorf("got %v, %v from\n%s", n, err, &text)
	}
}
