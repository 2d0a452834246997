package dense

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
)

// Metered holds the float64 kernels that take cubic time. They charge Work, unless
// it is nil, strip by strip. Once it is exhausted they return false and leave
// their output undefined.
type Metered struct {
	Kernels
	Work *budget.Budget
}

const (
	// productsPerTick is the same for every instruction set, so that budgets are too.
	productsPerTick = 8
	// panel is the depth of a pass over B that stays in the cache.
	panel = 64
)

// charge pays for a strip of the given depth and width, and reports whether to compute it.
func (m Metered) charge(depth, width int) bool {
	if m.Work == nil {
		return true
	}
	if m.Work.Exhausted() {
		return false
	}
	m.Work.Spend(int64(Block * (depth + Block) * width / productsPerTick))
	return true
}

// Cholesky overwrites the upper triangle of the symmetric matrix a with the U
// for which U'U = A, and reports whether every pivot was positive. The order n
// is a multiple of [Block]. What lies below the diagonal is ignored.
//
// Each entry is a sum in some order, times the reciprocal of a pivot. So success
// implies U'U = A + E with |E| <= (n + 3) u |U'||U| to first order, where u is
// 2^-53 (Higham, Accuracy and Stability of Numerical Algorithms, theorem 10.3).
//
// With floors, no pivot is a failure. A row whose squared pivot is not above its
// floor becomes zero, and U is the factor of A without those rows and columns.
func (m Metered) Cholesky(a []float64, n int, floors []float64) bool {
	return m.CholeskyRows(a, n, n, floors)
}

// CholeskyRows is [Metered.Cholesky] for the first rows alone, a multiple of [Block].
func (m Metered) CholeskyRows(a []float64, rows, n int, floors []float64) bool {
	for top := 0; top < rows; top += Block {
		if !m.charge(top, n-top) {
			return false
		}
		corner := a[top*n+top:]
		m.stripTransposed(corner, a[top:], a[top:], n, top, n-top, -1)
		for i := range Block {
			row := corner[i*n:][:n-top]
			square := row[i]
			for l := range i {
				square -= corner[l*n+i] * corner[l*n+i]
			}
			if floors != nil && !(square > floors[top+i] && square <= math.MaxFloat64) {
				clear(row)
				continue
			}
			if !(square > 0 && square <= math.MaxFloat64) {
				return false
			}
			pivot := math.Sqrt(square)
			m.eliminate(row, corner[i:], corner, n, i, 1/pivot)
			clear(row[:i])
			row[i] = pivot
		}
	}
	return true
}

// InvertFactor sets t to the inverse of U', which is lower triangular, for a
// result u of [Metered.Cholesky] without zero rows. It substitutes forward, so
// U'T = I + E with |E| <= (n + 3) u |U'||T| to first order.
func (m Metered) InvertFactor(t, u []float64, n int) bool {
	clear(t[:n*n])
	for top := 0; top < n; top += Block {
		if !m.charge(top/2, top) {
			return false
		}
		for left := 0; left < top; left += Block {
			m.stripTransposed(t[top*n+left:], u[left*n+top:], t[left*n+left:], n, top-left, Block, -1)
		}
		for i := top; i < top+Block; i++ {
			t[i*n+i] = 1
			m.eliminate(t[i*n:][:top+Block], u[top*n+i:], t[top*n:], n, i-top, 1/u[i*n+i])
		}
	}
	return true
}

// Inverse sets the lower triangle of w to that of T'T, the inverse of the
// factored matrix, for a result t of [Metered.InvertFactor].
func (m Metered) Inverse(w, t []float64, n int) bool {
	clear(w[:n*n])
	for top := 0; top < n; top += Block {
		if !m.charge(n-top, top+Block) {
			return false
		}
		m.stripTransposed(w[top*n:], t[top*n+top:], t[top*n:], n, n-top, top+Block, 1)
	}
	return true
}

// MultiplyDouble is [Kernels.Multiply] in float64.
func (m Metered) MultiplyDouble(c, a, b []float64, rows, depth, n int) bool {
	for l := 0; l < depth; l += panel {
		part := min(panel, depth-l)
		for i := 0; i < rows; i += Block {
			if !m.charge(part, n) {
				return false
			}
			m.stripDouble(view[float64]{c[i*n:], n, 1}, view[float64]{a[i*depth+l:], depth, 1}, view[float64]{b[l*n:], n, 1}, part, n, 1)
		}
	}
	return true
}
