package linearize

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/format"
)

func TestGloverWithBoundsOverTheRelaxation(t *testing.T) {
	m, _, err := format.ReadFile("../testdata/example-e.lp", format.Options{})
	require.NoError(t, err)
	b := newBuilder(t.Context(), m, Options{})
	b.gloverWithin(b.newRanges(0).least)
	require.InDelta(t, -110.778, rootBound(b.Program), 1e-3)
}
