package job

import (
	"fmt"

	"github.com/padsnap/padsnap/internal/handoff/fill"
	"github.com/padsnap/padsnap/internal/report/plot"
)

// plotDummies adds the dummy pads of a die, and the windows in which pads are least and most dense.
func plotDummies(d *plot.Die, made mended) {
	if made.filled == nil {
		return
	}
	for _, face := range made.filled.faces {
		d.Dummies = append(d.Dummies, face.Places...)
		remark := func(which string, w fill.Window) plot.Remark {
			text := fmt.Sprintf("%s pad density, %.4g%%", which, w.Percent)
			return plot.Remark{Kind: "pad density", Text: text, Layer: layerName(made.index.Design, face.Density.Layer), Box: w.Box}
		}
		d.Remarks = append(d.Remarks, remark("least", face.Density.Least), remark("greatest", face.Density.Greatest))
	}
}
