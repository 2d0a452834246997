package tabu

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
)

// Anneal replaces x by the end of one cooling that takes the whole budget,
// whether or not that is better. The result hardly depends on x.
func (w *Walker) Anneal(x []bool, rng *rand.Rand, work *budget.Budget) {
	w.Descend(x)
	w.anneal(rng, work)
	copy(x, w.x)
}
