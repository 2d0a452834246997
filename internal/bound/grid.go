package bound

import (
	"math"

	"uqp-presolve.example/uqp/model"
)

// GridBits is the size to which a [Grid] scales the sum of all absolute
// coefficients. It is fine enough that rounding hardly shows, and leaves room
// in an int64 for sums of many prohibitive costs.
const GridBits = 40

// Grid turns values of the objective into integer costs: it multiplies by two
// to this power and rounds down. Rounding each coefficient down lowers the cost
// of every point, so a bound on the costs gives one on the values.
type Grid int

// NewGrid returns the grid for coefficients whose absolute values add up to mass.
func NewGrid(mass float64) Grid { return Grid(GridBits - 1 - math.Ilogb(mass+1)) }

// Cost scales a value. One that is beyond the reach of all points stays just beyond it.
func (g Grid) Cost(value int64) int64 {
	limit := int64(1) << (GridBits + 1)
	if g < 0 {
		return max(-limit, min(value>>-g, limit))
	}
	limit >>= g
	return max(-limit, min(value, limit)) << g
}

// Limit returns a cost that every point below the cutoff stays under.
func (g Grid) Limit(cutoff int64) int64 { return g.Cost(cutoff-1) + 1 }

// Bound returns the least value of a point that has at least the given cost.
func (g Grid) Bound(cost int64) int64 { return Ceil(math.Ldexp(float64(min(cost, 1<<53)), -int(g))) }

// Mass returns the sum of the absolute coefficients.
func Mass(terms []model.Term) float64 {
	var sum float64
	for _, t := range terms {
		sum += math.Abs(float64(t.Coef))
	}
	return sum
}
