package flow

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/internal/app/option"
	"golang.org/x/text/encoding/unicode"
)

// base is the first four lines of most flows here.
const base = `defaults:
  lef: t.lef
  def: in.def
  output: ${name}.def
`

// read reads a flow in a new working folder, which the test may have prepared.
func read(t *testing.T, text string) ([]Task, error) {
	t.Helper()
	if _, err := os.Stat("read_test.go"); err == nil {
		t.Chdir(t.TempDir())
	}
	write(t, "flow.yaml", text)
	return Read("flow.yaml", "all.json")
}

func mustRead(t *testing.T, text string) []Task {
	t.Helper()
	tasks, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return tasks
}

func write(t *testing.T, path, text string) {
	t.Helper()
	lo.Must0(os.MkdirAll(filepath.Dir(path), 0o777))
	lo.Must0(os.WriteFile(path, []byte(text), 0o666))
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestJobsOverrideDefaults(t *testing.T) {
	tasks := mustRead(t, `
jobs:
  - name: a
  - lef: [x.lef, y.lef]
    via-layer: null
    Master: BUMP*
    stagger: no
defaults:
  lef: t.lef
  def: in.def
  output: ${name}.def
  via_layer: HB
  stagger: yes
`)
	expect(t, lo.Map(tasks, func(task Task, _ int) string {
		j := task.Settings
		return fmt.Sprintf("%s %v %q %v %v %s", task.Name, j.First.LEF, j.First.Selector.ViaLayers, j.First.Selector.Masters, j.Sites.Stagger, j.Output)
	}), []string{`a [t.lef] ["HB"] [] true a.def`, `job2 [x.lef y.lef] [] [BUMP*] false job2.def`})
}

func TestSweeps(t *testing.T) {
	tasks := mustRead(t, `
defaults:
  lef: t.lef
  pitch: 9
  output: ${name}_${pitch}_${wires}.def
sweep:
  pitch: [2.40, [3, 4]]
jobs:
  - name: ${die}
    def: ${die}.in
    sweep: {die: [cpu, gpu], wires: [keep]}
  - {name: fixed, def: in.def, pitch: 5, wires: unroute}
`)
	expect(t, lo.Map(tasks, func(task Task, _ int) string {
		return fmt.Sprintf("%s: %s %v %s", task.Name, task.Settings.First.DEF, task.Settings.Sites.Pitch, task.Settings.Output)
	}), []string{
		"cpu pitch=2.40 wires=keep: cpu.in [2.4 2.4] cpu_2.40_keep.def",
		"gpu pitch=2.40 wires=keep: gpu.in [2.4 2.4] gpu_2.40_keep.def",
		"cpu pitch=3,4 wires=keep: cpu.in [3 4] cpu_3,4_keep.def",
		"gpu pitch=3,4 wires=keep: gpu.in [3 4] gpu_3,4_keep.def",
		"fixed: in.def [5 5] fixed_5_unroute.def",
	})
	expect(t, tasks[1].Sweep, map[string]string{"pitch": "2.40", "die": "gpu", "wires": "keep"})
}

func TestLengthsAreExact(t *testing.T) {
	for text, want := range map[string]string{
		"6.4": "[6.4 6.4]", "6.4um": "[6.4 6.4]", "6.4 µm": "[6.4 6.4]", "6400nm": "[6.4 6.4]", `"6.4"`: "[6.4 6.4]",
		"2.3,2.04": "[2.3 2.04]", "6, 4": "[6 4]", "[6,4]": "[6 4]", "6,4.0": "[6 4]", "6um,4um": "[6 4]",
		"010":                  "[10 10]", // YAML's octal
		"1.000000000000000001": "[1.000000000000000001 1.000000000000000001]",
	} {
		j := mustRead(t, base+"jobs:\n  - origin: 1,5\n    pitch: "+text)[0].Settings
		expect(t, fmt.Sprint(j.Sites.Pitch, j.Sites.Origin), want+" [1 5]")
	}
}

func TestVariables(t *testing.T) {
	t.Setenv("DEF", "a: [b] ${X} #c")
	t.Setenv("EMPTY", "")
	for text, want := range map[string]string{
		"${DEF}":             "a: [b] ${X} #c", // a value is neither YAML nor expanded again
		"${EMPTY:-x}.def":    "x.def",
		"a${EMPTY:-}":        "a",
		"$HOME-$$-$${DEF}":   "$HOME-$$-${DEF}",
		"${via_layer}${lef}": "HBt.lef",
	} {
		expect(t, mustRead(t, base+"jobs:\n  - via-layer: HB\n    def: "+text)[0].Settings.First.DEF, want)
	}
}

func TestAliasesAndMerges(t *testing.T) {
	tasks := mustRead(t, base+`jobs:
  - &first {name: a, lef: &libs [t.lef, c.lef], wires: keep}
  - lef: [*libs, more.lef]
    <<: *first
    name: b
`)
	expect(t, fmt.Sprintf("%s %v %s", tasks[1].Name, tasks[1].Settings.First.LEF, tasks[1].Settings.Wires), "b [t.lef c.lef more.lef] keep")
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("HOME", "/home/me")
	for _, name := range []string{"b.lef", "a.lef", ".hidden.lef", "c.def"} {
		write(t, "deep/l[1]/"+name, "")
	}
	write(t, "deep/er/flow.yaml", "jobs:\n  - {lef: ['../l[1]/*.lef', /pdk/none*.lef], def: ~/in.def, output: out/o.def}")
	lo.Must0(os.Symlink("deep/er", "link"))
	for _, path := range []string{"deep/er/flow.yaml", "link/flow.yaml"} {
		j := lo.Must(Read(path))[0].Settings
		expect(t, append(lo.FilterMap(j.Files(), func(f option.File, _ int) (string, bool) { return f.Path, !f.Written }), j.Output), []string{"deep/l[1]/a.lef", "deep/l[1]/b.lef", "/pdk/none*.lef", "/home/me/in.def", "deep/er/out/o.def"})
	}
}

func TestEncodings(t *testing.T) {
	const text = "# café\n" + base + "jobs:\n  - pitch: 6.4µm\n"
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return lo.Must(unicode.UTF16(order, mark).NewEncoder().String(text))
	}
	want := mustRead(t, text)[0].Settings
	for name, variant := range map[string]string{
		"mark":           "\ufeff" + text,
		"CRLF":           strings.ReplaceAll(text, "\n", "\r\n"),
		"Latin-1":        strings.NewReplacer("é", "\xe9", "µ", "\xb5").Replace(text),
		"Windows quotes": "# \x93quoted\x94 \x85 on\n" + text,
		"UTF-16LE":       utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":       utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"markers":        "---\n" + text + "...\n---\n",
	} {
		t.Run(name, func(t *testing.T) { expect(t, mustRead(t, variant)[0].Settings, want) })
	}
}

// faults has flows that are refused, with what the message must hold.
var faults = [][2]string{
	{"# nothing\n", "flow.yaml: the file is empty"},
	{"VERSION 5.8 ;", `flow.yaml:1: a flow, with "defaults:" and "jobs:", must be`},
	{base, "the flow has no jobs"},
	{base + "jobs:", "the flow has no jobs"},
	{base + "jobs:\n  cpu: {pitch: 2}", `each after a "- "`},
	{base + "job:\n  - name: a", `flow.yaml:5: unknown key "job"; did you mean "jobs"?`},
	{base + "pitch: 2", `flow.yaml:5: "pitch" belongs under "defaults:"`},
	{base + "jobs:\n  - name: a\n    ptch: 2", `flow.yaml:7: unknown key "ptch"; did you mean "pitch"?`},
	{base + "jobs:\n  - via_layr: a", `did you mean "via_layer"?`},
	{base + "jobs:\n  - out: a", `did you mean "output"?`},
	{base + "jobs:\n  - via_layer: a\n    via-layer: b", `flow.yaml:7: "via-layer" is given twice; the first is in line 6`},
	{base + "jobs:\n  - pitch:2", "flow.yaml:6: a job must be lines of"},
	{base + "jobs:\n  - pitch:", "flow.yaml:6: pitch: the value is empty"},
	{base + "jobs:\n  - pitch: []", "flow.yaml:6: pitch: the list is empty"},
	{base + "jobs:\n  - pitch: {x: 1}", "flow.yaml:6: pitch: expected a value or a list"},
	{base + "jobs:\n  - pitch: 6,4", `flow.yaml:6: pitch: "6,4" may have a decimal comma: write 6.4 for one length, or [6, 4] for two`},
	{base + "jobs:\n  - pitch: 6,4um", "may have a decimal comma"},
	{base + "jobs:\n  - pitch: [2,3, 2,04]", "decimals take a point"},
	{base + "jobs:\n  - keepout: 0,5", "decimals take a point"},
	{base + "jobs:\n  - pitch: 6.4in", "only um, nm or mm"},
	{base + "jobs:\n  - wires: [keep, repair]", `put the key under "sweep:"`},
	{base + "jobs:\n  - wires: mend", `wires: "mend" is not one of`},
	{base + "jobs:\n  - fixed: !clk x", "as a tag"},
	{base + "jobs:\n  - report: '-'", "cannot share standard input or output"},
	{base + "jobs:\n  - def: null", `flow.yaml:6: job "job1": def is missing`},
	{base + "jobs:\n  - {via-layer: a, master: b}", "only one of via-layer"},
	{base + "jobs:\n  - name: a\n  - name: a", `flow.yaml:7: there is already a job named "a", in line 6`},

	{base + "jobs:\n  - def: ${PADSNAP_UNSET}/a", "flow.yaml:6: def: ${PADSNAP_UNSET} is not set"},
	{base + "jobs:\n  - def: ${A/b", "is not closed"},
	{base + "jobs:\n  - name: ${output}", "${name} is not set"},

	{base + "jobs:\n  - sweep: {pitch: 2}", "a sweep takes a list"},
	{base + "jobs:\n  - sweep: {pitch: [2,4, 3,2]}", "these look like decimal commas"},
	{base + "jobs:\n  - {pitch: 1, sweep: {pitch: [2]}}", `"pitch" is both set and swept`},
	{base + "jobs:\n  - name: p${ptch}\n    sweep: {ptch: [2, 3]}", `flow.yaml:7: unknown key "ptch"; did you mean "pitch"?`},

	{base + "jobs:\n  - sweep: {pitch: [2, 3]}", `job1.def is written twice, as the output of job "job1 pitch=2" and the output of job "job1 pitch=3"`},
	{base + "jobs:\n  - report: new/r\n  - moves: ./new/../new/r", "flow.yaml:7: new/r is written twice"},
	{base + "jobs:\n  - {report: new/r, moves: new/r}", "new/r is written twice"},
	{base + "jobs:\n  - name: a\n  - def: a.def", "jobs run in any order"},
	{base + "jobs:\n  - name: a\n  - output: in.def", "jobs run in any order"},
	{base + "jobs:\n  - output: in.def\n  - name: b", "jobs run in any order"},
	{base + "jobs:\n  - output: t.lef", "one would overwrite the other"},
	{base + "jobs:\n  - report: flow.yaml", "is the flow file itself"},
	{base + "jobs:\n  - report: all.json", "is the report of the whole run"},

	{base + "jobs:\n  - command: solve", `flow.yaml:6: command: "solve" is not one of legalize, check, drc`},
	{base + "jobs:\n  - command: drc\n    pitch: 2", "flow.yaml:7: pitch: drc has no such option"},
	{base + "jobs:\n  - since: old.def", "flow.yaml:6: since: legalize has no such option"},

	{base + "jobs:\n  - name: a\n  - name: b\n    pitch: 2\n   wires: keep\n    norm: 2", "flow.yaml:9: not valid YAML"},
	{base + "jobs:\n  - name: a\n     pitch: 2\n  - name: b", "(line 7 has its key in column 6, and line 6 in column 5)"},
	{base + "jobs:\n   - name: a\n    pitch: 2\n    wires: keep", "(line 6 has its key in column 6, and line 7 in column 5)"},
	{"defaults:\n lef: t.lef\n  pitch: 2\njobs: [{}]", "flow.yaml:2: not valid YAML"},
	{base + "jobs:\n  - name: a\npitch: 2\n    wires: keep", "flow.yaml:7: not valid YAML"},
	{"defaults\n  lef: t.lef\n  pitch: 2\njobs: [{}]", `(line 1 lacks the ":"`},
	{base + "jobs:\n  - name: a\n\n# two\n name: b\n", "flow.yaml:9: not valid YAML"},
	{base + "jobs:\n  - name: a\n    pitch 2\n    wires: keep", `flow.yaml:7: not valid YAML: could not find expected ':' (line 7 lacks the ": "`},
	{base + "jobs:\n  - name a\n    pitch: 2", `flow.yaml:6: not valid YAML`},
	{base + "jobs:\n  - name: a\n    fixed: [a, b\n    pitch: 2\n  - name: b", "flow.yaml:7: not valid YAML"},
	{base + "jobs:\n  - name: a\n    def: \"a.def\n    pitch: 2\n  - name: \"b\"", "flow.yaml:7: not valid YAML"},
	{base + "jobs:\n  - fixed: [a,\n      b]\n    pitch: 2\n    master: a: b\n", "flow.yaml:9: not valid YAML"},
	{base + "jobs:\n  - name: a\n    master: *BUMP\n    pitch: 2", "flow.yaml:7: not valid YAML: unknown anchor"},
	{base + "jobs:\n  - name: \xc4\xe5", "flow.yaml:6: name: the value is in an unknown code page"},
	{base + "jobs:\u00a0[{}]\nsweep:", "line 5 has a no-break space"},
	{"```yaml\n" + base, "line 1 is a Markdown fence"},
	{base + "jobs:\n\t- name: a", "line 6 is indented with a tab"},
	{base + "jobs:\n  - lef: [${PDK}/a.lef]", "line 6 has ${...} or [...] within brackets"},
	{base + "jobs:\n  - master: *BUMP", "in quotes"},
	{base + "jobs: [{}]\n---\njobs: [{}]", "flow.yaml:6: a second YAML document"},
	{base + "jobs:\n  - lef: &a [*a, *a]", "does an alias refer to itself?"},
	{base + "jobs:\n  - &a {<<: [*a, *a]}", "does an alias refer to itself?"},
}

func TestFaults(t *testing.T) {
	for _, fault := range faults {
		_, err := read(t, fault[0])
		if err == nil || !strings.Contains(err.Error(), fault[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngot  %v\nwant one line with %s", fault[0], err, fault[1])
		}
	}
}

func TestEachFaultIsReportedOnce(t *testing.T) {
	_, err := read(t, base+"  wires: no\njobs:\n  - ptch: 1\n  - pitch: 0\n")
	expect(t, strings.Split(fmt.Sprint(err), "\n"), []string{
		`flow.yaml:7: unknown key "ptch"; did you mean "pitch"?`,
		`flow.yaml:5: wires: "no" is not one of repair, unroute, keep`,
		`flow.yaml:8: pitch: a pitch must be more than 0`,
	})
}

func TestFilesThatMayBeShared(t *testing.T) {
	mustRead(t, base+"jobs:\n  - {def: own.def, output: own.def}\n  - output: "+os.DevNull+"\n  - output: "+os.DevNull)
}

func TestLinksDoNotHideAClash(t *testing.T) {
	t.Chdir(t.TempDir())
	lo.Must0(os.Symlink("real", "folder"))
	lo.Must0(os.Symlink("folder/a.def", "file"))
	_, err := read(t, base+"jobs:\n  - output: real/a.def\n  - output: file")
	if !strings.Contains(fmt.Sprint(err), "written twice") {
		t.Error(err)
	}
}
