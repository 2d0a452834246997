package flow

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// paths returns a model of the paths through an acyclic graph, which may have
// parallel arcs, dead ends and no path at all.
func paths(rng *rand.Rand, vertices, arcs int) *model.Model {
	m, rows := testkit.Unconstrained(rng, arcs), make([][]model.Term, vertices)
	for a := range arcs {
		tail := a % (vertices - 1)
		head := min(vertices-1, tail+1+rng.IntN(3))
		rows[tail], rows[head] = append(rows[tail], boundtest.Linear(a, 1)), append(rows[head], boundtest.Linear(a, -1))
	}
	supply := make([]int64, vertices)
	supply[rng.IntN(2)], supply[vertices-1-rng.IntN(2)] = 1, -1
	for _, v := range rng.Perm(vertices)[rng.IntN(2):] { // one row may be left out
		sign := 1 - 2*rng.Int64N(2)
		for k := range rows[v] {
			rows[v][k].Coef *= sign
		}
		boundtest.AddRow(m, sign*supply[v], sign*supply[v], rows[v]...)
	}
	return m
}

func TestAgainstEnumeration(t *testing.T) {
	applied := 0
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := paths(rng, 4+rng.IntN(3), 8+rng.IntN(5))
		if seed%3 == 0 {
			boundtest.AddRow(m, model.NoLower, 3, boundtest.Linear(0, 2), boundtest.Linear(2, 2), boundtest.Linear(5, 3))
		}
		m = boundtest.Disguised(rng, m, 0)
		if seed%5 == 0 {
			m = testkit.Magnified(rng, m)
		}
		if s, err := New(&bound.Problem{Model: m}); err == nil {
			applied++
			boundtest.Audit(t, m, s, rng)
		}
	}
	require.Greater(t, applied, 290)
}

func TestCyclesAndLargerFlowsAreRefused(t *testing.T) {
	for name, c := range map[string]struct{ back, supply int64 }{"a cycle": {-1, 1}, "two units": {1, 2}} {
		m := &model.Model{Names: testkit.Names(3)}
		boundtest.AddRow(m, c.supply, c.supply, boundtest.Linear(0, 1), boundtest.Linear(1, 1), boundtest.Linear(2, c.back))
		_, err := New(&bound.Problem{Model: m})
		require.Error(t, err, name)
	}
}
