package stable

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// problem writes a random weighted graph with products and overlapping rows, as
// a stable set or as a vertex cover.
func problem(rng *rand.Rand, n int, side bool) *model.Model {
	m := &model.Model{Names: testkit.Names(n)}
	heaviest, rowShare := 1+3*rng.Int64N(2), rng.IntN(3)
	var objective model.Sum
	for v := range model.Var(n) {
		objective.AddLits(v.Lit(side), model.True, model.Int(-1-rng.Int64N(heaviest)))
	}
	one := model.Int(1)
	for range n {
		members := rng.Perm(n)[:2+rng.IntN(2)]
		if rng.IntN(2) >= rowShare {
			objective.AddLits(model.Var(members[0]).Lit(side), model.Var(members[1]).Lit(side), model.Int(heaviest))
			continue
		}
		var row model.Sum
		for _, v := range members {
			row.AddLits(model.Var(v).Lit(side), model.True, one)
		}
		m.AddRow("", &row, nil, &one)
	}
	m.SetObjective(&objective, false)
	return m
}

func TestSearchReachesTheOptimum(t *testing.T) {
	exact := 0
	for seed := range 120 {
		rng := testkit.Rand(seed)
		m := problem(rng, 11, seed%2 == 0)
		s := New(structure.New(m, nil), rng, testkit.Unlimited())
		require.NotNil(t, s, "seed %d", seed)
		x := s.Run(budget.New(context.Background(), budget.Millisecond/2))
		optimum, _ := testkit.Optima(m)
		require.Nil(t, m.Violated(x), "seed %d", seed)
		if s.SoftProducts == 0 {
			exact++
			require.Equal(t, optimum, model.Evaluate(m.Objective, x), "seed %d", seed)
		}
	}
	require.Greater(t, exact, 110)
}

func TestOtherModelsAreRefused(t *testing.T) {
	rng := testkit.Rand(1)
	choices := testkit.Assignment(rng, 4, 3, false)
	require.Nil(t, New(structure.New(choices, nil), rng, testkit.Unlimited()))
	cheapPair := []model.Term{{I: 0, J: 0, Coef: -3}, {I: 0, J: 1, Coef: 2}, {I: 1, J: 1, Coef: -3}}
	require.Nil(t, New(structure.New(&model.Model{Names: testkit.Names(2), Objective: cheapPair}, nil), rng, testkit.Unlimited()))
}

// hidden returns cliques of the given size, joined by random edges that spare the first vertex of each.
func hidden(rng *rand.Rand, cliques, size int, density float64) *model.Model {
	m, name := &model.Model{Names: testkit.Names(cliques * size)}, rng.Perm(cliques*size)
	for v := range name {
		for u := range v + 1 {
			term := model.Term{I: model.Var(min(name[u], name[v])), J: model.Var(max(name[u], name[v])), Coef: 2}
			if u == v {
				term.Coef = -1
			}
			if u/size == v/size || u%size+v%size > 0 && rng.Float64() < density {
				m.Objective = append(m.Objective, term)
			}
		}
	}
	m.Objective = model.Normalize(m.Objective)
	return m
}

func TestATransversalKeepsItsEdgesAndFindsAHiddenSet(t *testing.T) {
	for seed := range 20 {
		rng, work := testkit.Rand(seed), testkit.Unlimited()
		s := New(structure.New(hidden(rng, 16, 2+seed%9, 0.1), nil), rng, work)
		search := newTransversal(s.Graph, partition(s.Graph, mostCliques, rng, work), rng, work)
		for step := 0; step < 200 && len(search.edges) > 0; step++ {
			search.step()
			edges := 0
			for c, seat := range search.held {
				for _, other := range search.held[:c] {
					if slices.Contains(s.Neighbours[search.vertex[seat]], search.vertex[other]) {
						edges++
					}
				}
			}
			require.Len(t, search.edges, edges)
		}
	}
	rng := testkit.Rand(1)
	m := hidden(rng, 30, 15, 0.12)
	x := New(structure.New(m, nil), rng, testkit.Unlimited()).Run(budget.New(t.Context(), 200*budget.Millisecond))
	require.EqualValues(t, -30, model.Evaluate(m.Objective, x))
}
