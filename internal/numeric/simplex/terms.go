package simplex

import (
	"math"

	"uqp-presolve.example/uqp/model"
)

// FromTerms returns the nearest row to one whose terms are linear in the
// columns. Its sides may be [model.NoLower] and [model.NoUpper].
func FromTerms(terms []model.Term, lower, upper int64) Row {
	r := Row{Index: make([]int32, len(terms)), Value: make([]float64, len(terms)), Lower: math.Inf(-1), Upper: math.Inf(1)}
	for k, t := range terms {
		r.Index[k], r.Value[k] = int32(t.I), float64(t.Coef)
	}
	if lower != model.NoLower {
		r.Lower = float64(lower)
	}
	if upper != model.NoUpper {
		r.Upper = float64(upper)
	}
	return r
}
