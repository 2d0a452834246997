package generate_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestConstrainedFamiliesAreFeasibleAndHaveTheirShape(t *testing.T) {
	for name, family := range map[string]struct {
		generate       func(*rand.Rand, int, float64) *model.Model
		products, rows int
	}{
		"k-cluster": {generate.KCluster, 28, 1}, "bisection": {generate.Bisection, 28, 1}, "tasks": {generate.Tasks, 16, 2},
		"qcqp": {generate.QCQP, 28, 1}, "knapsack": {generate.Knapsack, 28, 1},
	} {
		for n := 1; n <= 8; n++ {
			_, optima := testkit.Optima(family.generate(testkit.Rand(n), n, 0.5))
			require.NotEmpty(t, optima, name)
		}
		m := family.generate(testkit.Rand(1), 8, 1)
		require.Equal(t, name, m.Name)
		require.Equal(t, family.products, model.CountProducts(m.Objective), name)
		require.Len(t, m.Rows, family.rows, name)
	}
}

func TestSafePenaltiesKeepTheOptimum(t *testing.T) {
	sizes := map[string]int{"k-cluster": 8, "bisection": 8, "tasks": 8, "knapsack": 5, "tour": 3, "partition": 12}
	for _, family := range generate.Families() {
		m := family.Make(testkit.Rand(1), max(sizes[family.Name], 2), 0.5)
		penalized, err := generate.Penalize(m, 0)
		if sizes[family.Name] == 0 {
			require.Error(t, err, family.Name)
			continue
		}
		require.NoError(t, err, family.Name)
		require.Empty(t, penalized.Rows)
		_, want := testkit.Optima(m)
		_, got := testkit.Optima(penalized)
		for _, x := range got {
			require.Contains(t, want, x[:m.Len()], family.Name)
			require.Equal(t, m.Value(want[0]), penalized.Value(x), family.Name)
		}
	}
}
