package report

// Fill is the dummy pads of one die.
type Fill struct {
	Dummies   int       `json:"dummies"`
	Densities []Density `json:"densities"` // one for each of its bonds
}

// Density is the share of a bond layer that pads cover, in percent, over a window that steps across it.
type Density struct {
	Layer    string        `json:"layer"`
	Window   [2]int64      `json:"window"`
	Step     [2]int64      `json:"step"`
	Least    DensityWindow `json:"least"`
	Greatest DensityWindow `json:"greatest"`
	Minimum  float64       `json:"minimum,omitempty"` // that the LEF allows
	Maximum  float64       `json:"maximum,omitempty"`
}

// A DensityWindow is one place of the window.
type DensityWindow struct {
	Percent float64  `json:"percent"`
	Box     [4]int64 `json:"box"`
}
