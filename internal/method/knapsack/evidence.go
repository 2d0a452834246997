package knapsack

// The bound as a sum of products. The price of plane j multiplies the row times x_j, what an item
// earns in it beyond that multiplies x_j (1 - x_i), and the price among the items multiplies the row.

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// priceBits keeps the rounding of a price, times all the weights, far below a unit of the objective.
const priceBits = 8

// products returns the sum for the last evaluation.
func (b *Bound) products(s *subproblem, node *bound.Node) *bound.Products {
	m, sign := b.problem.Model, int64(-1)
	if m.Rows[b.row].Upper == model.NoUpper {
		sign = 1
	}
	scale := math.Ldexp(1, int(b.grid))
	onGrid := func(value float64) int64 { return int64(scale*value + 0.5) }
	sum := bound.NewProducts(m, node, b.grid, b.lits)
	sum.AddRow(model.True, b.row, sign*onGrid(s.price))
	for j, v := range s.vars {
		sum.AddRow(b.lits[v], b.row, sign*onGrid(s.prices[j]))
	}
	for _, e := range s.edges { // the checker gives the rest of each product to its later item
		first, later := e.items[0], s.vars[e.items[1]]
		sum.AddPair(b.lits[s.vars[first]], b.lits[later].Not(), onGrid(e.share)-onGrid(s.prices[first])*b.weights[later])
	}
	return sum
}
