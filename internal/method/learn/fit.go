package learn

import "uqp-presolve.example/uqp/internal/bound"

const (
	logicalShare = 4
	// A slow semidefinite root cannot keep its first turn short, and waits for one part in rootShare of its work.
	rootShare = 3
	// mostProducts bounds the models that are worth encoding for a trial.
	mostProducts = 200_000
)

// Fit says how the engine races. Learning pays where the difficulty lies in the rows, and there its
// bound says little of how near the end is. Where it lies in the products, the bound decides.
func Fit(p *bound.Problem) bound.Fit {
	m, a := p.Model, p.Structure()
	entries, hasQuadraticRow := 0, false
	for k := range m.Rows {
		entries += len(m.Rows[k].Terms)
		hasQuadraticRow = hasQuadraticRow || !m.Rows[k].Linear()
	}
	fit := bound.Fit{Role: bound.Beside}
	switch products := a.Products(); {
	case a.Logical() || products == 0 && hasQuadraticRow:
		fit.Terms, fit.Lead = bound.Terms{Share: logicalShare, Fade: 2 * bound.Long}, bound.Brief
	case len(m.Rows) > 1 && products <= entries:
		fit.Terms, fit.Lead = bound.Terms{Share: 1, Fade: bound.Long / 2}, bound.Brief
	case products > mostProducts || len(m.Rows) <= 1 && !a.Sparse():
		return bound.Fit{}
	case len(m.Rows) > 0 && !a.Dense():
		fit.Terms = bound.Terms{Delay: bound.Short / 2, Trial: bound.Short, Fade: bound.Short}
		fit.Lead = max(0, p.RootWork()/rootShare-bound.Short/2)
	default:
		fit.Terms = bound.Terms{Delay: bound.Long / 2, Trial: bound.Short, Fade: bound.Short}
	}
	return fit
}
