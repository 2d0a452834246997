package mip

// The LP that we write is the subset on which all solvers agree: blanks around
// every token, each variable once in an expression, numbers only on the right,
// and the long keywords. The objective lists every column, which also fixes
// the order in which GLPK numbers them.

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/model"
)

func WriteLP(s *sheet.Sheet) { writeLP(s, true) }

// WritePIP writes LP without its brackets.
func WritePIP(s *sheet.Sheet) {
	if s.HasIndicators() {
		scan.Abort(errors.New("the PIP format has no indicator rows; write lp or mps"))
	}
	writeLP(s, false)
}

func writeLP(s *sheet.Sheet, hasBrackets bool) {
	isOutside := func(t model.ExactTerm) bool { return !hasBrackets || !sheet.IsProduct(t) }
	s.WriteNote(`\`, suitSolvers(s))
	s.Line(map[bool]string{false: "Minimize", true: "Maximize"}[s.Maximize])
	s.Indent().Word("obj:")
	for v, cost := range s.Costs() {
		writeTerm(s, model.ExactTerm{I: model.Var(v), J: model.One, Coef: cost})
	}
	for _, t := range s.Objective {
		if !sheet.IsLinear(t) && isOutside(t) {
			writeTerm(s, t)
		}
	}
	if hasBrackets && writeBracket(s, s.Objective, model.Int(2)) {
		s.Word("/ 2")
	}
	s.End()
	s.Line(rowsSection)
	for _, r := range s.Rows {
		s.Indent().Word(r.Name).Put([]byte(":"))
		if r.When != nil {
			s.Word(s.Columns[r.When.Var()].Name, "=", valueOf(*r.When), "->")
		}
		for _, t := range r.Terms {
			if isOutside(t) {
				writeTerm(s, t)
			}
		}
		if hasBrackets {
			writeBracket(s, r.Terms, model.Int(1))
		}
		relation, side := r.Relation()
		s.Word(relation).Number(side).End()
	}
	if len(s.Columns) > s.Binaries {
		s.Line(boundsSection)
		for _, c := range s.Columns[s.Binaries:] {
			writeBounds(s, c)
		}
	}
	writeSection(s, binarySection, s.Columns[:s.Binaries])
	writeSection(s, generalSection, slices.DeleteFunc(slices.Clone(s.Columns[s.Binaries:]), func(c sheet.Column) bool { return !c.Integer }))
	s.Line(endSection)
}

// valueOf returns the value of its variable at which a literal holds.
func valueOf(l model.Lit) string {
	if l.Positive() {
		return "1"
	}
	return "0"
}

func writeSection(s *sheet.Sheet, title string, columns []sheet.Column) {
	if len(columns) == 0 {
		return
	}
	s.Line(title)
	s.Indent()
	for _, c := range columns {
		s.Wrap().Word(c.Name)
	}
	s.End()
}

func writeTerm(s *sheet.Sheet, t model.ExactTerm) {
	sign := "+"
	if t.Coef.Sign() < 0 {
		sign, t.Coef = "-", t.Coef.Neg()
	}
	s.Wrap().Word(sign).Number(t.Coef)
	for at, v := range s.Factors(t) {
		if at > 0 {
			s.Word("*")
		}
		s.Word(s.Columns[v].Name)
	}
}

// writeBracket writes the products times a factor, and reports whether there are any.
func writeBracket(s *sheet.Sheet, terms []model.ExactTerm, factor model.Decimal) bool {
	if sheet.CountProducts(terms) == 0 {
		return false
	}
	s.Wrap().Word("+ [")
	for _, t := range terms {
		if sheet.IsProduct(t) {
			t.Coef = t.Coef.Mul(factor)
			writeTerm(s, t)
		}
	}
	s.Word("]")
	return true
}

func writeBounds(s *sheet.Sheet, c sheet.Column) {
	s.Indent()
	switch {
	case c.Lower == nil && c.Upper == nil:
		s.Word(c.Name, "free")
	case c.Lower == nil:
		s.Word("-inf <=", c.Name, "<=").Number(*c.Upper)
	case c.Upper == nil:
		s.Word(c.Name, ">=").Number(*c.Lower)
	case scan.Compare(c.Lower, c.Upper) == 0:
		s.Word(c.Name, "=").Number(*c.Lower)
	default:
		s.Number(*c.Lower).Word("<=", c.Name, "<=").Number(*c.Upper)
	}
	s.End()
}
