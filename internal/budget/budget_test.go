package budget

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALoopOverPartsThatSpendNothingSeesACancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	whole := New(ctx, Unlimited)
	require.False(t, whole.Exhausted())
	cancel()
	require.True(t, whole.Sub(Second).Sub(Second).Exhausted())
	require.True(t, whole.Exhausted())
}

func TestAPartThatRunsOutLeavesTheWholeItsRest(t *testing.T) {
	whole := New(t.Context(), Second)
	part := whole.Sub(Millisecond)
	part.Spend(Millisecond)
	require.True(t, part.Exhausted())
	require.False(t, whole.Exhausted())
	require.Equal(t, Second-Millisecond, whole.Left())
}
