package format

// LP, MPS, OPB and QPLIB describe more than binary models, and the type of a
// column may come last. Their parsers fill a draft, which becomes a model here
// when every column turns out to be binary, fixed, or a stand-in for the objective,
// and otherwise in rewritten.go.

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

type kind uint8

const (
	continuous kind = iota
	integer
	binaryKind
	spinKind
)

// column is a variable of a draft or a sheet. A nil bound is infinite.
type column struct {
	name         string
	lower, upper *model.Decimal
	line         int32 // of its first mention
	rank         int32 // orders the model's variables
	kind         kind
	carriesRange bool
}

// row is lower <= sum of terms <= upper. A linear term has J = One, a constant
// has I = One too, and I = J is a true square. See also [draft.product].
type row struct {
	name         string
	terms        []triple
	lower, upper *model.Decimal
}

// nameAt returns the name of row k, from 0.
func (r *row) nameAt(k int) string {
	if r.name == "" {
		return fmt.Sprint("c", k+1)
	}
	return r.name
}

type draft struct {
	*source
	title     string
	sense     Sense
	stated    bool // the sense is the file's own
	columns   []column
	symbols   symbols
	names     strings.Builder // the block from which names are being cut
	objective row
	rows      []row
	products  [][]model.Lit // of more than two factors
	inlined   *inlinedColumn
	zero, one *model.Decimal
}

func newDraft(s *source) *draft {
	return &draft{source: s, sense: Minimize, zero: new(model.Int(0)), one: new(model.Int(1))}
}

// keep returns a copy of a name that outlives the line.
func (d *draft) keep(name []byte) string {
	d.checkName(name)
	if d.names.Cap()-d.names.Len() < len(name) {
		size := min(2*d.names.Cap()+64, fullChunk)
		d.admitBytes(int64(size + len(name)))
		d.names.Reset()
		d.names.Grow(size + len(name))
	}
	d.names.Write(name)
	return d.names.String()[d.names.Len()-len(name):]
}

// column returns the column with a name. A new one is continuous from 0 up.
func (d *draft) column(name []byte) model.Var {
	v, ok := d.symbols.find(name)
	if !ok {
		v = model.Var(len(d.columns))
		d.admitVariables(int(v) + 1)
		if len(d.columns) == cap(d.columns) {
			d.columns = slices.Grow(d.columns, len(d.columns)+8)
		}
		d.columns = append(d.columns, column{name: d.keep(name), lower: d.zero, line: int32(d.line)})
		d.symbols.insert(d.columns[v].name, v, max(2*len(d.columns), d.plausible(maxVariables)))
	}
	return v
}

func (d *draft) add(r *row, i, j model.Var, coef model.Decimal) {
	d.admitTerm()
	if i == model.One {
		i, j = j, i
	}
	if coef.Sign() != 0 {
		if len(r.terms) == cap(r.terms) {
			r.terms = slices.Grow(r.terms, len(r.terms)+2) // doubles, where append would creep
		}
		r.terms = append(r.terms, triple{I: i, J: j, Coef: coef})
	}
}

func (d *draft) addRow(r row) {
	d.admitRows(len(d.rows) + 1)
	d.rows = append(d.rows, r)
}

// compare orders two bounds, of which neither is infinite.
func compare(a, b *model.Decimal) int { return a.Add(b.Neg()).Sign() }

// isBinary reports whether a column can take no value but 0 and 1.
func (c *column) isBinary() bool {
	return c.kind == binaryKind || c.kind == integer && c.lower != nil && c.upper != nil &&
		c.lower.Add(model.Int(1)).Sign() > 0 && c.upper.Add(model.Int(-2)).Sign() < 0
}

func (c *column) isFixed() bool {
	return c.lower != nil && c.upper != nil && compare(c.lower, c.upper) == 0 && (c.kind == continuous || c.lower.Rat().IsInt())
}

// quotient returns a / b, or nil when a is nil or the expansion does not end.
func quotient(a *model.Decimal, b model.Decimal) *model.Decimal {
	if a == nil {
		return nil
	}
	if q, ok := model.DecimalFromRat(new(big.Rat).Quo(a.Rat(), b.Rat())); ok {
		return &q
	}
	return nil
}

// tighten takes a row of a single term as bounds on a column that needs them.
// That is how Pyomo fixes the variable that carries its constant.
func (d *draft) tighten(r *row) {
	if len(r.terms) != 1 || r.terms[0].I <= model.One || r.terms[0].J != model.One {
		return
	}
	t := r.terms[0]
	c := &d.columns[t.I]
	if c.isBinary() || c.isFixed() || c.kind == spinKind {
		return
	}
	lower, upper := quotient(r.lower, t.Coef), quotient(r.upper, t.Coef)
	if t.Coef.Sign() < 0 {
		lower, upper = upper, lower
	}
	if lower != nil && (c.lower == nil || compare(lower, c.lower) > 0) {
		c.lower = lower
	}
	if upper != nil && (c.upper == nil || compare(upper, c.upper) < 0) {
		c.upper = upper
	}
}

// variables names the model's variables, and returns the one for each column,
// or One for a column that is fixed.
func (d *draft) variables(m *model.Model) []model.Var {
	image := make([]model.Var, len(d.columns))
	var kept []model.Var
	for v := range model.Var(len(d.columns)) {
		if d.columns[v].isBinary() {
			kept = append(kept, v)
		} else {
			image[v] = model.One
		}
	}
	slices.SortFunc(kept, func(a, b model.Var) int {
		return cmp.Or(cmp.Compare(d.columns[a].rank, d.columns[b].rank), cmp.Compare(a, b))
	})
	m.Names = make([]string, len(kept))
	for k, v := range kept {
		image[v], m.Names[k] = model.Var(k), d.columns[v].name
	}
	d.recordColumns(image, len(kept))
	return image
}

// recordColumns keeps what is needed to read a solver's answer for this file.
func (d *draft) recordColumns(image []model.Var, variables int) {
	order := slices.Clone(image)
	for v := range order {
		if order[v] == model.One {
			order[v] = model.Var(variables + len(d.layout.Helpers))
			d.layout.Helpers = append(d.layout.Helpers, d.columns[v].name)
		}
	}
	if !slices.IsSorted(order) {
		d.layout.Order = order
	}
}

// sum consumes the terms of a row, and reports whether it met a fixed column.
func (d *draft) sum(r *row, image []model.Var) (sum *model.Sum, substituted bool) {
	sum = new(model.Sum)
	sum.Grow(len(r.terms))
	for _, t := range r.terms {
		factors := [2]model.Var{t.I, t.J}
		for k, v := range factors {
			if v == model.One {
				continue
			}
			if factors[k] = image[v]; image[v] == model.One {
				t.Coef, substituted = t.Coef.Mul(*d.columns[v].lower), true
			}
		}
		sum.Add(factors[0], factors[1], t.Coef)
	}
	r.terms = nil
	return sum, substituted
}

// finish consumes the draft.
func (d *draft) finish() *model.Model {
	d.symbols = symbols{}
	for k := range d.rows {
		d.tighten(&d.rows[k])
	}
	if len(d.products) == 0 {
		d.inlineObjective()
		d.restoreRanges()
	}
	if d.needsRewriting() {
		return d.rewritten()
	}
	m := &model.Model{Name: d.title, Rewriting: d.standIns()}
	image := d.variables(m)
	sum, _ := d.sum(&d.objective, image)
	d.setObjective(m, sum, d.sense, d.stated)
	for k := range d.rows {
		r := &d.rows[k]
		if r.lower == nil && r.upper == nil {
			continue
		}
		sum, substituted := d.sum(r, image)
		m.AddRow(r.nameAt(k), sum, r.lower, r.upper)
		if last := &m.Rows[len(m.Rows)-1]; substituted && len(last.Terms) == 0 && last.Holds(nil) {
			m.Rows = m.Rows[:len(m.Rows)-1] // it only carried a fixed column
		}
	}
	for v, c := range d.columns {
		if image[v] != model.One && (c.lower != nil && c.lower.Sign() > 0 || c.upper != nil && compare(c.upper, d.one) < 0) {
			var sum model.Sum
			sum.Add(image[v], model.One, *d.one)
			m.AddRow("bounds_"+c.name, &sum, c.lower, c.upper)
		}
	}
	return m
}
