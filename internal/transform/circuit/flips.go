package circuit

// The flip conditions of the polynomial. At an optimum no flip gains, so where a literal l holds,
//
//	the cost of the clauses that hold l, plus the slope of the other terms  <=  the cost of the clauses that the flip would complete.
//
// The first are paid just where their new variables are 1. Each of the others gets a variable that is 1 just where
// the rest of its literals hold. A variable that is in a row, a penalty, a parity or a reward has no such condition here.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// mostFlipClauses is the most clauses of a variable that has conditions. Longer ones hardly ever propagate.
const mostFlipClauses = 4

// completion is a new variable that is 1 where some literals all hold.
type completion struct {
	of   model.Var
	lits model.Fixation
}

// addFlips takes the objective before any cost was added, the cost variable of the first clause, and the variables that rows held then.
func (l *Lifted) addFlips(quadratic []model.Term, firstCost model.Var, locked []bool) {
	n := int(firstCost)
	l.lockCosts(locked)
	holders := make([][]int, 2*n)
	for k, clause := range l.circuit.Clauses {
		for _, lit := range clause.Lits {
			holders[lit] = append(holders[lit], k)
		}
	}
	slopes := make([][]model.Term, n) // a term of the variable itself is the constant
	for _, t := range quadratic {
		slopes[t.I] = append(slopes[t.I], model.Term{I: t.J, J: t.J, Coef: t.Coef})
		if t.I != t.J {
			slopes[t.J] = append(slopes[t.J], model.Term{I: t.I, J: t.I, Coef: t.Coef})
		}
	}
	for lit := range model.Lit(2 * n) {
		v, count := lit.Var(), len(holders[lit])+len(holders[lit.Not()])
		if locked[v] || count == 0 || count > mostFlipClauses {
			continue
		}
		var gain []model.Term
		var constant int64
		for _, t := range shape.Times(lit.Sign(), slopes[v]) {
			if t.I == v {
				constant = t.Coef
			} else {
				gain = append(gain, t)
			}
		}
		for _, k := range holders[lit] {
			paid := firstCost + model.Var(k)
			gain = append(gain, model.Term{I: paid, J: paid, Coef: l.circuit.Clauses[k].Weight})
		}
		for _, k := range holders[lit.Not()] {
			clause := l.circuit.Clauses[k]
			completed := l.newCompletion(slices.DeleteFunc(slices.Clone(clause.Lits), func(other model.Lit) bool { return other.Var() == v }))
			gain = append(gain, model.Term{I: completed, J: completed, Coef: -clause.Weight})
		}
		l.requireWhere(lit, gain, -constant)
	}
}

// lockCosts marks the variables of the rewards, the parities and the penalties.
func (l *Lifted) lockCosts(locked []bool) {
	for _, clause := range l.circuit.Clauses {
		for _, lit := range clause.Lits {
			locked[lit.Var()] = locked[lit.Var()] || clause.Weight < 0
		}
	}
	for _, parity := range l.circuit.Parities {
		for _, v := range parity.Vars {
			locked[v] = true
		}
	}
	for k := range l.penalties {
		for _, item := range l.penalties[k].Members() {
			locked[item.Lit.Var()] = true
		}
	}
}

func (l *Lifted) newCompletion(lits []model.Lit) model.Var {
	v := addProduct(l.Model, lits)
	l.completions = append(l.completions, completion{v, lits})
	return v
}

// requireWhere adds the row that some linear terms are at most a limit where a literal holds.
func (l *Lifted) requireWhere(lit model.Lit, terms []model.Term, limit int64) {
	_, most := shape.Range(terms)
	if most <= limit {
		return
	}
	upper := limit
	if lit.Positive() {
		upper = most
	}
	terms = append(terms, model.Term{I: lit.Var(), J: lit.Var(), Coef: lit.Sign() * (most - limit)})
	l.Model.Rows = append(l.Model.Rows, model.Row{Terms: model.Normalize(terms), Lower: model.NoLower, Upper: upper})
}
