package model

import (
	"math/big"
	"slices"
)

// Sum collects the terms of an objective or a row in any order, with repeats.
// The zero value is an empty sum.
type Sum struct {
	constant accumulator
	// Terms stay in 16 bytes each, as multiples of ten to the exp, for as long
	// as their absolute values add up to less than 2^62. After that all are in
	// spilled.
	terms   []Term
	exp     int32
	mass    int64
	spilled []ExactTerm
	// A long sum adds up its linear terms by variable, since a graph or a spin
	// model brings two with each product. The first is on the grid of terms.
	linear        []int64
	spilledLinear []accumulator
}

// longSum is the number of terms from which a sum is long.
const longSum = 256

// covering returns a table by variable that reaches v, unless that would
// outgrow the room that the sum has for terms.
func covering[T any](table []T, v Var, room int) []T {
	if int(v) < len(table) || room < longSum || int(v) >= 2*room {
		return table
	}
	return append(roomFor(table, int(v)+1-len(table)), make([]T, int(v)+1-len(table))...)
}

// roomFor is slices.Grow with doubling, which leaves less garbage on the way to
// a long list.
func roomFor[T any](list []T, n int) []T {
	if len(list)+n <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(len(list)+n, 2*len(list), 4)), list...)
}

// Add adds coef x_i x_j. Either factor may be [One], and x_i x_i is x_i.
func (s *Sum) Add(i, j Var, coef Decimal) {
	if i > j {
		i, j = j, i
	}
	switch {
	case coef.Sign() == 0:
		return
	case j == One:
		s.constant.add(coef)
		return
	case i == One:
		i = j
	}
	if s.spilled == nil {
		if coef.exp >= s.exp || s.refine(coef.exp) {
			if v, ok := coef.smallAt(s.exp); ok && s.mass+max(v, -v) < 1<<62 {
				s.mass += max(v, -v)
				s.addSmall(i, j, v)
				return
			}
		}
		s.spill()
	}
	if i == j {
		if s.spilledLinear = covering(s.spilledLinear, i, cap(s.spilled)); int(i) < len(s.spilledLinear) {
			s.spilledLinear[i].add(coef)
			return
		}
	}
	s.spilled = append(roomFor(s.spilled, 1), ExactTerm{i, j, coef})
}

func (s *Sum) addSmall(i, j Var, v int64) {
	if i == j {
		if int(i) >= len(s.linear) {
			s.linear = covering(s.linear, i, cap(s.terms))
		}
		if int(i) < len(s.linear) {
			s.linear[i] += v
			return
		}
	}
	s.terms = append(roomFor(s.terms, 1), Term{i, j, v})
}

// normalize leaves all of a sum that has not spilled in terms, in their order.
func (s *Sum) normalize() {
	s.terms = Normalize(s.terms)
	if s.linear == nil {
		return
	}
	extra := 0
	for _, v := range s.linear {
		if v != 0 {
			extra++
		}
	}
	from := len(s.terms)
	s.terms = slices.Grow(s.terms, extra)[:from+extra]
	for i := Var(len(s.linear) - 1); extra > 0; i-- {
		if s.linear[i] == 0 {
			continue
		}
		for ; from > 0 && s.terms[from-1].I >= i; from-- {
			s.terms[from-1+extra] = s.terms[from-1]
		}
		extra--
		s.terms[from+extra] = Term{i, i, s.linear[i]}
	}
	s.terms, s.linear = Normalize(s.terms), nil
}

// Grow makes room for n more terms.
func (s *Sum) Grow(n int) {
	if s.spilled == nil {
		s.terms = slices.Grow(s.terms, n)
	}
}

// AddLits adds coef times the product of two literals, either of which may be [True].
func (s *Sum) AddLits(a, b Lit, coef Decimal) {
	switch {
	case a == False || b == False || a == b.Not():
	case !a.Positive():
		s.AddLits(True, b, coef)
		s.AddLits(a.Not(), b, coef.Neg())
	case !b.Positive():
		s.AddLits(b, a, coef)
	default:
		s.Add(a.Var(), b.Var(), coef)
	}
}

// AddSpins adds coef s_i s_j, where s = 2x - 1. The spin of [One] is 1, which
// gives a field.
func (s *Sum) AddSpins(i, j Var, coef Decimal) {
	twice := coef.Add(coef)
	s.Add(i, j, twice.Add(twice))
	s.Add(i, i, twice.Neg())
	s.Add(j, j, twice.Neg())
	s.Add(One, One, coef)
}

// refine moves the terms to a finer grid, where they fit.
func (s *Sum) refine(exp int32) bool {
	mass, ok := Decimal{small: s.mass, exp: s.exp}.smallAt(exp)
	if !ok {
		return false
	}
	for k := range s.terms {
		s.terms[k].Coef *= powers[s.exp-exp]
	}
	for i := range s.linear {
		s.linear[i] *= powers[s.exp-exp]
	}
	s.mass, s.exp = mass, exp
	return true
}

func (s *Sum) spill() {
	s.spilled = make([]ExactTerm, len(s.terms), cap(s.terms)+1)
	for k, t := range s.terms {
		s.spilled[k] = ExactTerm{t.I, t.J, Decimal{small: t.Coef, exp: s.exp}}
	}
	for i, v := range s.linear {
		if v != 0 {
			s.spilled = append(s.spilled, ExactTerm{Var(i), Var(i), Decimal{small: v, exp: s.exp}})
		}
	}
	s.terms, s.linear = nil, nil
}

// SetObjective consumes s as the objective of a model that is being built.
func (m *Model) SetObjective(s *Sum, maximize bool) {
	g := s.finish()
	m.Objective, m.Scale, m.Rounding = g.terms, Scale{Unit: g.unit, Offset: s.constant.total().Rat()}, nil
	if maximize {
		m.Scale.Unit.Neg(m.Scale.Unit)
		for k := range m.Objective {
			m.Objective[k].Coef = -m.Objective[k].Coef
		}
	}
	if g.exact != nil {
		m.Rounding = &Rounding{Terms: g.exact, Loss: g.below.Add(g.below, g.above)}
	}
	*s = Sum{}
}

// AddRow consumes s as the row lower <= s <= upper of a model that is being
// built. A nil side is unlimited. The row is scaled to coprime integers, which
// changes nothing that is feasible, but may leave Lower above Upper.
func (m *Model) AddRow(name string, s *Sum, lower, upper *Decimal) {
	g := s.finish()
	moved := func(side *Decimal) *big.Rat {
		if side == nil {
			return nil
		}
		return side.Add(s.constant.total().Neg()).Rat()
	}
	low, up := moved(lower), moved(upper)
	row := Row{Name: name, Terms: g.terms, Lower: NoLower, Upper: NoUpper}
	if g.exact != nil {
		row.Exact = &ExactRow{Terms: g.exact, Lower: moved(lower), Upper: moved(upper)}
		if low != nil {
			low.Sub(low, g.above)
		}
		if up != nil {
			up.Add(up, g.below)
		}
	}
	if low != nil {
		row.Lower = -floorSide(low.Neg(low).Quo(low, g.unit))
	}
	if up != nil {
		row.Upper = floorSide(up.Quo(up, g.unit))
	}
	m.Rows = append(m.Rows, row)
	*s = Sum{}
}

// floorSide rounds down, and clamps to just outside the range of any row.
func floorSide(r *big.Rat) int64 {
	v := new(big.Int).Div(r.Num(), r.Denom())
	if v.CmpAbs(big.NewInt(Headroom)) > 0 {
		return int64(v.Sign()) * (Headroom + 1)
	}
	return v.Int64()
}

// side turns a side of an exact row back into the form that AddRow takes.
func side(r *big.Rat) *Decimal {
	if r == nil {
		return nil
	}
	d, _ := DecimalFromRat(r)
	return &d
}
