package sdp

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
)

// rootState returns a solver, and the state that it leaves at a root which it cannot close.
func rootState(t *testing.T, seed int) (*Solver, *warm) {
	m := generate.Knapsack(testkit.Rand(seed), 12, 0.7)
	s := mustNew(t, m)
	result := s.Solve(bound.NewClasses(m.Len()).Node(), watch(m, bound.Infinite), testkit.Unlimited())
	return s, result.Warm.(*warm)
}

func TestASavedStateComesBack(t *testing.T) {
	s, want := rootState(t, 1)
	require.NotEmpty(t, want.cuts)
	require.NotEmpty(t, want.links)
	got := s.warmOf(&bound.Node{Warm: &bound.Saved{Data: want.Encode()}})
	require.InDeltaSlice(t, want.v, got.v, 1.0/entrySteps)
	got.v = want.v
	require.Equal(t, want, got)
	for end := range len(want.Encode()) {
		require.Nil(t, decode(want.Encode()[:end]))
	}
}

// garbled starts every node from a saved state with a wrong byte.
type garbled struct {
	*Solver
	data []byte
}

func (g garbled) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	data := slices.Clone(g.data)
	data[g.rng.IntN(len(data))] ^= 1 << g.rng.IntN(8)
	from := *node
	from.Warm = &bound.Saved{Data: data}
	return g.Solver.Solve(&from, sink, work)
}

// No bound depends on where it starts, even if that is a damaged state of another model.
func TestAnySavedStateIsSafe(t *testing.T) {
	for seed := range 20 {
		_, foreign := rootState(t, seed)
		s, _ := rootState(t, seed+seed%2)
		boundtest.Audit(t, s.model, garbled{s, foreign.Encode()}, testkit.Rand(seed))
	}
}
