package lef

// A Macro is a cell. Its figures are as written: add Origin to bring them
// into the box from (0, 0) to Size.
type Macro struct {
	Name         string
	Class        string // upper case with single spaces, such as "COVER BUMP"
	Origin, Size Point
	Pins         []Pin
	Obstructions []Figure

	// BusBitChars and DividerChar are those of the file that defines the macro.
	// They are empty if it gives none, which stands for "[]" and "/".
	BusBitChars, DividerChar string

	// Unchecked names the statements and properties of the macro and its pins that have no field, and may bear on wiring.
	Unchecked []string
}

// A Pin is a pin of a macro.
type Pin struct {
	Name    string
	Use     string   // upper case; empty if not given
	Figures []Figure // of all its ports

	Direction string // INPUT, OUTPUT, OUTPUT TRISTATE, INOUT or FEEDTHRU; empty if not given
	MustJoin  string // the pin that wiring outside the macro must join it to, if any

	PortStarts       []int // the position in Figures of the first figure of each PORT that has any
	MustJoinAllPorts bool  // wiring outside the macro must join them

	Antennas []PinAntenna
}
