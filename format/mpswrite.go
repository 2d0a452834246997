package format

// The MPS that we write is free-form and always minimizes, since CBC ignores
// OBJSENSE and GLPK refuses it. Solvers also disagree on the sign of a right
// side on the objective, so the constant rides on a fixed column.

import "uqp-presolve.example/uqp/model"

func writeMPS(s *sheet) {
	n := s.suitSolvers()
	n.factor = n.factor.Mul(s.conform(false).factor)
	s.writeNote("*", n)
	s.line("NAME", s.title, "FREE")
	s.line("ROWS")
	s.indent().line("N obj")
	letters := map[string]string{"<=": "L", ">=": "G", "=": "E"}
	for _, r := range s.rows {
		relation, _ := r.relation()
		s.indent().line(letters[relation], r.name)
	}
	s.writeColumns()
	s.line("RHS")
	for _, r := range s.rows {
		if _, side := r.relation(); side.Sign() != 0 {
			s.indent().word("rhs", r.name).number(side).end()
		}
	}
	s.line("BOUNDS")
	for _, c := range s.columns {
		s.writeBoundLines(c)
	}
	s.writeQuadraticSections()
	s.line("ENDATA")
}

// transposed returns the linear terms of the rows by column, with J as the row,
// and where each column's terms end.
func (s *sheet) transposed() (entries []triple, ends []int) {
	ends = make([]int, len(s.columns)+1)
	for _, r := range s.rows {
		for _, t := range r.terms {
			if !isProduct(t) {
				ends[t.I+1]++
			}
		}
	}
	for v := range s.columns {
		ends[v+1] += ends[v]
	}
	entries = make([]triple, ends[len(s.columns)])
	for k, r := range s.rows {
		for _, t := range r.terms {
			if !isProduct(t) {
				entries[ends[t.I]] = triple{I: t.I, J: model.Var(k), Coef: t.Coef}
				ends[t.I]++
			}
		}
	}
	return entries, ends
}

func (s *sheet) writeColumns() {
	s.line("COLUMNS")
	entries, ends := s.transposed()
	start := 0
	for v, cost := range s.costs() {
		if v == 0 && s.binaries > 0 {
			s.indent().line("MARKER 'MARKER' 'INTORG'")
		}
		name := s.columns[v].name
		if cost.Sign() != 0 || start == ends[v] {
			s.indent().word(name, "obj").number(cost).end()
		}
		for ; start < ends[v]; start++ {
			s.indent().word(name, s.rows[entries[start].J].name).number(entries[start].Coef).end()
		}
		if v == s.binaries-1 {
			s.indent().line("MARKER 'MARKER' 'INTEND'")
		}
	}
}

func (s *sheet) writeBoundLines(c column) {
	switch {
	case c.lower == nil && c.upper == nil:
		s.indent().line("FR bnd", c.name)
	case c.lower == nil:
		s.indent().line("MI bnd", c.name)
	case c.upper != nil && compare(c.lower, c.upper) == 0:
		s.indent().word("FX bnd", c.name).number(*c.lower).end()
		return
	case c.lower.Sign() != 0 || c.upper != nil && c.upper.Sign() < 0:
		s.indent().word("LO bnd", c.name).number(*c.lower).end()
	}
	if c.upper != nil {
		s.indent().word("UP bnd", c.name).number(*c.upper).end()
	}
}

// writeQuadraticSections writes one triangle of Q in x'Qx/2 for the objective,
// and all of Q in x'Qx for a row.
func (s *sheet) writeQuadraticSections() {
	entry := func(i, j model.Var, v model.Decimal) {
		s.indent().word(s.columns[i].name, s.columns[j].name).number(v).end()
	}
	if countProducts(s.objective) > 0 {
		s.line("QUADOBJ")
	}
	for _, t := range s.objective {
		if t.I == t.J {
			entry(t.I, t.J, t.Coef.Add(t.Coef))
		} else if isProduct(t) {
			entry(t.I, t.J, t.Coef)
		}
	}
	for _, r := range s.rows {
		if countProducts(r.terms) > 0 {
			s.line("QCMATRIX", r.name)
		}
		for _, t := range r.terms {
			if t.I == t.J {
				entry(t.I, t.J, t.Coef)
			} else if isProduct(t) {
				entry(t.I, t.J, t.Coef.Half())
				entry(t.J, t.I, t.Coef.Half())
			}
		}
	}
}
