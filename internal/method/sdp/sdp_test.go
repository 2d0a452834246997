package sdp

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// watcher is a search whose cutoff never moves.
type watcher struct {
	bound.Discard
	cutoff, raised, offered int64
	model                   *model.Model
}

func watch(m *model.Model, cutoff int64) *watcher {
	return &watcher{cutoff: cutoff, raised: bound.NoBound, offered: bound.Infinite, model: m}
}

func (w *watcher) Cutoff() int64                   { return w.cutoff }
func (w *watcher) Raise(proved int64, _ bound.Why) { w.raised = max(w.raised, proved) }
func (w *watcher) Offer(x []bool)                  { w.offered = min(w.offered, model.Evaluate(w.model.Objective, x)) }

func mustNew(t testing.TB, m *model.Model) *Solver {
	s, err := New(&bound.Problem{Model: m})
	require.NoError(t, err)
	return s
}

func holds(ties []model.Tie, x []bool) bool {
	for _, tie := range ties {
		if !tie.Holds(x) {
			return false
		}
	}
	return true
}

// checkClaims compares a result with every improving point of its node.
func checkClaims(t *testing.T, w *watcher, node *bound.Node, result bound.Result, seed int) {
	for x := range testkit.Points(w.model.Len()) {
		value := model.Evaluate(w.model.Objective, x)
		if value < w.cutoff && holds(node.Ties, x) && w.model.Violated(x) == nil {
			require.LessOrEqual(t, max(result.Bound, w.raised), value, "seed %d", seed)
			require.True(t, holds(result.Ties, x), "seed %d", seed)
		}
	}
}

func TestClaimsHoldAtEveryImprovingPoint(t *testing.T) {
	closed, tied := 0, 0
	for seed := range 900 {
		rng := testkit.Rand(seed)
		n := 2 + rng.IntN(9)
		m := []func(*rand.Rand, int) *model.Model{testkit.Unconstrained, testkit.Constrained}[seed%2](rng, n)
		if seed%5 == 0 {
			m = testkit.Magnified(rng, m)
		}
		cutoff := bound.Infinite
		if best, points := testkit.Optima(m); len(points) > 0 && seed%7 > 0 {
			cutoff = best + []int64{0, 1, 1, 2, 10}[rng.IntN(5)]
		}
		s, classes := mustNew(t, m), bound.NewClasses(n)
		s.thin.Kernels = dense.Available()[rng.IntN(len(dense.Available()))]
		if seed%3 == 0 {
			s.leastFitted = 0
		}
		for node := classes.Node(); classes.Free() > 0; {
			w, ticks := watch(m, cutoff), []int64{0, budget.Millisecond, budget.Second}[rng.IntN(3)]
			result := s.Solve(node, w, budget.New(context.Background(), ticks))
			checkClaims(t, w, node, result, seed)
			if tied += len(result.Ties); result.Bound >= cutoff {
				closed++
				break
			}
			for range 1 + rng.IntN(2) {
				classes.Add(model.Tie{Var: model.Var(rng.IntN(n)), To: model.Lit(rng.IntN(2*n+2) - 2)})
			}
			node = classes.Node()
			node.Warm, node.Depth = result.Warm, 1
		}
	}
	require.Greater(t, closed, 400)
	require.Greater(t, tied, 400)
}

// clique is Max-Cut on a complete graph.
func clique(n int) *model.Model {
	var sum model.Sum
	for i := range model.Var(n) {
		for j := range i {
			sum.AddSpins(i, j, model.Int(1))
		}
	}
	m := &model.Model{Names: testkit.Names(n)}
	m.SetObjective(&sum, false)
	return m
}

// A clique of odd order is closed by the cut on all its vertices, and by no smaller ones.
func TestEachSizeOfCutIsFound(t *testing.T) {
	for _, n := range []int{3, 5, 7} {
		m := clique(n)
		for i := range m.Objective {
			m.Objective[i].Coef *= 10
		}
		best, _ := testkit.Optima(m)
		s := mustNew(t, m)
		s.grain = 1 // keeps integrality from closing the gap
		root := bound.NewClasses(n).Node()
		for try := 0; try < 5 && root.Bound < best; try++ {
			result := s.Solve(root, watch(m, best), testkit.Unlimited())
			root.Bound, root.Warm = result.Bound, result.Warm
		}
		require.Equal(t, best, root.Bound, "order %d", n)
		require.NotEmpty(t, s.family(n).cuts)
	}
}

func TestCutsSurviveMergers(t *testing.T) {
	for _, c := range []struct {
		members, want []signed
	}{
		{[]signed{7, 2, 5}, []signed{2, 5, 7}},
		{[]signed{4, 3, 7}, []signed{2, 5, 6}},
		{[]signed{2, 4, 9, 5, 6}, []signed{2, 6, 9}},
		{[]signed{2, 4, 9, 4, 6}, []signed{2, 4, 4, 6, 9}},
		{[]signed{2, 4, 4}, nil},
		{[]signed{2, 4, 3}, nil},
	} {
		got := cut{size: int16(len(c.members))}
		copy(got.members[:], c.members)
		if require.Equal(t, c.want != nil, got.normalize()); c.want != nil {
			require.Equal(t, c.want, got.members[:got.size])
		}
	}
}

// random is a dense model, with a cardinality row unless size is zero.
func random(seed, n, size int) *model.Model {
	rng := testkit.Rand(seed)
	var sum, row model.Sum
	for i := range model.Var(n) {
		row.Add(i, i, model.Int(1))
		for j := range i + 1 {
			sum.Add(i, j, model.Int(rng.Int64N(201)-100))
		}
	}
	m, side := &model.Model{Names: testkit.Names(n)}, model.Int(int64(size))
	if m.SetObjective(&sum, false); size > 0 {
		m.AddRow("size", &row, &side, &side)
	}
	return m
}

func TestRootClosesOnTheRoundedPoint(t *testing.T) {
	for seed := range 3 {
		m := random(seed, 60, 0)
		s, root, w := mustNew(t, m), bound.NewClasses(60).Node(), watch(m, bound.Infinite)
		for range 8 {
			w.cutoff = w.offered
			root.Warm = s.Solve(root, w, testkit.Unlimited()).Warm
		}
		result := s.Solve(root, w, testkit.Unlimited())
		require.True(t, result.Bound == w.cutoff || len(result.Ties) > 0, "seed %d", seed)
	}
}

// On a sparse graph, an early round leaves Z with a few very negative directions.
func TestAFittedDiagonalProvesMoreThanAShift(t *testing.T) {
	const n = fittedOrder
	m := generate.MaxCut(testkit.Rand(1), n, 0.01)
	first, proved := watch(m, bound.Infinite), map[bool]float64{}
	mustNew(t, m).Solve(bound.NewClasses(n).Node(), first, budget.New(t.Context(), 40*budget.Millisecond))
	for _, fitted := range []bool{false, true} {
		s := mustNew(t, m)
		if !fitted {
			s.leastFitted = MaxVariables
		}
		s.Solve(bound.NewClasses(n).Node(), watch(m, first.offered), budget.New(t.Context(), 40*budget.Millisecond))
		proved[fitted] = s.bound
	}
	require.Greater(t, proved[true], proved[false])
}

func TestCertificatesGoWhereTheyRaiseTheBound(t *testing.T) {
	const n = 60
	m := random(1, n, 0)
	first, w := mustNew(t, m), watch(m, bound.Infinite)
	first.Solve(bound.NewClasses(n).Node(), w, testkit.Unlimited())
	for _, c := range []struct {
		gap                 float64
		known               int64
		polished, certified bool
	}{
		{gap: 200, known: bound.NoBound, polished: true, certified: true},
		{gap: 30, known: bound.NoBound, certified: true},
		{gap: 30, known: w.offered},
	} {
		s, node := mustNew(t, m), bound.NewClasses(n).Node()
		node.Depth, node.Bound = 1, c.known
		result := s.Solve(node, watch(m, w.offered+int64(c.gap/first.scale/4)), testkit.Unlimited())
		require.Equal(t, c.polished, s.polished, "%+v", c)
		require.Equal(t, c.certified, s.dualized, "%+v", c)
		require.Equal(t, c.certified, result.Bound > c.known, "%+v", c)
		require.LessOrEqual(t, result.Bound, w.offered)
		require.Len(t, result.Children, 2)
	}
}

func TestRowsEnterTheBound(t *testing.T) {
	m := random(1, 16, 4)
	best, _ := testkit.Optima(m)
	result := mustNew(t, m).Solve(bound.NewClasses(16).Node(), watch(m, best), testkit.Unlimited())
	require.True(t, result.Bound == best || len(result.Ties) > 0)
}

func TestLargeModelsWithRowsAreRefused(t *testing.T) {
	p := &bound.Problem{Model: &model.Model{Names: testkit.Names(MaxVariables + 1), Rows: make([]model.Row, 1)}}
	_, err := New(p)
	require.ErrorContains(t, err, "at most 2047 variables")
	_, err = NewLarge(p)
	require.ErrorContains(t, err, "at most 2047 variables with rows")
}

func BenchmarkRoot(b *testing.B) {
	m := random(1, 120, 0)
	root, w := bound.NewClasses(120).Node(), watch(m, bound.Infinite)
	mustNew(b, m).Solve(root, w, testkit.Unlimited())
	work := testkit.Unlimited()
	for b.Loop() {
		mustNew(b, m).Solve(root, watch(m, w.offered), work)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(work.Used()), "ns/tick")
}

func TestTheScaleFollowsTheNode(t *testing.T) {
	const n, heavy = 40, 8
	m := random(2, n, 0)
	for i, term := range m.Objective {
		if term.J < heavy {
			m.Objective[i].Coef *= 1e8
		}
	}
	s, classes, w := mustNew(t, m), bound.NewClasses(n), watch(m, bound.Infinite)
	var result bound.Result
	for range 12 {
		node := classes.Node()
		node.Warm, w.cutoff = result.Warm, w.offered
		if result = s.Solve(node, w, testkit.Unlimited()); result.Bound >= w.cutoff {
			return
		}
		for _, tie := range result.Ties {
			if classes.Add(tie); classes.Free() == 0 {
				return
			}
		}
	}
	t.Fatalf("%d variables are left without branching", classes.Free())
}
