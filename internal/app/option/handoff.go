package option

// Handoff holds the options that prepare a bond for the foundry.
type Handoff struct {
	Fill  bool
	Stack string // a 3DBlox assembly, which replaces the dies of the other options
}
