package model

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// A long sum keeps its linear terms apart, through finer grids and a spill.
func TestLongSumsAreExact(t *testing.T) {
	for seed := range 24 {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		n := []int{5, 300, 5000}[seed%3]
		x := make([]bool, n)
		for v := range x {
			x[v] = rng.IntN(3) > 0
		}
		var sum Sum
		sum.Grow(seed % 2 * 1000)
		want := new(big.Rat)
		for k := range 1500 {
			text := fmt.Sprintf("%de-%d", rng.IntN(5)-2, k/500)
			if seed%4 > 1 && k > 700 {
				text = fmt.Sprintf("%.18e", rng.NormFloat64())
			}
			coef, err := ParseDecimal([]byte(text))
			require.NoError(t, err)
			i, j := Var(rng.IntN(n)), Var(rng.IntN(n))
			if k%2 == 0 {
				j = i
			}
			if sum.Add(i, j, coef); x[i] && x[j] {
				exact, _ := new(big.Rat).SetString(text)
				want.Add(want, exact)
			}
		}
		var m Model
		m.SetObjective(&sum, false)
		require.Equal(t, want.RatString(), m.Value(x).RatString())
		require.Equal(t, Normalize(slices.Clone(m.Objective)), m.Objective)
		if m.Rounding != nil {
			miss := want.Sub(want, m.Scale.Value(Evaluate(m.Objective, x)))
			require.LessOrEqual(t, miss.Abs(miss).Cmp(m.Rounding.Loss), 0)
		}
	}
}
