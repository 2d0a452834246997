package bnb

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestSolveWithinFindsTheOptimum(t *testing.T) {
	for seed := range 100 {
		m := testkit.Constrained(testkit.Rand(seed), 10)
		optimum, points := testkit.Optima(m)
		if len(points) == 0 {
			continue
		}
		x, proved := solveWithin(m, worst(m), 1, testkit.Unlimited())
		require.True(t, proved, "seed %d", seed)
		require.Nil(t, m.Violated(x))
		require.Equal(t, optimum, model.Evaluate(m.Objective, x), "seed %d", seed)
	}
}

func TestSolveWithinKeepsToItsBudget(t *testing.T) {
	m := testkit.Assignment(testkit.Rand(1), 50, 4, false)
	start := walkWithin(m, nil, 1, budget.New(context.Background(), budget.Millisecond))
	work := budget.New(context.Background(), 10*budget.Millisecond)
	x, proved := solveWithin(m, start, 1, work)
	require.False(t, proved)
	require.Less(t, work.Used(), 20*budget.Millisecond)
	require.Nil(t, m.Violated(x))
	require.LessOrEqual(t, model.Evaluate(m.Objective, x), model.Evaluate(m.Objective, start))
}

func TestNeighbourhoodsLeadFromTheWorstPointToTheBest(t *testing.T) {
	const count = 12
	for seed := range 6 {
		part := testkit.Assignment(testkit.Rand(seed), 3, 3, seed%2 == 0)
		optimum, _ := testkit.Optima(part)
		m := copies(part, count)
		var x []bool
		for _, value := range worst(part) {
			x = append(x, slices.Repeat([]bool{value}, count)...)
		}
		best := valued{x, model.Evaluate(m.Objective, x)}
		s := newNeighbourhoods(&bound.Problem{Model: m, Seed: uint64(seed)})
		for tries := 0; tries < 100 && best.value > count*optimum; tries++ {
			found := s.attempt(&best, testkit.Unlimited())
			require.Nil(t, m.Violated(found.x))
			require.Equal(t, model.Evaluate(m.Objective, found.x), found.value)
			if found.value < best.value {
				best = found
			}
		}
		require.Equal(t, count*optimum, best.value, "seed %d", seed)
	}
}
