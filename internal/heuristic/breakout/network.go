package breakout

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const termTicks = 15 // in one pass over the objective

// network is a model as choices of one literal each, with costs on single
// literals and on pairs. A variable in no group is a choice between its two literals.
type network struct {
	choices  [][]model.Lit
	choiceOf []int32 // by variable
	unary    []int64 // by literal
	arcs     heuristic.Lists[arc]
	mass     int64 // the sum of the absolute costs of the pairs
}

// arc is one direction of a pair.
type arc struct {
	to     model.Lit
	twin   int32 // the other direction
	cost   int64
	weight int64 // the cost as the search sees it
}

// newNetwork returns nil unless the rows are the groups of the shape, each of
// count 1, and most pairs have a positive cost. It is nil after a cancellation too.
func newNetwork(m *model.Model, s *shape.Shape, work *budget.Budget) *network {
	n := m.Len()
	if len(m.Rows) != len(s.Groups) {
		return nil
	}
	w := &network{choiceOf: make([]int32, n), unary: make([]int64, 2*n), arcs: heuristic.NewLists[arc](2 * n)}
	for _, g := range s.Groups {
		if g.Count != 1 {
			return nil
		}
		w.choices = append(w.choices, g.Lits)
	}
	for v, g := range s.GroupOf {
		if g < 0 {
			g = int32(len(w.choices))
			w.choices = append(w.choices, []model.Lit{model.Var(v).Lit(true), model.Var(v).Lit(false)})
		}
		w.choiceOf[v] = g
	}
	pairs, rewards := 0, 0
	for terms := range heuristic.Batches(m.Objective, termTicks, work) {
		for _, t := range terms {
			if a, b, cost := pairOf(t, s); w.choiceOf[t.I] != w.choiceOf[t.J] {
				w.arcs.Count(int32(a), 1)
				w.arcs.Count(int32(b), 1)
				pairs++
				if cost < 0 {
					rewards++
				}
			}
		}
	}
	if 2*rewards >= pairs {
		return nil
	}
	w.arcs.Allocate()
	for terms := range heuristic.Batches(m.Objective, 2*termTicks, work) {
		for _, t := range terms {
			w.add(t, s)
		}
	}
	if heuristic.Cancelled(work) {
		return nil
	}
	return w
}

// pairOf returns the literals in which to write a product, and its coefficient
// there. A variable in no group takes the literal that makes that positive.
func pairOf(t model.Term, s *shape.Shape) (a, b model.Lit, cost int64) {
	a, b, cost = s.Lit[t.I], s.Lit[t.J], t.Coef
	if a.Positive() != b.Positive() {
		cost = -cost
	}
	switch {
	case cost < 0 && s.GroupOf[t.I] < 0:
		return a.Not(), b, -cost
	case cost < 0 && s.GroupOf[t.J] < 0:
		return a, b.Not(), -cost
	}
	return a, b, cost
}

// add enters a term, up to a constant.
func (w *network) add(t model.Term, s *shape.Shape) {
	addLinear := func(v model.Var, coef int64) {
		if l := s.Lit[v]; l.Positive() {
			w.unary[l] += coef
		} else {
			w.unary[l] -= coef
		}
	}
	if t.I == t.J {
		addLinear(t.I, t.Coef)
		return
	}
	// With a = 1 - x, the product x y is y - a y.
	a, b, cost := pairOf(t, s)
	if !a.Positive() {
		addLinear(t.J, t.Coef)
	}
	if !b.Positive() {
		addLinear(t.I, t.Coef)
	}
	if w.choiceOf[t.I] == w.choiceOf[t.J] {
		return // a and b never hold together
	}
	w.mass += max(cost, -cost)
	forth := w.arcs.Add(int32(a), arc{to: b, cost: cost, weight: cost})
	back := w.arcs.Add(int32(b), arc{to: a, twin: int32(forth), cost: cost, weight: cost})
	w.arcs.Items[forth].twin = int32(back)
}
