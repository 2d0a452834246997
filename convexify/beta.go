package convexify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"uqp-presolve.example/uqp/internal/numeric/linalg"
	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/model"
)

const (
	// betaShortfall is the negative eigenvalue, as a share of the objective's
	// mass for each variable, that β may leave to the final shift. The bound loses
	// at most a quarter of that share of the mass.
	betaShortfall = 4e-6
	// maxBeta bounds β, in units of the largest product, so that it does not swamp f.
	maxBeta = 1 << 16
)

// penalize is the variant of QCR (Billionnet, Elloumi and Plateau, 2009) that adds
//
//	β sum_k (a_k x - b_k)^2
//
// to f, and so touches only products within an equation. The bound is that of
// qcr, but in general only as β grows without limit. This takes the first power
// of two that comes close, with each row scaled to a largest coefficient near 1.
func (s *shor) penalize(f model.Expression) model.Expression {
	if len(s.equations) == 0 || len(f.Quadratic) == 0 {
		return f
	}
	squares, constant := squared(s.equations)
	q, penalty := program.Matrix(f, s.all), program.Matrix(squares, s.all)
	_, exponent := math.Frexp(max(mat.Max(q), -mat.Min(q)))
	unit := math.Ldexp(1, exponent)
	beta, allowance := unit/16, betaShortfall*program.Mass(s.objective)/float64(len(s.all))
	for beta < maxBeta*unit && !definite(q, beta, penalty, allowance) {
		beta *= 2
	}
	var sum program.Sum
	sum.Add(1, f)
	sum.Add(beta, squares)
	s.Constant += beta * constant
	return sum.Total()
}

func squared(equations []model.ProgramRow) (squares model.Expression, constant float64) {
	var sum program.Sum
	for _, r := range equations {
		largest := 0.0
		for _, e := range r.Linear {
			largest = max(largest, math.Abs(e.Coef))
		}
		weight := math.Ldexp(1, -2*math.Ilogb(largest))
		constant += weight * r.Upper * r.Upper
		sum.Add(-2*weight*r.Upper, r.Expression)
		for k, a := range r.Linear {
			sum.AddPair(a.Column, a.Column, weight*a.Coef*a.Coef)
			for _, b := range r.Linear[:k] {
				sum.AddPair(a.Column, b.Column, 2*weight*a.Coef*b.Coef)
			}
		}
		if len(sum.Quadratic) > 2*maxShorOrder*maxShorOrder {
			sum.Expression = sum.Total()
		}
	}
	return sum.Total(), constant
}

// definite reports whether q + beta penalty + allowance I is positive definite.
func definite(q *mat.SymDense, beta float64, penalty *mat.SymDense, allowance float64) bool {
	rows := linalg.Triangle(q.SymmetricDim())
	for i, row := range rows {
		for j := range row {
			row[j] = q.At(i, j) + beta*penalty.At(i, j)
		}
		row[i] += allowance
	}
	return !slices.Contains(linalg.Factorize(rows, 0).Skipped, true)
}
