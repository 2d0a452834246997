package format

// The LP that we write is the subset on which all solvers agree: blanks around
// every token, each variable once in an expression, numbers only on the right,
// and the long keywords. The objective lists every column, which also fixes
// the order in which GLPK numbers them.

import "uqp-presolve.example/uqp/model"

const wrapWidth = 72

func writeLP(s *sheet) {
	s.writeNote(`\`, s.suitSolvers())
	s.line(map[bool]string{false: "Minimize", true: "Maximize"}[s.maximize])
	s.indent().word("obj:")
	for v, cost := range s.costs() {
		s.writeTerm(triple{I: model.Var(v), J: model.One, Coef: cost})
	}
	if s.writeBracket(s.objective, model.Int(2)) {
		s.word("/ 2")
	}
	s.end()
	s.line(rowsSection)
	for _, r := range s.rows {
		s.indent().word(r.name).put([]byte(":"))
		for _, t := range r.terms {
			if !isProduct(t) {
				s.writeTerm(t)
			}
		}
		s.writeBracket(r.terms, model.Int(1))
		relation, side := r.relation()
		s.word(relation).number(side).end()
	}
	if len(s.columns) > s.binaries {
		s.line(boundsSection)
		for _, c := range s.columns[s.binaries:] {
			s.writeBounds(c)
		}
	}
	if s.binaries > 0 {
		s.line(binarySection)
		s.indent()
		for _, c := range s.columns[:s.binaries] {
			s.wrap().word(c.name)
		}
		s.end()
	}
	s.line(endSection)
}

func (p *printer) wrap() *printer {
	if p.width > wrapWidth {
		p.end()
		p.indent()
	}
	return p
}

func (s *sheet) writeTerm(t triple) {
	sign := "+"
	if t.Coef.Sign() < 0 {
		sign, t.Coef = "-", t.Coef.Neg()
	}
	s.wrap().word(sign).number(t.Coef).word(s.columns[t.I].name)
	if isProduct(t) {
		s.word("*", s.columns[t.J].name)
	}
}

// writeBracket writes the products times a factor, and reports whether there are any.
func (s *sheet) writeBracket(terms []triple, factor model.Decimal) bool {
	if countProducts(terms) == 0 {
		return false
	}
	s.wrap().word("+ [")
	for _, t := range terms {
		if isProduct(t) {
			t.Coef = t.Coef.Mul(factor)
			s.writeTerm(t)
		}
	}
	s.word("]")
	return true
}

func (s *sheet) writeBounds(c column) {
	s.indent()
	switch {
	case c.lower == nil && c.upper == nil:
		s.word(c.name, "free")
	case c.lower == nil:
		s.word("-inf <=", c.name, "<=").number(*c.upper)
	case c.upper == nil:
		s.word(c.name, ">=").number(*c.lower)
	case compare(c.lower, c.upper) == 0:
		s.word(c.name, "=").number(*c.lower)
	default:
		s.number(*c.lower).word("<=", c.name, "<=").number(*c.upper)
	}
	s.end()
}
