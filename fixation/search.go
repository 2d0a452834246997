package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/search"
	"uqp-presolve.example/uqp/proof"
)

const (
	largestSearch  = 3000 // the most variables at which a node is still cheap enough
	searchTermWork = 500  // the least work for each term that makes a start worth while
)

// searchRule fixes each variable that has its incumbent value at every
// optimum better than the incumbent:
//
//	x_i differs from the incumbent  implies  f(x) >= f(incumbent), or x is no optimum.
//
// If the incumbent is optimal it survives, and otherwise every optimum does.
// With "as good as" for "better than", every optimum is kept. The proof is a
// bounded search with propagation and the roof dual; see package search. A search
// that closes without any feasible point proves the model infeasible.
func searchRule(p *part, work *budget.Budget) []*claim {
	// With rows, the tree that may follow has far better bounds than the roof dual.
	if len(p.vars) > largestSearch || len(p.rows) > 0 && p.shared.beforeSearch || work.Left() < searchTermWork*p.size {
		return nil
	}
	m := p.model(work)
	r := search.Run(m, p.incumbent(work), search.Options{KeepAll: p.shared.keepAll, Record: p.shared.logging}, work)
	p.point = r.Point
	step := proof.Step{By: proof.ByTree, KeepsAll: p.shared.keepAll, Tree: r.Tree, Numbers: r.Prices}
	switch {
	case len(r.Backbone) > 0:
		step.Ties = fixings(r.Backbone...)
		step.Incumbent = incumbentLits(r.Point)
	case r.Point == nil && r.Complete:
		step.Infeasible, step.KeepsAll = true, true
		step.Incumbent = incumbentLits(make([]bool, m.Len()))
	default:
		return nil
	}
	return []*claim{{Step: step}}
}
