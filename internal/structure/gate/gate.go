// Package gate finds product variables, gates, adders and parities in the coefficients of an objective.
//
// The libraries write each as a penalty on a short sum with one literal of twice the weight of the others:
//
//	z = a b                  P (a b - 2 a z - 2 b z + 3 z)     and with complements OR, NAND and NOR
//	a + b (+ c) = s + 2 z    P (a + b (+ c) - s - 2 z)^2       an adder
//	a + b + c is even        P (a + b + c - 2 z)^2             XOR, or a product of spins
//
// Where the best value of z follows from a few variables, it is minimized out (minimize.go). That leaves a
// polynomial. Its terms of higher degree are read as clauses and parities (clauses.go), and the other gates show
// as patterns in the products that remain (patterns.go), or as the carries of long parities (carries.go). Each of these is an identity, whatever the prices are.
// docs/methods/gates.md describes them.
package gate

import (
	"context"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

const (
	// A model is a circuit if it has a gate for every so many variables.
	variablesPerGate = 8
	// mostTerms is the longest objective that is looked at.
	mostTerms = 1_000_000
	// Each stage may take baseWork, and termWork for each term of the objective, but no more than mostWork.
	baseWork = 150 * budget.Millisecond
	termWork = 10_000
	mostWork = 2 * budget.Second
)

// Circuit is what was found in a model. It is read only.
type Circuit struct {
	Model *model.Model
	// Lean is the objective without the product variables and the outputs that nothing else depends on. It has all variables of the rows.
	Lean *Reduced
	// Lean is the sum of Clauses, Parities and Quadratic.
	Clauses   []Clause
	Parities  []Parity
	Quadratic polynomial.Polynomial
	// IsPlain says that the Clauses are just the monomials of a higher degree.
	IsPlain bool
	// Products are those in squared rows. Each has a variable in Quadratic, after those of Lean.
	Products []polynomial.Monomial
	// Patterns are the products of the gates in Quadratic.
	Patterns []Pattern
	// Count is the number of gates, and Minimized that of those which Lean is without.
	Count, Minimized int

	counters []counter
}

// Limit returns the work that [Find] may need for a model.
func Limit(m *model.Model) int64 { return min(mostWork, baseWork+termWork*int64(len(m.Objective))) }

// Find returns the gates of m. It returns nil, after one pass over the objective, for most models that have none.
func Find(m *model.Model, work *budget.Budget) *Circuit {
	if len(m.Objective) > mostTerms {
		return nil
	}
	counters := findCounters(m, work.Sub(work.Left()/4))
	if len(counters) == 0 && !mayHaveGates(m, work) && !hasProductRows(m) {
		return nil
	}
	slack := slackBits(m, work)
	lean := newMinimizer(m.Len(), polynomial.FromTerms(m.Objective), work.Sub(work.Left()/2))
	minimized := lean.minimizeGates(either(slack, unfit(m, counters)))
	c := &Circuit{Model: m, Lean: lean.reduced(), Count: minimized, Minimized: minimized, counters: counters}
	return c.read(slack, work)
}

// unfit marks the variables that are no outputs: those of the rows and of the long parities.
func unfit(m *model.Model, counters []counter) []bool {
	marks := InRows(m)
	for k := range counters {
		counters[k].mark(marks)
	}
	return marks
}

// read finds the clauses and the patterns of the lean polynomial. It returns nil if the work is cancelled.
func (c *Circuit) read(slack []bool, work *budget.Budget) *Circuit {
	c.readClauses(work)
	if work.Context().Err() != nil {
		return nil
	}
	terms, _ := c.Quadratic.Quadratic()
	products, image := NewProducts(len(c.Lean.Vars)+len(c.Products), terms, work), c.Lean.Image()
	for k := range c.counters {
		c.Count++
		if p, isSquare := c.counters[k].pattern(image); isSquare {
			products.Peel(p)
			c.Patterns = append(c.Patterns, p)
		}
	}
	for _, p := range products.findPatterns() {
		c.Patterns = append(c.Patterns, p)
		if heavy := int(p.Lits[0].Var()); heavy < len(c.Lean.Vars) && !slack[c.Lean.Vars[heavy]] {
			c.Count++
		}
	}
	return c
}

// WithProducts returns a point of the lean polynomial, followed by the values of the Products.
func (c *Circuit) WithProducts(y []bool) []bool {
	for k := range c.Products {
		y = append(y, !slices.ContainsFunc(c.Products[k].Vars(), func(v model.Var) bool { return !y[v] }))
	}
	return y
}

// Shaping returns the circuit of m if its gates prevail, or if its rows hold many product variables. Otherwise it returns nil.
func Shaping(m *model.Model) *Circuit {
	if c := Find(m, ownBudget(m)); c.Prevails() || c != nil && hasProductRows(m) {
		return c
	}
	return nil
}

// ownBudget is for an analysis that is kept, and so must not depend on who asks first.
func ownBudget(m *model.Model) *budget.Budget { return budget.New(context.Background(), Limit(m)) }

// Prevails reports whether the gates in the objective are so many that they shape the model. A nil circuit has none.
func (c *Circuit) Prevails() bool {
	return c != nil && variablesPerGate*(c.Count+c.carries()) >= c.Model.Len()
}

func (c *Circuit) carries() (count int) {
	for k := range c.counters {
		count += len(c.counters[k].carries)
	}
	return count
}

// Gate says which value of a variable is best for each pattern of its inputs.
type Gate struct {
	Output model.Var
	Inputs []model.Var // in rising order; the first is the lowest bit of a pattern
	Values []bool
	Strict []bool // the other value is worse, so every optimum has this one

	counted []model.Lit // of a carry, which has no inputs, but a value for each number of these that hold
}

// Fixations returns, for a gate of two inputs, the shortest products of literals that are 0 at every optimum.
func (g *Gate) Fixations() (fixations []model.Fixation) {
	for pattern := 0; len(g.Inputs) == leastInputs && pattern < len(g.Values); pattern++ {
		if !g.Strict[pattern] {
			continue
		}
		inputs, wrong := literalsAt(g.Inputs, pattern), g.Output.Lit(!g.Values[pattern])
		var short []model.Fixation
		for at, l := range inputs {
			if other := pattern ^ (2 >> at); g.Strict[other] && g.Values[other] == g.Values[pattern] {
				short = append(short, model.Fixation{l, wrong})
			}
		}
		if short == nil {
			short = append(short, append(inputs, wrong))
		}
		fixations = append(fixations, short...)
	}
	for _, f := range fixations {
		slices.Sort(f)
	}
	slices.SortFunc(fixations, slices.Compare)
	return slices.CompactFunc(fixations, slices.Equal)
}

// Reduced is the least value of a model over some of its variables, as a polynomial in the others.
type Reduced struct {
	Polynomial polynomial.Polynomial
	// Spins returns its spin form, or nil.
	Spins func() *polynomial.Spins
	// Vars has the model's number for each variable of the polynomial.
	Vars []model.Var
	// Gates are over the model's variables, in the order in which their outputs were minimized out.
	Gates []Gate
	// Ceiling is the greatest value of a point that keeps the rows, where the polynomial has prices for those.
	Ceiling int64
	// Price is what a row costs where it is broken, or else 0.
	Price int64
}

// HasCarries reports whether those of a long parity are among the gates.
func (r *Reduced) HasCarries() bool {
	return slices.ContainsFunc(r.Gates, func(g Gate) bool { return g.counted != nil })
}

// Range returns bounds on the values of the polynomial.
func (r *Reduced) Range() (least, most int64) { return r.Spins().Narrow(r.Polynomial.Range()) }

// Expand returns a point of the model that has the value of the polynomial at y.
func (r *Reduced) Expand(y []bool) []bool {
	x := make([]bool, len(r.Vars)+len(r.Gates))
	for at, v := range r.Vars {
		x[v] = y[at]
	}
	for k := len(r.Gates) - 1; k >= 0; k-- {
		g, pattern := &r.Gates[k], 0
		for at, v := range g.Inputs {
			if x[v] {
				pattern |= 1 << at
			}
		}
		for _, l := range g.counted {
			if l.Holds(x) {
				pattern++
			}
		}
		x[g.Output] = g.Values[pattern]
	}
	return x
}

// Image returns the literal of the polynomial for each variable of the model, and [model.False] for an output.
func (r *Reduced) Image() []model.Lit {
	image := slices.Repeat([]model.Lit{model.False}, len(r.Vars)+len(r.Gates))
	for at, v := range r.Vars {
		image[v] = model.Var(at).Lit(true)
	}
	return image
}

// Project returns the values that a point of the model gives the variables of the polynomial.
func (r *Reduced) Project(x []bool) []bool {
	y := make([]bool, len(r.Vars))
	for at, v := range r.Vars {
		y[at] = x[v]
	}
	return y
}
