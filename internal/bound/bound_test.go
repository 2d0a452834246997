package bound

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestClassesKeepThePointsOfTheirTies(t *testing.T) {
	const n = 6
	all := func(ties []model.Tie, x []bool) bool {
		return !slices.ContainsFunc(ties, func(t model.Tie) bool { return !t.Holds(x) })
	}
	for seed := range 200 {
		rng, c := testkit.Rand(seed), NewClasses(n)
		var given []model.Tie
		for range 5 {
			tie := model.Tie{Var: model.Var(rng.IntN(n)), To: model.Lit(rng.IntN(2*n+2) - 2)}
			possible := false
			for x := range testkit.Points(n) {
				possible = possible || all(given, x) && tie.Holds(x)
			}
			require.Equal(t, possible, c.Add(tie))
			if possible {
				given = append(given, tie)
			}
		}
		var closure []model.Tie
		for v, l := range c.Image {
			require.LessOrEqual(t, int(l.Var()), v)
			require.Equal(t, l, c.Of(l))
			closure = append(closure, model.Tie{Var: model.Var(v), To: l})
		}
		count := 0
		for x := range testkit.Points(n) {
			require.True(t, all(given, x) == all(c.Ties, x) && all(given, x) == all(closure, x))
			if all(given, x) {
				count++
			}
		}
		require.Equal(t, 1<<c.Free(), count)
	}
}

func TestCeil(t *testing.T) {
	for bound, want := range map[float64]int64{-2.5: -2, 3: 3, math.Inf(1): Infinite, math.Inf(-1): NoBound, math.NaN(): NoBound} {
		require.Equal(t, want, Ceil(bound))
	}
}
