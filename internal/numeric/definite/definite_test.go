package definite

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
)

func (m *Matrix) link(u, v int, value float64) {
	if u != v && !slices.ContainsFunc(m.Rows[u], func(e Entry) bool { return int(e.Column) == v }) {
		m.Rows[u], m.Rows[v] = append(m.Rows[u], Entry{int32(v), value}), append(m.Rows[v], Entry{int32(u), value})
	}
}

// random has entries of size 1 and, if its order is even, a vertex that meets all others. It comes with weights and their least shift.
func random(rng *rand.Rand, n int) (m *Matrix, weights []float64, least float64) {
	m = &Matrix{Diagonal: make([]float64, n), Rows: make([][]Entry, n)}
	for range n * rng.IntN(8) / 2 {
		m.link(rng.IntN(n), rng.IntN(n), float64(2*rng.IntN(2)-1))
	}
	for v := 1; v < n && n%2 == 0; v++ {
		m.link(0, v, float64(2*rng.IntN(2)-1))
	}
	roots, scaled := make([]float64, n), mat.NewSymDense(n, nil)
	for u := range n {
		roots[u], m.Diagonal[u] = float64(1+rng.IntN(3)+len(m.Rows[u])/20), float64(rng.IntN(3))
		weights = append(weights, roots[u]*roots[u])
	}
	for u, row := range m.Rows {
		scaled.SetSym(u, u, m.Diagonal[u]/weights[u])
		for _, e := range row {
			scaled.SetSym(u, int(e.Column), e.Value/roots[u]/roots[e.Column])
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(scaled, false)
	return m, weights, -eigen.Values(nil)[0]
}

func TestAFactorExistsExactlyAboveTheLeastShift(t *testing.T) {
	for seed := range 60 {
		rng := testkit.Rand(seed)
		m, weights, least := random(rng, 1+rng.IntN([]int{10, 60, 330}[seed%3]))
		require.InDelta(t, least, -m.Spectrum(weights, 200, rng, testkit.Unlimited()).Least, 1e-3, seed)
		plan := NewPlan(m, 1<<20, testkit.Unlimited())
		_, below := plan.Factor(m.Shifted(least-1e-8, weights), testkit.Unlimited())
		margin, above := plan.Factor(m.Shifted(least+1e-8, weights), testkit.Unlimited())
		require.True(t, above && !below, seed)
		require.True(t, 0 < margin && margin < 1e-5, seed)
	}
}

func TestATraceNeverProvesTooLittleAShift(t *testing.T) {
	for seed := range 60 {
		rng := testkit.Rand(seed)
		m, weights, least := random(rng, 1+rng.IntN([]int{10, 60, 330}[seed%3]))
		for _, steps := range []int{1, 3, 200} { // a poor estimate only weakens it
			estimate := m.Spectrum(weights, steps, rng, testkit.Unlimited())
			trace := NewTrace(m, weights, estimate, 40)
			for !trace.Advance(budget.New(t.Context(), 1)) {
			}
			require.GreaterOrEqual(t, trace.Shift(), least, seed)
			if steps == 200 {
				require.Less(t, trace.Shift(), least+0.004*(estimate.Greatest-estimate.Least)+1e-6, seed)
			}
		}
	}
}

func TestTheFactorOfATorusIsSmall(t *testing.T) {
	const side, n = 100, 100 * 100
	m := &Matrix{Diagonal: slices.Repeat([]float64{4.01}, n), Rows: make([][]Entry, n)}
	for v := range n {
		m.link(v, (v+side)%n, 1)
		m.link(v, v-v%side+(v+1)%side, 1)
	}
	require.Nil(t, NewPlan(m, 10*n, testkit.Unlimited()))
	_, ok := NewPlan(m, 200*n, testkit.Unlimited()).Factor(m, testkit.Unlimited())
	require.True(t, ok)
}
