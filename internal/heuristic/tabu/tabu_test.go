package tabu_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestDescendEndsAtALocalMinimum(t *testing.T) {
	for seed := range 100 {
		m := testkit.Unconstrained(testkit.Rand(seed), 25)
		x := make([]bool, m.Len())
		value := tabu.New(m.Len(), m.Objective).Descend(x)
		require.Equal(t, model.Evaluate(m.Objective, x), value)
		for v := range x {
			x[v] = !x[v]
			require.GreaterOrEqual(t, model.Evaluate(m.Objective, x), value)
			x[v] = !x[v]
		}
	}
}

func TestImproveFindsSmallOptima(t *testing.T) {
	for seed := range 100 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, seed%12)
		best, _ := testkit.Optima(m)
		x := make([]bool, m.Len())
		work := budget.New(context.Background(), 5*budget.Millisecond)
		require.Equal(t, best, tabu.New(m.Len(), m.Objective).Improve(x, rng, work), "seed %d", seed)
		require.Equal(t, best, model.Evaluate(m.Objective, x))
	}
}

func TestAnnealingBeatsDescent(t *testing.T) {
	rng := testkit.Rand(1)
	var sum model.Sum
	for range 3000 {
		sum.AddSpins(model.Var(rng.IntN(1000)), model.Var(rng.IntN(1000)), model.Int(rng.Int64N(21)-10))
	}
	m := &model.Model{Names: testkit.Names(1000)}
	m.SetObjective(&sum, false)
	walker, x := tabu.New(1000, m.Objective), make([]bool, 1000)
	local := walker.Descend(x)
	annealed := walker.Improve(x, rng, budget.New(context.Background(), 5*budget.Millisecond))
	require.Less(t, annealed, local)
	require.Equal(t, annealed, model.Evaluate(m.Objective, x))
}
