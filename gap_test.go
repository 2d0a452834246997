package uqp_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// At the lowered prices the point 0, which breaks the rows, is within the gap at once.
func TestGapHoldsAtTheOriginalPrices(t *testing.T) {
	const n, gap = 5, 100
	var cover, oneHot model.Sum
	huge := model.Int(1e18)
	oneHot.Add(model.One, model.One, huge)
	for v := range model.Var(n) {
		cover.Add(v, v, model.Int(1))
		cover.AddLits(v.Lit(false), ((v + 1) % n).Lit(false), model.Int(1000))
		oneHot.Add(v, v, model.Int(int64(1+v)).Add(huge.Neg()))
		for u := range v {
			oneHot.Add(u, v, huge.Add(huge))
		}
	}
	for _, c := range []struct {
		objective *model.Sum
		optimum   int64
	}{{&cover, 3}, {&oneHot, 1}} {
		m := &model.Model{Names: testkit.Names(n)}
		m.SetObjective(c.objective, false)
		mergeClaimsNoMore := func(saved *uqp.Checkpoint) {
			r, err := uqp.Merge(m, []*uqp.Checkpoint{saved}, uqp.SolveOptions{})
			require.NoError(t, err)
			require.True(t, r.Status == uqp.Stopped || r.Best.Objective.Cmp(big.NewRat(c.optimum+gap, 1)) <= 0)
		}
		for _, save := range []func(*uqp.Checkpoint){nil, mergeClaimsNoMore} {
			o := uqp.SolveOptions{Options: uqp.Options{Only: []string{"repair"}, Threads: 1}, GapAbs: gap, Save: save}
			r, err := uqp.Solve(t.Context(), m, o)
			require.NoError(t, err)
			require.Contains(t, []uqp.Status{uqp.Optimal, uqp.WithinGap}, r.Status)
			require.LessOrEqual(t, r.Bound.Cmp(big.NewRat(c.optimum, 1)), 0)
			require.LessOrEqual(t, r.Best.Objective.Cmp(big.NewRat(c.optimum+gap, 1)), 0)
		}
	}
}

func TestGapOfASavedSearchOnHugePrices(t *testing.T) {
	for seed := range 400 {
		m := testkit.Mixed(testkit.Rand(seed), 5)
		optimum, _ := testkit.ExactOptima(m)
		if optimum == nil {
			continue
		}
		o := uqp.SolveOptions{Options: uqp.Options{Only: []string{"gap"}, Threads: 1}, Gap: 1, GapAbs: 1000, Save: func(*uqp.Checkpoint) {}}
		r, err := uqp.Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Contains(t, []uqp.Status{uqp.Optimal, uqp.WithinGap}, r.Status, "seed %d", seed)
		require.LessOrEqual(t, r.Bound.Cmp(optimum)*m.Scale.Unit.Sign(), 0, "seed %d", seed)
	}
}
