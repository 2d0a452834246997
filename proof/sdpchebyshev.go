package proof

// Where a factor would be too large, a certificate gives a diagonal T, a radius r > 1 and a degree k.
// Z is positive semidefinite if M = rI - TZT has no eigenvalue beyond r. The Chebyshev polynomials rise
// from 1 on, so that follows if the Frobenius norm of T_k(M) is below T_k(r).
//
// This is the one check in floating point. Let M have the spectral radius p > 1. A step of
// X_j = 2 M X_(j-1) - X_(j-2) errs, in the Frobenius norm, by at most h times the larger spectral norm of those
// two. Since no row of X is longer than its spectral norm, row u has the share
// 2^-50 (8 + its entries) (r + sum |M_uv|), which also covers the rounding of M, and h is the 2-norm of the shares. That error
// reaches X_k through the polynomial of the second kind, which is at most k T_(k-j)(p). By induction all of
// them together are at most a/(1 - a) times T_k(p), where a = h k^2.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
)

const (
	mostDegree = 256
	// chebyshevError bounds a. The margin covers that, and the rounding of the norm and of T_k(r).
	chebyshevError, chebyshevMargin = 0x1p-9, 1 + 0x1p-8
	// Scales within this factor of 1 keep every underflow far below h.
	widestScale = 0x1p200
)

type chebyshev struct {
	Degree int
	Radius float64
	Scales []float64
}

// floatEntry is an entry of a row of M.
type floatEntry struct {
	column int
	value  float64
}

// strip is a row of the columns that are made at one time.
type strip [8]float64

// shows checks that a matrix in units of 2^-(dualBits+1) is positive semidefinite.
func (c *chebyshev) shows(ctx context.Context, z sparseMatrix) error {
	isExtreme := func(scale float64) bool { return !(1/widestScale < scale && scale < widestScale) }
	if c.Degree < 1 || c.Degree > mostDegree || len(c.Scales) != len(z) || slices.ContainsFunc(c.Scales, isExtreme) || !(c.Radius > 1) {
		return fmt.Errorf("its polynomial needs a degree from 1 to %d, a radius above 1 and a positive scale for each vertex", mostDegree)
	}
	m, k := c.scaled(z), float64(c.Degree)
	if !(c.stepError(m)*k*k <= chebyshevError) {
		return errors.New("rounding could spoil the polynomial of its certificate")
	}
	var squares float64
	last, other := make([]strip, len(m)), make([]strip, len(m))
	for first := 0; first < len(m) && ctx.Err() == nil; first += len(strip{}) {
		clear(last)
		clear(other)
		for l := range min(len(strip{}), len(m)-first) {
			last[first+l][l] = 1
		}
		for j := range c.Degree {
			recur(other, last, m, float64(min(j+1, 2)))
			last, other = other, last
		}
		var ofStrip float64 // apart, so that no sum has more than n terms to round
		for u := range last {
			ofStrip += floatDot(last[u][:], last[u][:])
		}
		squares += ofStrip
	}
	if ctx.Err() == nil && !(chebyshevMargin*math.Sqrt(squares) < math.Cosh(k*math.Acosh(c.Radius))) {
		return errWeakBound
	}
	return ctx.Err()
}

// scaled returns the rows of M.
func (c *chebyshev) scaled(z sparseMatrix) [][]floatEntry {
	m := make([][]floatEntry, len(z))
	for u, row := range z {
		for v, entry := range row {
			exact := new(big.Float).SetInt(entry)
			value, _ := exact.SetMantExp(exact, -dualBits-1).Float64()
			if value *= -c.Scales[u] * c.Scales[v]; u == v {
				value += c.Radius
			} else {
				m[v] = append(m[v], floatEntry{u, value})
			}
			m[u] = append(m[u], floatEntry{v, value})
		}
		slices.SortFunc(m[u], func(a, b floatEntry) int { return a.column - b.column })
	}
	return m
}

// stepError returns h.
func (c *chebyshev) stepError(m [][]floatEntry) float64 {
	var squares float64
	for _, row := range m {
		size := c.Radius
		for _, e := range row {
			size += math.Abs(e.value)
		}
		share := float64(8+len(row)) * size
		squares += share * share
	}
	return 0x1p-50 * math.Sqrt(squares)
}

// recur sets x to a multiple of M y, less x.
func recur(x, y []strip, m [][]floatEntry, times float64) {
	for u, row := range m {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for _, e := range row {
			from, w := &y[e.column], e.value
			s0, s1, s2, s3 = s0+w*from[0], s1+w*from[1], s2+w*from[2], s3+w*from[3]
			s4, s5, s6, s7 = s4+w*from[4], s5+w*from[5], s6+w*from[6], s7+w*from[7]
		}
		for l, sum := range (strip{s0, s1, s2, s3, s4, s5, s6, s7}) {
			x[u][l] = times*sum - x[u][l]
		}
	}
}
