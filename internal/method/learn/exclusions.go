package learn

// Where at most one of n cost literals can be false, as in a clique of a stable set problem,
//
//	w (l_1 + ... + l_n) = (n - 1) w + w [all hold].
//
// That is n - 1 cores at once, and needs no totalizer. Propagation finds the pairs
// that cannot both be false, and cliques of those are grown greedily.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/model"
)

const (
	exclusionWork = 30 * budget.Millisecond // for the pairs, and again for the cliques
	pairTicks     = 40
)

func (e *Engine) extractExclusions(work *budget.Budget) {
	partners := e.findPairs(work.Sub(exclusionWork))
	order := make([]int, len(partners))
	for k := range order {
		order[k] = k
	}
	fewestPartners := func(a, b int) int { return cmp.Or(len(partners[a])-len(partners[b]), a-b) }
	slices.SortFunc(order, fewestPartners)
	growing := work.Sub(exclusionWork)
	for _, first := range order {
		for e.softs[first].Weight > 0 && !growing.Exhausted() {
			var clique []model.Lit
			candidates := slices.DeleteFunc(slices.Clone(partners[first]), func(k int) bool { return e.softs[k].Weight == 0 })
			for clique = append(clique, e.softs[first].Lit); len(candidates) > 0; {
				growing.Spend(pairTicks * int64(len(candidates)))
				next := slices.MinFunc(candidates, fewestPartners)
				clique = append(clique, e.softs[next].Lit)
				candidates = slices.DeleteFunc(candidates, func(k int) bool {
					_, adjacent := slices.BinarySearch(partners[next], k)
					return !adjacent
				})
			}
			if len(clique) == 1 {
				break
			}
			price := e.takeWeight(clique)
			e.lower += price * int64(len(clique)-1)
			e.addSoft(soft{Item: core.Item{Lit: e.newConjunction(clique), Weight: price}})
		}
	}
}

// findPairs returns for each cost the places of those that must hold if it does not, in order.
func (e *Engine) findPairs(work *budget.Budget) [][]int {
	s, partners := e.solver, make([][]int, len(e.softs))
	places := make([]int32, 2*s.Len()) // by literal: 1 + its place
	for k, cost := range e.softs {
		places[cost.Lit] = int32(k + 1)
	}
	var implications []model.Lit
	for k := 0; k < len(e.softs) && !work.Exhausted(); k++ {
		implications = s.Probe(e.softs[k].Lit.Not(), implications[:0])
		for _, implied := range implications {
			if other := int(places[implied]) - 1; other >= 0 {
				partners[k], partners[other] = append(partners[k], other), append(partners[other], k)
				work.Spend(budget.Add * pairTicks)
			}
		}
		work.Spend(s.Ticks())
	}
	for k := range partners {
		slices.Sort(partners[k])
		partners[k] = slices.Compact(partners[k])
	}
	return partners
}

// newConjunction returns a new literal that holds where all of a clique do.
func (e *Engine) newConjunction(clique []model.Lit) model.Lit {
	all := e.solver.NewVar().Lit(true)
	lits := []model.Lit{all}
	for _, l := range clique {
		lits = append(lits, l.Not())
	}
	addExactlyOne(e.solver, lits...)
	return all
}
