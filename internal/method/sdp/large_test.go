package sdp

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// boundsOf returns the bound before any cuts, and that after some rounds. A factor may have so many entries.
func boundsOf(t *testing.T, m *model.Model, entries, rounds int) (plain, cut int64) {
	l, err := NewLarge(&bound.Problem{Model: m})
	require.NoError(t, err)
	l.mostEntries = entries
	certified := func() int64 {
		l.nextReport = 0
		for l.Run(bound.Discard(bound.Infinite), testkit.Unlimited()); l.wantsHigherDegree(); {
			l.Run(bound.Discard(bound.Infinite), testkit.Unlimited())
		}
		return l.proved
	}
	plain = certified()
	for range rounds {
		l.advance()
	}
	return plain, certified()
}

func TestNoSparseCertificatePassesTheOptimum(t *testing.T) {
	var met, raised [2]int
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, 1+rng.IntN(11))
		if seed%3 == 0 {
			m = generate.MaxCut(rng, 11, 0.5)
		}
		if seed%5 == 0 {
			m = testkit.Magnified(rng, m)
		}
		optimum, _ := testkit.Optima(m)
		plain, cut := boundsOf(t, m, seed%2*factorEntries, 12)
		require.LessOrEqual(t, cut, optimum, seed)
		if cut == optimum {
			met[seed%2]++
		}
		if cut > plain {
			raised[seed%2]++
		}
	}
	require.Greater(t, min(met[0], met[1]), 90)
	require.Greater(t, min(raised[0], raised[1]), 10)
}

func TestATraceProvesNearlyAsMuchAsAFactor(t *testing.T) {
	m := generate.MaxCut(testkit.Rand(1), 400, 0.015)
	plain, cut := boundsOf(t, m, factorEntries, 20)
	tracedPlain, tracedCut := boundsOf(t, m, 0, 20)
	require.Less(t, float64(plain), 1.015*float64(cut))
	require.InEpsilon(t, plain, tracedPlain, 0.003)
	require.InEpsilon(t, cut, tracedCut, 0.003)
}
