package unionfind_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestAgainstRelabelling(t *testing.T) {
	const n = 12
	for seed := range 50 {
		rng := testkit.Rand(seed)
		plain, signed := unionfind.New(n), unionfind.NewSigned(n)
		least, hidden := plain.Roots(), make([]bool, n)
		for v := range hidden {
			hidden[v] = rng.IntN(2) == 0
		}
		for range n {
			u, v := model.Var(rng.IntN(n)), model.Var(rng.IntN(n))
			low, high := min(least[u], least[v]), max(least[u], least[v])
			require.Equal(t, low != high, plain.Join(u, v))
			require.Equal(t, low != high, signed.Join(u.Lit(hidden[u]), v.Lit(hidden[v])))
			for k := range least {
				if least[k] == high {
					least[k] = low
				}
			}
		}
		require.Equal(t, least, plain.Roots())
		for v, root := range least {
			require.Equal(t, root.Lit(hidden[root]), signed.Root(model.Var(v).Lit(hidden[v])))
		}
	}
}
