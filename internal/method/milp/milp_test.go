package milp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// linearModel has knapsacks, covers, equalities and big coefficients that one point satisfies, and costs full of ties.
func linearModel(rng *rand.Rand, n int) *model.Model {
	m, planted := &model.Model{Names: testkit.Names(n), Scale: model.IdentityScale()}, make([]bool, n)
	widest := []int64{2, 10, 100}[rng.IntN(3)]
	for v := range n {
		planted[v] = rng.IntN(2) == 0
		m.Objective = append(m.Objective, boundtest.Linear(v, -1-rng.Int64N(widest)))
	}
	for range 1 + rng.IntN(6) {
		var terms []model.Term
		heaviest := []int64{1, 5, 50}[rng.IntN(3)]
		for _, v := range rng.Perm(n)[:2+rng.IntN(n-1)] {
			terms = append(terms, boundtest.Linear(v, []int64{1, 1, 1, 1, -1, -9}[rng.IntN(6)]*(1+rng.Int64N(heaviest))))
		}
		value := model.Evaluate(terms, planted)
		if rng.IntN(6) == 0 {
			boundtest.AddRow(m, value, value, terms...)
		} else {
			boundtest.AddRow(m, model.NoLower, value+rng.Int64N(heaviest), terms...)
		}
	}
	return boundtest.Disguised(rng, m, 3)
}

func someModel(rng *rand.Rand, seed int) *model.Model {
	families := []func(*rand.Rand, int) *model.Model{
		linearModel, linearModel, linearModel, linearModel, testkit.Constrained, testkit.Conflicts, testkit.Overlapping, testkit.Mixed,
		func(rng *rand.Rand, n int) *model.Model { return testkit.Magnified(rng, linearModel(rng, n)) },
	}
	return families[seed%len(families)](rng, 7+rng.IntN(6))
}

// afresh begins anew where the cutoff has risen, as it does between the two searches of an audit.
type afresh struct {
	*Search
	cutoff int64
}

func (a *afresh) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	if sink.Cutoff() > a.cutoff {
		a.Search = New(a.problem)
	}
	defer func() { a.cutoff = sink.Cutoff() }()
	return a.Search.Solve(node, sink, work)
}

func TestAgainstEnumeration(t *testing.T) {
	for seed := range 400 {
		rng := testkit.Rand(seed)
		m := someModel(rng, seed)
		boundtest.Audit(t, m, &afresh{New(&bound.Problem{Model: m}), bound.Infinite}, rng)
	}
}

func holds(r rowcut.Row, x []bool) bool {
	var weight int64
	for _, item := range r.Items {
		if item.Lit.Holds(x) {
			weight += item.Weight
		}
	}
	return weight <= r.Capacity
}

func feasiblePoints(m *model.Model) (points [][]bool) {
	for x := range testkit.Points(m.Len()) {
		if m.Violated(x) == nil {
			points = append(points, slices.Clone(x))
		}
	}
	return points
}

func TestEveryCutHoldsAtEveryFeasiblePoint(t *testing.T) {
	found := map[string]int{}
	for seed := range 400 {
		rng := testkit.Rand(seed)
		m := linearModel(rng, 10)
		points := feasiblePoints(m)
		s := New(&bound.Problem{Model: m})
		s.sink, s.work = bound.Discard(bound.Infinite), testkit.Unlimited()
		require.True(t, s.load(nil))
		check := func(family string, r rowcut.Row) {
			found[family]++
			tightened, binding := r.Tightened(s.solver)
			require.False(t, slices.ContainsFunc(points, func(x []bool) bool { return !holds(r, x) || binding && !holds(tightened, x) }), "seed %d: %s %v", seed, family, r)
		}
		for round := 0; round < 4 && s.solve(s.solver, bound.Infinite, s.work) == simplex.Optimal; round++ {
			s.separateRows(check)
			s.separateTableau(check)
			s.separateCliques(check)
			s.addCuts()
		}
	}
	for _, family := range []string{"cover", "rounding", "gomory", "clique"} {
		require.Greater(t, found[family], 50, family)
	}
}

// Without cuts, and with a cutoff that leaves several points, the duals cause the conflicts.
func TestEveryLearnedFixationHoldsAtEveryImprovingPoint(t *testing.T) {
	learned := 0
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := linearModel(rng, 12)
		points := feasiblePoints(m)
		s := New(&bound.Problem{Model: m})
		s.sink, s.work = bound.Discard(bound.Infinite), testkit.Unlimited()
		require.True(t, s.load(nil))
		s.solver.Options.Learned = func(f model.Fixation) {
			learned++
			for _, x := range points {
				require.True(t, f.Holds(x) || model.Evaluate(m.Objective, x) > s.limit, "seed %d", seed)
			}
		}
		for len(s.search(nil, bound.NoBound).Open) > 0 {
			s.solver.Restart()
		}
		optimum, _ := testkit.Optima(m)
		require.Equal(t, optimum, s.closed().Bound, "seed %d", seed)
	}
	require.Greater(t, learned, 250)
}
