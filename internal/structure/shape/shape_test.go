package shape

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestAGroupSaysWhatItsRowSays(t *testing.T) {
	groups := 0
	for seed := range 100 {
		rng := testkit.Rand(seed)
		m := []*model.Model{testkit.Constrained(rng, 6), testkit.Assignment(rng, 3, 3, true)}[seed%4/3]
		s := Of(m)
		for _, g := range append(s.Groups, s.Columns...) {
			groups++
			for x := range testkit.Points(m.Len()) {
				count := 0
				for _, l := range g.Lits {
					if l.Holds(x) {
						count++
					}
				}
				require.True(t, m.Rows[g.Row].Holds(x) == (count == g.Count))
			}
		}
	}
	require.Greater(t, groups, 150)
}

func TestCellsOfAPermutation(t *testing.T) {
	rng := testkit.Rand(1)
	require.ElementsMatch(t, []model.Var{0, 1, 2, 3, 4, 5, 6, 7, 8}, Of(testkit.Assignment(rng, 3, 3, true)).Cells())
	require.Nil(t, Of(testkit.Assignment(rng, 3, 3, false)).Cells())
}
