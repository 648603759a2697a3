package wording

func init() {
	register(sentences{
		"split-no-cut-layer": "--via-layer {layer}: the LEF has no such cut layer",
		"split-undefined":    "{file}: no LEF defines {what}, so split cannot tell which die that belongs to; add the LEF to --lef",
		"split-supply-apart": "{nets}: on both dies, but with no bond, so each die needs its own supply",
		"split-pin-guessed":  "{pins}: no shape tells the die, so the lower die gets it",
		"split-rule-dropped": "{die}.lef leaves out {rules}, which reach into the other die",

		"stack-no-verilog":     "the Design names no verilog_file, so bumps pair by the names of their nets",
		"stack-verilog-unused": "{cause}; no bump has a net, so it is not needed",

		"fill-too-many-sites": "--fill: the bond has more than the limit of {limit} sites; fill a part of it with --region",
	})
}
