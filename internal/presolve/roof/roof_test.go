package roof_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/roof"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// halfIntegral returns the roof dual by its definition: the least energy over
// spins in {-1, 0, 1}, where an edge costs |w| times the distance between what
// it wants equal, less |w|.
func halfIntegral(g *spin.Graph, given []model.Lit) int64 {
	best, s := int64(math.MaxInt64), make([]int64, g.N)
	for code := range int(math.Pow(3, float64(g.N-1))) {
		s[0] = 1
		for v, rest := 1, code; v < g.N; v, rest = v+1, rest/3 {
			s[v] = int64(rest%3 - 1)
		}
		for _, l := range given {
			s[l.Var()+1] = 1 - 2*int64(l&1)
		}
		sum := g.Constant
		for _, e := range g.Edges {
			w := max(e.W, -e.W)
			gap := w*s[e.U] + e.W*s[e.V]
			sum += max(gap, -gap) - w
		}
		best = min(best, sum)
	}
	return best
}

func TestIncrementalBoundIsTheRoofDual(t *testing.T) {
	for seed := range 300 {
		rng, work := testkit.Rand(seed), testkit.Unlimited()
		g := spin.FromTerms(6, testkit.Unconstrained(rng, 6).Objective)
		network := roof.New(g)
		var given []model.Lit
		for range 8 {
			network.Saturate(roof.NoLimit, work)
			require.Equal(t, halfIntegral(g, given), network.Bound(), "seed %d", seed)
			if v := model.Var(rng.IntN(6)); network.Assigned(v) {
				network.Undo()
				given = given[:len(given)-1]
			} else {
				given = append(given, v.Lit(rng.IntN(2) == 0))
				network.Mark()
				network.Assign(given[len(given)-1], work)
			}
		}
	}
}

func TestPersistenciesAgainstEnumeration(t *testing.T) {
	strongs, weaks := 0, 0
	for seed := range 1000 {
		m, work := testkit.Unconstrained(testkit.Rand(seed), 9), testkit.Unlimited()
		network := roof.New(spin.FromTerms(9, m.Objective))
		strong, done := network.Saturate(roof.NoLimit, work)
		require.True(t, done)
		_, optima := testkit.Optima(m)
		for _, l := range strong {
			require.False(t, slices.ContainsFunc(optima, l.Not().Holds), "seed %d", seed)
			network.Assign(l, work)
		}
		weak := network.Weak(work)
		require.True(t, slices.ContainsFunc(optima, func(x []bool) bool { return !model.Fixation(weak).Holds(x) }), "seed %d", seed)
		strongs, weaks = strongs+len(strong), weaks+len(weak)
	}
	require.Greater(t, min(strongs, weaks), 300)
}

func TestStrandedLiteralsOfAnUnfinishedFlow(t *testing.T) {
	found := 0
	for seed := range 1000 {
		rng := testkit.Rand(seed)
		network := roof.New(spin.FromTerms(30, testkit.Unconstrained(rng, 30).Objective))
		network.Saturate(roof.NoLimit, budget.New(context.Background(), rng.Int64N(8000)))
		early := slices.Clone(network.Stranded(testkit.Unlimited()))
		strong, _ := network.Saturate(roof.NoLimit, testkit.Unlimited())
		strong = slices.Clone(strong)
		require.Subset(t, strong, early, "seed %d", seed)
		require.ElementsMatch(t, strong, slices.Clone(network.Stranded(testkit.Unlimited())))
		found += len(early)
	}
	require.Positive(t, found)
}
