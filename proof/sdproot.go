package proof

import (
	"context"
	"math"
	"math/big"
)

// rootBits bounds the integers that floating point proposes.
const rootBits = 55

// squareRoot is a lower triangular L with Z near 2^shift LL'.
type squareRoot struct {
	guess [][]float64 // the Cholesky factor of Z
	l     [][]int64
	shift uint
}

// newSquareRoot factors the symmetric matrix that has the given lower triangle.
// A column whose pivot is not positive stays zero, and shows in the residual.
func newSquareRoot(ctx context.Context, z [][]big.Int) *squareRoot {
	r, largest := &squareRoot{}, 0.0
	for u := range z {
		row := make([]float64, u+1)
		r.guess = append(r.guess, row)
		for v := 0; v <= u && ctx.Err() == nil; v++ {
			entry, _ := z[u][v].Float64()
			if entry -= floatDot(row[:v], r.guess[v]); v < u && r.guess[v][v] > 0 {
				row[v] = entry / r.guess[v][v]
			} else if v == u && entry > 0 {
				row[v] = math.Sqrt(entry)
			}
			largest = max(largest, math.Abs(row[v]))
		}
	}
	_, exponent := math.Frexp(largest)
	exponent = max(0, exponent-rootBits)
	for _, row := range r.guess {
		r.l = append(r.l, rounded(row, exponent))
	}
	r.shift = uint(2 * exponent)
	return r
}

// rounded returns x in units of 2^exponent. What is out of range becomes zero.
func rounded(x []float64, exponent int) []int64 {
	whole := make([]int64, len(x))
	for k := range x {
		if scaled := math.Ldexp(x[k], -exponent); math.Abs(scaled) <= 1<<rootBits {
			whole[k] = int64(scaled)
		}
	}
	return whole
}

func floatDot(a, b []float64) (sum float64) {
	for k, x := range b[:len(a)] {
		sum += a[k] * x
	}
	return sum
}

// exactDot sets z to the product of a with the start of b.
func exactDot(z *big.Int, a, b []int64) *big.Int {
	var sum wide
	for k, y := range b[:len(a)] {
		sum = sum.plusProduct(a[k], y)
	}
	var rest big.Int
	return z.Add(z.Lsh(z.SetInt64(int64(sum.high)), 64), rest.SetUint64(sum.low))
}

// residual returns the sum of the absolute entries of Z - 2^shift LL'. If ctx
// ends, it returns some of that sum, and the caller discards the verdict.
func (r *squareRoot) residual(ctx context.Context, z [][]big.Int) *big.Int {
	var sum, entry big.Int
	for u := 0; u < len(z) && ctx.Err() == nil; u++ {
		for v := range z[u] {
			entry.Lsh(exactDot(&entry, r.l[v], r.l[u]), r.shift)
			if sum.Add(&sum, entry.Abs(entry.Sub(&entry, &z[u][v]))); v < u {
				sum.Add(&sum, &entry)
			}
		}
	}
	return &sum
}

// solve returns the y for which Ly is about a multiple of the unit vector of u.
func (r *squareRoot) solve(u int) []float64 {
	y := make([]float64, len(r.guess))
	y[u] = 1 / r.guess[u][u]
	for k := u + 1; k < len(y); k++ {
		y[k] = -floatDot(r.guess[k][u:k], y[u:]) / r.guess[k][k]
	}
	return y
}

// excludes reports whether s_u s_v = t implies 2^shift |L's|^2 > gap.
func (r *squareRoot) excludes(u, v int, t int64, gap *big.Int) bool {
	a, b := r.solve(u), r.solve(v)
	across, largest := float64(t)*floatDot(a, b), 0.0
	p, q := max(0, floatDot(b, b)-across), max(0, floatDot(a, a)-across)
	for k := range a {
		a[k] = p*a[k] + float64(t)*q*b[k]
		largest = max(largest, math.Abs(a[k]))
	}
	_, exponent := math.Frexp(largest)
	y := rounded(a, exponent-rootBits)

	// The least that |(Ly)'s| can be is the term of the pair, less all the others.
	var pair, others, entry big.Int
	for k, row := range r.l {
		switch exactDot(&entry, row, y); k {
		case u:
			pair.Add(&pair, &entry)
		case v:
			pair.Add(&pair, entry.Mul(&entry, big.NewInt(t)))
		default:
			others.Add(&others, entry.Abs(&entry))
		}
	}
	if pair.Sub(pair.Abs(&pair), &others).Sign() <= 0 {
		return false
	}
	return pair.Lsh(pair.Mul(&pair, &pair), r.shift).Cmp(entry.Mul(exactDot(&entry, y, y), gap)) > 0
}
