package boolean

// Strict OPB has whole coefficients, the names x1 to xn, no constant, and only
// "min:", ">=" and "=".

import (
	"fmt"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/model"
)

func WriteOPB(s *sheet.Sheet) {
	if len(s.Columns) == 0 && len(s.Rows) > 0 {
		s.Columns = []sheet.Column{{}} // a row needs a term
	}
	s.NumberColumns(scan.FromOne)
	n := s.Conform(false)
	digits := sheet.Places(s.Objective)
	sheet.Scale(s.Objective, sheet.PowerOfTen(digits))
	n.Factor = n.Factor.Mul(sheet.PowerOfTen(-digits))
	for k := range s.Rows {
		makeStrict(&s.Rows[k])
	}
	writeOPBHeader(s)
	s.WriteNote("*", n)
	if len(s.Columns) > 0 {
		s.Word("min:")
		for v, cost := range s.Costs() {
			writeOPBTerm(s, model.ExactTerm{I: model.Var(v), J: model.One, Coef: cost})
		}
		for _, t := range s.Objective {
			if !sheet.IsLinear(t) {
				writeOPBTerm(s, t)
			}
		}
		s.Line(";")
	}
	for _, r := range s.Rows {
		relation, side := r.Relation()
		for _, t := range r.Terms {
			writeOPBTerm(s, t)
		}
		s.Word(relation).Full(side).Line(";")
	}
}

// makeStrict gives a row whole numbers, a term, and no upper side alone.
func makeStrict(r *sheet.Row) {
	relation, side := r.Relation()
	factor := sheet.PowerOfTen(sheet.Places(r.Terms, side))
	if relation == "<=" {
		factor, r.Lower, r.Upper = factor.Neg(), r.Upper, nil
	}
	if len(r.Terms) == 0 {
		r.Terms = []model.ExactTerm{{J: model.One}}
	}
	r.Scale(factor)
}

// integerSize returns the bits of the sum of the absolute values in a row.
func integerSize(terms []model.ExactTerm, side model.Decimal) int {
	abs := func(d model.Decimal) model.Decimal { return d.Mul(model.Int(int64(d.Sign()))) }
	sum := abs(side)
	for _, t := range terms {
		sum = sum.Add(abs(t.Coef))
	}
	return sum.Rat().Num().BitLen()
}

// writeOPBHeader writes the first line as the competitions have had it since 2024.
func writeOPBHeader(s *sheet.Sheet) {
	products, factors := map[[2]model.Var]bool{}, 0
	equations, size := 0, integerSize(s.Objective, model.Decimal{})
	for _, r := range s.Rows {
		relation, side := r.Relation()
		size = max(size, integerSize(r.Terms, side))
		if relation == "=" {
			equations++
		}
		for _, t := range r.Terms {
			if !sheet.IsLinear(t) && !products[[2]model.Var{t.I, t.J}] {
				products[[2]model.Var{t.I, t.J}] = true
				factors += len(s.Factors(t))
			}
		}
	}
	total := len(products)
	for _, t := range s.Objective {
		if !sheet.IsLinear(t) && !products[[2]model.Var{t.I, t.J}] {
			total++
			factors += len(s.Factors(t))
		}
	}
	s.Word(fmt.Sprintf("* #variable= %d #constraint= %d #equal= %d intsize= %d", len(s.Columns), len(s.Rows), equations, size))
	if total > 0 {
		s.Word(fmt.Sprintf("#product= %d sizeproduct= %d", total, factors))
	}
	s.End()
}

func writeOPBTerm(s *sheet.Sheet, t model.ExactTerm) {
	text := s.Start()
	if t.Coef.Sign() >= 0 {
		text = append(text, '+')
	}
	s.Put(t.Coef.Append(text))
	for _, v := range s.Factors(t) {
		s.Word(s.Columns[v].Name)
	}
}
