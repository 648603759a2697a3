package split

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/db/design"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/text/decimal"
	"github.com/padsnap/padsnap/internal/text/lex"
	"github.com/padsnap/padsnap/lef"
)

// A Source is a LEF file: its text, and what was read from that.
type Source struct {
	Path    string
	Text    []byte
	Library *lef.Library
}

// A block is the text of one statement at the top level of a LEF.
type block struct {
	keyword, name string
	text          []byte
	from          *lef.Library
}

// words returns the words of a block. The string of a property is one.
func (b *block) words() (words deftext.Words) {
	s := lex.New("", b.text)
	for gap := 0; s.More(); gap = s.Pos() {
		t := s.Next()
		words = append(words, deftext.Word{Gap: s.Raw(lex.Token{Start: gap, End: t.Start}), Text: s.Raw(t)})
	}
	return words
}

// after returns the words after the first that is a keyword, not counting the head of the block.
func (b *block) after(keyword string) deftext.Words {
	words := b.words()
	for i := 2; i < len(words); i++ {
		if words[i].Is(keyword) && (i == 2 || words[i-1].Text == ";") {
			return words[i+1:]
		}
	}
	return nil
}

// A library is the text of all LEFs. Of several definitions of a name, it has the one that the design uses.
type library struct {
	blocks    map[string][]*block // by keyword
	keywords  []string            // in the order in which they come
	siteSizes map[string]geom.Point
	masks     map[string]int64 // by layer
	siteDies  map[string]dies  // of the macros that have it
}

func newLibrary(d *design.Design, sources []Source) (*library, error) {
	l := &library{blocks: map[string][]*block{}, siteSizes: map[string]geom.Point{}, masks: map[string]int64{}, siteDies: map[string]dies{}}
	// The technology comes first, as in lef.Merge.
	sources = slices.Clone(sources)
	slices.SortStableFunc(sources, func(a, b Source) int { return cmp.Compare(len(b.Library.Layers), len(a.Library.Layers)) })
	for _, source := range sources {
		statements, err := lef.Statements(source.Path, source.Text)
		if err != nil {
			return nil, err
		}
		for _, s := range statements {
			l.keywords = append(l.keywords, s.Keyword)
			l.blocks[s.Keyword] = append(l.blocks[s.Keyword], &block{s.Keyword, s.Name, source.Text[s.Start:s.End], source.Library})
		}
	}
	l.keywords = lo.Uniq(l.keywords)
	// A second macro of a name may add only antenna data, and then has no SIZE.
	whole, additions := lo.FilterReject(l.blocks["MACRO"], func(b *block, _ int) bool { return b.after("SIZE") != nil })
	l.blocks["MACRO"] = append(lo.UniqBy(whole, func(b *block) string { return b.name }), additions...)
	for _, keyword := range []string{"LAYER", "VIA", "VIARULE", "NONDEFAULTRULE", "SITE"} {
		l.blocks[keyword] = lo.UniqBy(l.blocks[keyword], func(b *block) string { return b.name })
	}
	for _, site := range l.blocks["SITE"] {
		size := site.after("SIZE")
		x, errX := units(size.At(0), d.DBU)
		y, errY := units(size.At(2), d.DBU)
		if errX == nil && errY == nil {
			l.siteSizes[site.name] = geom.Point{X: x, Y: y}
		}
	}
	for _, layer := range l.blocks["LAYER"] {
		l.masks[layer.name], _ = strconv.ParseInt(layer.after("MASK").At(0).Text, 10, 8)
	}
	return l, nil
}

func units(microns deftext.Word, dbu int64) (int64, error) {
	number, err := decimal.Parse(microns.Text)
	if err != nil {
		return 0, err
	}
	length, _, err := decimal.Scale(dbu).Round(number)
	return length, err
}

// hasSite reports whether a macro of the die has a site, or no macro at all.
func (d *Die) hasSite(name string) bool {
	on := d.plan.library.siteDies[name]
	return on == neither || on.has(d.self)
}

func (d *Die) hasViaRule(name string) bool {
	rule, found := lo.Find(d.plan.index.LEF.ViaRules, func(r *lef.ViaRule) bool { return r.Name == name })
	return found && !slices.ContainsFunc(rule.Layers, func(l lef.ViaRuleLayer) bool { return d.isForeign(l.Layer) })
}
