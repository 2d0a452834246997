package rewrite

// What a checker needs: the problem as it was stated, and the steps that lead from it to the model.

import (
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/model"
)

// step is a [model.Restatement].
type step struct {
	kind    string
	columns []model.Var
	value   polynomial
	numbers []number
}

// statement is a problem with the steps that have been taken on it.
type statement struct {
	*Problem // nil until the first of them
	steps    []step
	places   []model.Var // of its columns among those of the steps
}

// keepStatement is called before a step that changes the problem itself.
func (p *Problem) keepStatement() {
	if p.stated.Problem == nil {
		p.stated.Problem = new(p.Clone())
	}
}

// Define notes that the reader is about to take a column out.
func (p *Problem) Define(d Defined) {
	p.keepStatement()
	p.Defined = &d
	value := p.polynomial(d.Terms).scaled(fromDecimal(d.Divisor).inverse())
	p.stated.steps = append(p.stated.steps, step{kind: "replace", columns: []model.Var{d.Column}, value: value})
}

// statementAt returns the statement for the places of the columns. It has no problem if p is more than polynomials with exact numbers.
func (p *Problem) statementAt(places []model.Var) (s statement) {
	if p.hadConditions || p.Count() > 0 || slices.ContainsFunc(p.Rows, func(r Row) bool { return r.Width != nil }) ||
		slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Width != nil }) {
		return s
	}
	p.keepStatement()
	s = statement{Problem: p.stated.Problem, places: places}
	for _, early := range p.stated.steps {
		early.columns = arrays.At(places, early.columns)
		early.value = arrays.Map(early.value, func(t term) term { return term{placedFactors(t.factors, places), t.coef} })
		s.steps = append(s.steps, early)
	}
	return s
}

func placedFactors(factors []model.Lit, places []model.Var) []model.Lit {
	return arrays.Map(factors, func(l model.Lit) model.Lit { return places[l.Var()].Lit(l.Positive()) })
}

// note records a step of the rewriter.
func (r *rewriter) note(kind string, value polynomial, columns ...model.Var) {
	r.steps = append(r.steps, step{kind: kind, columns: columns, value: value})
}

// Statement returns the problem with hints at how it was rewritten, or nil.
func (r *rewriting) Statement() *model.Statement {
	p := r.stated
	if p.Problem == nil {
		return nil
	}
	monomials := func(terms []model.ExactTerm) []model.Monomial {
		return arrays.Map(terms, func(t model.ExactTerm) model.Monomial {
			return model.Monomial{Factors: placedFactors(p.Factors(t), p.places), Coef: t.Coef.Rat()}
		})
	}
	s := &model.Statement{Columns: make([]model.StatedColumn, len(p.Columns)), Objective: monomials(p.Objective.Terms)}
	for v, c := range p.Columns {
		s.Columns[p.places[v]] = c.stated()
	}
	for _, w := range p.Rows {
		s.Rows = append(s.Rows, model.StatedRow{Terms: monomials(w.Terms), Lower: ratOf(w.Lower), Upper: ratOf(w.Upper)})
	}
	for _, step := range slices.Concat(p.steps, r.steps) {
		value := arrays.Map(step.value, func(t term) model.Monomial { return model.Monomial{Factors: t.factors, Coef: t.coef.rat()} })
		s.Steps = append(s.Steps, model.Restatement{Kind: step.kind, Columns: step.columns, Value: value, Numbers: arrays.Map(step.numbers, number.rat)})
	}
	for _, code := range r.codes {
		s.Codes = append(s.Codes, model.Code{Column: code.column, First: code.first, Least: r.columns[code.column].lower.rat(), Weights: code.weights})
	}
	for _, product := range r.products {
		s.Products = append(s.Products, product)
	}
	return s
}

func (c *Column) stated() model.StatedColumn {
	s := model.StatedColumn{Lower: ratOf(c.Lower), Upper: ratOf(c.Upper), Step: [...]int64{Continuous: 0, Integer: 1, Binary: 1, Spin: 2}[c.Kind]}
	if c.Kind == Binary || c.Kind == Spin {
		if least := big.NewRat(1-s.Step, 1); s.Lower == nil || s.Lower.Cmp(least) < 0 {
			s.Lower = least
		}
		if one := big.NewRat(1, 1); s.Upper == nil || s.Upper.Cmp(one) > 0 {
			s.Upper = one
		}
	}
	return s
}

func ratOf(d *model.Decimal) *big.Rat {
	if d == nil {
		return nil
	}
	return d.Rat()
}
