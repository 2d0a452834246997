package assignment

// For a permutation matrix X, any numbers f0, f and u, and any multipliers r,
//
//	cost(X) >= cost(X) - (f0 + f'Xu)^2 + r x_a (the sum of the cells of a line - 1).
//
// The right side, with the squares and multipliers of a splitting, is another table, and the ascent bounds it.
// The squares come from the negative eigenvalues of the blocks, but the inequality holds whatever they are.
// So only the sums that expand it can err. Each entry of D is a sum in float32 of at most n + 4 terms, whose absolute
// values add up to at most the largest entry of a block plus four multipliers. A permutation meets n^2 of them.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// roundoff is twice that of float32, which also covers the errors of second order and those in float64.
	roundoff = 0x1p-23
	// eigenTicks is the cost of a decomposition, over the cube of its order.
	eigenTicks = 10
)

// squares is the sum of the squares of one block, but for its quadratic part.
type squares struct {
	constant float64
	linear   []float64 // the weight of each (Xu)_i
}

// certify does a step, and returns a table that no permutation makes dearer than the costs. It returns nil if the numbers have run away.
func (s *splitting) certify(work *budget.Budget) *table {
	var all []squares
	s.project(func(m int) { all = append(all, s.exactNegativePart(m)) })
	size, n := s.size, float64(s.size)
	largest := peak(s.blocks) + 2*peak(s.byItem) + 2*peak(s.byPlace)
	t := s.costs.contract(nil)
	constant := -n * n * (n + 8) * roundoff * largest
	linear := make([]float64, size*size)
	for m, block := range all {
		constant -= block.constant
		for a := range linear {
			linear[a] -= block.linear[a/size] * float64(s.basis[m][a%size])
		}
	}
	for a := range linear {
		i, j := a/size, a%size
		for k := range size {
			linear[a] -= 2 * (float64(s.byItem[(i*size+k)*size+j]) + float64(s.byPlace[i*s.width+j*size+k]))
		}
	}
	s.pass(relaxation)
	work.Spend(s.stepTicks() + int64(eigenTicks*size*size*size*size+budget.Scatter*len(t.pair)))
	if !(s.unit*(largest*n+peak(linear)-constant) < 1<<(bound.GridBits+2)) {
		return nil
	}
	t.constant += s.floor(constant * (1 + roundoff))
	for k := range size {
		for i := range k + 1 {
			for at, entry := range s.dual[row(i, k)*s.width:][:size*size] {
				if a, b := i*size+at/size, k*size+at%size; a == b {
					t.cell[a] += s.floor(float64(entry) + linear[a])
				} else if i != k {
					t.pair[a*len(t.cell)+b] += s.floor(2 * float64(entry))
					t.pair[b*len(t.cell)+a] = t.pair[a*len(t.cell)+b]
				}
			}
		}
	}
	return t
}

func (s *splitting) floor(value float64) int64 { return int64(math.Floor(value * s.unit)) }

// peak returns the largest magnitude, or NaN if there is one.
func peak[T float32 | float64](values []T) float64 {
	return float64(max(slices.Max(values), -slices.Min(values)))
}

// exactNegativePart does for block m what [splitting.roughNegativePart] does, and writes it as minus a sum of squares.
func (s *splitting) exactNegativePart(m int) squares {
	size, n := s.size, float64(s.size)
	block, quadratic := mat.NewSymDense(size, nil), mat.NewSymDense(size, nil)
	for k := range size {
		for i := range k + 1 {
			block.SetSym(i, k, float64(s.block[i*s.order+k]))
		}
	}
	sum := squares{linear: make([]float64, size)}
	values, vectors := eigen(block)
	for at := 0; at < len(values) && values[at] < 0; at++ {
		f := mat.NewVecDense(size, nil)
		f.ScaleVec(math.Sqrt(-values[at]), vectors.ColView(at))
		mean := mat.Sum(f) / n
		offset := mean * math.Sqrt(n)
		for i := range size {
			f.SetVec(i, f.AtVec(i)-mean)
			sum.linear[i] += 2 * offset * f.AtVec(i)
		}
		sum.constant += offset * offset
		quadratic.SymRankOne(quadratic, 1, f)
	}
	s.corners[m] -= relaxation * (float32(sum.constant) + s.corners[m])
	for k := range size {
		s.borders[m*size+k] = -float32(sum.linear[k] / 2)
		for i := range k + 1 {
			s.blocks[row(i, k)*s.order+m] = -float32(quadratic.At(i, k))
		}
	}
	return sum
}

// eigen returns the eigenvalues in rising order, with their vectors. It returns none where it fails.
func eigen(m *mat.SymDense) (values []float64, vectors *mat.Dense) {
	var e mat.EigenSym
	if math.IsNaN(0*mat.Sum(m)) || !e.Factorize(m, true) {
		return nil, nil
	}
	vectors = new(mat.Dense)
	e.VectorsTo(vectors)
	return e.Values(nil), vectors
}
