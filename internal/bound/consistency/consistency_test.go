package consistency

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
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
		boundtest.Audit(t, m, b, rng)
	}
}

// unmoved is a tree that takes no points.
type unmoved struct{}

func (unmoved) Cutoff() int64 { return 100 }
func (unmoved) Offer([]bool)  {}
func (unmoved) Raise(int64)   {}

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
	require.Equal(t, int64(3), b.Solve(bound.NewClasses(6).Node(), unmoved{}, testkit.Unlimited()).Bound)
}
