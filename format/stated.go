package format

// The objective that a solver's file states, which tells whether the file is
// complete and belongs to this model.

import (
	"math"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Answer is what a solution file holds.
type Answer struct {
	// Point has a value for each of the layout's Names.
	Point []bool
	// Objective is the value that the file states, in the user's sense and units,
	// or nil. It is the file's own number when the layout has no Factor.
	Objective *big.Rat

	meanings  []*big.Rat // all that the stated number could be, in the user's units
	tolerance float64
}

// A stated objective may be off by what a solver's tolerances and digits allow.
const (
	relativeSlack = 1e-6
	absoluteSlack = 1e-4
)

// Contradicts reports whether the file states an objective that is not the given
// value of its point, beyond rounding.
func (a Answer) Contradicts(value *big.Rat) bool {
	return a.meanings != nil && !slices.ContainsFunc(a.meanings, func(meaning *big.Rat) bool {
		difference, _ := new(big.Rat).Sub(meaning, value).Float64()
		return math.Abs(difference) <= a.tolerance
	})
}

// state records the objective in a file, and none for anything but a number.
func (a *answer) state(text []byte) {
	a.stated = nil
	d, err := model.ParseDecimal(text)
	if err == nil {
		a.stated = d.Rat()
	}
}

func (w *Layout) conversion() (factor, offset *big.Rat, ok bool) {
	f, errFactor := model.ParseDecimal([]byte(w.Factor))
	o, errOffset := model.ParseDecimal([]byte(w.Offset))
	return f.Rat(), o.Rat(), errFactor == nil && errOffset == nil
}

func (a *answer) withObjective(point []bool) Answer {
	out := Answer{Point: point, Objective: a.stated}
	if a.stated == nil {
		return out
	}
	size, _ := a.stated.Float64()
	out.tolerance = absoluteSlack + relativeSlack*math.Abs(size)
	factor, offset, known := a.conversion()
	switch {
	case known:
		out.Objective = offset.Add(offset, new(big.Rat).Mul(factor, a.stated))
		out.meanings = []*big.Rat{out.Objective}
		scale, _ := factor.Float64()
		out.tolerance *= math.Abs(scale)
		if a.ours {
			out.meanings = append(out.meanings, a.stated)
		}
	case len(a.Helpers) > 0 && !a.Reference:
		// This was LP, MPS or QPLIB, which hold the constant, and may be negated.
		out.meanings = []*big.Rat{a.stated, new(big.Rat).Neg(a.stated)}
	}
	return out
}
