// Package sheet is what all writers share. Models and programs both become a sheet,
// from which every format is written.
package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/big"
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/transform/rewrite"
	"uqp-presolve.example/uqp/model"
)

// Sheet is a problem in the user's sense and units.
type Sheet struct {
	Printer
	Format    string
	Title     string
	Columns   []Column
	Binaries  int // the first columns
	Maximize  bool
	Objective []model.ExactTerm
	Constant  model.Decimal
	Rows      []Row
	// Products have more than two factors. In a term, the variable One - k stands for the kth.
	Products [][]model.Var
	computed bool // its rows have the numbers of the user's file
	spin     bool // the user's variables are spins
	inexact  bool // it is for solvers alone, which keep no more than a float64

	Whole bool // every column must be an integer, and every number whole

	Labels scan.Labels

	// For the [Layout].
	Order               []model.Var
	conversion          scan.Note
	keptSpin, Reference bool
	warnings            []string
	carried             []model.Var
	completion          Completion
}

// Column is a variable. A nil bound is infinite.
type Column struct {
	Name         string
	Lower, Upper *model.Decimal
	Integer      bool // although it is not among the binaries
}

// Row is an equation, or has one side. A linear term has J = One, and a product I <= J.
type Row struct {
	Name         string
	Terms        []model.ExactTerm
	Lower, Upper *model.Decimal
	When         *model.Lit // without which it need not hold, or nil
}

// sheetTerms returns so many terms of a model as those of a sheet.
func sheetTerms(terms iter.Seq[model.ExactTerm], count int) []model.ExactTerm {
	out := make([]model.ExactTerm, 0, count)
	for t := range terms {
		if t.I == t.J {
			t.J = model.One
		}
		out = append(out, t)
	}
	return out
}

// OfModel takes a model whose last variables stand for some products.
func OfModel(m *model.Model, labels scan.Labels, products [][]model.Var) *Sheet {
	s := &Sheet{Title: m.Name, Binaries: m.Len() - len(products), Products: products, Maximize: m.Scale.Maximize(), Constant: scan.Exactly(m.Scale.Offset), spin: m.Spin}
	s.Columns = make([]Column, s.Binaries)
	zero, one := model.Int(0), model.Int(1)
	for v, name := range m.Names[:s.Binaries] {
		s.Columns[v] = Column{Name: name, Lower: &zero, Upper: &one}
	}
	s.Objective = sheetTerms(scan.ObjectiveTerms(m), len(m.Objective))
	s.addModelRows(m.Rows)
	s.nameProducts(s.Objective)
	for _, r := range s.Rows {
		s.nameProducts(r.Terms)
	}
	s.addCarried(m.Carried)
	s.Labels, s.completion = labels, Completion{carried: m.Carried}
	if m.Rewriting != nil && !slices.Equal(m.Rewriting.Names(), m.Names) {
		s.warnings = append(s.warnings, "the file holds the model as it was rewritten: "+m.Rewriting.String())
	}
	return s
}

// nameProducts turns the variables beyond the binaries into the products that they stand for.
func (s *Sheet) nameProducts(terms []model.ExactTerm) {
	for k := range terms {
		if beyond := terms[k].I - model.Var(s.Binaries); beyond >= 0 {
			terms[k].I = model.One - 1 - beyond
		}
	}
}

// Factors returns the columns of a term.
func (s *Sheet) Factors(t model.ExactTerm) []model.Var { return factors(t, s.Products) }

func factors(t model.ExactTerm, products [][]model.Var) []model.Var {
	if t.I < model.One {
		return products[model.One-t.I-1]
	} else if IsProduct(t) {
		return []model.Var{t.I, t.J}
	}
	return []model.Var{t.I}
}

func (s *Sheet) addModelRows(rows []model.Row) {
	exact := func(side *big.Rat) *model.Decimal {
		if side == nil {
			return nil
		}
		return new(scan.Exactly(side))
	}
	finite := func(side int64) *model.Decimal {
		if side == model.NoLower || side == model.NoUpper {
			return nil
		}
		return new(model.Int(side))
	}
	for _, r := range rows {
		if r.IsLock() {
			continue
		} else if e := r.Exact; e != nil {
			s.AddRow(Row{r.Name, sheetTerms(slices.Values(e.Terms), len(e.Terms)), exact(e.Lower), exact(e.Upper), nil})
		} else {
			s.AddRow(Row{r.Name, sheetTerms(scan.ScaledTerms(r.Terms, model.Int(1)), len(r.Terms)), finite(r.Lower), finite(r.Upper), nil})
		}
	}
}

// AddRow splits a range in two, which also carries a contradictory one. So it does an equation under a condition.
func (s *Sheet) AddRow(r Row) {
	if r.Lower != nil && r.Upper != nil && (scan.Compare(r.Lower, r.Upper) != 0 || r.When != nil) {
		s.Rows = append(s.Rows, Row{r.Name, slices.Clone(r.Terms), r.Lower, nil, r.When})
		r.Lower = nil
	}
	if r.Lower != nil || r.Upper != nil {
		s.Rows = append(s.Rows, r)
	}
}

func (r Row) looksComputed() bool {
	return (&rewrite.Row{Terms: r.Terms, Lower: r.Lower, Upper: r.Upper}).Numbers().Width(model.Int(1)) != nil
}

// Relation returns the operator and the right side of a sheet's row.
func (r *Row) Relation() (string, model.Decimal) {
	switch {
	case r.Upper == nil:
		return ">=", *r.Lower
	case r.Lower == nil:
		return "<=", *r.Upper
	}
	return "=", *r.Lower
}

func (r *Row) Scale(factor model.Decimal) {
	Scale(r.Terms, factor)
	for _, side := range []**model.Decimal{&r.Lower, &r.Upper} {
		if *side != nil {
			*side = new((*side).Mul(factor))
		}
	}
}

func Scale(terms []model.ExactTerm, factor model.Decimal) {
	for k := range terms {
		terms[k].Coef = terms[k].Coef.Mul(factor)
	}
}

func PowerOfTen(exponent int) model.Decimal {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(exponent, -exponent))), nil))
	if exponent < 0 {
		power.Inv(power)
	}
	return scan.Exactly(power)
}

// scaledFloat returns v times unit: exactly when v is whole, and otherwise as
// the shortest decimal that gives the nearest float64.
func scaledFloat(v float64, unit model.Decimal) model.Decimal {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		scan.Abort(errors.New("cannot write a coefficient that is not finite"))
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

func floatTerms(e model.Expression, unit model.Decimal) []model.ExactTerm {
	terms := make([]model.ExactTerm, 0, len(e.Linear)+len(e.Quadratic))
	for _, t := range e.Linear {
		terms = append(terms, model.ExactTerm{I: model.Var(t.Column), J: model.One, Coef: scaledFloat(t.Coef, unit)})
	}
	for _, t := range e.Quadratic {
		terms = append(terms, model.ExactTerm{I: model.Var(t.I), J: model.Var(t.J), Coef: scaledFloat(t.Coef, unit)})
	}
	return slices.DeleteFunc(terms, func(t model.ExactTerm) bool { return t.Coef.Sign() == 0 })
}

func OfProgram(p *model.Program) *Sheet {
	unit, zero, one := scan.Exactly(p.Scale.Unit), model.Int(0), model.Int(1)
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
	s := &Sheet{Title: p.Name, Binaries: p.Binaries, Maximize: p.Scale.Maximize(), Objective: floatTerms(p.Objective, unit), inexact: true}
	s.Constant = scan.Exactly(p.Scale.Offset).Add(scaledFloat(p.Constant, unit))
	s.Columns = make([]Column, len(p.Columns))
	for k, c := range p.Columns {
		s.Columns[k] = Column{Name: c.Name, Lower: finite(c.Lower, -1), Upper: finite(c.Upper, 1), Integer: p.Integer && k >= p.Binaries}
	}
	for _, r := range p.Rows {
		s.AddRow(Row{r.Name, floatTerms(r.Expression, one), finite(r.Lower, -1), finite(r.Upper, 1), nil})
	}
	s.addModelRows(p.Exact)
	bits := p.Columns[:p.Binaries]
	if p.Integer {
		bits = p.Columns
	}
	for k, c := range bits {
		if c.Lower > 0 || c.Upper < 1 {
			s.AddRow(Row{"", []model.ExactTerm{{I: model.Var(k), J: model.One, Coef: one}}, s.Columns[k].Lower, s.Columns[k].Upper, nil})
		}
		s.Columns[k].Lower, s.Columns[k].Upper = &zero, &one
	}
	s.addCarried(p.Carried)
	s.Whole, s.completion = p.Integer, Completion{program: p, carried: p.Carried}
	return s
}

func IsProduct(t model.ExactTerm) bool { return t.J != model.One }

// IsLinear reports whether a term has one factor. One that has more than two is neither that nor a product.
func IsLinear(t model.ExactTerm) bool { return t.I > model.One && !IsProduct(t) }

func CountProducts(terms []model.ExactTerm) int {
	count := 0
	for _, t := range terms {
		if IsProduct(t) {
			count++
		}
	}
	return count
}

// Costs returns the linear coefficient of each column in the objective.
func (s *Sheet) Costs() []model.Decimal {
	costs := make([]model.Decimal, len(s.Columns))
	for _, t := range s.Objective {
		if IsLinear(t) {
			costs[t.I] = t.Coef
		}
	}
	return costs
}

func (s *Sheet) Warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// Conform turns the objective to a format's own sense and takes out its constant.
// It returns the note that restores them.
func (s *Sheet) Conform(maximize bool) scan.Note {
	n := scan.Note{Factor: model.Int(1), Offset: s.Constant}
	if s.Maximize != maximize {
		n.Factor = model.Int(-1)
		Scale(s.Objective, n.Factor)
	}
	s.Maximize, s.Constant = maximize, model.Decimal{}
	return n
}

// NoteText records a note for the layout. It returns the note's words, or ""
// when it would change nothing.
func (s *Sheet) NoteText(n scan.Note) string {
	s.conversion = n
	if n.Factor.String() == "1" && n.Offset.Sign() == 0 {
		return ""
	}
	formula := cmp.Or(map[string]string{"1": "v", "-1": "-v"}[n.Factor.String()], n.Factor.String()+" v")
	if n.Offset.Sign() > 0 {
		formula += " + " + n.Offset.String()
	} else if n.Offset.Sign() < 0 {
		formula += " - " + n.Offset.Neg().String()
	}
	s.Warn("where another program reports the value v for this file, the model's objective is %s", formula)
	return fmt.Sprintf("factor %s offset %s", n.Factor, n.Offset)
}

// WriteNote writes the comments from which the model is restored.
func (s *Sheet) WriteNote(comment string, n scan.Note) {
	if !s.computed && slices.ContainsFunc(s.Rows, Row.looksComputed) {
		s.Line(comment, scan.NoteKey+":", scan.ExactNote)
	}
	if text := s.NoteText(n); text != "" {
		s.Line(comment, scan.NoteKey+":", text)
	}
}

// NumberColumns names the columns as a format without names does.
func (s *Sheet) NumberColumns(index func(int) int) {
	for k, name := range scan.Numbered(len(s.Columns), index) {
		s.Columns[k].Name = name
	}
}

// WriteFormat writes the sheet in a format, by the writer of that format.
func (s *Sheet) WriteFormat(w io.Writer, format string, writer func(*Sheet)) (scan.Layout, error) {
	s.Format = format
	s.Printer, s.conversion = NewPrinter(w), scan.Note{Factor: model.Int(1)}
	if s.inexact {
		s.mostDigits = solverDigits
	}
	writer(s)
	layout := scan.Layout{Names: make([]string, s.Binaries), Spin: s.keptSpin, Maximize: s.Maximize, Reference: s.Reference, Warnings: s.warnings}
	layout.Order, layout.ListsInOrder, layout.Carried = s.Order, s.Order != nil, s.carried
	layout.SetConversion(s.conversion)
	for k, c := range s.Columns {
		if k < s.Binaries {
			layout.Names[k] = c.Name
		} else {
			layout.Helpers = append(layout.Helpers, c.Name)
		}
	}
	if s.spin && !s.keptSpin {
		layout.Warnings = append(layout.Warnings, "the file has binary variables x for the spins s = 2x - 1")
	}
	return layout, s.Flush()
}

// Fields returns c_i plus half of each product at i. That is twice the
// coefficient of the spin s_i, once x = (s + 1) / 2.
func (s *Sheet) Fields() []model.Decimal {
	fields := s.Costs()
	for _, t := range s.Objective {
		if IsProduct(t) {
			half := t.Coef.Half()
			fields[t.I], fields[t.J] = fields[t.I].Add(half), fields[t.J].Add(half)
		}
	}
	return fields
}

// RestoreSpins rewrites the objective of a spin model over its spins, and
// returns dimod's word for the type of the variables.
func (s *Sheet) RestoreSpins() string {
	if !s.spin {
		return "BINARY"
	}
	var terms []model.ExactTerm
	for v, field := range s.Fields() {
		terms = append(terms, model.ExactTerm{I: model.Var(v), J: model.One, Coef: field.Half()})
	}
	for _, t := range s.Objective {
		if t.Coef = t.Coef.Half(); IsProduct(t) {
			t.Coef = t.Coef.Half()
			terms = append(terms, t)
		}
		s.Constant = s.Constant.Add(t.Coef)
	}
	s.Objective, s.keptSpin = terms, true
	return "SPIN"
}

// Places returns the most decimal places that any of the terms or sides has.
func Places(terms []model.ExactTerm, sides ...model.Decimal) int {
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
