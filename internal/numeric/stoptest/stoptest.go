// Package stoptest checks, by work and not by the clock, that a computation
// answers a cancellation promptly. Only tests import it.
package stoptest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/budget"
)

// prompt is the most work between two looks at the context, and after its end.
const prompt = 3 * budget.Millisecond

// meter is a context that ends when its budget has done some work.
type meter struct {
	context.Context
	work             *budget.Budget
	end              int64
	lastLook, widest int64
}

func (m *meter) Err() error {
	used := m.work.Used()
	m.widest, m.lastLook = max(m.widest, used-m.lastLook), used
	if used >= m.end {
		return context.Canceled
	}
	return nil
}

// Check runs a computation once for each amount of work, and cancels it there.
// The computation must be long enough to charge that much.
func Check(t *testing.T, ends []int64, compute func(work *budget.Budget)) {
	t.Helper()
	for _, end := range ends {
		m := &meter{Context: context.Background(), end: end}
		m.work = budget.New(m, budget.Unlimited)
		compute(m.work)
		require.GreaterOrEqual(t, m.work.Used(), end, "it ended before the cancellation")
		require.LessOrEqual(t, m.widest, prompt, "work between two looks at the context")
		require.LessOrEqual(t, m.work.Used()-end, prompt, "work after a cancellation at %d", end)
	}
}
