package feasible

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func ticks(count int64) *budget.Budget { return budget.New(context.Background(), count) }

func sample(seed int) *model.Model {
	rng := testkit.Rand(seed)
	if seed%4 == 0 {
		return testkit.Assignment(rng, 3, 3, seed%8 == 0)
	}
	return testkit.Constrained(rng, 10)
}

func TestFindReachesTheOptimaOfSmallModels(t *testing.T) {
	missed := 0
	for seed := range 200 {
		m := sample(seed)
		optimum, points := testkit.Optima(m)
		x := Find(m, nil, 1, ticks(budget.Millisecond))
		require.Equal(t, x, Find(m, nil, 1, ticks(budget.Millisecond)))
		require.Equal(t, len(points) > 0, x != nil, "seed %d", seed)
		if x != nil {
			require.Nil(t, m.Violated(x))
			if model.Evaluate(m.Objective, x) > optimum {
				missed++
			}
		}
	}
	require.LessOrEqual(t, missed, 2)
}

func TestRefutedOnlyWhenInfeasible(t *testing.T) {
	for seed := range 200 {
		m := sample(seed)
		s := NewLayout(m).NewSearch(1)
		s.Run(ticks(budget.Millisecond))
		_, points := testkit.Optima(m)
		require.Equal(t, len(points) == 0, s.Refuted(), "seed %d", seed)
	}
}

func TestCostIsTheChangeOfThePenalizedObjective(t *testing.T) {
	for seed := range 100 {
		m, rng := sample(seed), testkit.Rand(seed)
		l := NewLayout(m)
		l.prepare(testkit.Unlimited())
		p := newPoint(l, l.ungrouped)
		total := func() float64 {
			sum := float64(model.Evaluate(m.Objective, p.x))
			for r, row := range p.rows {
				require.Equal(t, model.Evaluate(row.Terms, p.x), p.state[r].activity)
				sum += p.state[r].weight * float64(p.state[r].violation(0))
			}
			return sum
		}
		for range 10 {
			var flips []model.Var
			for _, v := range rng.Perm(m.Len())[:1+rng.IntN(4)] {
				flips = append(flips, model.Var(v))
			}
			want := total() + p.cost(flips)
			for _, v := range flips {
				p.flip(v)
			}
			require.InDelta(t, want, total(), 1e-6)
		}
	}
}
