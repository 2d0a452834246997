package convexify

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/numeric/stoptest"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestCancellationIsPrompt(t *testing.T) {
	m := generate.KCluster(testkit.Rand(1), 300, 0.1)
	for _, form := range Forms() {
		ends := []int64{0, 5 * budget.Millisecond, 40 * budget.Millisecond, 150 * budget.Millisecond}
		if form == "eigen" {
			ends = ends[:2]
		}
		stoptest.Check(t, ends, func(work *budget.Budget) {
			_, err := build(form, m, work)
			require.NoError(t, err)
		})
	}
}

// Stopping in the last thousandths meets the steps after the semidefinite program.
func TestFormsStoppedMidwayAreStillEquivalent(t *testing.T) {
	for seed := range 8 {
		m := testkit.Constrained(testkit.Rand(seed), 5)
		for _, form := range Forms() {
			whole := testkit.Unlimited()
			_, err := build(form, m, whole)
			require.NoError(t, err)
			for rest := whole.Used(); rest > 0; rest = 2 * rest / 3 {
				p, err := build(form, m, budget.New(context.Background(), whole.Used()-rest))
				require.NoError(t, err)
				requireEquivalent(t, m, p)
			}
		}
	}
}
