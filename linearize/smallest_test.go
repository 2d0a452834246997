package linearize

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// serves checks Mallach's conditions 3.1 and 3.2, on the induced products too.
func serves(a *assignments, wanted [][2]model.Var, chosen []equation) bool {
	products := slices.Clone(wanted)
	for _, e := range chosen {
		for _, i := range a.partners(e) {
			products = append(products, pair(i, e.by))
		}
	}
	has := func(i, by model.Var) bool {
		return slices.ContainsFunc(chosen, func(e equation) bool { return e.by == by && slices.Contains(a.sets[e.set], i) })
	}
	return !slices.ContainsFunc(products, func(p [2]model.Var) bool { return !has(p[0], p[1]) || !has(p[1], p[0]) })
}

func TestSmallestSetsAgainstEnumeration(t *testing.T) {
	improved := 0
	for seed := range 400 {
		m := withAssignments(testkit.Rand(seed), 5+seed%3)
		a := newAssignments(m, func(int) bool { return false })
		wanted := a.wanted(m.Objective, m.Rows)
		all, _ := a.reachable(wanted)
		if len(all) > 11 {
			continue
		}
		b := newBuilder(t.Context(), m, Options{EquationWeight: float64(seed % 3), ColumnWeight: float64(1 - seed%3/2)})
		least := math.Inf(1)
		for take := range testkit.Points(len(all)) {
			var chosen []equation
			for k, e := range all {
				if take[k] {
					chosen = append(chosen, e)
				}
			}
			if serves(a, wanted, chosen) {
				least = min(least, b.size(a, chosen))
			}
		}
		direct, _ := a.choose(wanted, maxEntries)
		smallest, err := b.smallest(a, wanted, direct)
		require.NoError(t, err)
		require.True(t, serves(a, wanted, direct) && serves(a, wanted, smallest), "seed %d", seed)
		require.Equal(t, least, b.size(a, smallest), "seed %d", seed)
		if b.size(a, direct) > least {
			improved++
			require.True(t, slices.ContainsFunc(a.setsOf, func(sets []int32) bool { return len(sets) > 1 }), "disjoint sets, seed %d", seed)
		}
	}
	require.Positive(t, improved)
}

func TestBadWeights(t *testing.T) {
	for _, weight := range []float64{-1, math.NaN(), math.Inf(1)} {
		_, err := Build(t.Context(), "compact", withAssignments(testkit.Rand(1), 5), Options{ColumnWeight: weight})
		require.ErrorContains(t, err, "must be finite, and cannot be negative")
	}
}
