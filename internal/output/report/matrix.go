package report

import (
	"math"

	"uqp-presolve.example/uqp/model"
)

// maxSide is the most cells along the picture of a matrix.
const maxSide = 128

// matrix is a model's size, and a picture of its objective.
type matrix struct {
	Variables, Products, Rows int
	Side                      int
	// Cells has a signed byte for each block of variables, row by row: the sign
	// of its sum in the user's sense, and the root of its mass over the largest.
	Cells []byte
}

func newMatrix(m *model.Model) matrix {
	side := min(m.Len(), maxSide)
	sums, masses := make([]int64, side*side), make([]int64, side*side)
	for _, t := range m.Objective {
		i, j := int(int64(t.I)*int64(side)/int64(m.Len())), int(int64(t.J)*int64(side)/int64(m.Len()))
		sums[i*side+j] += t.Coef * int64(m.Scale.Unit.Sign())
		masses[i*side+j] += max(t.Coef, -t.Coef)
	}
	// The diagonal has a scale of its own, or it would drown the products.
	var largest [2]int64
	for at, mass := range masses {
		k := min(1, at%(side+1))
		largest[k] = max(largest[k], mass)
	}
	cells := make([]byte, side*side)
	for at, mass := range masses {
		if mass > 0 {
			shade := max(1, int8(math.MaxInt8*math.Sqrt(float64(mass)/float64(largest[min(1, at%(side+1))]))))
			if sums[at] < 0 {
				shade = -shade
			}
			cells[at], cells[at%side*side+at/side] = byte(shade), byte(shade)
		}
	}
	return matrix{Variables: m.Len(), Products: model.CountProducts(m.Objective), Rows: len(m.Rows), Side: side, Cells: cells}
}
