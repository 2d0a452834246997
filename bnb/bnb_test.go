package bnb

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// worst returns the feasible point of greatest value, or nil.
func worst(m *model.Model) []bool {
	negated := *m
	negated.Objective = nil
	for _, t := range m.Objective {
		negated.Objective = append(negated.Objective, model.Term{I: t.I, J: t.J, Coef: -t.Coef})
	}
	if _, points := testkit.Optima(&negated); len(points) > 0 {
		return points[0]
	}
	return nil
}

// someFixations returns short products that vanish at all the points.
func someFixations(rng *rand.Rand, n int, points [][]bool) (fixations []model.Fixation) {
	for range 6 {
		var f model.Fixation
		for _, v := range rng.Perm(n)[:min(n, 1+rng.IntN(3))] {
			f = append(f, model.Var(v).Lit(rng.IntN(2) == 0))
		}
		holds := true
		for _, x := range points {
			holds = holds && f.Holds(x)
		}
		if holds {
			fixations = append(fixations, f)
		}
	}
	return fixations
}

func requireSolved(t *testing.T, m *model.Model, options Options) Result {
	t.Helper()
	optimum, points := testkit.Optima(m)
	r, err := Solve(context.Background(), m, options)
	require.NoError(t, err)
	if len(points) == 0 {
		require.Equal(t, Infeasible, r.Status)
		require.False(t, r.Found)
		return r
	}
	require.Equal(t, Optimal, r.Status)
	require.Equal(t, []int64{optimum, optimum, optimum}, []int64{r.Value, r.Bound, model.Evaluate(m.Objective, r.Point)})
	require.Nil(t, m.Violated(r.Point))
	for k, s := range r.History[1:] {
		require.GreaterOrEqual(t, s.Bound, r.History[k].Bound)
		require.True(t, !r.History[k].Found || s.Found && s.Value <= r.History[k].Value)
	}
	return r
}

func TestEveryMethodAgreesWithEnumeration(t *testing.T) {
	for _, method := range Methods() {
		for seed := range 120 {
			t.Run(fmt.Sprint(method, "/", seed), func(t *testing.T) {
				rng := testkit.Rand(seed)
				m := testkit.Unconstrained(rng, 1+rng.IntN(11))
				if seed%2 == 0 {
					m = testkit.Constrained(rng, 2+rng.IntN(10))
				}
				options := Options{Method: method, Branch: Branches()[rng.IntN(3)], Threads: 1 + rng.IntN(3)}
				if seed%3 > 0 { // the bound must prove the optimum, not merely confirm it
					options.NoHeuristics, options.Start = true, worst(m)
				}
				if seed%5 == 0 {
					_, optima := testkit.Optima(m)
					options.Fixations = someFixations(rng, m.Len(), optima)
				}
				requireSolved(t, m, options)
			})
		}
	}
}
