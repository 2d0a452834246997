package memory

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestScatteredSlicesAreZeroAndLeaveOthersAlone(t *testing.T) {
	var filled [][]int32
	for _, length := range []int{0, 5, hugePage/2 + 1, hugePage + 3, 2*hugePage + 1025} {
		items := Scattered[int32](length)
		require.Len(t, items, length)
		require.False(t, slices.ContainsFunc(items, func(v int32) bool { return v != 0 }))
		for at := range items {
			items[at] = 1
		}
		filled = append(filled, items)
	}
	for _, items := range filled {
		require.False(t, slices.Contains(items, 0))
	}
}
