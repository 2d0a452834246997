package dense

import "math"

// Cholesky overwrites the upper triangle of the symmetric matrix a with the U
// for which U'U = A, and reports whether every pivot was positive. The order n
// is a multiple of [Block]. What lies below the diagonal is ignored.
//
// Each entry is a sum in some order, times the reciprocal of a pivot. So success
// implies U'U = A + E with |E| <= (n + 3) u |U'||U| to first order, where u is
// 2^-53 (Higham, Accuracy and Stability of Numerical Algorithms, theorem 10.3).
func (k Kernels) Cholesky(a []float64, n int) bool {
	for top := 0; top < n; top += Block {
		corner := a[top*n+top:]
		k.stripDouble(corner, a[top:], a[top:], n, top, n-top, -1)
		for i := range Block {
			row := corner[i*n:][:n-top]
			square := row[i]
			for l := range i {
				square -= corner[l*n+i] * corner[l*n+i]
			}
			if !(square > 0 && square <= math.MaxFloat64) {
				return false
			}
			pivot := math.Sqrt(square)
			k.eliminate(row, corner[i:], corner, n, i, 1/pivot)
			clear(row[:i])
			row[i] = pivot
		}
	}
	return true
}

// InvertFactor sets t to the inverse of U', which is lower triangular, for a
// result u of [Kernels.Cholesky]. It substitutes forward, so U'T = I + E with
// |E| <= (n + 3) u |U'||T| to first order.
func (k Kernels) InvertFactor(t, u []float64, n int) {
	clear(t[:n*n])
	for top := 0; top < n; top += Block {
		for left := 0; left < top; left += Block {
			k.stripDouble(t[top*n+left:], u[left*n+top:], t[left*n+left:], n, top-left, Block, -1)
		}
		for i := top; i < top+Block; i++ {
			t[i*n+i] = 1
			k.eliminate(t[i*n:][:top+Block], u[top*n+i:], t[top*n:], n, i-top, 1/u[i*n+i])
		}
	}
}

// Inverse sets the lower triangle of w to that of T'T, the inverse of the
// factored matrix, for a result t of [Kernels.InvertFactor].
func (k Kernels) Inverse(w, t []float64, n int) {
	clear(w[:n*n])
	for top := 0; top < n; top += Block {
		k.stripDouble(w[top*n:], t[top*n+top:], t[top*n:], n, n-top, top+Block, 1)
	}
}
