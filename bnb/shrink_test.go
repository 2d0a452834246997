package bnb

import (
	"cmp"
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestShrinkingKeepsTheOrderAndTheValues(t *testing.T) {
	const n, w = 9, 100_000_000_000_003
	shrunk := 0
	for seed := range 60 {
		rng := testkit.Rand(seed)
		other := []int64{w * 10 / 7, w / 3, 141_421_356_237_309}[seed%3]
		m := &model.Model{Names: testkit.Names(n)}
		for i := range model.Var(n) {
			for j := i; j < n; j++ {
				coef := []int64{w, w, other, 2 * other, other + int64(seed%2)}[rng.IntN(5)]
				m.Objective = append(m.Objective, model.Term{I: i, J: j, Coef: coef * (1 - 2*rng.Int64N(2))})
			}
		}
		requireSolved(t, m, Options{Method: []Method{Auto, SDP, Cycle, CLEF}[seed%4], noHeuristics: true})
		small := slices.Clone(m.Objective)
		s := shrink(small)
		if s == nil {
			require.Equal(t, m.Objective, small)
			continue
		}
		shrunk++
		var values [][2]int64
		for x := range testkit.Points(n) {
			v, f := model.Evaluate(small, x), model.Evaluate(m.Objective, x)
			require.True(t, s.restore(v-1) <= f && s.restore(v) == f && f <= s.restore(v+1))
			values = append(values, [2]int64{v, f})
		}
		slices.SortFunc(values, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
		for k, v := range values[1:] {
			require.Equal(t, cmp.Compare(values[k][0], v[0]), cmp.Compare(values[k][1], v[1]))
		}
	}
	require.GreaterOrEqual(t, shrunk, 45)
}

func TestLongDecimalsWithManyOptimaAreSolved(t *testing.T) {
	const side, w = 20, 7_000_000_000_000
	solve := func(weak, strong int64) Result {
		rng := testkit.Rand(1)
		var sum model.Sum
		for v := range model.Var(side * side) {
			for _, u := range []model.Var{(v + side) % (side * side), v - v%side + (v+1)%side} {
				sum.AddSpins(v, u, model.Int([]int64{weak, weak, weak, strong}[rng.IntN(4)]*int64(1-2*rng.IntN(2))))
			}
		}
		m := &model.Model{Names: testkit.Names(side * side)}
		m.SetObjective(&sum, false)
		r, err := Solve(context.Background(), m, Options{Threads: 1})
		require.NoError(t, err)
		require.Equal(t, Optimal, r.Status)
		require.Equal(t, r.Value, model.Evaluate(m.Objective, r.Point))
		return r
	}
	r := solve(w, w/7*10+1)
	require.Less(t, r.Nodes, int64(50))
	require.InDelta(t, float64(solve(7, 10).Value), float64(r.Value)/1e12, 1e-6)
}
