package def

import "github.com/padsnap/padsnap/internal/text/textfile"

// A Statement is one statement or one whole section at the top level of a DEF.
type Statement struct {
	Keyword    string // in upper case
	Start, End int    // its range in the text
}

// Offset returns where the entry starts in the text of its file.
func (n *Net) Offset() int { return n.offset }

// ParseOn is Parse on a number of threads. Zero stands for all cores.
func ParseOn(path string, data []byte, threads int) (*File, error) {
	source, err := textfile.Decode(path, data)
	if err != nil {
		return nil, err
	}
	return parse(path, source, defaultChunkSize, orAllCores(threads))
}
