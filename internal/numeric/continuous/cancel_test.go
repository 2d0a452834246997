package continuous

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/convexify"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/numeric/stoptest"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestCancellationIsPrompt(t *testing.T) {
	p, err := convexify.Build(t.Context(), "eigen", generate.KCluster(testkit.Rand(1), 400, 0.1))
	require.NoError(t, err)
	const ms = budget.Millisecond
	stoptest.Check(t, []int64{0, 5 * ms, 22 * ms, 30 * ms, 41 * ms, 60 * ms}, func(work *budget.Budget) {
		_, err := relax(p, work)
		require.ErrorIs(t, err, context.Canceled)
	})
}
