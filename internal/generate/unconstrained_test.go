package generate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/model"
)

func TestSizesAndDensities(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	require.Equal(t, 45, model.CountProducts(MaxCut(rng, 10, 1).Objective))
	require.Zero(t, model.CountProducts(MaxCut(rng, 10, 0).Objective))
	require.InEpsilon(t, 0.2*199*100, model.CountProducts(MaxCut(rng, 200, 0.2).Objective), 0.05)
	require.InEpsilon(t, 30000, model.CountProducts(Sparse(rng, 10000, 3).Objective), 0.05)
	require.Equal(t, 3*125, model.CountProducts(torus(3)(rng, 5, 1).Objective))
}

// At most two teams go without a break. Four teams reach it in any order of their rounds.
func TestFourTeamsHaveTwoBreaks(t *testing.T) {
	m := Timetable(rand.New(rand.NewPCG(1, 0)), 4, 1)
	var breaks []int64
	for homes := range 1 << m.Len() {
		x := make([]bool, m.Len())
		for v := range x {
			x[v] = homes>>v&1 == 1
		}
		breaks = append(breaks, m.Value(x).Num().Int64())
	}
	require.EqualValues(t, 2, slices.Min(breaks))
}

func TestTheSeedDecides(t *testing.T) {
	for _, f := range Families() {
		require.NoError(t, f.Check(f.Size, f.Density))
		fingerprint := func(seed uint64) string { return f.Make(rand.New(rand.NewPCG(seed, 0)), 12, f.Density).Fingerprint() }
		require.Equal(t, fingerprint(1), fingerprint(1), f.Name)
		require.NotEqual(t, fingerprint(1), fingerprint(2), f.Name)
	}
}
