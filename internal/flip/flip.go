// Package flip states the conditions that single flips put on an optimum.
//
// Let g_i(x) = c_i + sum_j q_ij x_j. If variable i is in no row, flipping it
// keeps a point feasible and changes its value by g_i or -g_i. So at every
// optimum x_i = 1 implies g_i <= 0, and x_i = 0 implies g_i >= 0 (Gueye and
// Michelon 2007, proposition 2.1).
package flip

import (
	"iter"

	"uqp-presolve.example/uqp/internal/shape"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// Condition says that where When holds, the true items weigh at most Capacity.
type Condition struct {
	When     model.Lit
	Items    []propagate.Item
	Capacity int64
}

// Excess returns by how much all items together exceed the capacity.
func (c *Condition) Excess() int64 {
	excess := -c.Capacity
	for _, item := range c.Items {
		excess += item.Weight
	}
	return excess
}

// Lifted returns the condition as a plain knapsack row, given the most by which
// the items exceed the capacity where When does not hold.
func (c *Condition) Lifted(excess int64) ([]propagate.Item, int64) {
	items := c.Items[:len(c.Items):len(c.Items)]
	if excess > 0 {
		return append(items, propagate.Item{Lit: c.When, Weight: excess}), c.Capacity + excess
	}
	return items, c.Capacity
}

// Conditions yields the conditions of m that some point violates.
func Conditions(m *model.Model) iter.Seq[Condition] {
	return func(yield func(Condition) bool) {
		inRow := make([]bool, m.Len())
		for r := range m.Rows {
			for _, v := range shape.Vars(&m.Rows[r]) {
				inRow[v] = true
			}
		}
		linear, slopes := make([]int64, m.Len()), make([][]model.Term, m.Len())
		for _, t := range m.Objective {
			if t.I == t.J {
				linear[t.I] = t.Coef
				continue
			}
			for _, pair := range [2][2]model.Var{{t.I, t.J}, {t.J, t.I}} {
				if v, u := pair[0], pair[1]; !inRow[v] {
					slopes[v] = append(slopes[v], model.Term{I: u, J: u, Coef: t.Coef})
				}
			}
		}
		for v := range model.Var(m.Len()) {
			for _, sign := range [2]int64{1, -1} {
				c := Condition{When: v.Lit(sign > 0)}
				c.Items, c.Capacity = propagate.Knapsack(slopes[v], sign, -sign*linear[v])
				if !inRow[v] && c.Excess() > 0 && !yield(c) {
					return
				}
			}
		}
	}
}
