package conflict

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func linear(coefs ...int64) (terms []model.Term) {
	for v, coef := range coefs {
		terms = append(terms, model.Term{I: model.Var(v), J: model.Var(v), Coef: coef})
	}
	return model.Normalize(terms)
}

func modelOf(n int, objective []model.Term, rows ...model.Row) *model.Model {
	return &model.Model{Names: testkit.Names(n), Scale: model.IdentityScale(), Objective: model.Normalize(objective), Rows: rows}
}

func TestAVertexCoverIsReadAsTheStableSetThatItLeaves(t *testing.T) {
	const n = 5
	penalized, constrained := modelOf(n, linear(1, 1, 1, 1, 1)), modelOf(n, linear(1, 1, 1, 1, 1))
	for v := range model.Var(n) {
		u := (v + 1) % n
		ends := func(coef int64) []model.Term {
			return model.Normalize([]model.Term{{I: v, J: v, Coef: coef}, {I: u, J: u, Coef: coef}})
		}
		penalized.Objective = model.Normalize(slices.Concat(penalized.Objective, ends(-2), []model.Term{{I: min(u, v), J: max(u, v), Coef: 2}}))
		constrained.Rows = append(constrained.Rows, model.Row{Terms: ends(1), Lower: 1, Upper: model.NoUpper})
	}
	for _, m := range []*model.Model{penalized, constrained} {
		g, err := New(m, nil)
		require.NoError(t, err)
		require.False(t, slices.ContainsFunc(g.Lit, model.Lit.Positive))
		require.Equal(t, []int64{1, 1, 1, 1, 1}, g.Weight)
		require.Equal(t, [][]int32{{1, 4}, {0, 2}, {1, 3}, {2, 4}, {0, 3}}, g.Neighbours)
		require.NotContains(t, g.Plain, false)
	}
}

func TestPackingRowsAndFixations(t *testing.T) {
	m := modelOf(5, linear(-1, -2, -3, -4, -5),
		model.Row{Terms: linear(1, 1, 1), Lower: model.NoLower, Upper: 1},
		model.Row{Terms: linear(0, 1, 1, 2), Lower: model.NoLower, Upper: 2})
	g, err := New(m, []model.Fixation{{model.Var(0).Lit(true), model.Var(4).Lit(true)}})
	require.NoError(t, err)
	require.Equal(t, [][]int32{{1, 2, 4}, {0, 2, 3}, {0, 1, 3}, {1, 2}, {0}}, g.Neighbours)
	require.Equal(t, [][]int32{{0, 1, 2}}, g.Cliques)
	require.Zero(t, g.OtherRows)
}

func TestATieOnOneSideStaysSoftThere(t *testing.T) {
	triangle := []model.Term{{I: 0, J: 1, Coef: 2}, {I: 0, J: 2, Coef: 9}, {I: 1, J: 2, Coef: 9}}
	g, err := New(modelOf(3, append(linear(-2, -3, -1), triangle...)), nil)
	require.NoError(t, err)
	require.Equal(t, 3, g.Edges)
	require.Equal(t, [][]Product{{{With: 1, Coef: 2}}, nil, nil}, g.Soft)
}

func TestSomeOptimumIsStableAndStableSetsKeepTheRowsThatAreImplied(t *testing.T) {
	graphs := 0
	for seed := range 3000 {
		rng := testkit.Rand(seed)
		m := testkit.Constrained(rng, 3+seed%4)
		if seed%3 == 0 {
			m = testkit.Unconstrained(rng, 3+seed%4)
		}
		g, err := New(m, nil)
		if err != nil {
			continue
		}
		graphs++
		stable := func(x []bool) bool {
			for v, others := range g.Neighbours {
				if g.Lit[v].Holds(x) && slices.ContainsFunc(others, func(u int32) bool { return g.Lit[u].Holds(x) }) {
					return false
				}
			}
			return true
		}
		_, optima := testkit.Optima(m)
		require.True(t, len(optima) == 0 || slices.ContainsFunc(optima, stable), "seed %d", seed)
		for x := range testkit.Points(m.Len()) {
			y, value := make([]bool, len(g.Lit)), g.Constant
			for v, l := range g.Lit {
				y[v] = l.Holds(x)
				if y[v] {
					value -= g.Weight[v]
				}
			}
			if m.Violated(x) == nil {
				require.Equal(t, model.Evaluate(m.Objective, x), value+model.Evaluate(g.Products, y), "seed %d", seed)
			}
			require.False(t, g.OtherRows == 0 && stable(x) && m.Violated(x) != nil, "seed %d", seed)
		}
	}
	require.Greater(t, graphs, 500)
}
