package uqp

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/proof"
)

func TestTheBoundOfALargeSparseModelIsProved(t *testing.T) {
	m := generate.MaxCut(testkit.Rand(1), 2150, 0.0024)
	for name, key := range map[bnb.Method]string{"sdp": `"order"`, "cycle": `"cuts"`} {
		var text bytes.Buffer
		o := SolveOptions{Method: name, Proof: &text, mostWork: 200 * budget.Millisecond}
		o.Effort, o.Threads = EffortNone, 1
		result, err := Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Contains(t, text.String(), key)
		log, err := proof.NewReader(&text, "proof")
		require.NoError(t, err)
		outcome, err := Verify(t.Context(), m, log, nil)
		require.NoError(t, err)
		require.Equal(t, result.Bound.RatString(), outcome.Searched.Bound.RatString())
	}
}
