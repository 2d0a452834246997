package search_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/search"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// The incumbent is the first feasible point, so the tree has to find the optimum.
func TestBackboneFromAPoorIncumbent(t *testing.T) {
	partial := 0
	for seed := range 2000 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, 9)
		if seed%2 == 0 {
			m = testkit.Constrained(rng, 9)
		}
		var start []bool
		for x := range testkit.Points(9) {
			if seed%5 > 0 && m.Violated(x) == nil {
				start = slices.Clone(x)
				break
			}
		}
		ticks, keepAll := budget.Unlimited, seed%3 == 0
		if seed%7 < 3 {
			ticks = rng.Int64N(40000)
		}
		got := search.Run(m, start, search.Options{KeepAll: keepAll}, budget.New(context.Background(), ticks))
		best, optima := testkit.Optima(m)
		if got.Complete {
			require.Equal(t, len(optima) == 0, got.Point == nil, "seed %d", seed)
		} else if partial++; ticks == budget.Unlimited && (len(m.Rows) == 0 || len(got.Backbone) == 0 && slices.Equal(start, got.Point)) {
			t.Fatalf("seed %d did not finish", seed)
		}
		if got.Point == nil {
			continue
		}
		kept := slices.DeleteFunc(slices.Clone(optima), model.Fixation(got.Backbone).Holds)
		require.NotEmpty(t, kept, "seed %d", seed)
		require.True(t, !keepAll || len(kept) == len(optima), "seed %d", seed)
		require.True(t, !got.Complete || model.Evaluate(m.Objective, got.Point) == best, "seed %d", seed)
	}
	require.Greater(t, partial, 100)
}
