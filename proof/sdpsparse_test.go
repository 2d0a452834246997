package proof

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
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

func TestTheStepErrorCoversLongRows(t *testing.T) {
	// M and X are orthogonal with entries of one size, like a Hadamard matrix. Each entry of 2 M X is then a sum of n terms of size 2 / n.
	const n, unitRoundoff = 1024, 0x1p-53
	row := slices.Repeat([]floatEntry{{value: 1 / math.Sqrt(n)}}, n)
	ofEntry := 2 * n * unitRoundoff
	require.Greater(t, (&chebyshev{Radius: 1.01}).stepError(slices.Repeat([][]floatEntry{row}, n)), n*ofEntry)
}

func TestShortCertificatesCannotAskForAnyMemory(t *testing.T) {
	const n = 20_000
	m := &model.Model{Names: testkit.Names(n), Rows: []model.Row{{Lower: 1, Upper: 1}}}
	for v := range model.Var(n) {
		m.Rows[0].Terms = append(m.Rows[0].Terms, model.Term{I: v, J: v, Coef: 1})
	}
	zeros := "[0" + strings.Repeat(",0", n) + "]"
	cut := "[1" + strings.Repeat(",2", largestDual-1) + "]"
	for _, rest := range []string{`"cuts": [` + cut + strings.Repeat(","+cut, 20) + "]", `"products": [{}` + strings.Repeat(",{}", 2000) + "]"} {
		require.ErrorContains(t, closesBelow(t, m, 0, fmt.Appendf(nil, `{"diagonal": %s, "order": [], %s}`, zeros, rest)), "pairs in a sparse matrix")
	}
	require.ErrorIs(t, (&claim{ctx: t.Context(), model: m}).prove("elimination", []byte(`{"price": 1}`), nil), errManyTerms)
}

func TestTheCasesOfATableCanBeInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	e := &elimination{Order: []model.Var{0, 1}, Cases: 2}
	require.ErrorIs(t, e.proves(&claim{ctx: ctx, model: &model.Model{Names: testkit.Names(2)}, target: -1}), context.Canceled)
}
