// Package rowcut derives cuts from linear rows, in integers: tightened coefficients, lifted covers, cliques of
// conflicts and roundings. Each holds wherever the rows do. They serve both cutgen and the method milp.
package rowcut

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/model"
)

// Row says that its true items weigh at most the capacity, or exactly that.
type Row struct {
	Items    []core.Item
	Capacity int64
	IsEqual  bool
}

// AtMost returns the row that lets only so many of the literals hold.
func AtMost(count int64, lits ...model.Lit) Row {
	r := Row{Capacity: count}
	for _, l := range lits {
		r.Items = append(r.Items, core.Item{Lit: l, Weight: 1})
	}
	return r
}

func (r Row) total() (sum int64) {
	for _, item := range r.Items {
		sum += item.Weight
	}
	return sum
}

// Sides returns r, and its other side if it is an equality.
func (r Row) Sides() []Row {
	if !r.IsEqual {
		return []Row{r}
	}
	other := Row{Capacity: r.total() - r.Capacity}
	for _, item := range r.Items {
		other.Items = append(other.Items, core.Item{Lit: item.Lit.Not(), Weight: item.Weight})
	}
	return []Row{r, other}
}

// Tightened returns the row without the variables that the solver has fixed, and whether it can still be broken.
//
// If all items exceed the capacity by e, an inequality holds as soon as an item of weight w > e is false. So w and
// the capacity can both fall by w - e. The weights are then divided by their common divisor, and the capacity rounded down.
func (r Row) Tightened(solver *core.Solver) (Row, bool) {
	items := make([]core.Item, 0, len(r.Items))
	for _, item := range r.Items {
		if value := solver.Value(item.Lit); value == core.Yes {
			r.Capacity -= item.Weight
		} else if value == core.Unknown && item.Weight > 0 {
			items = append(items, item)
		}
	}
	r.Items = items
	excess := r.total() - r.Capacity
	if r.IsEqual || excess <= 0 || len(items) == 0 {
		return r, r.IsEqual && len(items) > 0
	}
	var divisor int64
	for k := range items {
		surplus := max(0, items[k].Weight-excess)
		items[k].Weight -= surplus
		r.Capacity -= surplus
		divisor = model.GCD(divisor, items[k].Weight)
	}
	return r.divided(divisor), true
}

// divided rounds the weights and the capacity down, which is valid for any divisor. It overwrites the items.
func (r Row) divided(divisor int64) Row {
	for k := range r.Items {
		r.Items[k].Weight /= divisor
	}
	r.Items = slices.DeleteFunc(r.Items, func(item core.Item) bool { return item.Weight == 0 })
	r.Capacity = integer.FloorDiv(r.Capacity, divisor)
	return r
}

// Point has the value of each variable in a solution of a linear program.
type Point []float64

// Of returns the value of a literal.
func (x Point) Of(l model.Lit) float64 {
	if l.Positive() {
		return x[l.Var()]
	}
	return 1 - x[l.Var()]
}

// Integral is the distance from 0 or 1 that counts as none.
const Integral = 1e-6

// IsFractional reports whether a variable is neither 0 nor 1.
func (x Point) IsFractional(v model.Var) bool { return x[v] > Integral && x[v] < 1-Integral }

// Depth returns the distance by which x violates a row.
func (x Point) Depth(r Row) float64 {
	excess := -float64(r.Capacity)
	for _, item := range r.Items {
		excess += float64(item.Weight) * x.Of(item.Lit)
	}
	return excess / r.Norm()
}

// Norm returns the length of the weights, or 1 if that is less.
func (r Row) Norm() float64 {
	var squares float64
	for _, item := range r.Items {
		squares += float64(item.Weight) * float64(item.Weight)
	}
	return math.Sqrt(max(1, squares))
}
