package format

import (
	"fmt"

	"uqp-presolve.example/uqp/model"
)

const qplibInfinity = "1.79769313486232E+308"

func writeQPLIB(s *sheet) {
	s.rename()
	products, linear := 0, 0
	for _, r := range s.rows {
		products += countProducts(r.terms)
		linear += len(r.terms)
	}
	linear -= products
	code := s.typeCode(products)
	s.line(s.title)
	s.line(code)
	s.line(string(senseOf(s.maximize)))
	s.int(len(s.columns)).line("# variables")
	if len(s.rows) > 0 {
		s.int(len(s.rows)).line("# constraints")
	}
	if code[0] == 'Q' {
		s.int(countProducts(s.objective)).line("# quadratic terms in the objective")
		s.writeEntries(-1, s.objective, true)
	}
	costs := s.costs()
	s.writeVector("linear coefficient", "0", len(costs), func(v int) string { return costs[v].String() })
	s.full(s.constant).line("# constant")
	if products > 0 {
		s.int(products).line("# quadratic terms in constraints")
		for k, r := range s.rows {
			s.writeEntries(k, r.terms, true)
		}
	}
	if len(s.rows) > 0 {
		s.int(linear).line("# linear terms in constraints")
		for k, r := range s.rows {
			s.writeEntries(k, r.terms, false)
		}
	}
	s.writeLimits()
	s.writeVector("starting value", "0", 0, nil)
	if len(s.rows) > 0 {
		s.writeVector("starting dual", "0", 0, nil)
	}
	s.writeVector("starting bound dual", "0", 0, nil)
	s.writeExceptions("variable names", len(s.columns), func(v int) (string, string) { return s.columns[v].name, fmt.Sprint("x", v+1) })
	s.writeExceptions("constraint names", len(s.rows), func(k int) (string, string) { return s.rows[k].name, fmt.Sprint("c", k+1) })
}

func (s *sheet) typeCode(productsInRows int) string {
	code := []byte("LBN")
	if countProducts(s.objective) > 0 {
		code[0] = 'Q'
	}
	if len(s.columns) > s.binaries {
		code[1], code[2] = 'M', 'B'
	}
	if productsInRows > 0 {
		code[2] = 'Q'
	} else if len(s.rows) > 0 {
		code[2] = 'L'
	}
	return string(code)
}

// writeEntries writes the products or the linear terms of row k, or of the
// objective when k is -1.
func (s *sheet) writeEntries(k int, terms []triple, products bool) {
	for _, t := range terms {
		if isProduct(t) != products {
			continue
		}
		if k >= 0 {
			s.int(k + 1)
		}
		if products {
			s.int(int(t.J) + 1)
			t.Coef = t.Coef.Add(t.Coef)
		}
		s.int(int(t.I) + 1).number(t.Coef).end()
	}
}

func (s *sheet) writeLimits() {
	limits := func(what, infinite string, n int, limit func(k int) *model.Decimal) {
		s.writeVector(what, infinite, n, func(k int) string {
			if limit(k) == nil {
				return infinite
			}
			return limit(k).String()
		})
	}
	s.line(qplibInfinity, "# infinity")
	if m := len(s.rows); m > 0 {
		limits("left side", "-"+qplibInfinity, m, func(k int) *model.Decimal { return s.rows[k].lower })
		limits("right side", qplibInfinity, m, func(k int) *model.Decimal { return s.rows[k].upper })
	}
	if n := len(s.columns); n > s.binaries {
		limits("lower bound", "-"+qplibInfinity, n, func(v int) *model.Decimal { return s.columns[v].lower })
		limits("upper bound", qplibInfinity, n, func(v int) *model.Decimal { return s.columns[v].upper })
		s.writeVector("variable type", "0", s.binaries, func(int) string { return "1" })
	}
}

func (s *sheet) writeVector(what, usual string, n int, value func(k int) string) {
	s.line(usual, "# default", what)
	s.writeExceptions("others", n, func(k int) (string, string) { return value(k), usual })
}

// writeExceptions counts and lists the values that are not the usual ones.
func (s *sheet) writeExceptions(what string, n int, at func(k int) (value, usual string)) {
	count := 0
	for k := range n {
		if value, usual := at(k); value != usual {
			count++
		}
	}
	s.int(count).line("#", what)
	for k := range n {
		if value, usual := at(k); value != usual {
			s.int(k + 1).line(value)
		}
	}
}
