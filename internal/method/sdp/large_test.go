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
	l.mostEntries, l.work = entries, testkit.Unlimited()
	l.begin()
	certified := func() int64 {
		for l.nextReport = 0; !l.proceed(bound.Infinite) || l.wantsHigherDegree(); {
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

func TestARootThatOpensWithoutXFindsTheOptimum(t *testing.T) {
	for seed := range 4 {
		p := &bound.Problem{Model: generate.MaxCut(testkit.Rand(seed), 12, 0.6)}
		s := mustNew(t, p.Model)
		s.opening = p
		optimum, _ := testkit.Optima(p.Model)
		w, root := watch(p.Model, optimum+1), bound.NewClasses(12).Node()
		opened := s.Solve(root, w, testkit.Unlimited())
		require.NotEmpty(t, opened.Warm.(*warm).cuts, seed)
		root.Warm = opened.Warm
		checkClaims(t, w, root, s.Solve(root, w, testkit.Unlimited()), seed)
		require.Equal(t, optimum, w.offered, seed)
	}
}
