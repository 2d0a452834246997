package sheet

import (
	"iter"
	"slices"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/model"
)

// Completion gives every column of a written file its value, for a warm start.
type Completion struct {
	Binaries int            // the first columns, whose values a start gives
	program  *model.Program // nil for a model
	carried  *model.Carried
	columns  []Column
	products [][]model.Var
	// bySCIP has a row for each column that SCIP adds as it reads: the products of the
	// objective, which have no side, and the indicator rows, for their slacks.
	bySCIP []Row
}

// Completion must be called once the sheet is written.
func (s *Sheet) Completion() *Completion {
	c := s.completion
	c.Binaries, c.columns, c.products = s.Binaries, s.Columns, s.Products
	isHigher := func(t model.ExactTerm) bool { return !IsLinear(t) }
	if name := map[string]string{"lp": "quadobjvar", "mps": "qmatrixvar", "pip": "nonlinobjvar"}[s.Format]; name != "" && slices.ContainsFunc(s.Objective, isHigher) {
		if s.Format != "pip" { // where the column is the whole objective
			s.Objective = slices.DeleteFunc(s.Objective, IsLinear)
		}
		c.bySCIP = append(c.bySCIP, Row{Name: name, Terms: s.Objective})
	}
	for _, r := range s.Rows {
		if r.When != nil {
			r.Name = map[string]string{"lp": "indslack_", "mps": "indslack_ind_"}[s.Format] + r.Name
			c.bySCIP = append(c.bySCIP, r)
		}
	}
	return &c
}

// AddedBySCIP yields the columns that SCIP adds, with their values for those of the file's.
func (c *Completion) AddedBySCIP(values []model.Decimal) iter.Seq2[string, model.Decimal] {
	return func(yield func(string, model.Decimal) bool) {
		for _, r := range c.bySCIP {
			var sum model.Decimal
			for _, t := range r.Terms {
				for _, v := range factors(t, c.products) {
					t.Coef = t.Coef.Mul(values[v])
				}
				sum = sum.Add(t.Coef)
			}
			if r.When != nil {
				sum = r.miss(sum)
			}
			if !yield(r.Name, sum) {
				return
			}
		}
	}
}

// miss returns by how much a value is beyond the row's sides.
func (r *Row) miss(value model.Decimal) model.Decimal {
	if r.Lower != nil && scan.Compare(&value, r.Lower) < 0 {
		return r.Lower.Add(value.Neg())
	} else if r.Upper != nil && scan.Compare(&value, r.Upper) > 0 {
		return value.Add(r.Upper.Neg())
	}
	return model.Decimal{}
}

// Values returns those of the columns, in the order of the sheet.
func (c *Completion) Values(x []bool, carried []model.Decimal) (values []model.Decimal) {
	for _, value := range x {
		values = append(values, model.Int(0))
		if value {
			values[len(values)-1] = model.Int(1)
		}
	}
	if c.program != nil {
		for _, value := range program.Complete(c.program, x)[len(x):] {
			values = append(values, scaledFloat(value, model.Int(1)))
		}
	}
	if c.carried != nil {
		values = append(values, carried...)
		for _, column := range c.carried.Columns[len(carried):] {
			product := model.ExactTerm{I: column.Factors[0], J: column.Factors[1], Coef: model.Int(1)}
			values = append(values, c.carried.Sum([]model.ExactTerm{product}, x, carried))
		}
	}
	for _, added := range c.columns[len(values):] { // by the format: fixed, or free to be 0
		values = append(values, model.Int(0))
		if added.Lower != nil {
			values[len(values)-1] = *added.Lower
		}
	}
	return values
}
