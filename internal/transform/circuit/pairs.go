package circuit

// Monomials for a linear form. A column for each gives a weak bound, and no cut knows it. So they are taken apart
// into pairs that they share, and each pair a b gets a variable z with the rows
//
//	z = a b,   z a = z,   z b = z.
//
// Those have no price, and bring the products through which the cycle cuts run.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/model"
)

type pair [2]model.Var

// addInPairs adds products of positive literals to the objective.
func (l *Lifted) addInPairs(monomials []gate.Clause) {
	counts, made := map[pair]int{}, map[pair]model.Var{}
	var all [][]model.Var
	for _, monomial := range monomials {
		var factors []model.Var
		for _, lit := range monomial.Lits {
			factors = append(factors, lit.Var())
		}
		for _, p := range pairsOf(factors) {
			counts[p]++
		}
		all = append(all, factors)
	}
	for k, factors := range all {
		for len(factors) > 2 {
			p := slices.MaxFunc(pairsOf(factors), func(a, b pair) int { return counts[a] - counts[b] })
			if _, isMade := made[p]; !isMade {
				made[p] = l.newPair(p)
				counts[p] += len(all) // one that is made comes first
			}
			factors = append(slices.DeleteFunc(factors, func(v model.Var) bool { return v == p[0] || v == p[1] }), made[p])
			slices.Sort(factors)
		}
		l.Model.Objective = append(l.Model.Objective, model.Term{I: factors[0], J: factors[1], Coef: monomials[k].Weight})
	}
}

func pairsOf(sorted []model.Var) (pairs []pair) {
	for at, v := range sorted {
		for _, u := range sorted[:at] {
			pairs = append(pairs, pair{u, v})
		}
	}
	return pairs
}

func (l *Lifted) newPair(p pair) model.Var {
	z := newVar(l.Model)
	l.completions = append(l.completions, completion{z, model.Fixation{p[0].Lit(true), p[1].Lit(true)}})
	for _, factors := range []pair{p, {p[0], z}, {p[1], z}} {
		terms := []model.Term{{I: factors[0], J: factors[1], Coef: 1}, {I: z, J: z, Coef: -1}}
		l.Model.Rows = append(l.Model.Rows, model.Row{Terms: terms})
	}
	return z
}
