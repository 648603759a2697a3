package def

import (
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
)

// A PinAntenna is one antenna statement of a pin. It tells what lies outside the design.
type PinAntenna struct {
	Keyword string  // such as ANTENNAPINGATEAREA
	Value   float64 // as it is written: in square database units, or a ratio
	Layer   string  // empty if it names none
	Oxide   int     // of the ANTENNAMODEL before it, or else 1
}

// pinAntenna reads an option of a pin if it is an antenna statement, and reports whether it was.
// It keeps in oxide the model for those that follow. One that is malformed gets a warning.
func (p *parser) pinAntenna(t lex.Token, list *[]PinAntenna, oxide *int) bool {
	keyword := string(p.Upper(t))
	if !strings.HasPrefix(keyword, "ANTENNA") || !p.inOption() {
		return false
	}
	word := string(p.Upper(p.Next()))
	var err error
	if keyword == "ANTENNAMODEL" {
		*oxide, err = strconv.Atoi(strings.TrimPrefix(word, "OXIDE"))
	} else {
		a := PinAntenna{Keyword: keyword, Oxide: *oxide}
		a.Value, err = strconv.ParseFloat(word, 64)
		if p.Accept("LAYER") {
			a.Layer = p.name("a layer name")
		}
		if err == nil && a.Value >= 0 && a.Value < 1e30 {
			*list = append(*list, a)
		}
	}
	if err != nil {
		p.warnUnknown(t)
	}
	p.skipWords()
	return true
}
