package convexify

import (
	"uqp-presolve.example/uqp/internal/numeric/ipm"
	"uqp-presolve.example/uqp/model"
)

// minMaxEigen finds the shifts u that give the flattest convex function:
//
//	minimize t subject to 0 ⪯ Q + Diag(u) ⪯ t I,
//
// with one block for each of the two sides. It is scheme 3 of Galli and
// Letchford (2013).
func minMaxEigen(f model.Expression, support []int32) *ipm.Problem {
	p := &ipm.Problem{
		Blocks: []ipm.Block{{Order: len(support)}, {Order: len(support)}},
		Cost:   append(products(0, 1, f, support), products(1, -1, f, support)...),
	}
	trace := ipm.Constraint{Side: 1}
	for i := range support {
		p.Constraints = append(p.Constraints, ipm.Constraint{Entries: []ipm.Entry{diagonal(0, i, 1), diagonal(1, i, -1)}})
		trace.Entries = append(trace.Entries, diagonal(1, i, 1))
	}
	p.Constraints = append(p.Constraints, trace)
	return p
}
