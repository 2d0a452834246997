package bnb

// Smaller coefficients that rank the points alike.
//
// Coefficients such as 1 and 1.4285714285714286 fill 57 bits, yet leave a great
// many optima. No bound in float64 comes within one unit of their value, so the
// tree would visit them all. With w a coefficient and q a whole number, write
//
//	q f = w a + g r
//
// where a and r have whole coefficients. If g times the range of r is below w,
// then f ranks points by a, and equals by r. So does m a + r for any m above that
// range (Frank and Tardos 1987), and the tree minimizes that instead.

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

const (
	// Objectives of up to plainMass are within the reach of safe bounds, and a
	// replacement is used only if it is too.
	plainMass = 1 << 38
	// An objective with few terms has few optima, and one with many sizes of
	// coefficient has no such form.
	fewestTerms = 32
	mostSizes   = 1024
	largestQ    = 1 << 14
)

// shrinking leads back from m a + r to f.
type shrinking struct {
	q, w, g, m int64
	least      int64 // r lies between least and least + m - 1
}

// shrink overwrites the objective and returns the way back, or else returns nil.
func shrink(objective []model.Term) *shrinking {
	if len(objective) < fewestTerms || bound.Mass(objective) <= plainMass {
		return nil
	}
	s := &shrinking{m: 1}
	if s.w, s.q = commonMeasure(objective); s.q == 0 {
		return nil
	}
	a, r := slices.Clone(objective), slices.Clone(objective)
	for k, t := range objective {
		a[k].Coef = multiple(t.Coef, s.w, s.q)
		r[k].Coef = s.q*t.Coef - s.w*a[k].Coef // the products may wrap around, but their difference fits
	}
	s.g = model.Granularity(r)
	for k := range r {
		r[k].Coef /= s.g
		s.least, s.m = s.least+min(r[k].Coef, 0), s.m+max(r[k].Coef, -r[k].Coef)
		if s.m-1 > (s.w-1)/s.g {
			return nil
		}
	}
	if float64(s.m)*(bound.Mass(a)+1) > plainMass {
		return nil
	}
	for k := range objective {
		objective[k].Coef = s.m*a[k].Coef + r[k].Coef
	}
	return s
}

// multiple returns the whole number nearest to q coef / w.
func multiple(coef, w, q int64) int64 {
	return int64(math.Round(float64(coef) / float64(w) * float64(q)))
}

// commonMeasure returns the most frequent size w of a coefficient, and the least q
// for which all of them together miss the multiples of w / q by less than one. It
// returns a q of 0 if there is none.
func commonMeasure(objective []model.Term) (w, q int64) {
	count := map[int64]int{}
	for _, t := range objective {
		if count[max(t.Coef, -t.Coef)]++; len(count) > mostSizes {
			return 0, 0
		}
	}
	sizes := slices.SortedFunc(maps.Keys(count), func(a, b int64) int { return cmp.Or(cmp.Compare(count[b], count[a]), cmp.Compare(a, b)) })
	w = sizes[0]
	mass := bound.Mass(objective) / float64(w)
	for q = 1; q <= largestQ && mass*float64(q) <= plainMass; q++ {
		missed := 0.0
		for k := 1; k < len(sizes) && missed < 1; k++ {
			steps := float64(sizes[k]) / float64(w) * float64(q)
			missed += float64(count[sizes[k]]) * math.Abs(steps-math.Round(steps))
		}
		if missed < 1 {
			return w, q
		}
	}
	return 0, 0
}

// restore returns f at a point where m a + r has the given value. It never falls
// as the value rises, so it also turns a bound into a bound.
func (s *shrinking) restore(value int64) int64 {
	rest := ((value-s.least)%s.m+s.m)%s.m + s.least
	sum := big.NewInt((value - rest) / s.m)
	sum.Mul(sum, big.NewInt(s.w)).Add(sum, big.NewInt(s.g*rest))
	return sum.Div(sum, big.NewInt(s.q)).Int64()
}
