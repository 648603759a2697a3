package lef

import (
	"strings"

	"github.com/padsnap/padsnap/internal/text/lex"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// ReadFile reads a LEF file, which may be compressed with gzip or written in UTF-16.
// The path "-" is standard input.
func ReadFile(path string) (*Library, error) {
	file, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	return parse(path, file.Text)
}

// Parse is ReadFile for bytes in memory. The name is used in errors and warnings.
func Parse(name string, data []byte) (*Library, error) {
	file, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	return parse(name, file.Text)
}

func parse(name string, text []byte) (*Library, error) {
	p := &parser{Scanner: lex.New(name, text), src: text, lib: new(Library), warned: map[string]bool{}}
	if len(text) == 0 {
		p.fail("the file is empty")
	} else if !p.More() {
		p.warn("the file has no LEF statement")
	}
	for first := true; p.More(); first = false {
		switch keyword := p.keyword(); {
		case keyword == "" || p.definition(keyword) || p.setting(keyword):
		case first:
			p.fail("this is not a LEF file: it starts with %s", p.Quote(p.start))
		default:
			p.lib.DesignRules = append(p.lib.DesignRules, OtherRule{Name: p.skipUnknown(keyword)})
		}
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	p.lib.dropRepeats()
	return p.lib, nil
}

// definition reads a block at the top level, if the keyword starts one.
func (p *parser) definition(keyword string) bool {
	lib := p.lib
	switch keyword {
	case "LAYER":
		lib.Layers = append(lib.Layers, p.layer())
	case "VIA":
		lib.Vias = append(lib.Vias, p.via())
	case "VIARULE":
		lib.ViaRules = append(lib.ViaRules, p.viaRule())
	case "NONDEFAULTRULE":
		lib.Rules = append(lib.Rules, p.nonDefaultRule())
	case "MACRO":
		macro := p.macro()
		macro.BusBitChars, macro.DividerChar = lib.BusBitChars, lib.DividerChar
		lib.Macros = append(lib.Macros, macro)
	case "UNITS":
		p.units()
	case "SITE":
		p.skipBlock(keyword, p.name())
	case "ARRAY":
		p.skipSection(p.name())
	case "SPACING":
		p.sameNetSection()
	case "PROPERTYDEFINITIONS":
		p.propertyDefinitions()
	case "IRDROP", "NOISETABLE", "CORRECTIONTABLE":
		p.skipSection(keyword)
	case "BEGINEXT":
		p.SkipText("ENDEXT")
	case "&ALIAS":
		p.SkipText("&ENDALIAS")
	case "END":
		p.endLibrary()
	case "PIN", "PORT", "OBS", "RECT", "POLYGON", "PATH":
		p.fail("%s is outside any MACRO; is there an END too many before it?", keyword)
	default:
		return false
	}
	return true
}

// setting reads a single statement at the top level, if the keyword starts one.
func (p *parser) setting(keyword string) bool {
	switch keyword {
	case "VERSION":
		p.lib.Version = p.name()
		p.skip()
	case "MANUFACTURINGGRID":
		p.lib.ManufacturingGrid = p.size()
	case "MAXVIASTACK":
		p.lib.MaxViaStack = p.count()
		p.skip()
		p.lib.DesignRules = append(p.lib.DesignRules, p.rule(keyword, "the library", p.statement()))
	case "PROPERTY":
		for name, value := range p.properties() {
			if name = intern(strings.ToUpper(name)); bearsOnWiring(name) {
				p.libraryProperty(name, value)
			}
		}
	case "ANTENNAINPUTGATEAREA":
		p.lib.InputGateArea = p.lastNumber()
	case "ANTENNAINOUTDIFFAREA":
		p.lib.InoutDiffArea = p.lastNumber()
	case "ANTENNAOUTPUTDIFFAREA":
		p.lib.OutputDiffArea = p.lastNumber()
	case "HISTORY":
		p.SkipText(";")
	case "USEMINSPACING":
		if p.upper() == "OBS" { // or PIN; skip would stop at either
			p.lib.WideObstructions = p.Accept("OFF")
		}
		p.skip()
	case "CLEARANCEMEASURE":
		p.lib.MaxXY = p.Accept("MAXXY")
		if !p.lib.MaxXY {
			p.Expect("EUCLIDEAN")
		}
	case "BUSBITCHARS":
		p.lib.BusBitChars = p.characters()
	case "DIVIDERCHAR":
		p.lib.DividerChar = p.characters()
	case "DESIGN", "DIEAREA", "COMPONENTS", "NETS":
		p.fail("this is a DEF file, not a LEF file: it has a %s statement", keyword)
	case "NAMESCASESENSITIVE", "FIXEDMASK", "NOWIREEXTENSIONATPIN",
		"MINFEATURE", "DIELECTRIC", "UNIVERSALNOISEMARGIN",
		"EDGERATETHRESHOLD1", "EDGERATETHRESHOLD2", "EDGERATESCALEFACTOR",
		"INPUTPINANTENNASIZE", "OUTPUTPINANTENNASIZE", "INOUTPINANTENNASIZE",
		"&DEFINE", "&DEFINES", "&DEFINEB":
		p.skip()
	default:
		return false
	}
	return true
}

// characters reads the rest of a statement that names special characters, quoted or not.
func (p *parser) characters() (text string) {
	if p.more() {
		text = p.name()
	}
	p.skip()
	return text
}

func (p *parser) sameNetSection() {
	for keyword := range p.block("section", "SPACING") {
		if keyword == "SAMENET" {
			p.lib.SameNet = append(p.lib.SameNet, SameNetSpacing{p.name(), p.name(), p.size(), p.Accept("STACK")})
		}
		p.skip()
	}
}

func (p *parser) units() {
	for keyword := range p.block("section", "UNITS") {
		switch keyword {
		case "DATABASE":
			p.Expect("MICRONS")
			p.lib.DBUPerMicron = int64(p.count())
		case "DISTANCE":
			p.fail("this is a DEF file, not a LEF file: it has UNITS DISTANCE")
		default:
			p.skip()
		}
	}
}

// endLibrary reads on if another library follows, since they are often joined with cat.
func (p *parser) endLibrary() {
	if !p.Accept("LIBRARY") {
		p.strayEnd()
		return
	}
	if p.AcceptByte(';'); p.More() && !p.atBlock() && !p.atHeader() {
		p.warn("the text after END LIBRARY is ignored")
		p.Seek(len(p.src))
	}
}

func (p *parser) atHeader() bool {
	switch string(p.Upper(p.Peek())) {
	case "VERSION", "NAMESCASESENSITIVE", "BUSBITCHARS", "DIVIDERCHAR", "UNITS", "MANUFACTURINGGRID", "PROPERTYDEFINITIONS":
		return true
	}
	return false
}

func (p *parser) strayEnd() {
	if p.atBlock() {
		return
	}
	name := p.Name("LIBRARY")
	p.failIfCut("LIBRARY", strings.ToUpper(name))
	p.warn("END %.40s closes nothing", name)
}
