package flip_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestLiftedRowFailsJustWhereTheMoveGains(t *testing.T) {
	const n = 6
	for seed := range 100 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, n)
		var move []model.Lit
		for _, v := range rng.Perm(n)[:1+seed%3] {
			move = append(move, model.Var(v).Lit(rng.IntN(2) == 0))
		}
		c := flip.NewTable(n, m.Objective).Condition(move...)
		items, capacity := c.Lifted(c.Excess())
		for x := range testkit.Points(n) {
			applies, flipped := true, append([]bool(nil), x...)
			for _, l := range move {
				applies, flipped[l.Var()] = applies && l.Holds(x), !x[l.Var()]
			}
			var weight int64
			for _, item := range items {
				if item.Lit.Holds(x) {
					weight += item.Weight
				}
			}
			gains := model.Evaluate(m.Objective, flipped) < model.Evaluate(m.Objective, x)
			require.Equal(t, applies && gains, weight > capacity, "seed %d", seed)
		}
	}
}
