package split

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sort"
	"strconv"

	"github.com/samber/lo"

	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/sys/parallel"
)

// netsPerPart is enough work to be worth handing to another core.
const netsPerPart = 1024

// writeNets writes a section of nets, a few parts at a time.
func (w *defWriter) writeNets(ctx context.Context, to io.Writer, s def.Statement) error {
	p, all := w.plan, w.file.Nets
	if s.Keyword == "SPECIALNETS" {
		all = w.file.SpecialNets
	}
	from := func(offset int) int {
		return sort.Search(len(all), func(i int) bool { return all[i].Offset() >= offset })
	}
	nets := all[from(s.Start):from(s.End)]
	var own []int
	for i := range nets {
		if p.netDies[p.index.NetOf(&nets[i])].has(w.self) {
			own = append(own, i)
		}
	}
	w.out.Raw(s.Keyword, " ", strconv.Itoa(len(own)), " ;")
	if err := w.flush(to); err != nil {
		return err
	}
	first := w.reader.FirstEntry(s)
	writers := lo.Times(p.threads, func(int) *defWriter { return w.newDEFWriter() })
	for batch := range slices.Chunk(own, netsPerPart*len(writers)) {
		parts := slices.Collect(slices.Chunk(batch, netsPerPart))
		err := parallel.Try(ctx, p.threads, len(parts), func(k, _ int) error {
			for _, i := range parts[k] {
				writers[k].net(nets, i, first)
			}
			return writers[k].err
		})
		for k := range parts {
			err = cmp.Or(err, writers[k].flush(to))
		}
		if err != nil {
			return err
		}
	}
	end := first
	if len(nets) > 0 {
		_, end = w.reader.Entry(nets[len(nets)-1].Offset())
	}
	w.out.Raw(w.reader.Text(end, s.End))
	return nil
}

// gapBefore returns where the white space and the comment lines before an entry start.
func (w *defWriter) gapBefore(offset, least int) int {
	text, _ := w.file.Source()
	for {
		for offset > least && text[offset-1] <= ' ' {
			offset--
		}
		line := offset
		for line > least && text[line-1] != '\n' && text[line-1] != '\r' && offset-line < longestComment {
			line--
		}
		for line < offset && text[line] <= ' ' {
			line++
		}
		if line == offset || text[line] != '#' {
			return offset
		}
		offset = line
	}
}

// longestComment keeps a DEF on one line from being searched again and again.
const longestComment = 1024

// net writes the die's share of one of the nets of a section, whose head ends at first.
func (w *defWriter) net(nets []def.Net, i, first int) {
	entry := &nets[i]
	net := w.plan.index.NetOf(entry)
	w.offset = entry.Offset()
	start := w.gapBefore(entry.Offset(), first)
	if isWhole := w.plan.netDies[net] != both && w.mirror.isNone() && !w.Flipped; isWhole && i+1 < len(nets) {
		w.out.Raw(w.reader.Text(start, w.gapBefore(nets[i+1].Offset(), first)))
		return
	}
	words, _ := w.reader.Entry(start)
	n := netWriter{defWriter: w, words: words, special: entry.Special}
	n.copy(2)
	n.connections()
	if c := w.plan.crossing[net]; c != nil {
		n.addConnections(c, entry)
	}
	for n.next < len(words) && w.err == nil {
		n.option()
	}
}

// A netWriter goes through the words of one net.
type netWriter struct {
	*defWriter
	words   deftext.Words
	next    int
	special bool
	path    pathState
}

func (n *netWriter) peek(ahead int) deftext.Word { return n.words.At(n.next + ahead) }

// take returns the next few words, and goes past them.
func (n *netWriter) take(count int) deftext.Words {
	words := n.words[n.next:min(n.next+count, len(n.words))]
	n.next += len(words)
	return words
}

func (n *netWriter) copy(count int) { n.out.Copy(n.take(count)...) }

// takeBrackets returns the words up to and including the next ")".
func (n *netWriter) takeBrackets() deftext.Words {
	count := 1
	for n.next+count < len(n.words) && n.peek(count-1).Text != ")" {
		count++
	}
	return n.take(count)
}

// takeOption returns the words up to the next "+" or the end.
func (n *netWriter) takeOption() deftext.Words {
	count := 1
	for n.next+count < len(n.words)-1 && n.peek(count).Text != "+" {
		count++
	}
	return n.take(count)
}

func (n *netWriter) connections() {
	for n.peek(0).Text == "(" {
		if words := n.takeBrackets(); n.diesOfConnection(words.At(1), words.At(2)).has(n.self) {
			n.out.Copy(words...)
		}
	}
}

// addConnections joins the bumps that stand for an entry's bonds. The pin goes with the first.
func (n *netWriter) addConnections(c *crossing, entry *def.Net) {
	const perLine = 8
	if c.bonds[0].entry == entry {
		n.out.Add("( PIN", c.pin, ")")
	}
	for i := range c.bonds {
		if c.bonds[i].entry != entry {
			continue
		}
		if i%perLine == perLine-1 {
			n.out.Raw(n.lineEnd, "     ")
		}
		n.out.Add("(", c.bonds[i].bump, padPin, ")")
	}
}

func isStatus(word deftext.Word) bool {
	return word.Is("ROUTED") || word.Is("FIXED") || word.Is("COVER") || word.Is("NOSHIELD") || word.Is("SHIELD")
}

func (n *netWriter) option() {
	switch first, keyword := n.peek(0), n.peek(1); {
	case first.Text == "(":
		n.connections()
	case isStatus(first): // in a subnet
		n.wiring(1)
	case first.Text != "+":
		n.copy(1)
	case isStatus(keyword):
		n.wiring(2)
	case keyword.Is("SHAPE") || keyword.Is("MASK") || keyword.Is("RECT") || keyword.Is("POLYGON") || keyword.Is("VIA"):
		n.statement()
	case keyword.Is("SUBNET"):
		n.copy(3)
	case keyword.Is("VPIN"):
		n.virtualPin()
	case (keyword.Is("WIDTH") || keyword.Is("SPACING")) && n.isForeign(n.peek(2).Name()):
		n.takeOption()
	default:
		n.out.Copy(n.takeOption()...)
	}
}

// virtualPin writes "+ VPIN name [LAYER layer] point point [PLACED point orient]".
func (n *netWriter) virtualPin() {
	words := n.takeOption()
	if words.At(3).Is("LAYER") && n.isForeign(words.At(4).Name()) {
		n.failf("virtual pin %s belongs to one die, and its subnets to both; remove it", words.At(2).Text)
	}
	at := slices.IndexFunc(words, func(word deftext.Word) bool { return word.Is("PLACED") || word.Is("FIXED") || word.Is("COVER") })
	if at < 0 {
		n.out.Copy(words...)
		return
	}
	last := &words[len(words)-1]
	orient, _ := parseOrient(last.Text)
	last.Text = n.mirror.orient(orient).String()
	n.out.Copy(words[:at]...)
	n.mirrored(words[at:])
}
