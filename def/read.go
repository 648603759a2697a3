package def

import (
	"bytes"
	"fmt"
	"runtime"
	"strconv"
	"strings"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/internal/text/lex"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// ReadFile reads a DEF, which may be gzipped or in UTF-16, on all available cores.
// The path "-" is standard input. An error about its content reads "file:line:column: cause".
func ReadFile(path string) (*File, error) { return ReadFileOn(path, 0) }

// ReadFileOn is ReadFile on a number of threads. Zero stands for all cores.
func ReadFileOn(path string, threads int) (*File, error) {
	threads = orAllCores(threads)
	source, err := textfile.ReadOn(path, threads)
	if err != nil {
		return nil, err
	}
	return parse(path, source, defaultChunkSize, threads)
}

// Parse is ReadFile for the bytes of a file. The result shares them: they must never change afterwards.
func Parse(path string, data []byte) (*File, error) {
	source, err := textfile.Decode(path, data)
	if err != nil {
		return nil, err
	}
	return parse(path, source, defaultChunkSize, orAllCores(0))
}

func orAllCores(threads int) int {
	if threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

func parse(path string, source textfile.File, chunkSize, threads int) (*File, error) {
	f := &File{
		Path: path, Gzipped: source.Gzipped, text: source.Text, encoding: source.Encoding,
		Styles: map[int][]geom.Point{},
		layers: map[string]LayerID{}, vias: map[string]ViaID{}, macros: map[string]MacroID{},
		usualLayers: new(usualNames[LayerID]), usualVias: new(usualNames[ViaID]),
		warned: map[string]bool{}, mentioned: map[mention]bool{}, oddComponents: map[string]bool{},
	}
	if err := f.read(chunkSize, threads); err != nil {
		return nil, err
	}
	for i := range f.Components {
		if name := f.Components[i].Name; isPinKeyword(name) {
			f.oddComponents[name] = true
		}
	}
	return f, nil
}

// read fills f from its text.
func (f *File) read(chunkSize, threads int) error {
	r := reader{parser: parser{file: f}, chunkSize: chunkSize, threads: threads}
	f.statements = nil // a preview starts as a copy of another file
	r.restart(0)
	r.design()
	for _, section := range [...][]Net{f.SpecialNets, f.Nets} {
		for i := range section {
			section[i].index = int32(i)
		}
	}
	return r.Err()
}

// A reader is the one parser that goes through the whole file and fills the File.
type reader struct {
	parser
	chunkSize   int
	threads     int
	staleCounts []string
	firstStale  int // the offset of the first stale count
}

func (r *reader) design() {
	if !r.More() {
		r.Failf(r.Peek(), "the file is empty, or holds only comments")
	}
	for first := true; r.More() && !r.At("END"); first = false {
		t := r.Next()
		if !r.header(t) && !r.section(t) {
			r.foreign(t, first)
		}
		r.file.statements = append(r.file.statements, Statement{strings.ToUpper(r.Raw(t)), t.Start, r.Pos()})
	}
	if !r.Accept("END") {
		r.Unexpected(r.Peek(), "END DESIGN")
	}
	if t := r.Peek(); r.Is(t, "LIBRARY") {
		r.Failf(t, isLEF)
	}
	r.Expect("DESIGN")
	// A crash can leave a hole of zero bytes in a file, which would read as one odd name.
	if i := bytes.IndexByte(r.file.text[:r.Pos()], 0); i >= 0 {
		r.Failf(lex.Token{Start: i}, "the file holds zero bytes here; is it damaged?")
	}
	r.AcceptByte(';')
	if r.More() && r.PeekByte() != 0 {
		r.warn(r.Pos(), "the text after END DESIGN is kept but not read")
	}
	if len(r.staleCounts) > 0 {
		r.warn(r.firstStale, "stale count: %s", strings.Join(r.staleCounts, "; "))
	}
}

const isLEF = "this is a LEF file, not a DEF"

// header reads a statement that stands outside the sections, if t starts one.
func (r *reader) header(t lex.Token) bool {
	switch string(r.Upper(t)) {
	case "VERSION":
		r.file.Version = r.Name("a version")
		r.Expect(";")
	case "DESIGN":
		if r.PeekByte() != ';' {
			r.file.Design = r.Name("a design name")
		}
		r.Expect(";")
	case "UNITS":
		r.units()
	case "DIEAREA":
		r.dieArea()
	case "TRACKS":
		r.tracks()
	case "ROW":
		r.file.Rows++
		r.skipSetting(2)
	case "SITE": // old DEFs have it too, with a point
		if r.Name("a site name"); isLetter(r.PeekByte()) {
			r.Failf(t, isLEF)
		}
		r.SkipStatement()
	case "HISTORY":
		r.SkipText(";")
	case "BEGINEXT":
		r.SkipText("ENDEXT")
	case "&DEFINE", "&DEFINES", "&DEFINEB":
		r.SkipStatement()
	case "&ALIAS":
		r.SkipText("&ENDALIAS")
	case "DIVIDERCHAR":
		r.file.DividerChar = r.characters()
	case "BUSBITCHARS":
		r.file.BusBitChars = r.characters()
	case "NAMESCASESENSITIVE", "TECHNOLOGY", "GCELLGRID", "COMPONENTMASKSHIFT",
		"ARRAY", "FLOORPLAN", "CANPLACE", "CANNOTOCCUPY":
		r.skipSetting(1)
	case ";":
	default:
		return false
	}
	return true
}

// characters reads the rest of a statement that sets some.
func (r *reader) characters() (text string) {
	if r.PeekByte() != ';' {
		text = strings.Trim(r.Raw(r.Next()), `"`)
	}
	r.skipSetting(0)
	return text
}

// skipSetting skips the rest of a statement, but not the next one that matters if the ";" is missing.
// It starts with some names, which may look like keywords.
func (r *reader) skipSetting(names int) {
	for ; names > 0 && r.PeekByte() != ';'; names-- {
		r.Next()
	}
	for ; r.More() && r.PeekByte() != ';' && r.PeekByte() != '+'; r.Next() {
		switch string(r.Upper(r.Peek())) {
		case "DESIGN", "UNITS", "DIEAREA", "ROW", "TRACKS", "VIAS", "COMPONENTS", "PINS", "BLOCKAGES", "SPECIALNETS", "NETS":
			return
		}
	}
	r.SkipStatement()
}

// section reads a section, if t starts one.
func (r *reader) section(t lex.Token) bool {
	f := r.file
	switch name := strings.ToUpper(r.Raw(t)); name {
	case "VIAS":
		readSection(r, name, &f.Vias, (*parser).via)
	case "STYLES":
		var styles []style
		readSection(r, name, &styles, (*parser).style)
		for _, s := range styles {
			f.Styles[s.number] = s.pen
		}
	case "NONDEFAULTRULES":
		readSection(r, name, &f.Rules, (*parser).rule)
	case "COMPONENTS":
		readSection(r, name, &f.Components, (*parser).component)
	case "PINS":
		readSection(r, name, &f.Pins, (*parser).pin)
	case "BLOCKAGES":
		readSection(r, name, &f.Blockages, (*parser).blockage)
	case "FILLS":
		readSection(r, name, &f.Fills, (*parser).fill)
	case "SPECIALNETS":
		readSection(r, name, &f.SpecialNets, func(p *parser) Net { return p.summedNet(true) })
		r.limitArrays(f.SpecialNets)
	case "NETS":
		readSection(r, name, &f.Nets, func(p *parser) Net { return p.summedNet(false) })
		r.limitArrays(f.Nets)
	case "SLOTS":
		readSection(r, name, new([]struct{}), (*parser).slot)
	case "REGIONS", "GROUPS", "SCANCHAINS", "PINPROPERTIES":
		readSection(r, name, new([]struct{}), func(p *parser) struct{} { p.SkipStatement(); return struct{}{} })
	case "PROPERTYDEFINITIONS", "DEFAULTCAP", "IOTIMINGS", "FLOORPLANCONSTRAINTS", "TIMINGDISABLES",
		"PARTITIONS", "CONSTRAINTS", "ASSERTIONS":
		r.skipSection(name)
	default:
		return false
	}
	return true
}

// foreign deals with a statement that DEF does not have: a vendor's own is skipped.
func (r *reader) foreign(t lex.Token, first bool) {
	name := strings.ToUpper(r.Raw(t))
	switch name {
	case "LAYER", "MACRO", "VIA", "VIARULE", "MANUFACTURINGGRID":
		if r.file.Design == "" {
			r.Failf(t, isLEF)
		}
	}
	switch {
	case first:
		r.Failf(t, "this is not a DEF file: it starts with %s, not with VERSION or DESIGN", r.Quote(t))
	case name == "" || !isLetter(name[0]):
		r.Unexpected(t, "a statement or a section")
	}
	r.warnUnknown(t)
	r.SkipStatement()
	ahead := r.Scanner
	if ahead.PeekByte() == '-' || ahead.Accept("END") && ahead.Accept(name) {
		r.skipSection(name)
	}
}

func (r *reader) skipSection(name string) {
	for r.More() && !r.At("END") {
		r.SkipStatement()
	}
	r.endSection(name)
}

func (r *reader) endSection(name string) {
	if !r.Accept("END") || !r.Accept(name) {
		r.Unexpected(r.Peek(), "END "+name)
	}
}

func (r *reader) units() {
	if t := r.Peek(); !r.Accept("DISTANCE") && (r.Is(t, "DATABASE") || r.Is(t, "TIME")) {
		r.Failf(t, isLEF)
	}
	r.Expect("MICRONS")
	r.file.Units = r.within(1, maxUnits, "database units per micron")
	r.Expect(";")
}

func (r *reader) dieArea() {
	t := r.Peek()
	corners := []geom.Point{r.point()}
	for r.More() && r.PeekByte() != ';' {
		corners = append(corners, r.pointAfter(corners[len(corners)-1]))
	}
	r.Expect(";")
	die := geom.Polygon(corners)
	switch len(corners) {
	case 1:
		r.Failf(t, "DIEAREA needs at least two points")
	case 2:
		die.Poly = nil
	}
	r.file.Die = &die
}

func (r *reader) tracks() {
	tracks := Tracks{Vertical: r.Accept("X")}
	if !tracks.Vertical && !r.Accept("Y") {
		r.Unexpected(r.Peek(), "X or Y")
	}
	tracks.Start = r.number()
	r.Expect("DO")
	tracks.Count = r.number()
	r.Expect("STEP")
	tracks.Step = r.number()
	for r.More() && r.PeekByte() != ';' {
		switch {
		case r.At("MASK"):
			tracks.Mask, _ = strconv.Atoi(r.mask()) // any other word is no colour
		case r.Accept("SAMEMASK"):
			tracks.SameMask = true
		case !r.Accept("LAYER"):
			tracks.Layers = append(tracks.Layers, r.layerNamed(r.Name("a layer name")))
		}
	}
	r.Expect(";")
	if tracks.Count == 1 {
		tracks.Step = max(tracks.Step, 1)
	}
	if tracks.Count > 0 && tracks.Step > 0 {
		r.file.Tracks = append(r.file.Tracks, tracks)
	}
}

// limitArrays refuses a small file that stands for more vias than any memory holds.
func (r *reader) limitArrays(nets []Net) {
	var total int64
	for i := range nets {
		if nets[i].Wiring == nil {
			continue
		}
		if total += nets[i].Wiring.arrayVias; total > maxArrayVias {
			r.Failf(lex.Token{Start: nets[i].offset}, "the via arrays up to this net hold more than the limit of %d vias", maxArrayVias)
			return
		}
	}
}

func (r *reader) noteStaleCount(offset int, section string, stated int64, found int) {
	if len(r.staleCounts) == 0 {
		r.firstStale = offset
	}
	r.staleCounts = append(r.staleCounts, fmt.Sprintf("%s says %d but holds %d", section, stated, found))
}
