package ipm

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// dualStart times the identity is the first Z. It dominates a cost of norm 1.
const dualStart = 2

// block is the iterate of one block. Its matrices are in the coordinates of its basis.
type block struct {
	Block
	cost, x, z *mat.Dense
	inverse    *mat.Dense // of z
	residual   *mat.Dense // C - sum y_k A_k - Z
	dx, dz     *mat.Dense
	target     *mat.Dense // dx, were dz zero
}

func newBlock(b Block, primalStart float64) *block {
	rank := b.Order
	if b.Basis != nil {
		_, rank = b.Basis.Dims()
	}
	out := &block{Block: b, x: mat.NewDense(rank, rank, nil), z: mat.NewDense(rank, rank, nil)}
	for i := range rank {
		out.x.Set(i, i, primalStart)
		out.z.Set(i, i, dualStart)
	}
	return out
}

// lift returns V g V'.
func (b *block) lift(g *mat.Dense) *mat.Dense {
	if b.Basis == nil {
		return g
	}
	return times(times(b.Basis, g), b.Basis.T())
}

// restrict returns V' g V, for a symmetric g.
func (b *block) restrict(g *mat.Dense) *mat.Dense {
	if b.Basis == nil {
		return g
	}
	return symmetrize(times(b.Basis.T(), times(g, b.Basis)))
}

func times(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

// plus returns a + t b.
func plus(a *mat.Dense, t float64, b *mat.Dense) *mat.Dense {
	sum := mat.DenseCopyOf(a)
	floats.AddScaled(sum.RawMatrix().Data, t, b.RawMatrix().Data)
	return sum
}

func dot(a, b *mat.Dense) float64 { return floats.Dot(a.RawMatrix().Data, b.RawMatrix().Data) }

// symmetrize replaces g by its symmetric part.
func symmetrize(g *mat.Dense) *mat.Dense {
	raw := g.RawMatrix()
	for i := range raw.Rows {
		for j := range i {
			mean := (raw.Data[i*raw.Stride+j] + raw.Data[j*raw.Stride+i]) / 2
			raw.Data[i*raw.Stride+j], raw.Data[j*raw.Stride+i] = mean, mean
		}
	}
	return g
}

// factorize overwrites g by its Cholesky factor, and fails unless g is positive definite.
func factorize(g *mat.Dense) (blas64.Triangular, bool) {
	raw := g.RawMatrix()
	return lapack64.Potrf(blas64.Symmetric{N: raw.Rows, Stride: raw.Stride, Data: raw.Data, Uplo: blas.Upper})
}

// invert sets the inverse of z, and fails when rounding has made z singular.
func (b *block) invert() bool {
	b.inverse = mat.DenseCopyOf(b.z)
	factor, ok := factorize(b.inverse)
	if !ok {
		return false
	}
	_, ok = lapack64.Potri(factor)
	for i := range factor.N {
		for j := range i {
			b.inverse.Set(i, j, b.inverse.At(j, i))
		}
	}
	return ok
}

// reach returns a step of at most limit along d that keeps g positive definite.
// It backtracks, since a few factorizations cost less than an eigenvalue.
func reach(g, d *mat.Dense, limit float64) float64 {
	for shrink := 0.9; limit > shortestStep; shrink = max(0.5, shrink-0.05) {
		if _, ok := factorize(plus(g, limit, d)); ok {
			return limit
		}
		limit *= shrink
	}
	return 0
}
