package model

import (
	"math"
	"sync"
)

const rootSteps = 512

// A root takes p-th roots of numbers from 1 to 2, to about 15 digits and several
// times faster than math.Pow: from a table, and four terms of the binomial series.
type root struct {
	terms [4]float64
	steps [rootSteps + 1]struct{ value, inverse float64 }
}

// roots holds a root for each p in use, since a job may have a million small groups.
var roots sync.Map

func rootOf(p int) *root {
	if p <= 2 {
		return nil
	}
	if known, ok := roots.Load(p); ok {
		return known.(*root)
	}
	r, exponent, term := new(root), 1/float64(p), 1.0
	for k := range r.terms {
		term *= (exponent - float64(k)) / float64(k+1)
		r.terms[k] = term
	}
	for k := range r.steps {
		x := 1 + float64(k)/rootSteps
		r.steps[k].value, r.steps[k].inverse = math.Pow(x, exponent), 1/x
	}
	roots.Store(p, r)
	return r
}

func (r *root) ofOnePlus(x float64) float64 {
	k := int(x * rootSteps)
	step := &r.steps[k]
	t := (x - float64(k)/rootSteps) * step.inverse
	series := Dot(r.terms[0]+float64(r.terms[1]*t), r.terms[2]+float64(r.terms[3]*t), t, t*t*t)
	return step.value + float64(step.value*series)
}
