// Package flips turns optimality conditions into knapsack rows.
//
// A move is a set of literals that hold and are all flipped. It gains
//
//	f(x) - f(x flipped) = own + sum over the other variables of a_k x_k,
//
// and where the move keeps feasibility an optimum has a gain of at most 0. For
// a single literal this is proposition 2.1 of Gueye and Michelon (2007). The
// condition applies only when the literals of the move hold, so each of them
// enters the row with the whole amount by which the row can be exceeded.
package flips

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// Neighbour is a product seen from one of its variables.
type Neighbour struct {
	Var  model.Var
	Coef int64
}

// Table is an objective indexed by variable. It is not safe for concurrent use.
type Table struct {
	linear     []int64
	neighbours [][]Neighbour
	terms      []model.Term
}

// New indexes a sum of terms over n variables.
func New(n int, terms []model.Term) *Table {
	t := &Table{linear: make([]int64, n), neighbours: make([][]Neighbour, n)}
	for _, term := range terms {
		if term.I == term.J {
			t.linear[term.I] = term.Coef
			continue
		}
		t.neighbours[term.I] = append(t.neighbours[term.I], Neighbour{term.J, term.Coef})
		t.neighbours[term.J] = append(t.neighbours[term.J], Neighbour{term.I, term.Coef})
	}
	return t
}

// Neighbours returns the products of v.
func (t *Table) Neighbours(v model.Var) []Neighbour { return t.neighbours[v] }

// Condition returns the row that an optimum satisfies when the move holds.
func (t *Table) Condition(move []model.Lit) (items []propagate.Item, capacity int64) {
	var own int64
	t.terms = t.terms[:0]
	for _, l := range move {
		sign := 1 - 2*int64(l&1)
		own += sign * t.linear[l.Var()]
		for _, k := range t.neighbours[l.Var()] {
			switch {
			case slices.Contains(move, k.Var.Lit(l.Positive())):
				if k.Var < l.Var() {
					own += sign * k.Coef
				}
			case !slices.Contains(move, k.Var.Lit(!l.Positive())):
				t.terms = append(t.terms, model.Term{I: k.Var, J: k.Var, Coef: sign * k.Coef})
			}
		}
	}
	return propagate.Knapsack(model.Normalize(t.terms), 1, -own)
}

// Add gives the solver the condition of a move as one row, unless nothing can
// violate it. It reports whether it added a row.
func (t *Table) Add(s *propagate.Solver, move ...model.Lit) bool {
	items, capacity := t.Condition(move)
	excess := -capacity
	for _, item := range items {
		excess += item.Weight
	}
	if excess <= 0 {
		return false
	}
	for _, l := range move {
		items, capacity = append(items, propagate.Item{Lit: l, Weight: excess}), capacity+excess
	}
	s.AddRow(items, capacity)
	return true
}
