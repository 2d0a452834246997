package anneal

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func graphOf(m *model.Model) *spin.Graph { return spin.FromTerms(m.Len(), m.Objective) }

func TestKernelsAgreeInEveryBit(t *testing.T) {
	for seed := range 20 {
		rng := testkit.Rand(seed)
		g := graphOf(testkit.Magnified(rng, generate.QUBO(rng, 40, 0.2)))
		s := &state{spins: make([][lanes]int16, g.N), random: rng.Uint64()}
		s.compile(g)
		for k := range s.thresholds {
			s.thresholds[k] = int16(1 + rng.IntN(mostField>>(k%14)))
		}
		other := *s
		other.spins = slices.Clone(s.spins)
		for range 5 {
			sweepPortable(s)
			fastestKernel()(&other)
			require.Equal(t, s.spins, other.spins)
		}
	}
}

// collector keeps the best point that it is offered.
type collector struct {
	bound.Discard
	model *model.Model
	best  []bool
}

func (c *collector) Best() []bool { return c.best }

func (c *collector) Offer(x []bool) {
	c.best, c.Discard = x, bound.Discard(model.Evaluate(c.model.Objective, x))
}

func TestOneRoundSolvesSmallModels(t *testing.T) {
	for seed := range 60 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, 1+rng.IntN(12))
		if seed%3 == 0 {
			m = testkit.Magnified(rng, m)
		}
		optimum, _ := testkit.Optima(m)
		sink := &collector{Discard: bound.Discard(bound.Infinite), model: m}
		result := New(&bound.Problem{Model: m}).Solve(nil, sink, budget.New(t.Context(), 1))
		require.Equal(t, []int64{optimum, bound.NoBound}, []int64{sink.Cutoff(), result.Bound}, seed)
	}
}

// Each parent is optimal in one copy alone, and at its worst in the others.
func TestRecombinationTakesTheBestOfEachParent(t *testing.T) {
	const copies = 4
	for seed := range 20 {
		rng := testkit.Rand(seed)
		one := testkit.Unconstrained(rng, 8)
		optimum, optima := testkit.Optima(one)
		parents, g := make([][]bool, copies), graphOf(testkit.Copies(one, copies))
		for k := range parents {
			parents[k] = []bool{true}
			for v, worst := range testkit.Worst(one) {
				parents[k] = append(parents[k], slices.Repeat([]bool{worst}, copies)...)
				parents[k][1+v*copies+k] = optima[0][v]
			}
		}
		child := (&recombiner{rng: rng, sweeps: fewestSweeps, work: testkit.Unlimited()}).recombine(g, packed(parents), lanesInOrder(2))
		worst := model.Evaluate(one.Objective, testkit.Worst(one))
		require.LessOrEqual(t, g.Energy(point(child)), 4*(2*optimum+(copies-2)*worst), seed)
	}
}

func TestANarrowSubgraphGetsItsBestSpins(t *testing.T) {
	partial := 0
	for seed := range 60 {
		rng := testkit.Rand(seed)
		m := testkit.Unconstrained(rng, 1+rng.IntN(10))
		if seed%4 == 0 {
			m = generate.MaxCut(rng, 18, 0.95)
		} else if seed%4 == 1 {
			m = testkit.Magnified(rng, m)
		}
		g, r := graphOf(m), &recombiner{rng: rng, work: testkit.Unlimited()}
		p, start := r.narrowSubgraph(g), make([]bool, g.N)
		for v := range start {
			start[v] = rng.IntN(2) == 0
		}
		least := g.Energy(point(start))
		for flips := range testkit.Points(p.count - 1) {
			spins := slices.Clone(start)
			for v, class := range p.of {
				spins[v] = spins[v] != (class > 0 && flips[class-1])
			}
			least = min(least, g.Energy(point(spins)))
		}
		r.solveExactly(g, p, start)
		require.Equal(t, least, g.Energy(point(start)), seed)
		partial += min(1, g.N-p.count)
	}
	require.Greater(t, partial, 10)
}

func TestMostOfATorusIsNarrow(t *testing.T) {
	const side, n = 40, 40 * 40
	var terms []model.Term
	for v := range model.Var(n) {
		for _, u := range []model.Var{(v + side) % n, v - v%side + (v+1)%side} {
			terms = append(terms, model.Term{I: min(u, v), J: max(u, v), Coef: -1})
		}
	}
	g := spin.FromTerms(n, model.Normalize(terms))
	r, spins := &recombiner{rng: testkit.Rand(1), work: testkit.Unlimited(), credit: budget.Second}, make([]bool, g.N)
	require.Greater(t, r.narrowSubgraph(g).count, n*4/5)
	spins[spin.Reference] = true
	r.polish(g, spins)
	require.Equal(t, int64(-2*n), g.Energy(point(spins))/4)
}

func BenchmarkSweep(b *testing.B) {
	g := graphOf(generate.MaxCut(testkit.Rand(1), 2000, 0.005))
	s := &state{spins: make([][lanes]int16, g.N)}
	s.compile(g)
	for b.Loop() {
		fastestKernel()(s)
	}
	b.ReportMetric(float64(sweepTicks(g)), "ticks/op")
}
