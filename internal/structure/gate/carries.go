package gate

// Long parities. Too many spins to multiply out are counted, and an integer q takes up the pairs:
//
//	P (l_1 + ... + l_k - 2 q)^2,   or with one more bit r for the remainder, which has the cost of the parity.
//
// The bits of q and r, the carries, have no other products, and see only the count s of the literals. So the least
// of their terms is a table F(s). They are a parity if that is a quadratic in s plus a multiple of [s is odd], which
// is so just where its second differences alternate. Minimizing them out is exact, whatever the prices are.

import (
	"math"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

const (
	// A long parity has at least leastCounted literals, and at most mostCarries carries.
	leastCounted = 4
	mostCarries  = 8
	carryTicks   = 3 // for a pair of carries at one of their patterns
	// countScale makes the parts of F whole.
	countScale = 4
	// The long parities are multiplied out to at most mostExpanded terms, or to
	// mostEnumerated where that leaves so few variables that all points can be tried.
	mostExpanded   = 1 << 14
	mostEnumerated = 1 << 17
	fewVariables   = 48
)

// counter is a long parity, over the variables of the model.
type counter struct {
	lits    []model.Lit
	carries []model.Var
	slopes  []int64 // by carry: its product with each literal
	least   []int64 // F
	best    []int   // by count: the pattern of the carries that reaches it
}

// mayCarry marks the variables whose lightest product is repeated often, and that have a few heavier ones.
func mayCarry(m *model.Model, work *budget.Budget) (suspects []model.Var) {
	type lightest struct {
		size         int64
		equal, count int
	}
	all := make([]lightest, m.Len())
	for _, t := range m.Objective {
		for k := 0; t.I != t.J && k < 2; k++ {
			l, size := &all[[2]model.Var{t.I, t.J}[k]], integer.Abs(t.Coef)
			if l.count++; l.size == 0 || size < l.size {
				l.size, l.equal = size, 1
			} else if size == l.size {
				l.equal++
			}
		}
	}
	work.Spend(scanTicks * int64(len(m.Objective)))
	for v, l := range all {
		if l.equal >= leastCounted && l.count > l.equal && l.count-l.equal < mostCarries {
			suspects = append(suspects, model.Var(v))
		}
	}
	return suspects
}

// findCounters returns the long parities of m. No carry is in a row, or in two of them.
func findCounters(m *model.Model, work *budget.Budget) (counters []counter) {
	suspects := mayCarry(m, work)
	if len(suspects) == 0 {
		return nil
	}
	edges, locked, isCarry := edgesOf(m.Len(), m.Objective, work), InRows(m), make([]bool, m.Len())
	for _, v := range suspects {
		if locked[v] || work.Exhausted() {
			continue
		}
		for _, takesRemainder := range []bool{true, false} {
			c := spelledBy(v, edges, takesRemainder, work)
			if c == nil || slices.ContainsFunc(c.carries, func(u model.Var) bool { return locked[u] }) ||
				slices.ContainsFunc(c.lits, func(l model.Lit) bool { return isCarry[l.Var()] }) || !c.tabulate(m, work) {
				continue
			}
			for _, u := range c.carries {
				isCarry[u] = true
			}
			c.mark(locked)
			counters = append(counters, *c)
			break
		}
	}
	return counters
}

func (c *counter) mark(marks []bool) {
	for _, v := range c.carries {
		marks[v] = true
	}
	for _, l := range c.lits {
		marks[l.Var()] = true
	}
}

// spelledBy returns the literals and the carries that the products of one carry name, or nil if another carry disagrees.
func spelledBy(v model.Var, edges [][]edge, takesRemainder bool, work *budget.Budget) *counter {
	around, c := edges[v], &counter{carries: []model.Var{v}}
	work.Spend(scanTicks * int64(len(around)))
	light := int64(math.MaxInt64)
	for _, e := range around {
		light = min(light, integer.Abs(e.coef))
	}
	for _, e := range around {
		isLight, isPrivate := integer.Abs(e.coef) == light, len(edges[e.to]) == len(around)
		switch {
		case !isLight && !isPrivate:
			return nil
		case !isLight:
			c.carries = append(c.carries, e.to)
		case isPrivate && takesRemainder:
			c.carries, takesRemainder = append(c.carries, e.to), false
		default:
			c.lits = append(c.lits, e.to.Lit(e.coef < 0))
		}
	}
	products := &Products{edges, work}
	for _, u := range c.carries {
		slope := *products.between(u, c.lits[0].Var()) * c.lits[0].Sign()
		differs := func(l model.Lit) bool { return *products.between(u, l.Var())*l.Sign() != slope }
		isApart := func(other model.Var) bool { return other != u && *products.between(u, other) == 0 }
		if slope == 0 || slices.ContainsFunc(c.lits, differs) || slices.ContainsFunc(c.carries, isApart) {
			return nil
		}
		c.slopes = append(c.slopes, slope)
	}
	return c
}

// tabulate finds F, and reports whether it is that of a parity.
func (c *counter) tabulate(m *model.Model, work *budget.Budget) bool {
	complements := int64(len(slices.DeleteFunc(slices.Clone(c.lits), model.Lit.Positive)))
	c.least, c.best = slices.Repeat([]int64{math.MaxInt64}, len(c.lits)+1), make([]int, len(c.lits)+1)
	var own polynomial.Polynomial // of the carries, by their places
	for i, u := range c.carries {
		for j, v := range c.carries[:i+1] {
			own = append(own, polynomial.Term{Monomial: polynomial.Of(model.Var(i), model.Var(j)), Coef: coefOf(m.Objective, u, v)})
		}
	}
	x := make([]bool, len(c.carries))
	for pattern := range 1 << len(c.carries) {
		var slope int64
		for at := range x {
			if x[at] = pattern>>at&1 == 1; x[at] {
				slope += c.slopes[at]
			}
		}
		start := own.At(x) - slope*complements
		for count := range c.least {
			if value := start + slope*int64(count); value < c.least[count] {
				c.least[count], c.best[count] = value, pattern
			}
		}
	}
	work.Spend(lookupTicks*int64(len(own)) + carryTicks*int64(len(own)+len(c.lits))<<len(c.carries))
	for count := 2; count+2 < len(c.least); count++ {
		if c.bend(count) != c.bend(count-2) {
			return false
		}
	}
	return len(c.lits) >= leastCounted && c.bend(0) != c.bend(1)
}

// bend returns a second difference of F.
func (c *counter) bend(count int) int64 {
	return c.least[count+2] - 2*c.least[count+1] + c.least[count]
}

// pattern returns the products of the square, or false if the carries have no whole weights.
func (c *counter) pattern(image []model.Lit) (Pattern, bool) {
	p := Pattern{Level: -(c.bend(0) + c.bend(1)) / 2}
	for at, v := range c.carries {
		if p.Level <= 0 || c.slopes[at]%p.Level != 0 {
			return p, false
		}
		p.Lits, p.Weights = append(p.Lits, image[v].If(c.slopes[at] > 0)), append(p.Weights, integer.Abs(c.slopes[at])/p.Level)
	}
	for _, l := range c.lits {
		p.Lits, p.Weights = append(p.Lits, image[l.Var()].If(l.Positive())), append(p.Weights, 1)
	}
	return p, true
}

// dropCarries takes their terms out, and leaves it to the caller to add F.
func (z *minimizer) dropCarries(c *counter) {
	for at, v := range c.carries {
		g := Gate{Output: v, counted: c.lits}
		for _, pattern := range c.best {
			g.Values = append(g.Values, pattern>>at&1 == 1)
		}
		z.drop(g)
	}
}

// expandCounters minimizes out the carries, if the parities are short enough to be multiplied out.
func (z *minimizer) expandCounters(counters []counter) {
	terms, mass, left := 0.0, z.mass, len(z.gone)-len(z.gates)
	for _, c := range counters {
		if len(c.lits) > polynomial.MostDegree {
			return
		}
		terms += math.Exp2(float64(len(c.lits)))
		mass -= float64(slices.Min(c.least)) * math.Pow(3, float64(len(c.lits)))
		left -= len(c.carries)
	}
	if terms > mostEnumerated || terms > mostExpanded && left > fewVariables || mass > polynomial.MostMass {
		return
	}
	for k := range counters {
		c := &counters[k]
		vars, complements := make([]model.Var, len(c.lits)), 0
		for at, l := range c.lits {
			if vars[at] = l.Var(); !l.Positive() {
				complements |= 1 << at
			}
		}
		z.dropCarries(c)
		z.add(polynomial.FromTable(polynomial.Of(vars...), func(pattern int) int64 { return c.least[bits.OnesCount(uint(pattern^complements))] }))
	}
}

// split returns countScale times F, as a quadratic and the weight of an odd count.
func (c *counter) split() (quadratic polynomial.Polynomial, odd int64) {
	odd, square := c.bend(1)-c.bend(0), countScale/2*(c.bend(0)+c.bend(1))
	linear := countScale*(c.least[1]-c.least[0]) - odd
	var sum polynomial.Sum
	sum.Add(polynomial.Monomial{}, countScale*c.least[0])
	for at, l := range c.lits {
		sum.AddAll(polynomial.OfLiteral(l), linear)
		for _, other := range c.lits[:at] {
			both, _ := polynomial.OfLiteral(l).Times(polynomial.OfLiteral(other))
			sum.AddAll(both, square)
		}
	}
	return sum.Polynomial(), odd
}
