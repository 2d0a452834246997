package consistency

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestAgainstEnumeration(t *testing.T) {
	for seed := range 200 {
		rng := testkit.Rand(seed)
		m := testkit.Assignment(rng, 3, 2+seed%3, false)
		if seed%2 == 0 { // the variables of one row become loose
			m.Rows = m.Rows[1:]
		}
		for range seed % 4 {
			pair := rng.Perm(m.Len())
			boundtest.AddRow(m, model.NoLower, 1, boundtest.Linear(pair[0], 1), boundtest.Linear(pair[1], 1))
			boundtest.AddRow(m, 0, model.NoUpper, boundtest.Linear(pair[2], 1), boundtest.Linear(pair[3], -1))
		}
		if seed%5 == 0 {
			m = testkit.Magnified(rng, m)
		}
		b, err := New(&bound.Problem{Model: m})
		require.NoError(t, err)
		if seed%7 > 1 {
			withoutElimination(b)
		}
		boundtest.Audit(t, m, b, rng)
	}
}

// withoutElimination leaves all to the moves, which a small model would never get to.
func withoutElimination(b *Bound) {
	b.network = newNetwork(b.problem, testkit.Unlimited())
	b.whole = &elimination{floor: bound.NoBound}
}

// recorder is a tree that keeps the last point.
type recorder struct {
	bound.Discard
	x []bool
}

func (r *recorder) Offer(x []bool) { r.x = x }

func TestEliminationFindsTheOptimum(t *testing.T) {
	for seed := range 200 {
		rng, m := testkit.Rand(seed), &model.Model{}
		for count := 0; count < 11; count = m.Len() {
			size := max(2-count, 1+rng.IntN(3)) // the first is a row
			m.Names = testkit.Names(count + size)
			var terms []model.Term
			for v := range size {
				terms = append(terms, boundtest.Linear(count+v, 1))
			}
			if size > 1 {
				boundtest.AddRow(m, 1, 1, terms...)
			}
		}
		for range rng.IntN(40) {
			m.Objective = append(m.Objective, boundtest.Product(rng.IntN(m.Len()), rng.IntN(m.Len()), rng.Int64N(7)-3))
		}
		m.Objective = model.Normalize(m.Objective)
		b, err := New(&bound.Problem{Model: m})
		require.NoError(t, err)
		tree := &recorder{Discard: 100}
		b.work = testkit.Unlimited()
		b.network = newNetwork(b.problem, b.work)
		b.whole = b.newElimination(b.work)
		b.eliminateIfDue(tree)
		optimum, optima := testkit.Optima(m)
		require.Equal(t, optimum, b.whole.floor, "seed %d", seed)
		require.Contains(t, optima, tree.x, "seed %d", seed)
	}
}

func TestDenseLinksAreNotEliminated(t *testing.T) {
	b, err := New(&bound.Problem{Model: generate.Tasks(testkit.Rand(1), 80, 1)})
	require.NoError(t, err)
	b.network = newNetwork(b.problem, testkit.Unlimited())
	require.Nil(t, b.newElimination(testkit.Unlimited()).steps)
}

// Three slots of two values form a chain. Neighbours that differ cost 5, the
// first slot pays 3 for its first value, and the last pays 4 for its second.
// Each cost can be avoided, but not all: the bound is the optimum, as on any tree.
func TestWorkedExample(t *testing.T) {
	m := &model.Model{Names: testkit.Names(6), Objective: model.Normalize([]model.Term{
		{I: 0, J: 3, Coef: 5}, {I: 1, J: 2, Coef: 5}, {I: 2, J: 5, Coef: 5}, {I: 3, J: 4, Coef: 5}, boundtest.Linear(0, 3), boundtest.Linear(5, 4),
	})}
	for s := range 3 {
		boundtest.AddRow(m, 1, 1, boundtest.Linear(2*s, 1), boundtest.Linear(2*s+1, 1))
	}
	b, err := New(&bound.Problem{Model: m})
	require.NoError(t, err)
	withoutElimination(b)
	require.Equal(t, int64(3), b.Solve(bound.NewClasses(6).Node(), bound.Discard(100), testkit.Unlimited()).Bound)
}
