package cover_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/cover"
	"uqp-presolve.example/uqp/internal/testkit"
)

func TestShortestFirstWithACap(t *testing.T) {
	var got [][]int
	for c := range cover.Minimal([]int64{2, 9, 4, 5}, 8, 4, 10) {
		got = append(got, slices.Clone(c))
	}
	require.Equal(t, [][]int{{1}, {3, 2}}, got)
	require.Len(t, slices.Collect(cover.Minimal(slices.Repeat([]int64{1}, 60), 29, 60, 7)), 7)
	require.Empty(t, slices.Collect(cover.Minimal([]int64{1, 1, 1}, 2, 2, 7)))
}

func TestAgainstEnumeration(t *testing.T) {
	for seed := range 500 {
		rng := testkit.Rand(seed)
		weights := make([]int64, rng.IntN(10))
		for i := range weights {
			weights[i] = rng.Int64N(6)
		}
		capacity := rng.Int64N(16) - 1
		var want, got []int
		for set := range 1 << len(weights) {
			sum, least := int64(0), int64(1<<40)
			for i, w := range weights {
				if set>>i&1 == 1 {
					sum, least = sum+w, min(least, w)
				}
			}
			if sum > capacity && sum-least <= capacity {
				want = append(want, set)
			}
		}
		size := 0
		for c := range cover.Minimal(weights, capacity, len(weights), 1000) {
			require.GreaterOrEqual(t, len(c), size)
			size = len(c)
			set := 0
			for _, item := range c {
				set |= 1 << item
			}
			got = append(got, set)
		}
		require.ElementsMatch(t, want, got, "seed %d", seed)
	}
}

func TestWeightsThatAddUpPastAWord(t *testing.T) {
	const heavy = 1 << 62
	count := 0
	for c := range cover.Minimal([]int64{heavy, heavy, -1, heavy, heavy, heavy}, 1<<63-1, 6, 100) {
		require.Len(t, c, 2)
		count++
	}
	require.Equal(t, 10, count)
}
