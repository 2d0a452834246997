package proof

// The rewriting of integers and degrees.
//
// A bound of the model is one of the user's problem if each feasible point of that has a feasible point of the model
// that is no worse. First come the steps of restating.go. Then each column that is left is written in bits of its own
// that reach all its values, and each variable for a product is replaced by that. The two objectives must be the same
// polynomial, and each row of the model must follow from one row or bound of the problem. The
// answer for the best point is evaluated on the problem as it was stated.

import (
	"context"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// spelling writes a problem and its model as polynomials in the model's bits.
type spelling struct {
	*problem
	model     *model.Model
	products  [][2]model.Lit
	codes     map[model.Var]sum // by column
	variables []sum             // of the model
}

// followsStatement reports whether the bounds of m hold for the problem that it was rewritten
// from, and whether the answer for x, unless that is nil, is a feasible point of that and no worse.
func followsStatement(ctx context.Context, m *model.Model, x []bool) bool {
	source, isStated := m.Rewriting.(interface{ Statement() *model.Statement })
	if !isStated {
		return false
	}
	stated, sense := source.Statement(), big.NewRat(int64(m.Scale.Unit.Sign()), 1)
	if stated == nil || x != nil && !isAnswer(stated, m.Rewriting.Values(x), m.Value(x), sense) {
		return false
	}
	p := newProblem(ctx, stated, sense)
	for _, step := range stated.Steps {
		if !p.isInfeasible && (p.isSpent() || !p.restate(step)) {
			return false
		}
	}
	s := &spelling{problem: p, model: m, products: stated.Products, codes: map[model.Var]sum{}}
	return (p.isInfeasible || s.spellProducts() && s.spellColumns(stated.Codes) && s.hasObjective(sense) && s.impliesRows()) && !p.isSpent()
}

// isAnswer reports whether some values are feasible, and no worse than is claimed.
func isAnswer(stated *model.Statement, values []*big.Rat, claimed, sense *big.Rat) bool {
	for k, c := range stated.Columns {
		if k == len(values) {
			values = append(values, c.Lower)
		}
		v := values[k]
		if v == nil || !only(v).isWithin(interval{c.Lower, c.Upper}) || c.Step > 0 && !v.IsInt() || c.Step == 2 && v.Num().Bit(0) == 0 {
			return false
		}
	}
	valueOf := func(terms []model.Monomial) interval {
		return expand(terms, func(v model.Var) sum { return constantOf(values[v]) }, func(a, b sum) sum { return a.times(b, nil) }).span(nil)
	}
	isBroken := func(row model.StatedRow) bool { return !valueOf(row.Terms).isWithin(interval{row.Lower, row.Upper}) }
	return !slices.ContainsFunc(stated.Rows, isBroken) && valueOf(stated.Objective).minus(only(claimed)).scaled(sense)[up].Sign() <= 0
}

// timesBits multiplies two polynomials in bits. Two of those that agree at every point are then equal.
func (s *spelling) timesBits(a, b sum) sum {
	if s.terms += len(a) * len(b); s.isSpent() {
		return sum{}
	}
	return a.times(b, func(model.Var) int { return 1 })
}

func zeroToOne(model.Var) interval { return interval{new(big.Rat), one()} }

// bits counts the variables of the model that are no products.
func (s *spelling) bits() model.Var { return model.Var(s.model.Len() - len(s.products)) }

func (s *spelling) variable(v model.Var) sum { return s.variables[v] }

func (s *spelling) spellProducts() bool {
	for v := range s.bits() {
		s.variables = append(s.variables, variableOf(v))
	}
	for _, pair := range s.products {
		if s.bits() < 0 || min(pair[0], pair[1]) < 0 || int(max(pair[0], pair[1]).Var()) >= len(s.variables) {
			return false
		}
		s.variables = append(s.variables, expand([]model.Monomial{{Factors: pair[:], Coef: one()}}, s.variable, s.timesBits))
	}
	return true
}

// spellColumns reports whether each code has new bits, which reach every value of an integer.
func (s *spelling) spellColumns(codes []model.Code) bool {
	taken := map[model.Var]bool{}
	for _, code := range codes {
		if code.Column < 0 || int(code.Column) >= len(s.columns) || s.columns[code.Column].step == 0 || !code.Least.IsInt() {
			return false
		}
		value, reach := constantOf(code.Least), int64(0)
		for k, weight := range code.Weights {
			v := code.First + model.Var(k)
			if v < 0 || v >= s.bits() || taken[v] || weight < 1 || weight > reach+1 || weight > model.Headroom-reach {
				return false
			}
			taken[v], reach = true, reach+weight
			value.add(s.variables[v], big.NewRat(weight, 1))
		}
		if s.codes[code.Column] = value; !s.bounds(code.Column).isWithin(value.span(zeroToOne)) {
			return false
		}
	}
	return true
}

// spelled returns a sum over columns in bits, unless one of them has no code.
func (s *spelling) spelled(p sum) (inBits sum, isKnown bool) {
	isKnown = true
	inBits = expand(p.monomials(), func(v model.Var) sum {
		isKnown = isKnown && s.codes[v] != nil
		return s.codes[v]
	}, s.timesBits)
	return inBits, isKnown
}

// ofModel expands terms of the model: the exact ones if there are any, and otherwise the whole ones times a unit.
func (s *spelling) ofModel(whole []model.Term, unit *big.Rat, exact []model.ExactTerm) sum {
	var terms []model.Monomial
	for _, t := range exact {
		terms = append(terms, model.Monomial{Factors: []model.Lit{t.I.Lit(true), t.J.Lit(true)}, Coef: t.Coef.Rat()})
	}
	for k := 0; exact == nil && k < len(whole); k++ {
		t := whole[k]
		terms = append(terms, model.Monomial{Factors: []model.Lit{t.I.Lit(true), t.J.Lit(true)}, Coef: new(big.Rat).Mul(big.NewRat(t.Coef, 1), unit)})
	}
	return expand(terms, s.variable, s.timesBits)
}

func (s *spelling) hasObjective(sense *big.Rat) bool {
	m := s.model
	var exact []model.ExactTerm
	if m.Rounding != nil {
		exact = m.Rounding.Terms
	}
	own := s.ofModel(m.Objective, m.Scale.Unit, exact).add(constantOf(m.Scale.Offset), one())
	stated, isKnown := s.spelled(s.objective.sum)
	return isKnown && len(own.add(stated, new(big.Rat).Neg(sense))) == 0
}

func (s *spelling) impliesRows() bool {
	known := map[string]interval{"": only(new(big.Rat))}
	note := func(p sum, in interval) {
		if inBits, isKnown := s.spelled(p); isKnown {
			text, shift, factor := inBits.shape()
			known[text] = known[text].meet(in.minus(shift).scaled(new(big.Rat).Inv(factor)))
			s.isInfeasible = s.isInfeasible || known[text].isEmpty()
		}
	}
	for _, row := range s.rows {
		if row.interval != (interval{}) {
			note(row.sum, row.interval)
		}
	}
	for v := range s.codes {
		note(variableOf(v), s.bounds(v))
	}
	x := make([]bool, s.model.Len())
	return s.isInfeasible || !slices.ContainsFunc(s.model.Rows, func(row model.Row) bool { return !s.holdsProduct(&row, x) && !s.implies(known, &row) })
}

// holdsProduct reports whether the row has no variables but a product and its factors, and holds wherever that is right. It overwrites x.
func (s *spelling) holdsProduct(row *model.Row, x []bool) bool {
	members := sortedVars(membersOf(row))
	if len(members) == 0 || members[len(members)-1] < s.bits() {
		return false
	}
	y := members[len(members)-1]
	a, b := s.products[y-s.bits()][0], s.products[y-s.bits()][1]
	holds := !slices.ContainsFunc(members, func(v model.Var) bool { return v != y && v != a.Var() && v != b.Var() })
	for pattern := range 4 {
		x[a.Var()], x[b.Var()] = pattern&1 != 0, pattern&2 != 0
		x[y] = a.Holds(x) && b.Holds(x)
		holds = holds && row.Holds(x)
	}
	return holds
}

func (s *spelling) implies(known map[string]interval, row *model.Row) bool {
	var exact []model.ExactTerm
	var sides interval
	if row.Exact != nil {
		exact, sides = row.Exact.Terms, interval{row.Exact.Lower, row.Exact.Upper}
	}
	p := s.ofModel(row.Terms, one(), exact)
	text, shift, factor := p.shape()
	values := p.span(zeroToOne).meet(known[text].scaled(factor).plus(shift))
	if row.Exact != nil {
		return exact != nil && values.isWithin(sides)
	}
	values = values.whole()
	return values.isEmpty() || values.isWithin(interval{big.NewRat(row.Lower, 1), big.NewRat(row.Upper, 1)})
}
