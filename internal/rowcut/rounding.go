package rowcut

import (
	"math"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/model"
)

// Mixed-integer rounding. For whole y >= 0 with sum a_j y_j <= b, and a divisor d that leaves b the remainder r,
//
//	sum F(a_j) y_j <= floor(b / d),   where F(a) = floor(a / d) + max(0, a mod d - r) / (d - r).
//
// Here both sides are multiplied by a scale, and the coefficients rounded down. The inequality is a row of a
// program, or else a sum of rows with their slacks: a row of the simplex tableau, which gives Gomory's cut. Its
// multipliers are rounded to whole numbers first, so the cut is exact however wrong they are.

const (
	roundingScale = 600
	mostDivisors  = 6
	// mostMass bounds the sum of the weights of the rows that are rounded, and largestWeight those of a cut.
	mostMass      = 1 << 36
	largestWeight = 1 << 16
	// A remainder must be this share of the divisor away from 0 and from the divisor.
	leastRemainder = 0.02
	// A coefficient that is short of a multiple of the divisor by less than one part in so many is raised to that.
	nearMultiple = 1 << 14
)

// rounder is F.
type rounder struct{ divisor, remainder int64 }

func (f rounder) of(a int64) int64 {
	whole := integer.FloorDiv(a, f.divisor)
	return roundingScale*whole + roundingScale*max(0, a-whole*f.divisor-f.remainder)/(f.divisor-f.remainder)
}

// sum is a linear function of the variables, less a constant. As an inequality it is at most 0.
type sum struct {
	terms []model.Term
	limit int64
}

func (s *sum) add(l model.Lit, coef int64) {
	s.terms = append(s.terms, model.Term{I: l.Var(), J: l.Var(), Coef: l.Sign() * coef})
	if !l.Positive() {
		s.limit -= coef
	}
}

func (s *sum) addRow(r Row, times int64) {
	s.limit += times * r.Capacity
	for _, item := range r.Items {
		s.add(item.Lit, times*item.Weight)
	}
}

// toRow returns the inequality, with weights that are not too large.
func (s *sum) toRow() Row {
	items, capacity := core.Knapsack[core.Item](s.terms, 1, s.limit)
	var largest int64
	for _, item := range items {
		largest = max(largest, item.Weight)
	}
	return Row{Items: items, Capacity: capacity}.divided(largest/largestWeight + 1)
}

// rounded applies F over the literals that are nearer to 0 at x, unless the remainder is of no use.
func (s *sum) rounded(divisor int64, x Point) (out sum, f rounder, ok bool) {
	items, limit := make([]core.Item, len(s.terms)), s.limit
	for k, t := range s.terms {
		l := t.I.Lit(x[t.I] <= 0.5)
		coef := l.Sign() * t.Coef
		if !l.Positive() {
			limit -= t.Coef
		}
		if short := (divisor - coef%divisor) % divisor; short < divisor/nearMultiple {
			coef, limit = coef+short, limit+short
		}
		items[k] = core.Item{Lit: l, Weight: coef}
	}
	f = rounder{divisor, limit - divisor*integer.FloorDiv(limit, divisor)}
	if share := float64(f.remainder) / float64(divisor); min(share, 1-share) < leastRemainder {
		return sum{}, f, false
	}
	out.limit = f.of(limit)
	for _, item := range items {
		if coef := f.of(item.Weight); coef != 0 {
			out.add(item.Lit, coef)
		}
	}
	return out, f, true
}

// Rounded returns the deepest rounding of r by the weight of an item that is fractional at x.
func (r Row) Rounded(x Point, work *budget.Budget) (best Row, found bool) {
	if r.total() > mostMass {
		return Row{}, false
	}
	var whole sum
	var divisors []int64
	whole.addRow(r, 1)
	deepest := 0.0
	for _, item := range r.Items {
		if !x.IsFractional(item.Lit.Var()) || len(divisors) == mostDivisors || slices.Contains(divisors, item.Weight) {
			continue
		}
		divisors = append(divisors, item.Weight)
		work.Spend(budget.Search * int64(len(r.Items)))
		if out, _, ok := whole.rounded(item.Weight, x); ok {
			if c := out.toRow(); x.Depth(c) > deepest {
				best, deepest = c, x.Depth(c)
			}
		}
	}
	return best, deepest > 0
}

// Multiple is a row of a program with its multiplier.
type Multiple struct {
	Row
	Share float64
}

// Gomory rounds a sum of rows, each with its slack and a multiplier of at most a half. The scratch is zero, by variable.
func Gomory(multiples []Multiple, x Point, scratch []int64, work *budget.Budget) (Row, bool) {
	mass := int64(1)
	for _, m := range multiples {
		if mass += m.total() + integer.Abs(m.Capacity); mass > mostMass {
			return Row{}, false
		}
	}
	divisor := int64(1) << min(40, 60-bits.Len64(uint64(mass)))
	times := func(m Multiple) int64 { return int64(math.Round(m.Share * float64(divisor))) }
	var all sum
	for _, m := range multiples {
		all.addRow(m.Row, times(m))
	}
	work.Spend(budget.Append * int64(len(all.terms)))
	all.merge(scratch)
	out, f, ok := all.rounded(divisor, x)
	if !ok {
		return Row{}, false
	}
	for _, m := range multiples { // a slack is the capacity less the items
		if coef := f.of(times(m)); !m.IsEqual && coef != 0 {
			out.addRow(m.Row, -coef)
		}
	}
	out.merge(scratch)
	return out.toRow(), true
}

// merge adds up the terms of each variable.
func (s *sum) merge(scratch []int64) {
	for _, t := range s.terms {
		scratch[t.I] += t.Coef
	}
	kept := s.terms[:0]
	for _, t := range s.terms {
		if t.Coef = scratch[t.I]; t.Coef != 0 {
			kept, scratch[t.I] = append(kept, t), 0
		}
	}
	s.terms = kept
}
