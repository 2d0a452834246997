package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/proof"
)

// redundantRule drops a row that no point violates:
//
//	lower side <= sum of its negative coefficients, and
//	upper side >= sum of its positive coefficients.
//
// That frees its variables for the rules that flip them. It keeps every
// feasible point.
func redundantRule(p *part, work *budget.Budget) []*claim {
	var claims []*claim
	for at, i := range p.rows {
		r := &p.shared.rows[i]
		work.Spend(redundantRowTicks)
		if r.Exact == nil && r.Lower <= r.least && r.most <= r.Upper {
			claims = append(claims, &claim{Step: proof.Step{By: proof.ByRow, KeepsAll: true, Redundant: true, Row: at + 1}})
		}
	}
	return claims
}
