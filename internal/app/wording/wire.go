package wording

func init() {
	register(sentences{
		"pin-on-undefined-macro": "{def}: net {net} has to change, but no LEF defines macro {macro}, on whose component {component} it has pin {pin}; add that LEF to --lef",
	})
}
