// Package definite proves sparse symmetric matrices positive semidefinite, up to a stated error.
//
// Lanczos steps estimate the shift that a matrix needs, which proves nothing. A [Plan] then factors
// the shifted matrix. Where the factor would be too large, as on an expander, a [Trace] proves a
// somewhat larger shift in linear memory.
package definite

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"uqp-presolve.example/uqp/internal/budget"
)

// slop is eight times the unit roundoff of float64.
const slop = 0x1p-50

// Entry lies beside the diagonal.
type Entry struct {
	Column int32
	Value  float64
}

// Matrix is symmetric, and its rows list the entries of both triangles, in any order and without repeats.
type Matrix struct {
	Diagonal []float64
	Rows     [][]Entry
}

// Entries counts those of the rows and of the diagonal.
func (m *Matrix) Entries() int64 {
	count := len(m.Rows)
	for _, row := range m.Rows {
		count += len(row)
	}
	return int64(count)
}

// Shifted returns the matrix with a multiple of some weights added to its diagonal. It shares the rows.
func (m *Matrix) Shifted(shift float64, weights []float64) *Matrix {
	return &Matrix{floats.AddScaledTo(make([]float64, len(weights)), m.Diagonal, shift, weights), m.Rows}
}

// Range is an estimate, from within, of the least and the greatest eigenvalue.
type Range struct{ Least, Greatest float64 }

// Spectrum makes some Lanczos steps on the matrix whose rows and columns are divided by the roots of positive weights.
func (m *Matrix) Spectrum(weights []float64, steps int, rng *rand.Rand, work *budget.Budget) Range {
	const breakdown = 1e-10
	n := len(weights)
	scales, scaled, current, previous := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for u, weight := range weights {
		scales[u], current[u] = 1/math.Sqrt(weight), rng.NormFloat64()
	}
	var diagonal, beside []float64
	norm, ticks := floats.Norm(current, 2), m.Entries()+int64(budget.Visit*n)
	for len(diagonal) == 0 || len(diagonal) < steps && norm > breakdown && !work.Cancelled() {
		floats.Scale(1/norm, current)
		floats.MulTo(scaled, scales, current)
		for u, row := range m.Rows {
			sum := m.Diagonal[u] * scaled[u]
			for _, e := range row {
				sum += e.Value * scaled[e.Column]
			}
			previous[u] = scales[u]*sum - norm*previous[u]
		}
		along := floats.Dot(previous, current)
		floats.AddScaled(previous, -along, current)
		current, previous = previous, current
		norm = math.Sqrt(floats.Dot(current, current))
		diagonal, beside = append(diagonal, along), append(beside, norm)
		work.Spend(ticks)
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, beside)
	return Range{floats.Min(diagonal), floats.Max(diagonal)}
}
