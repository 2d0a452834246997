package proof

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// closesBelow checks the claim that no point has a value of at most the target.
func closesBelow(t *testing.T, m *model.Model, target int64, certificate []byte) error {
	var d dual
	require.NoError(t, json.Unmarshal(certificate, &d))
	return d.proves(&claim{ctx: t.Context(), model: m, region: newClasses(m.Len()), target: target, closes: true})
}

func TestSparseCertificatesOfATriangle(t *testing.T) {
	// The energy is 10 + 10 (s0 s1 + s0 s2 + s1 s2), so a diagonal of 5 proves that it is at least -5, and the objective -1.
	m := &model.Model{Names: testkit.Names(2), Objective: []model.Term{{I: 0, J: 1, Coef: 10}}}
	check := func(target int64, diagonal float64, rest string) error {
		return closesBelow(t, m, target, fmt.Appendf(nil, `{"diagonal": [%v, %[1]v, %[1]v], %s}`, diagonal, rest))
	}
	for _, rest := range []string{`"order": [2, 0, 1]`, `"chebyshev": {"degree": 20, "radius": 1.02, "scales": [0.35, 0.35, 0.35]}`} {
		require.NoError(t, check(-2, 5.5, rest))
		require.ErrorIs(t, check(-1, 5.5, rest), errWeakBound)
		require.ErrorIs(t, check(-2, 4.99, rest), errWeakBound)
	}
	for rest, cause := range map[string]string{
		`"order": []`:        "each vertex once",
		`"order": [0, 2, 2]`: "each vertex once",
		`"order": [0, 1, 3]`: "each vertex once",
		`"chebyshev": {"degree": 0, "radius": 1.02, "scales": [1, 1, 1]}`:           "needs a degree",
		`"chebyshev": {"degree": 9, "radius": 1, "scales": [1, 1, 1]}`:              "needs a degree",
		`"chebyshev": {"degree": 9, "radius": 1.02, "scales": [1, 1, 0]}`:           "needs a degree",
		`"chebyshev": {"degree": 9, "radius": 1.02, "scales": [1, 1]}`:              "needs a degree",
		`"chebyshev": {"degree": 9, "radius": 1e300, "scales": [0.35, 0.35, 0.35]}`: "rounding could spoil",
	} {
		require.ErrorContains(t, check(-2, 5.5, rest), cause, rest)
	}
}

func TestAcceptedSparseCertificatesAreTrue(t *testing.T) {
	var accepted [2]int
	for seed := range 3000 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, 1+rng.IntN(5))
		optimum, _ := testkit.Optima(m)
		var diagonal, scales []float64
		for range m.Len() + 1 {
			diagonal, scales = append(diagonal, float64(rng.IntN(8))), append(scales, 0.1+0.3*rng.Float64())
		}
		d := map[string]any{"diagonal": diagonal, "order": rng.Perm(m.Len() + 1)}
		if seed%2 == 0 {
			d["chebyshev"] = chebyshev{1 + rng.IntN(40), 1 + rng.Float64(), scales}
		}
		certificate, err := json.Marshal(d)
		require.NoError(t, err)
		require.Error(t, closesBelow(t, m, optimum, certificate), seed)
		if closesBelow(t, m, optimum-5, certificate) == nil {
			accepted[seed%2]++
		}
	}
	require.Greater(t, min(accepted[0], accepted[1]), 100)
}
