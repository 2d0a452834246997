package gate

// Rows as terms of a polynomial. A short row adds a price wherever it is broken, and a linear equation that
// price times its squared residual. The price exceeds the range of the objective, so the minima are the optima
// of the model, or else show that it has no point. A product variable that rows hold is then minimized out as any other.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// mostSquared is the longest equation that is squared.
const mostSquared = 64

// hasProductRows reports whether the rows could all be terms, and seem to hold many product variables: each has
// a clause of three literals, and the rows of two are at least twice as many.
func hasProductRows(m *model.Model) bool {
	var pairs, triples int
	for k := range m.Rows {
		switch r := &m.Rows[k]; {
		case !isPolynomial(r):
			return false
		case r.Lower == r.Upper || !r.Linear():
		case len(r.Terms) == leastInputs:
			pairs++
		case len(r.Terms) == leastInputs+1:
			triples++
		}
	}
	return triples > 0 && 2*min(triples, pairs*2/3) >= m.Len()
}

func distinctVars(r *model.Row) []model.Var {
	return slices.Compact(slices.Sorted(slices.Values(shape.Vars(r))))
}

func isSquared(r *model.Row) bool {
	return r.Lower == r.Upper && len(r.Terms) <= mostSquared && r.Linear()
}

func isPolynomial(r *model.Row) bool {
	const mostShortTerms = polynomial.MostTabled * polynomial.MostTabled
	return r.Exact == nil && (isSquared(r) || len(r.Terms) <= mostShortTerms && len(distinctVars(r)) <= polynomial.MostTabled)
}

// violation returns a polynomial that is 0 where a row holds and at least 1 elsewhere, or false. The point x is scratch.
func violation(r *model.Row, x []bool) (polynomial.Polynomial, bool) {
	if vars := distinctVars(r); len(vars) <= mostLight || !isSquared(r) {
		scope := polynomial.Of(vars...)
		return polynomial.FromTable(scope, func(pattern int) int64 {
			for at, v := range scope.Vars() {
				x[v] = pattern>>at&1 == 1
			}
			if r.Holds(x) {
				return 0
			}
			return 1
		}), true
	}
	return squaredResidual(r)
}

func squaredResidual(r *model.Row) (_ polynomial.Polynomial, fits bool) {
	residual := append(polynomial.FromTerms(r.Terms), polynomial.Term{Coef: -r.Upper})
	return residual.Times(residual)
}

// Smallest returns a model as one polynomial, without the variables that a few others decide. It goes on
// from the model's circuit, unless that is nil. It returns nil if some row is no short polynomial.
func Smallest(m *model.Model, c *Circuit) *Reduced {
	if len(m.Objective) > mostTerms || slices.ContainsFunc(m.Rows, func(r model.Row) bool { return !isPolynomial(&r) }) {
		return nil
	}
	work := ownBudget(m)
	var from *Reduced
	if c != nil {
		from = c.Lean
	} else {
		from = newMinimizer(m.Len(), polynomial.FromTerms(m.Objective), work).reduced()
	}
	z := resumed(m.Len(), from, work)
	if c != nil {
		z.expandCounters(c.counters)
	}
	least, most := from.Polynomial.Range()
	price, x := most-least+1, make([]bool, m.Len())
	for k := range m.Rows {
		p, ok := violation(&m.Rows[k], x)
		if !ok || z.mass+float64(price)*p.Mass() > polynomial.MostMass || work.Exhausted() {
			return nil
		}
		for at := range p {
			p[at].Coef *= price
		}
		z.add(p)
	}
	z.minimizeAll()
	r := z.reduced()
	r.Ceiling, r.Price = most, price
	return r
}
