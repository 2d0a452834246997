package rowcut

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/model"
)

// Two literals conflict if propagating one makes the other false, by the rows or by what has been learned.
// Of literals that all conflict, at most one holds. A clique is grown from each fractional
// literal, by the greatest values first. A literal whose propagation fails is false for good.

// leastExcess is the violation that makes a clique a cut.
const leastExcess = 1e-4

// Cliques offers violated cliques, grown from the variables in turn, from some place on and round
// to it again. It leaves the solver at level 0, where it finds it.
func Cliques(solver *core.Solver, vars []model.Var, first int, x Point, work *budget.Budget, offer func(Row)) {
	denied := map[model.Lit][]model.Lit{} // sorted
	conflicts := func(l model.Lit) []model.Lit {
		list, known := denied[l]
		if !known {
			list = arrays.Map(solver.Probe(l, nil), model.Lit.Not)
			slices.Sort(list)
			work.Spend(solver.Ticks() + budget.Search*int64(len(list)))
			denied[l] = list
		}
		return list
	}
	for k := range 2 * len(vars) {
		seed := vars[(first+k/2)%len(vars)].Lit(k%2 == 0)
		if !x.IsFractional(seed.Var()) || work.Exhausted() {
			continue
		}
		members, total := []model.Lit{seed}, x.Of(seed)
		fitting := slices.Clone(conflicts(seed))
		for len(fitting) > 0 && !work.Exhausted() {
			next := slices.MaxFunc(fitting, func(a, b model.Lit) int { return cmp.Compare(x.Of(a), x.Of(b)) })
			if x.Of(next) < Integral && total < 1+leastExcess {
				break
			}
			members, total = append(members, next), total+x.Of(next)
			others := conflicts(next)
			work.Spend(budget.Search * int64(len(fitting)))
			fitting = slices.DeleteFunc(fitting, func(l model.Lit) bool {
				_, found := slices.BinarySearch(others, l)
				return !found
			})
		}
		if total > 1+leastExcess {
			offer(AtMost(1, members...))
		}
	}
}
