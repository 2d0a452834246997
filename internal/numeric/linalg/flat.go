package linalg

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/model"
)

// Flat is an affine subspace: Origin plus any combination of Along.
type Flat struct {
	Origin []float64 // the point of least norm
	// Along and Across are orthonormal bases of the directions and of their complement.
	Along, Across [][]float64
}

// NewFlat returns the least-squares solutions of linear equations over n
// columns; each row has its side in Upper. Combinations of rows whose singular
// value is below tolerance are ignored, which can only widen the flat.
func NewFlat(n int, equations []model.ProgramRow, tolerance float64) Flat {
	flat := Flat{Origin: make([]float64, n)}
	if n == 0 {
		return flat
	}
	a, sides := mat.NewDense(max(1, len(equations)), n, nil), make([]float64, max(1, len(equations)))
	for k, r := range equations {
		row := a.RawRowView(k)
		for _, e := range r.Linear {
			row[e.Column] = e.Coef
		}
		if norm := floats.Norm(row, 2); norm > 0 {
			floats.Scale(1/norm, row)
			sides[k] = r.Upper / norm
		}
	}
	var svd mat.SVD
	if len(equations) == 0 || !svd.Factorize(a, mat.SVDThinU|mat.SVDFullV) {
		for i := range n {
			flat.Along = append(flat.Along, make([]float64, n))
			flat.Along[i][i] = 1
		}
		return flat
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	for i := range n {
		direction := mat.Col(nil, i, &v)
		if i >= len(values) || values[i] < tolerance {
			flat.Along = append(flat.Along, direction)
			continue
		}
		flat.Across = append(flat.Across, direction)
		floats.AddScaled(flat.Origin, floats.Dot(mat.Col(nil, i, &u), sides)/values[i], direction)
	}
	return flat
}

// Columns returns the matrix with the given columns, of which there is at least one.
func Columns(vectors [][]float64) *mat.Dense {
	out := mat.NewDense(len(vectors[0]), len(vectors), nil)
	for j, v := range vectors {
		out.SetCol(j, v)
	}
	return out
}
