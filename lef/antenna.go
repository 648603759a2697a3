package lef

import (
	"slices"
	"strconv"
	"strings"
)

// An AntennaModel holds the antenna rules of a layer for the gates of one oxide.
// A ratio that the file does not give is zero or nil.
type AntennaModel struct {
	Oxide          int // 1 for OXIDE1, which is the default
	Area, SideArea AntennaRatios

	CumRoutingPlusCut bool    // the cumulative ratios add up metal and cuts together
	GatePlusDiff      float64 // the part of the diffusion area that is added to the gate area
	AreaMinusDiff     float64 // the part of the diffusion area that is taken from the metal area
	AreaDiffReduce    PWL     // multiplies the ratio, by the area of diffusion
}

// AntennaRatios are the limits on the top area of metal, or those on its side area.
type AntennaRatios struct {
	Ratio, CumRatio         float64 // for metal that has no diffusion
	DiffRatio, CumDiffRatio PWL     // by the area of diffusion
	Factor                  float64 // multiplies the area of metal; 1 unless it is given
	DiffUseOnly             bool    // the factor holds only for metal that has diffusion
}

// A PWL is a piecewise linear function: points of an area in square microns and a value.
// A plain number is read as one point.
type PWL [][2]float64

// At returns the value for an area, which is that of the nearest point beyond either end.
// The function must have a point.
func (f PWL) At(area float64) float64 {
	next := slices.IndexFunc(f, func(point [2]float64) bool { return point[0] > area })
	switch next {
	case -1:
		return f[len(f)-1][1]
	case 0:
		return f[0][1]
	}
	from, to := f[next-1], f[next]
	return from[1] + (to[1]-from[1])*(area-from[0])/(to[0]-from[0])
}

// A PinAntenna is one antenna statement of a pin.
type PinAntenna struct {
	// Keyword is ANTENNAGATEAREA, ANTENNADIFFAREA, ANTENNAPARTIALMETALAREA, ANTENNAPARTIALMETALSIDEAREA,
	// ANTENNAPARTIALCUTAREA, ANTENNAMAXAREACAR, ANTENNAMAXSIDEAREACAR or ANTENNAMAXCUTCAR.
	Keyword string
	Value   float64 // in square microns, or a ratio
	Layer   string  // empty if it names none
	Oxide   int     // of the ANTENNAMODEL before it, or else 1; it bears on the gate area and the ratios only
}

// antennaModel returns the model of an oxide, which it adds if need be.
func (l *Layer) antennaModel(oxide int) *AntennaModel {
	for i := range l.Antennas {
		if l.Antennas[i].Oxide == oxide {
			return &l.Antennas[i]
		}
	}
	l.Antennas = append(l.Antennas, AntennaModel{Oxide: oxide, Area: AntennaRatios{Factor: 1}, SideArea: AntennaRatios{Factor: 1}})
	return &l.Antennas[len(l.Antennas)-1]
}

// layerAntenna reads an antenna statement of a layer, and returns the oxide for those that follow.
func (p *parser) layerAntenna(l *Layer, oxide int, words []word) int {
	r := &ruleReader{rest: words}
	keyword := intern(strings.ToUpper(r.next()))
	known := true
	if keyword == "ANTENNAMODEL" {
		oxide = r.oxide()
	} else {
		known = r.antennaRule(l, keyword, oxide)
	}
	if !known || r.stopped() || r.more() {
		l.OtherAntennaRules = append(l.OtherAntennaRules, keyword)
	}
	if r.fault != "" {
		p.warnMalformed(r.at, keyword, "layer "+l.Name, r.fault)
	}
	return oxide
}

// antennaRule reports whether the keyword is known. It keeps only a rule that it has read to the end.
func (r *ruleReader) antennaRule(l *Layer, keyword string, oxide int) bool {
	if strings.HasPrefix(r.peek(), "OXIDE") { // a property may name its own
		oxide = r.oxide()
	}
	kept := l.antennaModel(oxide)
	m := *kept
	ratios := &m.Area
	if strings.Contains(keyword, "SIDEAREA") {
		ratios = &m.SideArea
	}
	switch strings.Replace(keyword, "SIDEAREA", "AREA", 1) {
	case "ANTENNAAREARATIO":
		ratios.Ratio = r.number()
	case "ANTENNACUMAREARATIO":
		ratios.CumRatio = r.number()
	case "ANTENNADIFFAREARATIO":
		ratios.DiffRatio = r.pwl()
	case "ANTENNACUMDIFFAREARATIO":
		ratios.CumDiffRatio = r.pwl()
	case "ANTENNAAREAFACTOR":
		ratios.Factor, ratios.DiffUseOnly = r.number(), r.accept("DIFFUSEONLY")
	case "ANTENNACUMROUTINGPLUSCUT":
		m.CumRoutingPlusCut = true
	case "ANTENNAGATEPLUSDIFF":
		m.GatePlusDiff = r.firstNumber()
	case "ANTENNAAREAMINUSDIFF":
		m.AreaMinusDiff = r.number()
	case "ANTENNAAREADIFFREDUCEPWL":
		m.AreaDiffReduce = r.points()
	default:
		return false
	}
	if !r.stopped() && !r.more() {
		*kept = m
	}
	return true
}

func (r *ruleReader) oxide() int {
	digits, named := strings.CutPrefix(r.peek(), "OXIDE")
	oxide, err := strconv.Atoi(digits)
	if !named || err != nil {
		r.stop("OXIDE and its number")
		return 1
	}
	r.next()
	return oxide
}

func (r *ruleReader) pwl() PWL {
	if r.accept("PWL") {
		return r.points()
	}
	return PWL{{0, r.number()}}
}

func (r *ruleReader) points() PWL {
	points := PWL{{r.number(), r.number()}}
	for r.more() {
		points = append(points, [2]float64{r.number(), r.number()})
	}
	return points
}

// pinAntenna reads an antenna statement of a pin, and returns the oxide for those that follow.
func (p *parser) pinAntenna(pin *Pin, keyword string, oxide int) int {
	p.skip()
	r := &ruleReader{rest: p.statement()[1:]}
	switch keyword {
	case "ANTENNAMODEL":
		oxide = r.oxide()
	case "ANTENNAGATEAREA", "ANTENNADIFFAREA", "ANTENNAPARTIALMETALAREA", "ANTENNAPARTIALMETALSIDEAREA",
		"ANTENNAPARTIALCUTAREA", "ANTENNAMAXAREACAR", "ANTENNAMAXSIDEAREACAR", "ANTENNAMAXCUTCAR":
		value := PinAntenna{Keyword: intern(keyword), Value: r.number(), Oxide: oxide}
		if r.accept("LAYER") {
			value.Layer = r.name()
		}
		if !r.stopped() {
			pin.Antennas = append(pin.Antennas, value)
		}
	}
	if r.fault != "" {
		p.warn("%s of pin %s is malformed, and so is skipped: %s", keyword, pin.Name, r.fault)
	}
	return oxide
}
