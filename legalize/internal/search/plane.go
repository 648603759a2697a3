package search

import (
	"math"

	"github.com/padsnap/padsnap/geom"
	"github.com/padsnap/padsnap/legalize/internal/model"
	"github.com/padsnap/padsnap/legalize/internal/sites"
)

// A cloud is the prices that a plane has to stay under.
type cloud struct {
	samples [sites.LeafSize]sample
	count   int
}

type sample struct{ x, y, price float64 }

func (c *cloud) add(at geom.Point, price float64) {
	c.samples[c.count] = sample{float64(at.X), float64(at.Y), price}
	c.count++
}

// lowest returns the sample that a plane of the given tilt meets first from
// below, and the plane's height then.
func (c *cloud) lowest(tiltX, tiltY float64) (first int, height float64) {
	height = infinity
	for k, p := range c.samples[:c.count] {
		if h := p.price - model.Dot(tiltX, tiltY, p.x, p.y); h < height {
			first, height = k, h
		}
	}
	return first, height
}

// support returns the plane under the cloud that is highest at its centre, so
// single dear sites do not tilt it. That is a linear program in three unknowns.
// The simplex method solves it, from a triangle high above and far around.
func (c *cloud) support(box geom.Rect, floor float64) bound {
	const pivots = 12
	var centre sample
	top := floor
	for _, p := range c.samples[:c.count] {
		if centre.x, centre.y = centre.x+p.x, centre.y+p.y; p.price > top {
			top = p.price
		}
	}
	flat := bound{floor: floor, height: floor}
	if top == floor {
		return flat
	}
	// A lattice has its centre on the lines between sites, where pivots would stall.
	width, depth := float64(box.Dx()+1), float64(box.Dy()+1)
	centre.x, centre.y = centre.x/float64(c.count)+width/997*float64(min(box.Dx(), 1)), centre.y/float64(c.count)+depth/613*float64(min(box.Dy(), 1))
	sky := top + float64(8*(top-floor))
	t := triangle{{-2 * width, -depth, sky}, {3 * width, -depth, sky}, {width / 2, 3 * depth, sky}}
	b, height := bound{floor: floor}, sky
	for pivot := 0; ; pivot++ {
		var first int
		first, b.height = c.lowest(b.tiltX, b.tiltY)
		if b.height >= height-(top-floor)/(1<<30) || pivot == pivots || !t.pivot(c.samples[first], centre) {
			break
		}
		height, b.tiltX, b.tiltY = t.plane()
	}
	rise := model.Dot(math.Abs(b.tiltX), math.Abs(b.tiltY), width, depth)
	b.height -= (math.Abs(b.height) + rise) / Precision
	if b.height+model.Dot(b.tiltX, b.tiltY, centre.x, centre.y) > floor {
		return b
	}
	return flat
}

type triangle [3]sample

// area returns twice the signed area between three samples.
func area(a, b, c sample) float64 { return model.Dot(b.x-a.x, b.y-a.y, c.y-a.y, a.x-c.x) }

// pivot puts p in the place of the corner without which the centre stays inside.
func (t *triangle) pivot(p, centre sample) bool {
	leaving, least := sites.None, infinity
	for k := range t {
		a, b := t[(k+1)%3], t[(k+2)%3]
		if share := area(a, b, p); share > 0 {
			if ratio := area(a, b, centre) / share; ratio < least {
				leaving, least = k, ratio
			}
		}
	}
	if leaving != sites.None {
		t[leaving] = p
	}
	return leaving != sites.None
}

func (t *triangle) plane() (height, tiltX, tiltY float64) {
	a, b, c := t[0], t[1], t[2]
	whole := area(a, b, c)
	tiltX = model.Dot(b.price-a.price, c.price-a.price, c.y-a.y, a.y-b.y) / whole
	tiltY = model.Dot(b.price-a.price, c.price-a.price, a.x-c.x, b.x-a.x) / whole
	return a.price - model.Dot(tiltX, tiltY, a.x, a.y), tiltX, tiltY
}
