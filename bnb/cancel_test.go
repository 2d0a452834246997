package bnb

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/numeric/stoptest"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestSettingUpADomainAnswersACancellation(t *testing.T) {
	rng := testkit.Rand(1)
	withFixations := &bound.Problem{Model: generate.QUBO(rng, 500, 0.5)}
	for k := range model.Var(60_000) {
		withFixations.Fixations = append(withFixations.Fixations, model.Fixation{(k % 250).Lit(true), (250 + k/250).Lit(true)})
	}
	stoptest.Check(t, []int64{budget.Millisecond, 15 * budget.Millisecond}, func(work *budget.Budget) { newDomain(withFixations, work) })
	withRows := &bound.Problem{Model: copies(generate.Knapsack(rng, 200, 0), 400)}
	stoptest.Check(t, []int64{budget.Millisecond / 4}, func(work *budget.Budget) { newDomain(withRows, work) })
}

func TestACancelledSearchOnlyFindsAFirstPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := copies(generate.QUBO(testkit.Rand(1), 60, 0.5), 100)
	r, err := Solve(ctx, m, Options{})
	require.NoError(t, err)
	require.Equal(t, []any{Stopped, true, int64(0)}, []any{r.Status, r.Found, r.Nodes})
	require.Less(t, r.Work, int64(50*len(m.Objective)))
}
