package export

// A reduced model is quadratic, and so keeps its product variables. A file that need not be quadratic is without them:
// a linear form has a column for each clause, parity or term of the polynomial, and OPB and PIP have the terms themselves.

import (
	"context"
	"slices"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/presolve/working"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/internal/transform/circuit"
	"uqp-presolve.example/uqp/internal/transform/rewrite"
	"uqp-presolve.example/uqp/model"
)

// unfoldShare is the work for a file, as a multiple of that of the rule.
const unfoldShare = 4

// Unfolds reports whether a form has products of more than two variables in a format.
// An OPB file has them only where they are asked for, since its reader may count on degree two.
func Unfolds(form, format string) bool {
	return form == Polynomial || form == Constrained && format == "pip"
}

func productsOf(m *model.Model) []bool { return arrays.Map(m.Names, rewrite.IsProductName) }

// circuitOf returns that of a reduced model, or nil if presolve found no gate and the reader made no product variable.
func circuitOf(source *fixation.Result, hasGates bool, work *budget.Budget) *gate.Circuit {
	m := source.Reduced
	o := gate.Outputs{Products: productsOf(m), Any: hasGates}
	if !hasGates && !slices.Contains(o.Products, true) {
		return nil
	}
	if with := source.Constrained; with != nil { // the log ends at the model with the rows, where their variables are no outputs
		held := gate.InRows(with.Reduced)
		o.Locked = arrays.Map(source.Map.Kept(), func(v model.Var) bool {
			at, isKept := slices.BinarySearch(with.Map.Kept(), v)
			return !isKept || held[at]
		})
	}
	return gate.Unfold(m, o, work)
}

// Lifted returns the result that the linear forms are made from. The variables that its map keeps are
// followed by those that pay for the higher terms and for broken gates. It is the source itself if that has neither.
func Lifted(ctx context.Context, source *fixation.Result, hasGates bool) *fixation.Result {
	m := source.Reduced
	if m.Carried != nil { // rows hold its products, and it has no gates
		return source
	}
	work := budget.New(ctx, unfoldShare*gate.Limit(m))
	c := circuitOf(source, hasGates, work)
	if c != nil && hasGates && spreads(c) {
		if !slices.Contains(productsOf(m), true) {
			return source
		}
		c = circuitOf(source, false, work.Overdraft().Sub(unfoldShare*gate.Limit(m)))
	}
	if c == nil || len(c.Lean.Gates) == 0 && !c.Prevails() {
		return source
	}
	lifted := circuit.LiftExactly(c, work.Overdraft())
	if lifted == nil {
		return source
	}
	r := &fixation.Result{Reduced: lifted.Model, Map: source.Map.Without(c.Lean)}
	copy(r.Reduced.Names, arrays.At(m.Names, c.Lean.Vars))
	r.Reduced.Name, r.Reduced.Spin, r.Reduced.Scale = m.Name, m.Spin, m.Scale.Shift(lifted.Constant)
	image := c.Lean.Image()
	for _, f := range source.Fixations {
		if !slices.ContainsFunc(f, func(l model.Lit) bool { return image[l.Var()] < 0 }) {
			r.Fixations = append(r.Fixations, working.Renumber(f, image))
		}
	}
	if source.Point != nil {
		r.Point = lifted.Up(source.Point)
	}
	return r
}

// spreads reports whether the outputs are those of a circuit in which each has a cost of its own. Minimizing out a product
// variable saves two terms or more. These save fewer, and the cycle cuts on their gates are worth more than that.
func spreads(c *gate.Circuit) bool {
	const leastSaved, variablesPerOutput = 1.75, 8
	rest, _ := c.Quadratic.Quadratic()
	saved := model.CountProducts(c.Model.Objective) - model.CountProducts(rest) - len(c.Clauses) - len(c.Parities)
	outputs := len(c.Lean.Gates)
	return variablesPerOutput*outputs >= c.Model.Len() && float64(saved) < leastSaved*float64(outputs)
}

// Unfolded is a reduced model with terms of any degree.
type Unfolded struct {
	// Model ends in a variable for each of the Products, which stands for it.
	Model    *model.Model
	Products [][]model.Var
	Map      *fixation.Map
	Lean     *gate.Reduced

	places map[polynomial.Monomial]model.Var
}

// Unfold returns nil if the source has no product variable that can go, or if its objective has more digits than a polynomial holds.
func Unfold(source *fixation.Result, hasGates bool) *Unfolded {
	m := source.Reduced
	if m.Rounding != nil {
		return nil
	}
	c := circuitOf(source, hasGates, budget.New(context.Background(), unfoldShare*gate.Limit(m)))
	if c == nil {
		return nil
	}
	lean, rows := c.WithoutHeld(productsOf(m))
	if len(lean.Gates) == 0 {
		return nil
	}
	u := &Unfolded{Map: source.Map.Without(lean), Lean: lean, places: map[polynomial.Monomial]model.Var{}}
	u.Model = &model.Model{Name: m.Name, Names: arrays.At(m.Names, lean.Vars), Spin: m.Spin}
	objective, constant := u.terms(lean.Polynomial)
	u.Model.Objective, u.Model.Scale = objective, m.Scale.Shift(constant)
	image := lean.Image()
	places := arrays.Map(image, model.Lit.Var)
	for _, r := range rows {
		if r.Exact != nil {
			u.Model.Rows = append(u.Model.Rows, r.Substitute(image))
		} else {
			u.addRow(*r.Row, r.Renumbered(places))
		}
	}
	if m.Carried != nil {
		u.Model.Carried = m.Carried.Substitute(image)
	}
	return u
}

// addRow adds a row with other terms, unless those cannot break it.
func (u *Unfolded) addRow(r model.Row, p polynomial.Polynomial) {
	if least, most := p.Range(); r.Lower <= least && most <= r.Upper {
		return
	}
	terms, constant := u.terms(p)
	if r.Terms = terms; r.Lower != model.NoLower {
		r.Lower -= constant
	}
	if r.Upper != model.NoUpper {
		r.Upper -= constant
	}
	u.Model.Rows = append(u.Model.Rows, r)
}

// terms returns a polynomial over the variables of the model, to which it adds those that it needs.
func (u *Unfolded) terms(p polynomial.Polynomial) (terms []model.Term, constant int64) {
	p = slices.Clone(p)
	for k, t := range p {
		if t.Degree() <= 2 {
			continue
		}
		if _, isKnown := u.places[t.Monomial]; !isKnown {
			u.places[t.Monomial] = model.Var(u.Model.Len())
			u.Model.Names, u.Products = append(u.Model.Names, ""), append(u.Products, t.Vars())
		}
		p[k].Monomial = polynomial.Of(u.places[t.Monomial])
	}
	return p.Quadratic()
}
