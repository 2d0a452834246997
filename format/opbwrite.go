package format

// Strict OPB has whole coefficients, the names x1 to xn, no constant, and only
// "min:", ">=" and "=".

import (
	"bytes"
	"fmt"

	"uqp-presolve.example/uqp/model"
)

// places returns the most decimal places that any of the terms or sides has.
func places(terms []triple, sides ...model.Decimal) int {
	most := 0
	var text []byte
	measure := func(d model.Decimal) {
		text = d.Append(text[:0])
		_, fraction, _ := bytes.Cut(text, []byte("."))
		most = max(most, len(fraction))
	}
	for _, t := range terms {
		measure(t.Coef)
	}
	for _, side := range sides {
		measure(side)
	}
	return most
}

func writeOPB(s *sheet) {
	if len(s.columns) == 0 && len(s.rows) > 0 {
		s.columns = []column{{}} // a row needs a term
	}
	s.numberColumns(fromOne)
	n := s.conform(false)
	digits := places(s.objective)
	scale(s.objective, powerOfTen(digits))
	n.factor = n.factor.Mul(powerOfTen(-digits))
	s.writeOPBHeader()
	s.writeNote("*", n)
	if len(s.columns) > 0 {
		s.word("min:")
		for v, cost := range s.costs() {
			s.writeOPBTerm(triple{I: model.Var(v), J: model.One, Coef: cost})
		}
		for _, t := range s.objective {
			if isProduct(t) {
				s.writeOPBTerm(t)
			}
		}
		s.line(";")
	}
	for _, r := range s.rows {
		relation, side := r.relation()
		factor := powerOfTen(places(r.terms, side))
		if relation == "<=" {
			relation, factor = ">=", factor.Neg()
		}
		if len(r.terms) == 0 {
			r.terms = []triple{{J: model.One}}
		}
		scale(r.terms, factor)
		for _, t := range r.terms {
			s.writeOPBTerm(t)
		}
		s.word(relation).full(side.Mul(factor)).line(";")
	}
}

func (s *sheet) writeOPBHeader() {
	products := map[[2]model.Var]struct{}{}
	for _, r := range s.rows {
		for _, t := range r.terms {
			if isProduct(t) {
				products[[2]model.Var{t.I, t.J}] = struct{}{}
			}
		}
	}
	total := len(products)
	for _, t := range s.objective {
		if _, shared := products[[2]model.Var{t.I, t.J}]; isProduct(t) && !shared {
			total++
		}
	}
	s.word(fmt.Sprintf("* #variable= %d #constraint= %d", len(s.columns), len(s.rows)))
	if total > 0 {
		s.word(fmt.Sprintf("#product= %d sizeproduct= %d", total, 2*total))
	}
	s.end()
}

func (s *sheet) writeOPBTerm(t triple) {
	text := s.start()
	if t.Coef.Sign() >= 0 {
		text = append(text, '+')
	}
	s.put(t.Coef.Append(text)).word(s.columns[t.I].name)
	if isProduct(t) {
		s.word(s.columns[t.J].name)
	}
}
