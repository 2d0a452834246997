package learn

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// logical returns a model of clauses, choices and short quadratic rows, with small costs.
func logical(rng *rand.Rand, n int) *model.Model {
	m := testkit.Unconstrained(rng, n)
	if rng.IntN(2) == 0 {
		m.Objective = slices.DeleteFunc(m.Objective, func(t model.Term) bool { return t.I != t.J && rng.IntN(4) > 0 })
	}
	for range 1 + rng.IntN(n) {
		var terms []model.Term
		for _, v := range rng.Perm(n)[:2+rng.IntN(3)] {
			terms = append(terms, boundtest.Linear(v, 1))
		}
		switch rng.IntN(8) {
		case 0:
			boundtest.AddRow(m, 1, 1, terms...)
		case 1, 2:
			boundtest.AddRow(m, model.NoLower, 1, terms...)
		case 3:
			boundtest.AddRow(m, model.NoLower, 1, append(terms[2:], boundtest.Product(int(terms[0].I), int(terms[1].I), 1))...)
		case 4:
			terms[0].Coef = -2
			boundtest.AddRow(m, model.NoLower, 0, terms...)
		default:
			boundtest.AddRow(m, 1, model.NoUpper, terms...)
		}
	}
	return boundtest.Disguised(rng, m, 4)
}

// scheduling returns a model of three one-hot groups, with rows on stretches, subsets and graded sums of them.
func scheduling(rng *rand.Rand, _ int) *model.Model {
	const size = 4
	m := testkit.Unconstrained(rng, 3*size)
	over := func(group int, coef func(place int) int64) (terms []model.Term) {
		for place := range size {
			if c := coef(place); c != 0 {
				terms = append(terms, boundtest.Linear(group*size+place, c))
			}
		}
		return terms
	}
	for group := range 3 {
		boundtest.AddRow(m, min(1, rng.Int64N(4)), 1, over(group, func(int) int64 { return 1 })...)
	}
	for range 4 {
		var terms []model.Term
		graded := rng.IntN(2) == 0
		for _, group := range rng.Perm(3)[:2+rng.IntN(2)] {
			sign, set := 1-2*rng.Int64N(2), []int64{7, 14, 15, 5, 6}[rng.IntN(5)]
			terms = append(terms, over(group, func(place int) int64 {
				if graded {
					return sign * (int64(place) ^ set&1)
				}
				return sign * (set >> place & 1)
			})...)
		}
		boundtest.AddRow(m, model.NoLower, rng.Int64N(3), terms...)
	}
	if rng.IntN(3) == 0 {
		return boundtest.Disguised(rng, m, 3)
	}
	return m
}

func someModel(rng *rand.Rand, seed int) *model.Model {
	families := []func(*rand.Rand, int) *model.Model{
		logical, logical, logical, scheduling, testkit.Unconstrained, testkit.Constrained, testkit.Conflicts, testkit.Colouring, testkit.Overlapping, testkit.Mixed,
		func(rng *rand.Rand, _ int) *model.Model { return testkit.Assignment(rng, 3, 3, rng.IntN(2) == 0) },
		func(rng *rand.Rand, n int) *model.Model { return testkit.Magnified(rng, logical(rng, n)) },
	}
	return families[seed%len(families)](rng, 6+rng.IntN(5))
}

// referee holds each claim to all optima, for as long as those improve.
type referee struct {
	bound.Discard
	t       *testing.T
	model   *model.Model
	optimum int64
	optima  [][]bool
	cutoff  int64
	claims  int
}

func (r *referee) Cutoff() int64 { return r.cutoff }

func (r *referee) Offer(x []bool) {
	require.Nil(r.t, r.model.Violated(x))
	r.cutoff = min(r.cutoff, model.Evaluate(r.model.Objective, x))
}

func (r *referee) Raise(proved int64, _ bound.Why) {
	require.True(r.t, len(r.optima) == 0 || proved <= r.optimum)
}

func (r *referee) Forbid(f model.Fixation, _ bound.Why) {
	if r.cutoff > r.optimum {
		r.claims++
		require.False(r.t, slices.ContainsFunc(r.optima, func(x []bool) bool { return !f.Holds(x) }), "%v loses an optimum", f)
	}
}

func TestEveryLearnedFixationKeepsEveryOptimum(t *testing.T) {
	for _, options := range []Options{{}, {NoFlips: true}, {NoCores: true}, {NoFlips: true, NoCores: true}} {
		claims := 0
		for seed := range 1000 {
			m := someModel(testkit.Rand(seed), seed)
			e, r := start(t, m, options)
			e.solver.Options.Learned = func(f model.Fixation) {
				if !slices.ContainsFunc(f, e.isAuxiliary) {
					r.Forbid(f, nil)
				}
			}
			r.finish(e)
			claims += r.claims
		}
		require.Greater(t, claims, 500)
	}
}

func TestAudit(t *testing.T) {
	for seed := range 400 {
		rng := testkit.Rand(seed)
		m := someModel(rng, seed)
		boundtest.Audit(t, m, fresh{m}, rng)
	}
}

// fresh starts an engine at each root.
type fresh struct{ model *model.Model }

func (f fresh) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	e, _ := New(&bound.Problem{Model: f.model})
	return bound.FromEngine(e).Solve(node, sink, work)
}

// assumeAll reports whether propagation lets the point stand.
func assumeAll(s *core.Solver, x []bool) bool {
	for v, value := range x {
		if !s.Assume(model.Var(v).Lit(value)) {
			return false
		}
	}
	return true
}

func TestTheEncodingRatesEveryPointExactly(t *testing.T) {
	for seed := range 300 {
		m := someModel(testkit.Rand(seed), seed)
		e, _ := New(&bound.Problem{Model: m})
		e.NoFlips = true
		e.load(testkit.Unlimited())
		for x := range testkit.Points(m.Len()) {
			if broken := m.Violated(x); broken != nil {
				require.False(t, broken.Exact == nil && assumeAll(e.solver, x), "seed %d", seed)
				e.solver.Backtrack(0)
				continue
			}
			require.True(t, assumeAll(e.solver, x), "seed %d", seed)
			value := e.objective.constant
			for _, item := range e.objective.items {
				if e.solver.Value(item.Lit) == core.Yes {
					value += item.Weight
				}
			}
			require.Equal(t, model.Evaluate(m.Objective, x), value, "seed %d", seed)
			e.solver.Backtrack(0)
		}
	}
}

func TestFlipsDenyJustThePointsThatAFeasibleMoveImproves(t *testing.T) {
	denied := 0
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := logical(rng, 8)
		m.Rows = slices.DeleteFunc(m.Rows, func(r model.Row) bool { return !r.Linear() })
		e, _ := New(&bound.Problem{Model: m})
		e.load(testkit.Unlimited())
		_, optima := testkit.Optima(m)
		for _, x := range optima {
			require.True(t, assumeAll(e.solver, x), "seed %d", seed)
			e.solver.Backtrack(0)
		}
		for x := range testkit.Points(m.Len()) {
			value, y := model.Evaluate(m.Objective, x), slices.Clone(x)
			v := rng.IntN(len(x))
			y[v] = !y[v]
			if m.Violated(x) == nil && m.Violated(y) == nil && model.Evaluate(m.Objective, y) < value {
				denied++
				require.False(t, assumeAll(e.solver, x), "seed %d", seed)
				e.solver.Backtrack(0)
			}
		}
	}
	require.Greater(t, denied, 1000)
}

// start returns an engine that has loaded m, and its referee.
func start(t *testing.T, m *model.Model, options Options) (*Engine, *referee) {
	r := &referee{t: t, model: m, cutoff: bound.Infinite}
	r.optimum, r.optima = testkit.Optima(m)
	e, _ := New(&bound.Problem{Model: m})
	e.Options = options
	require.True(t, e.load(testkit.Unlimited()))
	e.sink = r
	return e, r
}

func (r *referee) finish(e *Engine) {
	require.Equal(r.t, e.Run(r, testkit.Unlimited()).Bound, r.cutoff)
	require.True(r.t, len(r.optima) == 0 || r.cutoff == r.optimum)
}

func TestCliquesRefuteDemandsAndKeepEveryOptimum(t *testing.T) {
	const n = 12
	conflicts := 0
	for seed := range 300 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, n)
		var supply []model.Term
		heavy := int64(rng.IntN(2))
		for u := range n {
			supply = append(supply, boundtest.Linear(u, 5+heavy*rng.Int64N(2)))
			for v := range u {
				if rng.IntN(3) == 0 {
					boundtest.AddRow(m, model.NoLower, 1, boundtest.Linear(u, 1), boundtest.Linear(v, 1))
				}
			}
		}
		boundtest.AddRow(m, 24+rng.Int64N(2), model.NoUpper, supply...)
		e, r := start(t, boundtest.Disguised(rng, m, 3), Options{})
		e.demands.refresh(testkit.Unlimited())
		r.finish(e)
		if e.demands.list[0].credit > demandCredit {
			conflicts++
		}
	}
	require.Greater(t, conflicts, 50)
}

func TestBreakingSymmetryKeepsTheOptimumAndSharesOnlyWhatKeepsAll(t *testing.T) {
	broken := 0
	for seed := range 400 {
		rng := testkit.Rand(seed)
		m := testkit.Colouring(rng, 12)
		if seed%2 == 0 {
			m = someModel(rng, seed)
		}
		e, r := start(t, m, Options{})
		e.Run(r, budget.New(t.Context(), rng.Int64N(30_000)))
		e.breakSymmetry(testkit.Unlimited())
		if e.ordered != nil {
			broken++
		}
		r.finish(e)
	}
	require.Greater(t, broken, 50)
}

func TestFixationsOfOthersAreUsed(t *testing.T) {
	m := &model.Model{Names: testkit.Names(2)}
	a, b := model.Var(0).Lit(true), model.Var(1).Lit(true)
	e, _ := start(t, m, Options{})
	e.sink = &relay{forbidden: []model.Fixation{{a, b}, {a.Not()}}}
	e.exchange()
	e.exchange()
	require.Equal(t, model.Fixation{b}, e.sink.Forbidden()[3])
	require.Empty(t, e.own)
}

type relay struct {
	bound.Discard
	forbidden []model.Fixation
}

func (r *relay) Forbid(f model.Fixation, _ bound.Why) { r.forbidden = append(r.forbidden, f) }
func (r *relay) Forbidden() []model.Fixation          { return r.forbidden }
