package job

import (
	"github.com/padsnap/padsnap/def"
	"github.com/padsnap/padsnap/internal/handoff/deftext"
	"github.com/padsnap/padsnap/internal/handoff/fill"
	"github.com/padsnap/padsnap/internal/text/textfile"
)

// filled is a die with its dummies.
type filled struct {
	faces []*fill.Face

	file     *def.File // as it is after mending, with the dummies of the input
	encoding textfile.Encoding
	change   deftext.Change
}
