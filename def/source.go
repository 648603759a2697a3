package def

// A Statement is one statement or one whole section at the top level of a DEF.
type Statement struct {
	Keyword    string // in upper case
	Start, End int    // its range in the text
}

// Offset returns where the entry starts in the text of its file.
func (n *Net) Offset() int { return n.offset }
