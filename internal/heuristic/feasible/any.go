package feasible

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/model"
)

// FindOrFlip is [Find] for a model with rows, and a tabu search for one without. The start may be nil.
func FindOrFlip(m *model.Model, start []bool, seed uint64, work *budget.Budget) []bool {
	if len(m.Rows) > 0 {
		return Find(m, start, seed, work)
	}
	x := make([]bool, m.Len())
	copy(x, start)
	tabu.New(m.Len(), m.Objective).Improve(x, rand.New(rand.NewPCG(seed, 0)), work)
	return x
}
