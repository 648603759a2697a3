package lef

import "strings"

// Parasitics are the electrical values of a layer. One that the file does not give is zero.
type Parasitics struct {
	Resistance      float64 // in ohms: per square on a routing layer, per cut on a cut layer
	Capacitance     float64 // in picofarads per square micron
	EdgeCapacitance float64 // in picofarads per micron, of each of a wire's two edges
	CapMultiplier   float64 // for the nearness of other wires
}

// Density holds the limits on how much of a layer is filled. One that the file does not give is zero.
type Density struct {
	Minimum, Maximum  float64 // in percent
	Window            Point   // in which they are measured
	Step              Length  // by which the window moves
	FillActiveSpacing Length  // between fill and other metal
}

// isProcessData reports whether a statement of a layer is known to be no rule on the geometry of wiring.
// Density, fill and slots are settled after routing, and over the whole chip.
func isProcessData(keyword string) bool {
	switch keyword {
	case "RESISTANCE", "CAPACITANCE", "EDGECAPACITANCE", "CAPMULTIPLIER", "THICKNESS", "HEIGHT", "SHRINKAGE",
		"CURRENTDEN", "FILLACTIVESPACING", "FILLTOFILLSPACING", "SPLITWIREWIDTH", "DIAGPITCH", "PREFERENCLOSURE":
		return true
	}
	return strings.HasPrefix(keyword, "ANTENNA") || strings.Contains(keyword, "DENSITY") || strings.Contains(keyword, "SLOT")
}

// processData reads a statement that is no rule on the geometry of wiring. One with a fault is dropped.
func (p *parser) processData(l *Layer, words []word) {
	r := &ruleReader{rest: words}
	parasitics, density, thickness := l.Parasitics, l.Density, l.Thickness
	keyword := strings.ToUpper(r.next())
	switch keyword {
	case "RESISTANCE":
		r.accept("RPERSQ")
		parasitics.Resistance = r.atLeastWidth()
	case "CAPACITANCE":
		r.accept("CPERSQDIST")
		parasitics.Capacitance = r.atLeastWidth()
	case "EDGECAPACITANCE":
		parasitics.EdgeCapacitance = r.number()
	case "CAPMULTIPLIER":
		parasitics.CapMultiplier = r.number()
	case "THICKNESS":
		thickness = r.size()
	case "MINIMUMDENSITY":
		density.Minimum = r.number()
	case "MAXIMUMDENSITY":
		density.Maximum = r.number()
	case "DENSITYCHECKWINDOW":
		density.Window = Point{r.size(), r.size()}
	case "DENSITYCHECKSTEP":
		density.Step = r.size()
	case "FILLACTIVESPACING":
		density.FillActiveSpacing = r.size()
	}
	if r.stopped() {
		p.warn("%s of layer %s is not a plain number, and so is skipped", keyword, l.Name)
		return
	}
	l.Parasitics, l.Density, l.Thickness = parasitics, density, thickness
}

// lastNumber reads the rest of a statement that has one value, which is no length.
func (p *parser) lastNumber() float64 {
	p.skip()
	r := &ruleReader{rest: p.statement()[1:]}
	value := r.number()
	if r.stopped() {
		p.warn("%s is not a plain number, and so is skipped", p.Raw(p.start))
	}
	return value
}

// atLeastWidth reads a value that may be a table by width, of which it takes the narrowest wire's.
func (r *ruleReader) atLeastWidth() float64 {
	if r.accept("PWL") {
		return r.points().At(0)
	}
	return r.firstNumber()
}
