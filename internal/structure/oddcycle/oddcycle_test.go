package oddcycle

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
)

// shortestOddCycle tries every set of edges that meets each vertex an even number of times.
func shortestOddCycle(edges [][2]int32, y []float64) float64 {
	shortest := 1.0
	for set := 1; set < 1<<len(edges); set++ {
		degrees, odd, length, switching := 0, false, 0.0, 1.0
		for rest := set; rest != 0; rest &= rest - 1 {
			e := bits.TrailingZeros(uint(rest))
			degrees ^= 1<<edges[e][0] | 1<<edges[e][1]
			near := min(y[e], 1-y[e])
			odd, length, switching = odd != (y[e] > 0.5), length+near, min(switching, 1-2*near)
		}
		if !odd {
			length += switching
		}
		if degrees == 0 {
			shortest = min(shortest, length)
		}
	}
	return shortest
}

func TestOddCyclesAreValidChordlessAndComplete(t *testing.T) {
	const n = 9
	violated := 0
	for seed := range 600 {
		rng := testkit.Rand(seed)
		var edges [][2]int32
		var y []float64
		for len(edges) < 11 {
			u, v := rng.Int32N(n), rng.Int32N(n)
			if u < v && !slices.Contains(edges, [2]int32{u, v}) {
				edges = append(edges, [2]int32{u, v})
				y = append(y, []float64{0.5, 0.3, rng.Float64(), 0.9, 0.01, 0, 1}[rng.IntN(3+seed%5)])
			}
		}
		cycles := New(n, edges).Separate(y, 100, testkit.Unlimited())
		if shortestOddCycle(edges, y) < 0.999 {
			require.NotEmpty(t, cycles, "seed %d", seed)
			violated++
		}
		for _, cycle := range cycles {
			length, vertices := 0.0, 0
			for _, l := range cycle {
				vertices |= 1<<edges[l.Var()][0] | 1<<edges[l.Var()][1]
				if l.Positive() {
					length += y[l.Var()]
				} else {
					length += 1 - y[l.Var()]
				}
			}
			require.Less(t, length, 1.0)
			outside := func(e [2]int32) bool { return vertices>>e[0]&(vertices>>e[1])&1 == 0 }
			require.Len(t, slices.DeleteFunc(slices.Clone(edges), outside), len(cycle), "seed %d has a chord", seed)
			for x := range testkit.Points(n) {
				holds := false
				for _, l := range cycle {
					holds = holds || x[edges[l.Var()][0]] != x[edges[l.Var()][1]] == l.Positive()
				}
				if !holds {
					t.Fatalf("seed %d: %v cuts off %v", seed, cycle, x)
				}
			}
		}
	}
	require.Greater(t, violated, 200)
	require.Less(t, violated, 550)
}

func TestEaseDecidesWhichOddCycleComesFirst(t *testing.T) {
	s := New(6, [][2]int32{{0, 1}, {1, 2}, {0, 2}, {3, 4}, {4, 5}, {3, 5}})
	y := []float64{1, 1, 1, 0.9, 0.9, 0.9}
	require.Less(t, int(s.Separate(y, 1, testkit.Unlimited())[0][0].Var()), 3)
	s.SetEase([]float64{1, 1, 1, 0.1, 0.1, 0.1})
	require.GreaterOrEqual(t, int(s.Separate(y, 1, testkit.Unlimited())[0][0].Var()), 3)
}
