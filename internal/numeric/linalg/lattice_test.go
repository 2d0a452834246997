package linalg

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"uqp-presolve.example/uqp/internal/testkit"
)

func TestAScrambledLatticeGetsItsAxesBack(t *testing.T) {
	const n = 5
	for seed := range 50 {
		rng, basis := testkit.Rand(seed), make([][]float64, n)
		for k := range basis {
			basis[k] = make([]float64, n)
			basis[k][k] = float64(k + 1)
		}
		for range 30 {
			order := rng.Perm(n)
			floats.AddScaled(basis[order[0]], float64(rng.IntN(5)-2), basis[order[1]])
		}
		require.True(t, ReduceLattice(basis, testkit.Unlimited()))
		volume := 1.0
		for _, vector := range basis {
			require.Equal(t, floats.Norm(vector, 1), floats.Norm(vector, math.Inf(1)), "seed %d", seed)
			volume *= floats.Norm(vector, 1)
		}
		require.Equal(t, 120.0, volume, "seed %d", seed)
	}
}
