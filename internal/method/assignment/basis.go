package assignment

// The cost of a pair is often a flow between two items times a distance between two places.
// The nearest costs of that form are found by the power method, and the eigenvectors of those
// distances are the basis of the splitting. Any basis gives a valid bound.

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
)

const (
	powerSteps = 2
	// bend is the weight of a convex function of the distances. It splits eigenspaces by the classes of equal distance, as on a cube.
	bend = 1e-3
	// onesShift, added to each entry of a matrix whose entries are below 5, gives the vector of all ones the largest eigenvalue.
	onesShift = 16
)

// factors returns the flows and the distances of t, each symmetric with a mean of 0 and a norm of 1, and the norm of their product in t.
func factors(t *table, work *budget.Budget) (flows, distances []float64, norm float64) {
	size, cells := len(t.items), len(t.cell)
	flows, distances = make([]float64, cells), make([]float64, cells)
	rng := rand.New(rand.NewPCG(0, 0)) // all workers must find the same
	for at := range distances {
		distances[at] = rng.Float64()
	}
	eachStrip := func(visit func(flow *float64, distances []float64, pairs []int64)) {
		for a := range cells {
			for k := a/size + 1; k < size; k++ {
				visit(&flows[a/size*size+k], distances[a%size*size:][:size], t.pair[a*cells+k*size:][:size])
			}
		}
	}
	normalize(distances, size)
	for range powerSteps {
		clear(flows)
		eachStrip(func(flow *float64, distances []float64, pairs []int64) {
			for l, pair := range pairs {
				*flow += float64(pair) * distances[l]
			}
		})
		normalize(flows, size)
		clear(distances)
		eachStrip(func(flow *float64, distances []float64, pairs []int64) {
			for l, pair := range pairs {
				distances[l] += float64(pair) * *flow
			}
		})
		norm = normalize(distances, size) / 2
	}
	work.Spend(int64(powerSteps * budget.Add * len(t.pair)))
	return flows, distances, norm
}

// normalize adds its transpose to a matrix, clears the diagonal and centres the rest. It returns the norm that it then takes out.
func normalize(m []float64, size int) float64 {
	for p := range size {
		for q := range p {
			m[p*size+q] += m[q*size+p]
			m[q*size+p] = m[p*size+q]
		}
		m[p*size+p] = 0
	}
	floats.AddConst(-floats.Sum(m)/float64(size*size-size), m)
	for p := range size {
		m[p*size+p] = 0
	}
	norm := floats.Norm(m, 2)
	if norm > 0 {
		floats.Scale(1/norm, m)
	}
	return norm
}

// concentration is large for a matrix of norm 1 that has few large eigenvalues, as distances do.
func concentration(m []float64, size int) float64 {
	var square mat.Dense
	square.Mul(mat.NewDense(size, size, m), mat.NewDense(size, size, m))
	return square.Norm(2)
}

// basisOf returns orthonormal eigenvectors of the distances between some places, among the vectors that add up to 0.
func basisOf(distances []float64, places []int, work *budget.Budget) [][]float32 {
	size, n, stride := len(places), float64(len(places)), int(math.Sqrt(float64(len(distances))))
	m, means := mat.NewSymDense(size, nil), make([]float64, size)
	top := max(peak(distances), math.SmallestNonzeroFloat64)
	for j, p := range places {
		for l, q := range places {
			d := distances[p*stride+q] / top
			m.SetSym(j, l, d+bend*math.Exp(2*d))
			means[j] += m.At(j, l) / n
		}
	}
	for j := range size {
		for l := range j + 1 {
			m.SetSym(j, l, m.At(j, l)-means[j]-means[l]+onesShift)
		}
	}
	values, vectors := eigen(m)
	work.Spend(int64(eigenTicks * size * size * size))
	var basis [][]float32
	for at := range max(0, len(values)-1) {
		basis = append(basis, arrays.Map(mat.Col(nil, at, vectors), func(x float64) float32 { return float32(x) }))
	}
	return basis
}
