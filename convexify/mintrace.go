package convexify

import (
	"uqp-presolve.example/uqp/internal/numeric/ipm"
	"uqp-presolve.example/uqp/model"
)

// minTrace finds the shifts u of least sum for which Q + Diag(u) is positive
// semidefinite. That loses the least at the centre of the cube. It is the dual of
//
//	minimize Q•X subject to X_ii = 1,
//
// and scheme 2 of Galli and Letchford (2013).
func minTrace(f model.Expression, support []int32) *ipm.Problem {
	p := &ipm.Problem{Blocks: []ipm.Block{{Order: len(support)}}, Cost: products(0, 1, f, support)}
	for i := range support {
		p.Constraints = append(p.Constraints, ipm.Constraint{Entries: []ipm.Entry{diagonal(0, i, 1)}, Side: 1})
	}
	return p
}
