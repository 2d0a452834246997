package gate

// Any function is a sum of parities, one for each product of spins. That is least where the number of ones among
// its variables is odd, or else even, and costs twice its coefficient more elsewhere.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

// Parities is the least value of a model over some variables. Scale times that is Floor plus the costs of the terms.
type Parities struct {
	// Value is the objective with the prices of the rows. It is above Ceiling just where one is broken.
	Value        func([]bool) int64
	Ceiling      int64
	Terms        []Parity
	Floor, Scale int64
	// Variables is the number of those that are left, and Expand returns the best point of the model for their values.
	Variables int
	Expand    func([]bool) []bool
	// Of is the polynomial whose spin form it is, unless it has rows or carries.
	Of *Reduced
}

// Parities returns the polynomial of a model without rows as such a sum, or nil if that is too long or its numbers are too large.
func (r *Reduced) Parities(m *model.Model) *Parities {
	spins := r.Spins()
	if spins == nil {
		return nil
	}
	sum := &Parities{Ceiling: math.MaxInt64, Floor: spins.Floor(), Scale: spins.Scale, Variables: len(r.Vars), Expand: r.Expand}
	sum.Value = func(x []bool) int64 { return model.Evaluate(m.Objective, x) }
	if !r.HasCarries() {
		sum.Of = r
	}
	for k := range spins.Terms {
		t := &spins.Terms[k]
		sum.Terms = append(sum.Terms, Parity{t.Vars(), t.Coef < 0, 2 * integer.Abs(t.Coef)})
	}
	return sum
}

// asParities is that of the lean polynomial, with each long parity as one term.
func (c *Circuit) asParities() *Parities {
	if len(c.counters) == 0 {
		return c.Lean.Parities(c.Model)
	} else if countScale*countScale*c.Lean.Polynomial.Mass() > polynomial.MostMass {
		return nil
	}
	z := resumed(c.Model.Len(), c.Lean, ownBudget(c.Model))
	for k := range c.counters {
		z.dropCarries(&c.counters[k])
	}
	for k := range z.sum.Terms {
		z.sum.Terms[k].Coef *= countScale
	}
	weights := make([]int64, len(c.counters))
	for k := range c.counters {
		quadratic, odd := c.counters[k].split()
		z.add(quadratic)
		weights[k] = odd
	}
	r := z.reduced()
	sum, image := r.Parities(c.Model), r.Image()
	if sum == nil || float64(sum.Scale)*countScale*countScale*c.Lean.Polynomial.Mass() > polynomial.MostMass {
		return nil
	}
	for k, weight := range weights {
		p := Parity{Odd: weight > 0, Weight: sum.Scale * integer.Abs(weight)}
		for _, l := range c.counters[k].lits {
			p.Vars, p.Odd = append(p.Vars, image[l.Var()].Var()), p.Odd == l.Positive()
		}
		sum.Terms, sum.Floor = append(sum.Terms, p), sum.Floor+sum.Scale*min(0, weight)
	}
	sum.Scale *= countScale
	return sum
}

// ParitiesOf returns the sum of a model that mostly consists of parities, or else nil. Its circuit may be nil.
// If it has rows, each must be an equation with carries. It is squared at a price above the range of the objective.
func ParitiesOf(m *model.Model, c *Circuit) *Parities {
	if len(m.Rows) == 0 {
		if c == nil || len(c.Parities)+len(c.counters) <= len(c.Clauses) {
			return nil
		}
		return c.asParities()
	}
	isEven := func(t model.Term) bool { return t.Coef%2 == 0 }
	isOther := func(r model.Row) bool {
		return r.Lower != r.Upper || r.Exact != nil || !r.Linear() || !slices.ContainsFunc(r.Terms, isEven)
	}
	if slices.ContainsFunc(m.Rows, isOther) {
		return nil
	}
	var sum polynomial.Sum
	objective := polynomial.FromTerms(m.Objective)
	least, most := objective.Range()
	sum.AddAll(objective, 1)
	mass := objective.Mass()
	for k := range m.Rows {
		r := &m.Rows[k]
		if len(sum.Terms)+len(r.Terms)*len(r.Terms)/2 > mostTerms {
			return nil
		}
		square, fits := squaredResidual(r)
		if mass += float64(most-least+1) * square.Mass(); !fits || mass > model.Headroom {
			return nil
		}
		sum.AddAll(square, most-least+1)
	}
	terms, constant := sum.Polynomial().Quadratic()
	squared := &model.Model{Names: m.Names, Objective: terms}
	if c = Find(squared, ownBudget(squared)); c == nil || len(c.counters) < len(m.Rows) {
		return nil
	}
	parities := c.asParities()
	if parities == nil || mass*float64(parities.Scale) > polynomial.MostMass {
		return nil
	}
	parities.Floor += parities.Scale * constant
	parities.Value = func(x []bool) int64 { return model.Evaluate(terms, x) + constant }
	parities.Ceiling, parities.Of = most, nil
	return parities
}
