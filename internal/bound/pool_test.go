package bound

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/testkit"
)

// atMost is the cut x <= atMost.
type atMost uint64

func (c atMost) Key() uint64 { return uint64(c) }

func (c atMost) row() simplex.Row {
	return simplex.Row{Index: []int32{0}, Value: []float64{1}, Lower: math.Inf(-1), Upper: float64(c)}
}

func TestPoolRestsAndForgetsCuts(t *testing.T) {
	lp := simplex.New([]float64{-1}, []float64{0}, []float64{9})
	lp.AddRow(atMost(8).row())
	p := NewPool[atMost](lp)
	for _, c := range []atMost{5, 2, 7} {
		require.True(t, p.Add(c, atMost.row))
		require.False(t, p.Add(c, atMost.row))
	}
	require.Equal(t, simplex.Optimal, lp.Solve(testkit.Unlimited(), simplex.NoCutoff))
	notSeven := func(c atMost) bool { return c != 7 }
	p.Retire(1, notSeven)
	require.Equal(t, []atMost{2}, p.Active(0))
	require.Equal(t, 4, lp.Rows())
	p.Retire(1, notSeven)
	require.Equal(t, 2, lp.Rows())
	require.Equal(t, atMost(2), p.At(1))

	always, never := func(atMost) bool { return true }, func(atMost) bool { return false }
	require.Empty(t, p.Violated(1, never))
	require.Equal(t, []atMost{5}, p.Violated(1, always))
	p.Violated(1, never)
	p.Violated(1, never)
	require.Empty(t, p.Violated(1, always))
}
