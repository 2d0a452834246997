package gate

// A model without its product variables, for a file that need not be quadratic. One that a penalty holds is
// minimized out. One that rows hold, as those of a read polynomial with rows are, has one value for each pattern of its two inputs
// at any feasible point. That function takes its place in the objective and in the other rows.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

// mostFunctionTerms is the most terms that may take the place of a variable in rows.
const mostFunctionTerms = 1 << polynomial.MostTabled

// Outputs says which variables may go.
type Outputs struct {
	Products []bool // those that are known to stand for a product
	Any      bool   // and all that look like the output of a gate
	Locked   []bool // but none of these, nor any in a row
}

// Unfold returns the circuit of m, or nil if the work is cancelled.
func Unfold(m *model.Model, o Outputs, work *budget.Budget) *Circuit {
	z := newMinimizer(m.Len(), polynomial.FromTerms(m.Objective), work.Sub(work.Left()/2))
	counters := findCounters(m, work.Sub(work.Left()/4))
	locked, slack := either(unfit(m, counters), o.Locked), slackBits(m, work)
	others := arrays.Map(o.Products, func(is bool) bool { return !is })
	minimize := func(g *gradient) bool {
		return z.substitute(z.decide(g, min(leastInputs, len(g.vars))), g, polynomial.MostDegree)
	}
	z.run(either(locked, others), func(g *gradient) bool { return !z.feedsGate(g) && minimize(g) })
	z.run(either(locked, others), minimize)
	count := len(z.gates)
	if o.Any {
		count += z.minimizeGates(either(locked, slack))
	}
	c := &Circuit{Model: m, Lean: z.reduced(), Count: count, Minimized: count, counters: counters}
	return c.read(slack, work)
}

// Row is a row of any degree.
type Row struct {
	*model.Row // its terms are void
	polynomial.Polynomial
}

// WithoutHeld goes on from the lean polynomial, and replaces the product variables that rows hold. It returns the
// rows that are left, in the variables of the model. Where some term would get too long, all those variables stay.
func (c *Circuit) WithoutHeld(products []bool) (*Reduced, []Row) {
	m := c.Model
	held, void := heldProducts(m, products)
	functions := map[model.Var]polynomial.Polynomial{}
	fits := true
	substituted := func(p polynomial.Polynomial) polynomial.Polynomial {
		made, ok := substitute(p, functions)
		fits = fits && ok
		return made
	}
	for k := range held {
		functions[held[k].Output] = substituted(held[k].function())
		fits = fits && len(functions[held[k].Output]) <= mostFunctionTerms
	}
	objective := substituted(c.Lean.Polynomial.Renumbered(c.Lean.Vars))
	var rows []Row
	for k := range m.Rows {
		if !void[k] {
			rows = append(rows, Row{&m.Rows[k], substituted(polynomial.FromTerms(m.Rows[k].Terms))})
		}
	}
	if !fits {
		return c.WithoutHeld(nil)
	}
	slices.Reverse(held)
	return reducedOf(m.Len(), objective, slices.Concat(c.Lean.Gates, held)), rows
}

// substitute puts functions in the place of some variables, unless the result is too long or too heavy.
func substitute(p polynomial.Polynomial, functions map[model.Var]polynomial.Polynomial) (_ polynomial.Polynomial, fits bool) {
	var sum polynomial.Sum
	var mass float64
	for _, t := range p {
		made := polynomial.Polynomial{{Coef: t.Coef}}
		for _, v := range t.Vars() {
			factor, isReplaced := functions[v]
			if !isReplaced {
				factor = polynomial.OfLiteral(v.Lit(true))
			}
			if made, fits = made.Times(factor); !fits || len(made) > mostFunctionTerms {
				return nil, false
			}
		}
		mass += made.Mass()
		sum.AddAll(made, 1)
	}
	return sum.Polynomial(), mass <= polynomial.MostMass
}

// heldProducts returns the gates that rows state for some product variables, each over two earlier ones.
// It marks the rows that hold wherever the gates do. A variable of a row with exact decimals is no output.
func heldProducts(m *model.Model, products []bool) (gates []Gate, void []bool) {
	short, inExact := make([][]int, m.Len()), make([]bool, m.Len()) // the short rows are listed by their last variable
	for k := range m.Rows {
		vars := distinctVars(&m.Rows[k])
		if m.Rows[k].Exact != nil {
			for _, t := range m.Rows[k].Exact.Terms {
				inExact[t.I], inExact[t.J] = true, true
			}
		} else if len(vars) > 0 && len(vars) <= leastInputs+1 {
			short[vars[len(vars)-1]] = append(short[vars[len(vars)-1]], k)
		}
	}
	void, x := make([]bool, len(m.Rows)), make([]bool, m.Len())
	for v, isProduct := range products {
		if !isProduct || inExact[v] {
			continue
		}
		for _, seed := range short[v] {
			scope := distinctVars(&m.Rows[seed])
			local := slices.DeleteFunc(slices.Clone(short[v]), func(k int) bool {
				return slices.ContainsFunc(distinctVars(&m.Rows[k]), func(u model.Var) bool { return !slices.Contains(scope, u) })
			})
			if g, broken := stated(m, local, scope, x); g != nil {
				gates = append(gates, *g)
				for _, k := range local {
					void[k] = !slices.Contains(broken, k)
				}
				break
			}
		}
	}
	return gates, void
}

// stated returns the gate that some rows state for the last variable of their scope, or nil if they leave it free
// at some pattern of the others. It also returns those of them that rule out a pattern. The point x is scratch.
func stated(m *model.Model, rows []int, scope []model.Var, x []bool) (g *Gate, broken []int) {
	g = &Gate{Output: scope[len(scope)-1], Inputs: scope[:len(scope)-1]}
	brokenAt := func(value bool) []int {
		x[g.Output] = value
		return slices.DeleteFunc(slices.Clone(rows), func(k int) bool { return m.Rows[k].Holds(x) })
	}
	for pattern := range 1 << len(g.Inputs) {
		for at, v := range g.Inputs {
			x[v] = pattern>>at&1 == 1
		}
		value := len(brokenAt(true)) == 0
		if len(brokenAt(!value)) == 0 {
			return nil, nil
		}
		g.Values, broken = append(g.Values, value), append(broken, brokenAt(value)...)
	}
	return g, broken
}
