package def

import (
	"cmp"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/padsnap/padsnap/geom"
)

// A model edits a net at random, and works out on the flat list, not on the text, what elements it must then have.
type model struct {
	*rand.Rand
	editor *Editor
	net    *Net
}

func (m model) edit() (want []flat) {
	unroute, rarity := m.IntN(5) == 0, 1+m.IntN(6)
	if unroute {
		m.editor.Unroute(m.net)
	}
	for _, e := range flatten(m.editor.file, m.net) {
		left := []flat{e}
		if m.IntN(rarity) == 0 {
			left = m.change(e)
		}
		if !unroute {
			want = append(want, left...)
		} else if e.Kind == ViaElement && m.IntN(2) == 0 {
			m.editor.Unroute(m.net, e.ID)
			for _, via := range left {
				bottom, _ := viaMetals(via.via)
				kept := m.added(Fixed, cmp.Or(via.layer, bottom), via.Element)
				if kept.via = via.via; via.rule == "" && !m.net.Special {
					kept.rule = ""
				}
				want = append(want, kept)
			}
		}
	}
	for range m.IntN(3) {
		want = append(want, m.add())
	}
	return want
}

func (m model) change(e flat) (left []flat) {
	switch {
	case m.IntN(2) == 0:
		m.editor.Remove(m.net, e.ID)
		return nil
	case e.Kind == ViaElement && e.Columns*e.Rows < 100:
		origins := slices.Collect(e.Origins)
		from := origins[m.IntN(len(origins))]
		to := from.Add(pt(1+m.Int64N(9), m.Int64N(2)))
		m.editor.MoveVia(m.net, e.ID, from, to)
		e.Columns, e.Rows = 1, 1
		for _, e.From = range origins {
			if e.From == from {
				e.From = to
			}
			left = append(left, e)
		}
		return left
	case e.Kind == WireElement && e.From.Dist(e.To) > 1:
		e.To, e.ToExtension = e.To.Add(pt(1, 0)), Unset
		m.editor.Trim(m.net, e.ID, e.From, e.To)
	}
	return []flat{e}
}

func (m model) add() flat {
	a, b := pt(m.Int64N(99)-50, m.Int64N(99)), pt(m.Int64N(99), m.Int64N(99)-50)
	item := m.added(Routed, "M7", Element{Kind: Kind(m.IntN(3)), From: a, To: b, FromExtension: Unset, ToExtension: Unset})
	switch box := geom.R(a.X, a.Y, b.X, b.Y); item.Kind {
	case WireElement:
		m.editor.AddWire(m.net, NewWire{"M7", a, b, 40, true})
		if m.net.Special {
			item.width = 40
		} else {
			item.rule = ""
		}
	case ViaElement:
		m.editor.AddVia(m.net, "V78", a)
		item.via = "V78"
	default:
		m.editor.AddRect(m.net, "M7", box)
		item.From, item.To, item.width = box.Min, box.Max, Unset
	}
	return item
}

func (m model) added(status Status, layer string, e Element) flat {
	item := flat{Element: e, status: status, layer: layer, rule: m.net.Rule, width: Unset, style: Unset}
	if m.net.Special {
		item.width = 0
	}
	return item
}

// metal describes elements so that equal metal reads the same.
func metal(list []flat, net *Net) string {
	for i := range list {
		for _, past := range []*int64{&list[i].FromExtension, &list[i].ToExtension} {
			if *past == Unset && net.Special {
				*past = max(list[i].width, 0) / 2
			}
		}
	}
	return lines(list)
}

var comment = regexp.MustCompile(`\s#[^\r\n]*`)

// checkEdits edits f at random and compares what is then read with a model.
func checkEdits(t *testing.T, f *File, seed uint64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	editor := f.NewEditor(func(via string) (string, string) {
		if bottom, top := viaMetals(via); bottom != "" {
			return bottom, top
		}
		return "lower", "upper"
	})
	editor.partSize = 1 + int(seed%500)
	var want []string
	for _, net := range allNets(f) {
		want = append(want, metal(model{random, editor, net}.edit(), net))
	}
	edited := mustParse(t, written(t, editor))
	preview, err := editor.Preview(allNets(f)...)
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range []*File{edited, preview} {
		nets := allNets(result)
		if len(nets) != len(want) {
			t.Fatalf("%d nets became %d in:\n%s", len(want), len(nets), result.text)
		}
		for i, net := range nets {
			old := allNets(f)[i]
			if net.Name != old.Name || net.Use != old.Use || net.Rule != old.Rule {
				t.Fatalf("net %+v became %+v", old, net)
			}
			// A VIA statement names no layer, so the model has none for a via that it does not know.
			got := strings.ReplaceAll(metal(flatten(result, net), net), " lower ", " ")
			if got != want[i] {
				t.Fatalf("net %s: got\n%s\nwant\n%s\nin:\n%.3000s", net.Name, got, want[i], result.text[net.offset:])
			}
		}
	}
	for _, text := range comment.FindAllString(string(f.text), 200) {
		if text = strings.TrimSpace(text); !strings.Contains(string(edited.text), text) && !strings.ContainsAny(text, ";)") {
			t.Fatalf("the comment %q is lost in:\n%s", text, edited.text)
		}
	}
}
