package uqp_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/bnb"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestTheBoundOfALargeSparseModelIsProved(t *testing.T) {
	m := generate.MaxCut(testkit.Rand(1), 2150, 0.0024)
	for name, key := range map[bnb.Method]string{"sdp": `"order"`, "cycle": `"cuts"`} {
		o := uqp.SolveOptions{Method: name}
		o.Effort, o.Threads, o.NodeLimit = uqp.EffortNone, 1, 1
		_, text, err := solveWithProof(m, o)
		require.NoError(t, err)
		require.Contains(t, string(text), key)
		_, err = checkProofs(m, text)
		require.NoError(t, err)
	}
}
