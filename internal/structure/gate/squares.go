package gate

// Squares of rows that have products. A variable u of weight 1 that is in no other term, as a slack bit is, spells such a row out:
//
//	P (u + r - b)^2 = 2 P u r + P (1 - 2 b) u + P (r - b)^2.
//
// Each product in r gets a variable, over which the square is quadratic again. That is an identity, however well it is guessed.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

// squareTermTicks is the work of making a term of a square and looking it up.
const squareTermTicks = 2 * polynomial.TermTicks

// takeSquares returns the lean polynomial without them, and their sum over its variables and the circuit's Products.
func (c *Circuit) takeSquares(work *budget.Budget) (rest, squares polynomial.Polynomial) {
	n := len(c.Lean.Vars)
	if c.Lean.Polynomial.Degree() <= 2 {
		return c.Lean.Polynomial, nil
	}
	z, places := newMinimizer(n, c.Lean.Polynomial, work), map[polynomial.Monomial]model.Var{}
	var sum polynomial.Sum
	take := func(residual polynomial.Polynomial, price int64) bool {
		square, fits := residual.Times(residual)
		work.Spend(squareTermTicks * int64(len(residual)*len(residual)))
		if mass := residual.Mass(); !fits || z.mass+2*float64(price)*mass*mass > model.Headroom || !z.isShorterWithout(square, price) {
			return false
		}
		for k := range square {
			square[k].Coef *= -price
		}
		z.add(square)
		for k, t := range residual {
			if _, isKnown := places[t.Monomial]; t.Degree() > 1 && !isKnown {
				places[t.Monomial], c.Products = model.Var(n+len(c.Products)), append(c.Products, t.Monomial)
			}
			if t.Degree() > 1 {
				residual[k].Monomial = polynomial.Of(places[t.Monomial])
			}
		}
		square, _ = residual.Times(residual)
		sum.AddAll(square, price)
		return true
	}
	z.run(make([]bool, n), func(g *gradient) bool { return take(z.spelledRow(g, 1)) || take(z.spelledRow(g, 2)) })
	return z.sum.Polynomial(), sum.Polynomial()
}

// spelledRow returns u + r - b and P, or nothing if r is linear or the highest term of its square is missing.
// The weights of r have some greatest common divisor.
func (z *minimizer) spelledRow(g *gradient, divisor int64) (residual polynomial.Polynomial, price int64) {
	if g.Degree() < 2 {
		return nil, 0
	}
	var level, own int64
	longest, highest := slices.MaxFunc(g.Polynomial, func(a, b polynomial.Term) int { return a.Degree() - b.Degree() }), polynomial.Monomial{}
	for _, t := range g.Polynomial {
		if t.Degree() == 0 {
			own = t.Coef
			continue
		}
		level, residual = model.GCD(level, t.Coef), append(residual, t)
		if product, _ := longest.Times(&t.Monomial); product.Degree() > highest.Degree() {
			highest = product
		}
	}
	if level%(2*divisor) != 0 || highest.Degree() == longest.Degree() || z.sum.Coef(highest) == 0 {
		return nil, 0
	}
	level /= divisor
	for k := range residual {
		residual[k].Coef /= level
	}
	side := integer.FloorDiv(level-own, level) // the nearest to 1/2 - own / level
	return append(residual, polynomial.Term{Monomial: polynomial.Of(g.of), Coef: 1}, polynomial.Term{Coef: -side}), level / 2
}

// isShorterWithout reports whether more than half of the higher terms of a square would cancel.
func (z *minimizer) isShorterWithout(square polynomial.Polynomial, price int64) bool {
	lead := 0
	for _, t := range square {
		if t.Degree() > 2 && z.sum.Coef(t.Monomial) == price*t.Coef {
			lead++
		} else if t.Degree() > 2 {
			lead--
		}
	}
	return lead > 0
}
