package linearize

import (
	"math"

	"uqp-presolve.example/uqp/model"
)

// glover is Glover's linearization (1975), as Billionnet, Elloumi and Plateau give
// it (2008, section 1.1). Half of each product goes to either factor, so the
// products sum to those of x_j g_j(x), with g_j linear. With L <= g_j <= U on the
// feasible points, a column w stands for each:
//
//	w >= L x_j,   w >= g_j(x) - U (1 - x_j).
//
// It keeps every feasible point, and takes one column and two rows for each
// variable. Products in quadratic rows are held as in the classical form.
func (b *builder) glover() error {
	r := b.newRanges(rangeNodes)
	b.gloverWithin(func(entries []model.Entry) float64 { return math.Ceil(r.least(entries)) })
	return nil
}

// gloverWithin takes L and U from least, which is given whole coefficients.
func (b *builder) gloverWithin(least func([]model.Entry) float64) {
	twice := make([][]model.Entry, b.m.Len())
	for _, t := range b.objective {
		if t.I == t.J {
			b.AddCost(int32(t.I), float64(t.Coef))
			continue
		}
		twice[t.I] = append(twice[t.I], entry(t.J, float64(t.Coef)))
		twice[t.J] = append(twice[t.J], entry(t.I, float64(t.Coef)))
	}
	b.addModelRows()
	for j, g := range twice {
		if len(g) == 0 {
			continue
		}
		unit := unitOf(g)
		lower, upper := least(g)/2/unit, -least(scaled(-1, g))/2/unit
		w := b.AddColumn(min(0, lower), max(0, upper), "w", j)
		b.AddCost(w, unit)
		b.addNonnegative("on", affine{entries: []model.Entry{entry(w, 1), entry(int32(j), -lower)}})
		b.addNonnegative("off", affine{append(scaled(-0.5/unit, g), entry(w, 1), entry(int32(j), -upper)), upper})
	}
	b.holdProducts(0)
}
