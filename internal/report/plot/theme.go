package plot

// darkColours are those that the dark theme does not get by making them lighter.
var darkColours = map[colour]colour{
	paper: 0x14191fff, dieColour: 0x1b222aff, ink: 0xe4e9eeff, faintInk: 0x9aa7b4ff, ruleColour: 0x3e4a57ff,
	siteColour: 0x566372ff, beforeColour: 0xaab5c0ff, fixedColour: 0xcfd8e1ff, keptColour: 0x748190ff,
	blockedColour: 0xc9b99a30, blockedEdge: 0x7d7054ff, mateBlocked: 0x8fcfc62a, markerColour: 0xff5c5cff,
}

// onDark returns what stands for a colour on a dark ground.
func onDark(c colour) colour {
	if dark, chosen := darkColours[c]; chosen {
		return dark
	}
	const leastBrightness = 120 // of 255
	rgb := c.nrgba()
	brightness := (3*float64(rgb.R) + 6*float64(rgb.G) + float64(rgb.B)) / 10
	if c == 0 || brightness >= leastBrightness {
		return c
	}
	return mix(c, paper.withAlpha(rgb.A), (leastBrightness-brightness)/(255-brightness))
}

// A tint is a colour in the light theme and in the dark one.
type tint [2]colour

func (c colour) tint() tint { return tint{c, onDark(c)} }

// A darkCanvas draws in the dark theme.
type darkCanvas struct{ canvas }

func (c darkCanvas) use(s style) {
	s.fill, s.stroke = onDark(s.fill), onDark(s.stroke)
	c.canvas.use(s)
}

func (c darkCanvas) text(at xy, text string, f face) {
	f.colour = onDark(f.colour)
	c.canvas.text(at, text, f)
}
