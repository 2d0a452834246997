package gate

// Terms of higher degree as clauses and parities. A term c x_1 ... x_d is the leading one of
//
//	|c| times a product of literals,   with any complements that give the right sign,   and of
//	|c| / 2^(d-1) where the number of ones is odd, or else even.
//
// Neither is ever negative, and each leaves other terms of lower degree behind. The choice that was meant leaves
// none, so we choose what leaves the least sum of squares in spin form. There a parity has no lower terms, and a
// clause has one of equal size for each subset of its variables. Any choice is an identity.
// Where the choices leave no less weight than there was, the monomials were meant as they stand. So was a long one with nothing beneath it.

import (
	"math"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

const (
	// The choices are made over so many rounds, with a noise that falls from firstNoise to 0.
	choiceRounds = 24
	firstNoise   = 1.5
	// A lower term that is so many times what all clauses above it could add has another cause.
	foreignFactor = 2
	// The linear terms hold the costs and the sides of the rows too, so they count less.
	linearTrust = 0.25
	// A parity of this weight or more may leave a remainder of its leading term, which becomes a light clause.
	leastNoisyParity = 8
	subsetTicks      = 25
	asParity         = -1
)

// Clause costs its weight where all its literals hold. That may be negative.
type Clause struct {
	Lits   []model.Lit
	Weight int64
}

// Parity costs its weight where the number of ones among its variables is odd, or else where it is even.
type Parity struct {
	Vars   []model.Var
	Odd    bool
	Weight int64
}

// lowerTerm is a product of spins that some clauses share.
type lowerTerm struct {
	left    float64 // its coefficient, less those of the present choices
	reach   float64 // the most that the clauses can add
	sharers float64
	trust   float64 // its weight in the sum of squares
}

// choice is that of one term.
type choice struct {
	polynomial.Term
	lower   []*lowerTerm // by subset; nil for the empty and the full one
	pattern int          // the values at which the clause costs, or asParity
}

func (c *choice) size() float64 { return math.Abs(float64(c.Coef)) / float64(len(c.lower)) }

// move adds the lower terms of the choice to what is left, times a sign.
func (c *choice) move(sign float64) {
	for mask := 1; c.pattern != asParity && mask < len(c.lower)-1; mask++ {
		c.lower[mask].left += sign * c.size() * float64(polynomial.SignOf(mask&c.pattern))
	}
}

// choose takes the best choice given the others. The scores are scratch.
func (c *choice) choose(noise float64, rng *rand.Rand, scores []float64) {
	c.move(1)
	scores = scores[:len(c.lower)]
	clear(scores)
	var cost float64 // of any clause, where nothing is left to explain
	for mask := 1; mask < len(scores)-1; mask++ {
		t := c.lower[mask]
		scores[mask] = 2 * t.trust * t.left / c.size()
		cost += t.trust
	}
	for bit := 1; bit < len(scores); bit *= 2 {
		for mask := bit; mask < len(scores); mask = (mask + 1) | bit {
			scores[mask^bit], scores[mask] = scores[mask^bit]+scores[mask], scores[mask^bit]-scores[mask]
		}
	}
	full, best := len(scores)-1, math.Inf(-1)
	if divisor := int64(len(scores) / 2); c.Coef%divisor == 0 || integer.Abs(c.Coef) >= leastNoisyParity*divisor {
		c.pattern, best = asParity, 0
	}
	for pattern := full; pattern >= 0; pattern-- {
		score := scores[pattern] - cost + noise*(rng.Float64()-0.5)*cost
		if polynomial.SignOf(full^pattern) == signOf(c.Coef) && score > best {
			c.pattern, best = pattern, score
		}
	}
	c.move(-1)
}

// choicesOf returns those for the terms of the highest degree in p.
func choicesOf(p polynomial.Polynomial, degree int, work *budget.Budget) (choices []choice) {
	lower := map[polynomial.Monomial]*lowerTerm{}
	for _, t := range p {
		if t.Degree() < degree {
			continue
		}
		c := choice{Term: t, lower: make([]*lowerTerm, 1<<degree), pattern: asParity}
		for mask := 1; mask < len(c.lower)-1; mask++ {
			subset := t.Subset(mask)
			if lower[subset] == nil {
				lower[subset] = &lowerTerm{}
			}
			c.lower[mask] = lower[subset]
			c.lower[mask].reach += c.size()
			c.lower[mask].sharers++
		}
		choices = append(choices, c)
	}
	if len(choices) == 0 {
		return nil
	}
	for _, t := range p {
		for mask := 1; mask < 1<<t.Degree(); mask++ {
			if shared := lower[t.Subset(mask)]; shared != nil {
				shared.left += float64(t.Coef*polynomial.SignOf(mask)) / float64(int(1)<<t.Degree())
			}
		}
	}
	for product, t := range lower {
		if math.Abs(t.left) <= foreignFactor*t.reach+t.reach/t.sharers {
			t.trust = 1 / t.sharers
		}
		if product.Degree() == 1 {
			t.trust *= linearTrust
		}
	}
	work.Spend(polynomial.TermTicks * p.Subsets())
	return choices
}

// readClauses splits the lean polynomial, from its highest degree down. It only hurries when the work runs out.
func (c *Circuit) readClauses(work *budget.Budget) {
	var rest polynomial.Sum
	others, squares := c.takeSquares(work.Sub(work.Left() / 4))
	rest.AddAll(others, 1)
	rng, scores := rand.New(rand.NewPCG(0, 0)), make([]float64, 1<<others.Degree())
	for degree := others.Degree(); degree > 2 && work.Context().Err() == nil; degree-- {
		c.takePlain(&rest, degree, work)
		p := rest.Polynomial()
		choices, mass := choicesOf(p, degree, work), p.Mass()
		roundTicks := subsetTicks * int64(len(choices)) << degree
		for left := min(choiceRounds, work.Left()/(4*roundTicks+1)); left >= 0; left-- {
			for k := range choices {
				choices[k].choose(firstNoise*float64(max(0, left-2))/choiceRounds, rng, scores)
			}
			work.Spend(roundTicks)
		}
		for _, made := range choices {
			mass += c.take(made, &rest, mass)
		}
	}
	rest.AddAll(squares, 1)
	c.Quadratic = rest.Polynomial()
	c.preferMonomials()
}

// takePlain moves the terms of a degree out of the rest that stand for themselves. Above leanDegree, all do once the work has run out.
func (c *Circuit) takePlain(rest *polynomial.Sum, degree int, work *budget.Budget) {
	if degree <= leanDegree {
		return
	}
	left := work.Left()
	for _, t := range rest.Terms {
		if t.Coef == 0 || t.Degree() != degree {
			continue
		}
		hasLower := slices.ContainsFunc(t.Vars(), func(v model.Var) bool { return rest.Coef(t.Without(v)) != 0 })
		if ticks := int64(polynomial.TermTicks) << degree; hasLower && ticks <= left {
			left -= ticks
		} else {
			c.takeMonomial(t, rest)
		}
	}
}

func (c *Circuit) takeMonomial(t polynomial.Term, rest *polynomial.Sum) {
	c.Clauses = append(c.Clauses, Clause{literalsAt(t.Vars(), 1<<t.Degree()-1), t.Coef})
	rest.Add(t.Monomial, -t.Coef)
}

// preferMonomials lets each term stand for itself, unless the products weigh less as clauses and parities.
func (c *Circuit) preferMonomials() {
	isLinear := func(t polynomial.Term) bool { return t.Degree() < 2 }
	nonlinear := func(p polynomial.Polynomial) float64 { return slices.DeleteFunc(slices.Clone(p), isLinear).Mass() }
	mass := nonlinear(c.Quadratic)
	for _, clause := range c.Clauses {
		mass += math.Abs(float64(clause.Weight))
	}
	for _, parity := range c.Parities {
		mass += float64(parity.Weight)
	}
	if len(c.Products) > 0 || mass < nonlinear(c.Lean.Polynomial) {
		return
	}
	var rest polynomial.Sum
	rest.AddAll(c.Lean.Polynomial, 1)
	c.Clauses, c.Parities, c.IsPlain = nil, nil, true
	for _, t := range c.Lean.Polynomial {
		if t.Degree() > 2 {
			c.takeMonomial(t, &rest)
		}
	}
	c.Quadratic = rest.Polynomial()
}

// take moves a choice out of the rest, which has at most some mass. It returns by how much that may have grown.
func (c *Circuit) take(made choice, rest *polynomial.Sum, mass float64) (growth float64) {
	weight, vars, full := integer.Abs(made.Coef), made.Vars(), len(made.lower)-1
	if mass+float64(weight)*math.Pow(3, float64(len(vars))) > polynomial.MostMass {
		c.takeMonomial(made.Term, rest) // there is no room for lower terms
		return 0
	}
	costs := func(pattern int) bool { return pattern == made.pattern }
	if made.pattern == asParity {
		weight /= int64(len(made.lower) / 2)
		costly := polynomial.SignOf(full) * signOf(made.Coef)
		costs = func(pattern int) bool { return polynomial.SignOf(pattern) == costly }
		c.Parities = append(c.Parities, Parity{vars, costly < 0, weight})
	} else {
		c.Clauses = append(c.Clauses, Clause{literalsAt(vars, made.pattern), weight})
	}
	taken := polynomial.FromTable(made.Monomial, func(pattern int) int64 {
		if costs(pattern) {
			return weight
		}
		return 0
	})
	rest.AddAll(taken, -1)
	if made.Coef = rest.Coef(made.Monomial); made.Coef != 0 {
		made.pattern = full
		if made.Coef < 0 {
			made.pattern-- // with its first literal complemented
		}
		return taken.Mass() + c.take(made, rest, mass+taken.Mass())
	}
	return taken.Mass()
}

// literalsAt returns the literals that hold where some variables have the bits of a pattern as their values.
func literalsAt(vars []model.Var, pattern int) (lits []model.Lit) {
	for at, v := range vars {
		lits = append(lits, v.Lit(pattern>>at&1 == 1))
	}
	return lits
}

// Costly returns the products of literals, of which one holds wherever the parity costs.
func (p *Parity) Costly() (products [][]model.Lit) {
	for pattern := range 1 << len(p.Vars) {
		if (polynomial.SignOf(pattern) < 0) == p.Odd {
			products = append(products, literalsAt(p.Vars, pattern))
		}
	}
	return products
}
