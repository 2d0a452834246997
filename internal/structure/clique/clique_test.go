package clique

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestCliquesSumToThePositiveProducts(t *testing.T) {
	for seed := range 300 {
		m := testkit.Unconstrained(testkit.Rand(seed), 2+seed%14)
		positive := slices.DeleteFunc(slices.Clone(m.Objective), func(t model.Term) bool { return t.I == t.J || t.Coef < 0 })
		cliques := Decompose(m.Len(), m.Objective, testkit.Unlimited().Sub(int64(seed%3)*2000))
		var sum []model.Term
		for _, c := range cliques {
			require.Positive(t, c.Weight)
			for k, v := range c.Members {
				for _, u := range c.Members[:k] {
					sum = append(sum, model.Term{I: u, J: v, Coef: c.Weight})
				}
			}
		}
		require.True(t, slices.Equal(positive, model.Normalize(sum)), "seed %d", seed)
		require.LessOrEqual(t, len(cliques), len(positive))
	}
}

func TestEvenWeightsMakeOneClique(t *testing.T) {
	terms := []model.Term{{I: 0, J: 1, Coef: 3}, {I: 0, J: 2, Coef: 3}, {I: 1, J: 2, Coef: 3}, {I: 2, J: 3, Coef: -1}}
	require.Equal(t, []Clique{{Members: []model.Var{0, 1, 2}, Weight: 3}}, Decompose(4, terms, testkit.Unlimited()))
}

func TestCoverHoldsEveryEdgeAndNoOtherPair(t *testing.T) {
	for seed := range 200 {
		m := testkit.Unconstrained(testkit.Rand(seed), 2+seed%14)
		want, got := map[[2]model.Var]bool{}, map[[2]model.Var]bool{}
		for _, t := range m.Objective {
			if t.I != t.J {
				want[[2]model.Var{t.I, t.J}] = true
			}
		}
		for _, members := range Cover(m.Len(), m.Objective, testkit.Unlimited().Sub(int64(seed%3)*2000)) {
			for k, v := range members {
				for _, u := range members[:k] {
					got[[2]model.Var{u, v}] = true
				}
			}
		}
		require.Equal(t, want, got, "seed %d", seed)
	}
}
