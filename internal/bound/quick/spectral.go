package quick

// With W the symmetric matrix of the weights, the energy is a constant + s'Ws/2.
// If W + diag(y) has a Cholesky factor, then s'Ws >= -sum y at every point, less
// a margin for rounding. A good y comes from the semidefinite relaxation: each
// vertex in turn points its unit vector away from the pull of its neighbours, and
// y is a little more than the length of that pull.

import (
	"math"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

const (
	// maxOrder limits the factorization, which then takes 220 MB and a second or two.
	maxOrder   = 5200
	rank       = 16
	sweepWork  = 120 * budget.Millisecond
	mostSweeps = 100
	// y exceeds the pull by a share of leastExcess, more for few sweeps and for high degrees,
	// which want a higher rank. A failure multiplies that by excessGrowth.
	leastExcess  = 0.02
	excessGrowth = 2.5
	tries        = 3
	// slop is eight times the unit roundoff of float64.
	slop = 0x1p-50
)

// spectral returns a bound on the energy, which is the known one unless a better is in sight.
func (g *graph) spectral(known int64, work *budget.Budget) int64 {
	if g.N > maxOrder || len(g.Edges) == 0 {
		return known
	}
	pulls, sweeps := g.pulls(work.Sub(sweepWork))
	excess := leastExcess + 0.5/float64(sweeps) + min(0.05, float64(len(g.arcs)/g.N)/1000)
	var matrix []float64
	for range tries {
		var trace float64
		diagonal := make([]float64, g.N)
		for v, pull := range pulls {
			diagonal[v] = (pull + 1e-6) * (1 + excess) * g.unit
			trace += diagonal[v]
		}
		order := dense.Pad(g.N, dense.Block)
		margin := slop * (float64(order*(order+4))*trace + 2*float64(g.mass))
		energy := g.Constant + bound.Ceil(-(trace+margin)/2)
		if energy <= known || work.Exhausted() {
			break
		}
		matrix = dense.Zeros(matrix, order*order)
		if g.definite(matrix, order, diagonal, work) {
			return energy
		}
		excess *= excessGrowth
	}
	return known
}

// pulls makes at least one sweep, and returns the length of the pull on each vertex.
func (g *graph) pulls(work *budget.Budget) (pulls []float64, sweeps int) {
	thin, rng := dense.Best().Thin(rank), rand.New(rand.NewPCG(1, 0x5bec))
	vectors, pull := dense.Zeros[float32](nil, dense.Pad(g.N, dense.Block)*rank), dense.Zeros[float32](nil, rank)
	for k := range vectors {
		vectors[k] = float32(rng.NormFloat64()) / 4
	}
	pulls, row := make([]float64, g.N), dense.Sparse{Ends: []int32{0}}
	for ; sweeps == 0 || sweeps < mostSweeps && !work.Exhausted(); sweeps++ {
		for v := range int32(g.N) {
			row.Entries, row.Ends[0] = g.arcs[g.first[v]:g.first[v+1]], g.first[v+1]-g.first[v]
			clear(pull)
			thin.Gather(pull, &row, vectors)
			var squares float64
			for _, x := range pull {
				squares += float64(x) * float64(x)
			}
			pulls[v] = math.Sqrt(squares)
			for l, x := range pull {
				vectors[int(v)*rank+l] = -float32(float64(x) / (pulls[v] + 1e-30))
			}
		}
		work.Spend(int64(60*g.N + len(g.arcs)))
	}
	return pulls, sweeps
}

// definite reports whether W plus the diagonal has a Cholesky factor. The matrix comes full of zeros.
func (g *graph) definite(matrix []float64, order int, diagonal []float64, work *budget.Budget) bool {
	for v := range order {
		matrix[v*order+v] = 1
	}
	for v, y := range diagonal {
		matrix[v*order+v] = y
	}
	for _, e := range g.Edges {
		matrix[int(e.U)*order+int(e.V)] = float64(e.W)
	}
	work.Spend(int64(len(matrix) + 2*len(g.Edges)))
	return dense.Metered{Kernels: dense.Best(), Work: work}.Cholesky(matrix, order, nil)
}
