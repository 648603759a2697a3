package wording

func init() {
	const tooClose = "pads are too close to each other or to what may not be changed, in "
	register(sentences{
		"pin-on-undefined-macro": "{def}: net {net} has to change, but no LEF defines macro {macro}, on whose component {component} it has pin {pin}; add that LEF to --lef",

		"left-by-router":        "{cause}",
		"left-terminal-moved":   "its terminal moved",
		"left-without-geometry": "its terminal moved, and repair needs a DIEAREA and the widths of a LEF",
		"left-stray":            "its repair would change what must not be changed",
		"left-open":             "it is no longer connected",
		"left-breaks-rule":      "it breaks the rule {rule}{with}",
		"left-short":            "it has a short{with}",
		"left-with-net":         " with net {net}",

		"marker-place":            "{rule} on {layer} at ({x}, {y})",
		"pads-too-close":          tooClose + "{count} places, first {first}; raise --pitch or --keepout",
		"pads-too-close-once":     tooClose + "one place: {place}; raise --pitch or --keepout",
		"netless-pad-moved":       "a pad that is on no net of NETS or SPECIALNETS has moved off the metal of {nets}, and is not joined to it again",
		"loose-end-taken-for-pin": "the loose end of the wiring is taken for the pin on a macro that no LEF defines, in {nets}",
		"connection-to-nothing":   "a connection names a component or a pin that does not exist, in {nets}",
	})
}
