package format

// The formats that list an unconstrained objective entry by entry. In Biq Mac
// and Max-Cut files the note comes last, where programs that read exactly m
// entries never meet it.

import "uqp-presolve.example/uqp/model"

func (s *sheet) writeTriple(i, j model.Var, first int, v model.Decimal) {
	s.int(int(i) + first).int(int(j) + first).full(v).end()
}

// writeDiagonalFirst lists every variable, and then every product times a factor.
func (s *sheet) writeDiagonalFirst(first int, factor model.Decimal) {
	s.numberColumns(func(k int) int { return k + first })
	for v, cost := range s.costs() {
		s.writeTriple(model.Var(v), model.Var(v), first, cost)
	}
	for _, t := range s.objective {
		if isProduct(t) {
			s.writeTriple(t.I, t.J, first, t.Coef.Mul(factor))
		}
	}
}

func writeBiqMac(s *sheet) { s.writeSymmetric(false) }
func writeMQLib(s *sheet)  { s.writeSymmetric(true) }

func (s *sheet) writeSymmetric(maximize bool) {
	n := s.conform(maximize)
	s.int(len(s.columns)).int(len(s.columns) + countProducts(s.objective)).end()
	s.writeDiagonalFirst(1, model.Int(1).Half())
	s.writeNote("#", n)
}

func writeQUBO(s *sheet) {
	s.writeNote("c", s.conform(false))
	s.word("p qubo 0").int(len(s.columns)).int(len(s.columns)).int(countProducts(s.objective)).end()
	s.writeDiagonalFirst(0, model.Int(1))
}

func writeCOO(s *sheet) {
	s.line("# vartype=" + s.restoreSpins())
	s.writeNote("#", s.conform(false))
	s.writeDiagonalFirst(0, model.Int(1))
}

// fields returns c_i plus half of each product at i. That is twice the
// coefficient of the spin s_i, once x = (s + 1) / 2.
func (s *sheet) fields() []model.Decimal {
	fields := s.costs()
	for _, t := range s.objective {
		if isProduct(t) {
			half := t.Coef.Half()
			fields[t.I], fields[t.J] = fields[t.I].Add(half), fields[t.J].Add(half)
		}
	}
	return fields
}

// restoreSpins rewrites the objective of a spin model over its spins, and
// returns dimod's word for the type of the variables.
func (s *sheet) restoreSpins() string {
	if !s.spin {
		return "BINARY"
	}
	var terms []triple
	for v, field := range s.fields() {
		terms = append(terms, triple{I: model.Var(v), J: model.One, Coef: field.Half()})
	}
	for _, t := range s.objective {
		if t.Coef = t.Coef.Half(); isProduct(t) {
			t.Coef = t.Coef.Half()
			terms = append(terms, t)
		}
		s.constant = s.constant.Add(t.Coef)
	}
	s.objective, s.keptSpin = terms, true
	return "SPIN"
}

// writeMaxCut uses x_i x_j = (x_i + x_j - cut_ij) / 2, and x_i = cut_ir for an
// extra vertex r on the side of the zeros.
func writeMaxCut(s *sheet) {
	n := s.conform(true)
	var edges []triple
	for _, t := range s.objective {
		if isProduct(t) {
			edges = append(edges, triple{I: t.I, J: t.J, Coef: t.Coef.Half().Neg()})
		}
	}
	for v, field := range s.fields() {
		if field.Sign() != 0 {
			edges = append(edges, triple{I: model.Var(v), J: model.Var(s.binaries), Coef: field})
			s.reference = true
		}
	}
	if s.reference {
		s.columns = append(s.columns, column{})
		s.warn("vertex %d was added for the linear terms: a variable is 1 when the cut separates it from that vertex", len(s.columns))
	}
	s.numberColumns(fromOne)
	s.int(len(s.columns)).int(len(edges)).end()
	for _, t := range edges {
		s.writeTriple(t.I, t.J, 1, t.Coef)
	}
	s.writeNote("#", n)
}
