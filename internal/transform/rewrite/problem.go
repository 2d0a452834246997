package rewrite

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// Kind is the domain of a column, within its bounds.
type Kind uint8

// The kinds of column.
const (
	Continuous Kind = iota
	Integer
	Binary
	Spin // -1 or 1
)

// Column is one of the user's variables. A nil bound is infinite.
type Column struct {
	Name         string
	Lower, Upper *model.Decimal
	Width        *model.Decimal // by which a computed bound may be missed, or nil
	Line         int32          // of its first mention
	Rank         int32          // orders the model's variables
	Kind         Kind
	CarriesRange bool // a writer added it for the two sides of a row
}

// IsBinary reports whether a column can take no value but 0 and 1.
func (c *Column) IsBinary() bool {
	return c.Kind == Binary || c.Kind == Integer && c.Lower != nil && c.Upper != nil &&
		c.Lower.Add(model.Int(1)).Sign() > 0 && c.Upper.Add(model.Int(-2)).Sign() < 0
}

// IsFixed reports whether the bounds leave a column one value.
func (c *Column) IsFixed() bool {
	return c.Lower != nil && c.Upper != nil && c.Lower.Add(c.Upper.Neg()).Sign() == 0 && (c.Kind == Continuous || c.Lower.Rat().IsInt())
}

// IsCarrier reports whether a column is one that a writer adds to carry a
// constant, a range or a quadratic objective. Answers leave those out.
func (c *Column) IsCarrier() bool {
	stem := strings.TrimRight(c.Name, "_0123456789")
	return c.Kind == Continuous && c.IsFixed() && (c.CarriesRange ||
		slices.Contains([]string{"one", "ONE_VAR_CONSTANT", "Constant", "__dummy", "quadobjvar", "qmatrixvar"}, stem))
}

// Row is lower <= sum of terms <= upper. A linear term has J = One, a constant
// has I = One too, and I = J is a true square. See also [Problem.Product].
type Row struct {
	Name         string
	Terms        []model.ExactTerm
	Lower, Upper *model.Decimal
	Width        *model.Decimal // by which it may be missed, or nil
	restated     bool           // it stands for a condition
	decidesCost  bool           // it gets no width, since an answer's cost is worked out from the soft rows as written
}

// NameAt returns the name of row k, from 0.
func (r *Row) NameAt(k int) string {
	if r.Name == "" {
		return fmt.Sprint("c", k+1)
	}
	return r.Name
}

// Defined is a column that the reader has taken out, and fixed at 0. It is the sum of Terms over Divisor.
type Defined struct {
	Column  model.Var
	Terms   []model.ExactTerm
	Divisor model.Decimal
}

// Problem is a model as the user wrote it.
type Problem struct {
	Columns   []Column
	Objective Row
	Rows      []Row
	Products  [][]model.Lit // of more than two factors; only binary columns may be complemented
	Defined   *Defined
	Purpose   Purpose
	Conditions
	// Guarded also limits the terms of high degree and with long coefficients, which earlier releases did not.
	Guarded bool

	stated         statement
	hadConditions  bool
	added          []added // the last columns
	carried        []bool  // by column, or nil
	findsFractions bool    // a computed number is read as the small fraction that it is near
	hasAddedCost   bool    // the objective holds one of them
}

// Product returns what stands in a term for a product of more than two factors: a variable below One.
func (p *Problem) Product(factors []model.Lit) model.Var {
	p.Products = append(p.Products, slices.Clone(factors))
	return model.One - model.Var(len(p.Products))
}

// Clone returns a problem whose columns and rows can be replaced without changing p. It shares their terms.
func (p *Problem) Clone() Problem {
	clone := *p
	clone.Columns, clone.Rows = slices.Clone(p.Columns), slices.Clone(p.Rows)
	clone.Objective.Terms, clone.Products, clone.added = slices.Clip(p.Objective.Terms), slices.Clip(p.Products), slices.Clip(p.added)
	clone.stated.steps = slices.Clip(p.stated.steps)
	return clone
}

// Factors returns the literals of a term.
func (p *Problem) Factors(t model.ExactTerm) (factors []model.Lit) {
	for _, v := range []model.Var{t.I, t.J} {
		if v < model.One {
			factors = append(factors, p.Products[model.One-v-1]...)
		} else if v != model.One {
			factors = append(factors, v.Lit(true))
		}
	}
	return factors
}

// Value returns the sum of some terms for the values of the columns.
func (p *Problem) Value(terms []model.ExactTerm, values []*big.Rat) *big.Rat {
	var sum number
	for _, t := range terms {
		product := whole(1)
		for _, l := range p.Factors(t) {
			product = product.times(fromRat(values[l.Var()]).complementedUnless(l.Positive()))
		}
		if product.sign() != 0 {
			sum = sum.plus(product.times(fromRat(t.Coef.Rat())))
		}
	}
	return sum.rat()
}

// NeedsRewriting reports whether the problem is more than quadratic over binary and exactly fixed columns.
func (p *Problem) NeedsRewriting() bool {
	return len(p.Products)+len(p.added) > 0 || slices.ContainsFunc(p.Columns, func(c Column) bool { return !c.IsBinary() && (!c.IsFixed() || c.Width != nil) })
}

// answerOrder returns the columns with those that an answer shows first, and counts those. The added ones stay last.
func (p *Problem) answerOrder() (order []model.Var, shown int) {
	var carriers []model.Var
	var lastRank int32
	for v, c := range p.Columns {
		lastRank = max(lastRank, c.Rank)
		if c.IsCarrier() || v >= len(p.Columns)-len(p.added) {
			carriers = append(carriers, model.Var(v))
		} else {
			order = append(order, model.Var(v))
		}
	}
	rank := func(v model.Var) int32 {
		if p.Columns[v].Kind == Continuous && lastRank > 0 { // it is in none of an LP file's lists
			return lastRank + 1
		}
		return p.Columns[v].Rank
	}
	slices.SortStableFunc(order, func(a, b model.Var) int { return cmp.Compare(rank(a), rank(b)) })
	return append(order, carriers...), len(order)
}

// StandIns returns what brings the fixed columns and the defined one back into the
// answers of a problem that needs no rewriting. It is nil if there are none.
func (p *Problem) StandIns() (model.Rewriting, error) {
	if !slices.ContainsFunc(p.Columns, func(c Column) bool { return !c.IsBinary() && !c.IsCarrier() }) {
		return nil, nil
	}
	bare := Problem{Columns: slices.Clone(p.Columns), Defined: p.Defined}
	for v, c := range bare.Columns {
		if c.IsBinary() { // even with bounds that fix it, it stays a variable
			bare.Columns[v] = Column{Name: c.Name, Rank: c.Rank, Kind: Binary}
		}
	}
	result, err := bare.Rewrite(false, func(int) {})
	if err != nil {
		return nil, err
	}
	kept := result.Model.Rewriting.(*rewriting)
	kept.stated = p.statementAt(result.Places)
	return kept, nil
}

// Refusal lists the columns that could not be rewritten.
type Refusal struct{ Columns []Column }

func (e *Refusal) Error() string {
	const shown = 5
	bound := func(b *model.Decimal, infinite string) string {
		if b == nil {
			return infinite
		}
		return fmt.Sprintf("%.24s", b)
	}
	var list []string
	for _, c := range e.Columns[:min(shown, len(e.Columns))] {
		kind := [...]string{Continuous: "continuous", Integer: "integer"}[c.Kind]
		list = append(list, fmt.Sprintf("%.40q (%s, %s to %s)", c.Name, kind, bound(c.Lower, "-inf"), bound(c.Upper, "inf")))
	}
	if len(e.Columns) > shown {
		list = append(list, fmt.Sprintf("and %d more", len(e.Columns)-shown))
	}
	return fmt.Sprintf("variables must be binary, be integers within a range of 2^%d, or follow from such variables; these are not: %s", mostBits, strings.Join(list, ", "))
}
