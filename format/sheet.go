package format

// Models and programs both become a sheet, from which every format is written.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"sync"

	"uqp-presolve.example/uqp/model"
)

// sheet is a problem in the user's sense and units. Its terms are as in a [row],
// with I <= J in a product. Each row is an equation or has one side.
type sheet struct {
	printer
	title     string
	columns   []column
	binaries  int // the first columns
	maximize  bool
	objective []triple
	constant  model.Decimal
	rows      []row
	spin      bool // the user's variables are spins
	inexact   bool // it is for solvers alone, which keep no more than a float64

	labels Labels

	// For the [Layout].
	order               []model.Var
	conversion          note
	keptSpin, reference bool
	warnings            []string
}

func exactly(r *big.Rat) model.Decimal {
	d, ok := model.DecimalFromRat(r)
	if !ok {
		panic(failure{fmt.Errorf("cannot write %s as a decimal", r)})
	}
	return d
}

func linearAsOne(t triple) triple {
	if t.I == t.J {
		t.J = model.One
	}
	return t
}

func scaledTerms(terms []model.Term, unit model.Decimal) []triple {
	out := make([]triple, len(terms))
	for k, t := range terms {
		out[k] = linearAsOne(triple{I: t.I, J: t.J, Coef: model.Int(t.Coef).Mul(unit)})
	}
	return out
}

func exactTerms(terms []model.ExactTerm) []triple {
	out := make([]triple, len(terms))
	for k, t := range terms {
		out[k] = linearAsOne(t)
	}
	return out
}

func modelSheet(m *model.Model) *sheet {
	s := &sheet{title: m.Name, binaries: m.Len(), maximize: m.Scale.Maximize(), constant: exactly(m.Scale.Offset), spin: m.Spin}
	s.columns = make([]column, m.Len())
	zero, one := model.Int(0), model.Int(1)
	for v, name := range m.Names {
		s.columns[v] = column{name: name, lower: &zero, upper: &one}
	}
	if m.Rounding != nil {
		s.objective = exactTerms(m.Rounding.Terms)
	} else {
		s.objective = scaledTerms(m.Objective, exactly(m.Scale.Unit))
	}
	s.addModelRows(m.Rows)
	return s
}

func (s *sheet) addModelRows(rows []model.Row) {
	exact := func(side *big.Rat) *model.Decimal {
		if side == nil {
			return nil
		}
		return new(exactly(side))
	}
	finite := func(side int64) *model.Decimal {
		if side == model.NoLower || side == model.NoUpper {
			return nil
		}
		return new(model.Int(side))
	}
	for _, r := range rows {
		if e := r.Exact; e != nil {
			s.addRow(row{r.Name, exactTerms(e.Terms), exact(e.Lower), exact(e.Upper)})
		} else {
			s.addRow(row{r.Name, scaledTerms(r.Terms, model.Int(1)), finite(r.Lower), finite(r.Upper)})
		}
	}
}

// addRow splits a range in two, which also carries a contradictory one.
func (s *sheet) addRow(r row) {
	if r.lower != nil && r.upper != nil && compare(r.lower, r.upper) != 0 {
		s.rows = append(s.rows, row{r.name, slices.Clone(r.terms), r.lower, nil})
		r.lower = nil
	}
	if r.lower != nil || r.upper != nil {
		s.rows = append(s.rows, r)
	}
}

// relation returns the operator and the right side of a sheet's row.
func (r *row) relation() (string, model.Decimal) {
	switch {
	case r.upper == nil:
		return ">=", *r.lower
	case r.lower == nil:
		return "<=", *r.upper
	}
	return "=", *r.lower
}

func (r *row) scale(factor model.Decimal) {
	scale(r.terms, factor)
	for _, side := range []**model.Decimal{&r.lower, &r.upper} {
		if *side != nil {
			*side = new((*side).Mul(factor))
		}
	}
}

func scale(terms []triple, factor model.Decimal) {
	for k := range terms {
		terms[k].Coef = terms[k].Coef.Mul(factor)
	}
}

func powerOfTen(exponent int) model.Decimal {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		power.Inv(power)
	}
	return exactly(power)
}

// scaledFloat returns v times unit: exactly when v is whole, and otherwise as
// the shortest decimal that gives the nearest float64.
func scaledFloat(v float64, unit model.Decimal) model.Decimal {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		panic(failure{errors.New("cannot write a coefficient that is not finite")})
	}
	if v == math.Trunc(v) && math.Abs(v) < 1<<62 {
		return model.Int(int64(v)).Mul(unit)
	}
	var buffer [32]byte
	shortest := func(v float64) model.Decimal {
		d, _ := model.ParseDecimal(strconv.AppendFloat(buffer[:0], v, 'e', -1, 64))
		return d
	}
	d := shortest(v).Mul(unit)
	if rounded, err := strconv.ParseFloat(string(d.Append(buffer[:0])), 64); err == nil && rounded != 0 {
		return shortest(rounded)
	}
	return d
}

func floatTerms(e model.Expression, unit model.Decimal) []triple {
	terms := make([]triple, 0, len(e.Linear)+len(e.Quadratic))
	for _, t := range e.Linear {
		terms = append(terms, triple{I: model.Var(t.Column), J: model.One, Coef: scaledFloat(t.Coef, unit)})
	}
	for _, t := range e.Quadratic {
		terms = append(terms, triple{I: model.Var(t.I), J: model.Var(t.J), Coef: scaledFloat(t.Coef, unit)})
	}
	return slices.DeleteFunc(terms, func(t triple) bool { return t.Coef.Sign() == 0 })
}

func programSheet(p *model.Program) *sheet {
	unit, zero, one := exactly(p.Scale.Unit), model.Int(0), model.Int(1)
	finite := func(side float64, infinite int) *model.Decimal {
		switch {
		case math.IsInf(side, infinite):
			return nil
		case side == 0:
			return &zero
		case side == 1:
			return &one
		}
		return new(scaledFloat(side, one))
	}
	s := &sheet{title: p.Name, binaries: p.Binaries, maximize: p.Scale.Maximize(), objective: floatTerms(p.Objective, unit), inexact: true}
	s.constant = exactly(p.Scale.Offset).Add(scaledFloat(p.Constant, unit))
	s.columns = make([]column, len(p.Columns))
	for k, c := range p.Columns {
		s.columns[k] = column{name: c.Name, lower: finite(c.Lower, -1), upper: finite(c.Upper, 1)}
	}
	for _, r := range p.Rows {
		s.addRow(row{r.Name, floatTerms(r.Expression, one), finite(r.Lower, -1), finite(r.Upper, 1)})
	}
	s.addModelRows(p.Exact)
	for k, c := range p.Columns[:p.Binaries] {
		if c.Lower > 0 || c.Upper < 1 {
			s.addRow(row{"", []triple{{I: model.Var(k), J: model.One, Coef: one}}, s.columns[k].lower, s.columns[k].upper})
		}
		s.columns[k].lower, s.columns[k].upper = &zero, &one
	}
	return s
}

func isProduct(t triple) bool { return t.J != model.One }

func countProducts(terms []triple) int {
	count := 0
	for _, t := range terms {
		if isProduct(t) {
			count++
		}
	}
	return count
}

// costs returns the linear coefficient of each column in the objective.
func (s *sheet) costs() []model.Decimal {
	costs := make([]model.Decimal, len(s.columns))
	for _, t := range s.objective {
		if !isProduct(t) {
			costs[t.I] = t.Coef
		}
	}
	return costs
}

// magnitude returns the power of ten of the largest coefficient, or 0.
func magnitude(terms []triple) int {
	var largest model.Decimal
	for _, t := range terms {
		if t.Coef.Sign() < 0 {
			t.Coef = t.Coef.Neg()
		}
		if compare(&t.Coef, &largest) > 0 {
			largest = t.Coef
		}
	}
	if largest.Sign() == 0 {
		return 0
	}
	_, exponent := scientific(largest.String())
	return exponent
}

// suitSolvers brings the sheet into the subset of LP and MPS on which CBC, GLPK,
// HiGHS and SCIP agree: no constant, no empty row, and at least one row and one
// column. A column fixed at 1 makes up for all of these. An objective or a row
// that is too small or too large for their tolerances is scaled by a power of ten,
// and the note restores the objective.
func (s *sheet) suitSolvers() note {
	const refused, usual, slight = 15, 6, -3 // powers of ten; HiGHS refuses 1e15 in a row
	n := note{factor: model.Int(1)}
	if size := magnitude(s.objective); size < slight || size >= refused {
		scale(s.objective, powerOfTen(usual-size))
		n, s.constant = note{powerOfTen(size - usual), s.constant}, model.Decimal{}
	}
	if magnitude([]triple{{Coef: s.constant}}) >= refused {
		n.offset, s.constant = s.constant, model.Decimal{}
	}
	unity := model.Int(1)
	one := sync.OnceValue(func() model.Var {
		s.columns = append(s.columns, column{name: "one", lower: &unity, upper: &unity})
		return model.Var(len(s.columns) - 1)
	})
	if s.constant.Sign() != 0 {
		s.objective = append(s.objective, triple{I: one(), J: model.One, Coef: s.constant})
		s.constant = model.Decimal{}
	}
	if len(s.rows) == 0 {
		s.addRow(row{name: "c0", lower: new(model.Decimal), upper: new(model.Decimal)})
	}
	quadratic := countProducts(s.objective) > 0
	for k := range s.rows {
		r := &s.rows[k]
		quadratic = quadratic || countProducts(r.terms) > 0
		if size := magnitude(r.terms); size < slight || size >= refused {
			r.scale(powerOfTen(usual - size))
		}
		if len(r.terms) == 0 {
			lower, upper := &unity, &unity
			if r.lower != nil && r.lower.Sign() > 0 || r.upper != nil && r.upper.Sign() < 0 {
				lower, upper = new(model.Int(2)), nil
			}
			*r = row{r.name, []triple{{I: one(), J: model.One, Coef: unity}}, lower, upper}
		}
	}
	if quadratic {
		s.warn("the file has quadratic terms, which CBC, GLPK and HiGHS misread or refuse; presolve with --as milp writes one for them")
	}
	s.rename()
	return n
}

func (s *sheet) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// conform turns the objective to a format's own sense and takes out its constant.
// It returns the note that restores them.
func (s *sheet) conform(maximize bool) note {
	n := note{factor: model.Int(1), offset: s.constant}
	if s.maximize != maximize {
		n.factor = model.Int(-1)
		scale(s.objective, n.factor)
	}
	s.maximize, s.constant = maximize, model.Decimal{}
	return n
}

// noteText records a note for the layout. It returns the note's words, or ""
// when it would change nothing.
func (s *sheet) noteText(n note) string {
	s.conversion = n
	if n.factor.String() == "1" && n.offset.Sign() == 0 {
		return ""
	}
	formula := cmp.Or(map[string]string{"1": "v", "-1": "-v"}[n.factor.String()], n.factor.String()+" v")
	if n.offset.Sign() > 0 {
		formula += " + " + n.offset.String()
	} else if n.offset.Sign() < 0 {
		formula += " - " + n.offset.Neg().String()
	}
	s.warn("where another program reports the value v for this file, the model's objective is %s", formula)
	return fmt.Sprintf("factor %s offset %s", n.factor, n.offset)
}

func (s *sheet) writeNote(comment string, n note) {
	if text := s.noteText(n); text != "" {
		s.line(comment, noteKey+":", text)
	}
}

// numberColumns names the columns as a format without names does.
func (s *sheet) numberColumns(index func(int) int) {
	for k, name := range numbered(len(s.columns), index) {
		s.columns[k].name = name
	}
}
