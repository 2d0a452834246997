package generate

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestConstrainedFamiliesAreFeasibleAndHaveTheirShape(t *testing.T) {
	for name, family := range map[string]struct {
		generate       func(*rand.Rand, int, float64) *model.Model
		products, rows int
	}{
		"k-cluster": {KCluster, 28, 1}, "bisection": {Bisection, 28, 1}, "tasks": {Tasks, 16, 2},
		"qcqp": {QCQP, 28, 1}, "knapsack": {Knapsack, 28, 1},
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
