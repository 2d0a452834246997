// Package linalg holds the linear algebra that the interior-point methods and
// the convex forms share, where gonum has none that tolerates singular input.
package linalg

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Triangle returns the lower triangle of a zero matrix of order n, by rows.
func Triangle(n int) [][]float64 {
	rows, data := make([][]float64, n), make([]float64, n*(n+1)/2)
	for i := range rows {
		rows[i], data = data[:i+1], data[i+1:]
	}
	return rows
}

// Cholesky is the factor of a positive semidefinite matrix, less the rows that
// depend on earlier ones.
type Cholesky struct {
	rows    [][]float64
	Skipped []bool
}

// Factorize consumes a lower triangle. It skips each row whose pivot is at most
// tolerance times its diagonal entry.
func Factorize(rows [][]float64, tolerance float64) *Cholesky {
	c := &Cholesky{rows: rows, Skipped: make([]bool, len(rows))}
	for i, row := range rows {
		c.forward(row[:i])
		pivot := row[i] - floats.Dot(row[:i], row[:i])
		if c.Skipped[i] = !(pivot > tolerance*math.Abs(row[i])); !c.Skipped[i] {
			row[i] = math.Sqrt(pivot)
		}
	}
	return c
}

func (c *Cholesky) forward(b []float64) {
	for i, row := range c.rows[:len(b)] {
		if c.Skipped[i] {
			b[i] = 0
		} else {
			b[i] = (b[i] - floats.Dot(row[:i], b[:i])) / row[i]
		}
	}
}

// Solve overwrites b by the solution that is zero on the skipped rows.
func (c *Cholesky) Solve(b []float64) {
	c.forward(b)
	for i := len(b) - 1; i >= 0; i-- {
		if !c.Skipped[i] {
			b[i] /= c.rows[i][i]
			floats.AddScaled(b[:i], -b[i], c.rows[i][:i])
		}
	}
}

// Reach returns the longest step along d, up to limit, that keeps v nonnegative.
func Reach(v, d []float64, limit float64) float64 {
	for k, slope := range d {
		if slope < 0 {
			limit = min(limit, -v[k]/slope)
		}
	}
	return limit
}
