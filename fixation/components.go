package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// componentsRule fixes a variable whose field h_u outweighs all others in its
// component, which has no rows:
//
//	|h_u| >= sum of the other |h_k|  gives s_u = -sign h_u.
//
// Flipping a whole component changes nothing but its fields, so where s_u is
// wrong that flip loses nothing. A strict inequality keeps every optimum. With
// no fields at all this breaks the symmetry of Max-Cut, at the heaviest vertex,
// which gives roof duality the most to work with.
func componentsRule(p *part, work *budget.Budget) []*claim {
	if len(p.rows) > 0 {
		return nil
	}
	work.Spend(times(len(p.vars), fieldTicks))
	var total int64
	best, top := 0, &p.shared.vertices[p.vars[0]]
	for at, v := range p.vars {
		x := &p.shared.vertices[v]
		total += abs(x.field)
		if abs(x.field) > abs(top.field) || abs(x.field) == abs(top.field) && x.mass > top.mass {
			best, top = at, x
		}
	}
	own := abs(top.field)
	if !p.shared.allows(2*own - total) {
		return nil
	}
	return []*claim{{Step: proof.Step{
		By: proof.ByField, KeepsAll: 2*own > total, Ties: fixings(model.Var(best).Lit(top.field < 0)), Numbers: []int64{own, total - own},
	}}}
}
