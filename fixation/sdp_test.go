package fixation_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestSemidefiniteProbesAndProductsAreVerified(t *testing.T) {
	probes, products := 0, 0
	for seed := range seeds(200) {
		m := randomModel(seed)
		if seed%5 == 0 && m.Rounding == nil {
			m = testkit.Magnified(testkit.Rand(seed), m)
		}
		o := fixation.Options{Only: []string{"sdp"}, Effort: fixation.Max, KeepAll: seed%3 > 0, Threads: 1}
		checkAgainstEnumeration(t, m, o)
		_, log := logged(t, m, o)
		probes += bytes.Count(log, []byte(`"probe":true`))
		products += bytes.Count(log, []byte(`"products":`))
	}
	require.Positive(t, probes)
	require.Positive(t, products)
}

func TestSemidefiniteEmptiesDenseModels(t *testing.T) {
	for _, family := range []func(*rand.Rand, int, float64) *model.Model{generate.KCluster, generate.Bisection, generate.Tasks} {
		r, _ := logged(t, family(testkit.Rand(1), 32, 0.5), fixation.Options{Only: []string{"sdp"}, Effort: fixation.Max, Threads: 1})
		require.Zero(t, r.Reduced.Len())
	}
}
