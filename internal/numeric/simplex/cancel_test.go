package simplex

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/stoptest"
	"uqp-presolve.example/uqp/internal/testkit"
)

// A dense basis makes each factorization far longer than a prompt answer.
func TestCancellationIsPromptAndKeepsTheBasis(t *testing.T) {
	const n = 200
	rng := testkit.Rand(1)
	cost := make([]float64, n)
	for j := range cost {
		cost[j] = rng.NormFloat64()
	}
	start := New(cost, slices.Repeat([]float64{-1}, n), slices.Repeat([]float64{1}, n))
	for range n {
		row := Row{Lower: -1, Upper: 1}
		for j := range int32(n) {
			row.Index, row.Value = append(row.Index, j), append(row.Value, rng.NormFloat64())
		}
		start.AddRow(row)
	}
	solved, whole := start.Clone(), testkit.Unlimited()
	require.Equal(t, Optimal, solved.Solve(whole, NoCutoff))
	resume := func(from *LP) func(*budget.Budget) {
		return func(work *budget.Budget) {
			lp := from.Clone()
			require.Equal(t, Stopped, lp.Solve(work, NoCutoff))
			require.LessOrEqual(t, lp.SafeBound(nil), solved.Objective()+1e-9)
			require.Equal(t, Optimal, lp.Solve(testkit.Unlimited(), NoCutoff))
			require.InDelta(t, solved.Objective(), lp.Objective(), 1e-6)
		}
	}
	stoptest.Check(t, []int64{0, whole.Used() / 3, whole.Used() / 2, 3 * whole.Used() / 4}, resume(start))
	stoptest.Check(t, []int64{budget.Millisecond}, resume(solved))
	stoptest.Check(t, []int64{budget.Millisecond}, func(work *budget.Budget) {
		require.Equal(t, -inf, solved.Clone().Probe(work, 0, 1, 1, NoCutoff, 10))
	})
}
