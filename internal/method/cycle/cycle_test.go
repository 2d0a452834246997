package cycle

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func randomModel(seed int) *model.Model {
	rng := testkit.Rand(seed)
	if seed%3 == 0 {
		return testkit.Constrained(rng, 4+seed%7)
	}
	return testkit.Unconstrained(rng, 4+seed%7)
}

func allHold(ties []model.Tie, x []bool) bool {
	return !slices.ContainsFunc(ties, func(t model.Tie) bool { return !t.Holds(x) })
}

// Nodes go to two workers in turn, with and without a budget, so warm states travel.
func TestResultsKeepEveryImprovingPoint(t *testing.T) {
	branched, shortened := 0, 0
	for seed := range 600 {
		m, rng := randomModel(seed), testkit.Rand(seed)
		for k := range m.Objective {
			m.Objective[k].Coef *= []int64{1, 1, 3, 1<<40 + 1}[seed%4]
		}
		best, _ := testkit.Optima(m)
		cutoff := []int64{best + 1, best + 4, best + 30, bound.Infinite}[rng.IntN(4)]
		workers := []*Relaxation{New(&bound.Problem{Model: m}), New(&bound.Problem{Model: m})}
		classes := bound.NewClasses(m.Len())
		var warm bound.Warm
		for range 4 {
			node := classes.Node()
			node.Warm = warm
			work := budget.New(context.Background(), []int64{20_000, budget.Unlimited, budget.Unlimited}[rng.IntN(3)])
			result := workers[rng.IntN(2)].Solve(node, bound.Discard(cutoff), work)
			reason := classes.Ties
			if result.Why != nil {
				reason = result.Why().Ties
			}
			if len(reason) < len(classes.Ties) {
				shortened++
			}
			for x := range testkit.Points(m.Len()) {
				require.True(t, allHold(reason, x) || !allHold(classes.Ties, x), "seed %d: the node lacks a tie of its reason", seed)
				value := model.Evaluate(m.Objective, x)
				if value >= cutoff || m.Violated(x) != nil || !allHold(reason, x) {
					continue
				}
				covers := func(c bound.Child) bool { return allHold(c.Ties, x) && c.Bound <= value }
				if result.Bound > value || !allHold(result.Ties, x) || result.Children != nil && !slices.ContainsFunc(result.Children, covers) {
					t.Fatalf("seed %d: %+v loses %v of value %d", seed, result, x, value)
				}
			}
			branched += len(result.Children)
			warm = result.Warm
			classes.Add(model.Tie{Var: model.Var(rng.IntN(m.Len())), To: model.Lit(rng.IntN(2*m.Len()+2) - 2)})
		}
	}
	require.Greater(t, branched, 50)
	require.Greater(t, shortened, 50)
}

func TestATreeThatBeginsByAscentFindsTheOptimum(t *testing.T) {
	for seed := range 150 {
		m := testkit.Unconstrained(testkit.Rand(seed), 3+seed%7)
		if seed%4 == 0 {
			m = testkit.Magnified(testkit.Rand(seed), m)
		}
		r := New(&bound.Problem{Model: m, Proves: seed%2 == 0})
		r.leastAscended = 0
		boundtest.Audit(t, m, r, testkit.Rand(seed))
	}
}

func TestAscentNearsTheBoundOfTheSimplexMethod(t *testing.T) {
	for seed := range 5 {
		m := generate.MaxCut(testkit.Rand(seed), 80, 0.07)
		r, root := New(&bound.Problem{Model: m}), bound.NewClasses(m.Len()).Node()
		solved := r.Solve(root, bound.Discard(bound.Infinite), testkit.Unlimited()).Bound
		a := newAscent(r.graph)
		require.True(t, r.ascend(a, root, bound.Discard(bound.Infinite), testkit.Unlimited()))
		require.InDelta(t, solved, r.value(a.bound), 1, seed)
		require.Greater(t, r.value(a.bound), -int64(model.CountProducts(m.Objective))+20, seed)
	}
}

func maxCut(n int, weight func(u, v int) int64) *model.Model {
	var sum model.Sum
	for u := range n {
		for v := range u {
			sum.AddSpins(model.Var(u), model.Var(v), model.Int(weight(u, v)))
		}
	}
	m := &model.Model{Names: testkit.Names(n)}
	m.SetObjective(&sum, false)
	return m
}

func requireTightRoot(t *testing.T, m *model.Model) {
	t.Helper()
	best, _ := testkit.Optima(m)
	root := bound.NewClasses(m.Len()).Node()
	require.Equal(t, best, New(&bound.Problem{Model: m}).Solve(root, bound.Discard(best+1), testkit.Unlimited()).Bound)
}

// Cycles describe the cut polytope of a planar graph.
func TestGridsNeedNoBranching(t *testing.T) {
	for seed := range 20 {
		rng := testkit.Rand(seed)
		requireTightRoot(t, maxCut(12, func(u, v int) int64 {
			if u-v == 4 || u-v == 1 && u%4 != 0 {
				return rng.Int64N(201) - 100
			}
			return 0
		}))
	}
}

func TestOddCliquesNeedNoBranching(t *testing.T) {
	for _, n := range []int{5, 7, 9, 11} {
		requireTightRoot(t, maxCut(n, func(int, int) int64 { return 1 }))
	}
}

func TestRoundingRecoversAnIntegralSolution(t *testing.T) {
	for seed := range 100 {
		m := randomModel(seed)
		best, optima := testkit.Optima(m)
		if optima == nil {
			continue
		}
		g, side := newGraph(m, testkit.Unlimited()), append([]bool{true}, optima[0]...)
		y := make([]float64, len(g.ends))
		for e, ends := range g.ends {
			if side[ends[0]] != side[ends[1]] {
				y[e] = 1
			}
		}
		x := (&rounder{graph: g}).round(y, make([]float64, len(y)), testkit.Unlimited())
		require.Nil(t, m.Violated(x))
		require.Equal(t, best, model.Evaluate(m.Objective, x))
	}
}

func BenchmarkRootOfATorus(b *testing.B) {
	const side = 6
	rng := testkit.Rand(1)
	m := maxCut(side*side*side, func(u, v int) int64 {
		for _, stride := range []int{1, side, side * side} {
			if d := u - v; (d == stride || d == (side-1)*stride) && u/(side*stride) == v/(side*stride) {
				return int64(1e5 * rng.NormFloat64())
			}
		}
		return 0
	})
	for b.Loop() {
		Deduce(m, make([]bool, m.Len()), Options{}, testkit.Unlimited())
	}
}

func TestDeducedTiesHoldAtEveryWantedPoint(t *testing.T) {
	tied := 0
	for seed := range 600 {
		m, rng := randomModel(seed), testkit.Rand(seed)
		var feasible [][]bool
		for x := range testkit.Points(m.Len()) {
			if m.Violated(x) == nil {
				feasible = append(feasible, slices.Clone(x))
			}
		}
		if feasible == nil {
			continue
		}
		options := Options{KeepAll: rng.IntN(2) == 0, Patience: rng.IntN(5)}
		work := budget.New(context.Background(), []int64{100_000, budget.Second}[rng.IntN(2)])
		found := Deduce(m, feasible[rng.IntN(len(feasible))], options, work)
		require.Nil(t, m.Violated(found.Point))
		require.True(t, allHold(found.Ties, found.Point))
		best := model.Evaluate(m.Objective, found.Point)
		for _, x := range feasible {
			if value := model.Evaluate(m.Objective, x); (value < best || options.KeepAll && value == best) && !allHold(found.Ties, x) {
				t.Fatalf("seed %d: %v loses %v", seed, found.Ties, x)
			}
		}
		tied += len(found.Ties)
	}
	require.Greater(t, tied, 2000)
}
