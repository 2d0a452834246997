package cover

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
)

// The weights 6, 5, 5 and 4 are a cover. Beside 11 only one of them fits, and beside the other 6 two do.
func TestALiftedCover(t *testing.T) {
	coefs, most := Lifted([]int64{11, 6, 6, 5, 5, 4, 1}, 19, []float64{0, 0, 0.9, 0.9, 0.9, 0.9, 0})
	require.Equal(t, []int64{2, 1, 1, 1, 1, 1, 0}, coefs)
	require.EqualValues(t, 3, most)
}

func TestLiftedCoversHoldWhereTheRowDoes(t *testing.T) {
	found := 0
	for seed := range 2000 {
		rng := testkit.Rand(seed)
		n, unit := 2+rng.IntN(7), []int64{1, 1, 1 << 54}[seed%3]
		weights, values := make([]int64, n), make([]float64, n)
		for k := range n {
			weights[k], values[k] = unit*rng.Int64N(7), []float64{0, 0.5, 1, rng.Float64()}[rng.IntN(4)]
		}
		capacity := unit * (rng.Int64N(14) - 1)
		coefs, most := Lifted(weights, capacity, values)
		if coefs == nil {
			continue
		}
		found++
		for x := range testkit.Points(n) {
			var weight, left int64
			for k, one := range x {
				if one {
					weight, left = weight+weights[k], left+coefs[k]
				}
			}
			require.True(t, weight > capacity || left <= most, "seed %d", seed)
		}
	}
	require.Greater(t, found, 500)
}

func TestRowsThatCannotBeLifted(t *testing.T) {
	for _, weights := range [][]int64{{2}, {1, 1}, {math.MaxInt64, math.MaxInt64}} {
		coefs, _ := Lifted(weights, 3, []float64{0.9, 0.9})
		require.Nil(t, coefs)
	}
}
