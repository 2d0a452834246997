package model

import (
	"cmp"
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
				s.terms = append(s.terms, Term{i, j, v})
				return
			}
		}
		s.spill()
	}
	s.spilled = append(s.spilled, ExactTerm{i, j, coef})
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
	s.mass, s.exp = mass, exp
	return true
}

func (s *Sum) spill() {
	s.spilled = make([]ExactTerm, len(s.terms), cap(s.terms)+1)
	for k, t := range s.terms {
		s.spilled[k] = ExactTerm{t.I, t.J, Decimal{small: t.Coef, exp: s.exp}}
	}
	s.terms = nil
}

// grid is a sum as unit times integer terms.
type grid struct {
	terms []Term
	unit  *big.Rat
	// Where the sum had to be rounded, exact is the sum itself, and it differs
	// from the rounded one by between -below and above at every point.
	exact        []ExactTerm
	below, above *big.Rat
}

// finish consumes the sum, except for its constant.
func (s *Sum) finish() grid {
	if s.spilled == nil {
		s.terms = Normalize(s.terms)
		divisor, mass := Granularity(s.terms), int64(0)
		for _, t := range s.terms {
			mass += max(t.Coef, -t.Coef)
		}
		if mass/divisor <= Headroom {
			for k := 0; divisor > 1 && k < len(s.terms); k++ {
				s.terms[k].Coef /= divisor
			}
			return grid{terms: s.terms, unit: Decimal{small: divisor, exp: s.exp}.Rat()}
		}
		s.spill()
	}
	return toGrid(normalizeExact(s.spilled))
}

func normalizeExact(terms []ExactTerm) []ExactTerm {
	slices.SortFunc(terms, func(a, b ExactTerm) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) })
	out := terms[:0]
	for k := 0; k < len(terms); {
		first := terms[k]
		var sum accumulator
		for ; k < len(terms) && terms[k].I == first.I && terms[k].J == first.J; k++ {
			sum.add(terms[k].Coef)
		}
		if first.Coef = sum.total().trimmed(); first.Coef.Sign() != 0 {
			out = append(out, first)
		}
	}
	return out
}

// toGrid divides by the common divisor where the result then fits in Headroom.
// Otherwise it rounds to the finest power of ten that does.
func toGrid(exact []ExactTerm) grid {
	var exp int32
	for _, t := range exact {
		exp = min(exp, t.Coef.exp)
	}
	divisor, mass := new(big.Int), new(big.Int)
	for _, t := range exact {
		v := t.Coef.bigAt(exp)
		mass.Add(mass, v.Abs(v))
		if divisor.BitLen() != 1 {
			divisor.GCD(nil, nil, divisor, v)
		}
	}
	if len(exact) == 0 {
		return grid{unit: big.NewRat(1, 1)}
	}
	var g grid
	if mass.Cmp(new(big.Int).Mul(divisor, big.NewInt(Headroom))) > 0 {
		g.exact = exact
		room := big.NewInt(Headroom - int64(len(exact)))
		for divisor.SetInt64(1); mass.Cmp(room) > 0; room.Mul(room, big.NewInt(10)) {
			divisor.Mul(divisor, big.NewInt(10))
		}
	}
	half := new(big.Int).Rsh(divisor, 1)
	below, above, rest := new(big.Int), new(big.Int), new(big.Int)
	g.terms = make([]Term, 0, len(exact))
	for _, t := range exact {
		v := t.Coef.bigAt(exp)
		v.DivMod(v.Add(v, half), divisor, rest)
		if rest.Sub(rest, half).Sign() < 0 {
			below.Sub(below, rest)
		} else {
			above.Add(above, rest)
		}
		if v.Sign() != 0 {
			g.terms = append(g.terms, Term{t.I, t.J, v.Int64()})
		}
	}
	g.unit, g.below, g.above = fromBig(divisor, exp).Rat(), fromBig(below, exp).Rat(), fromBig(above, exp).Rat()
	return g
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
	d, _ := FromRat(r)
	return &d
}
