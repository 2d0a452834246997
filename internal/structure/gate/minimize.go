package gate

// Minimizing a variable out. Write the polynomial as f + z g, where g is the gradient of z. Its least
// value over z is f + min(0, g). If each pattern of a few inputs decides the sign of g, whatever the other variables
// are, then the best z is a function h of the inputs, and that least value is the polynomial
//
//	f + h g.
//
// This is the flip condition of z. It holds for a product variable whose price exceeds what rests on it, and
// the penalty then cancels. It also holds at any price if the inputs are all the variables of g.
// An output that feeds other gates becomes decided once their outputs are gone.

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	leastInputs = 2
	// Up to leanDegree, one variable may add as many terms as it had, times mostGrowth, and freeTerms more.
	// Above that it adds no more than it had, as a plain product does. Each spin of a parity would double them.
	leanDegree = 6
	mostGrowth = 4
	freeTerms  = 64
	visitTicks = 15 // for a term of a variable
)

type minimizer struct {
	sum    polynomial.Sum
	mass   float64   // at least that of sum
	occurs [][]int32 // by variable: its places in sum
	gone   []bool
	gates  []Gate
	work   *budget.Budget

	weights []int64 // scratch: by variable, all 0 between uses
}

func newMinimizer(n int, p polynomial.Polynomial, work *budget.Budget) *minimizer {
	z := &minimizer{occurs: make([][]int32, n), gone: make([]bool, n), weights: make([]int64, n), work: work}
	z.add(p)
	return z
}

// resumed returns the minimizer that goes on from a polynomial, in the n variables of its model.
func resumed(n int, from *Reduced, work *budget.Budget) *minimizer {
	z := newMinimizer(n, from.Polynomial.Renumbered(from.Vars), work)
	z.gates = slices.Clone(from.Gates)
	for _, g := range z.gates {
		z.gone[g.Output] = true
	}
	return z
}

func (z *minimizer) add(p polynomial.Polynomial) {
	known := len(z.sum.Terms)
	z.sum.AddAll(p, 1)
	z.mass += p.Mass()
	for at := known; at < len(z.sum.Terms); at++ {
		for _, v := range z.sum.Terms[at].Vars() {
			z.occurs[v] = append(z.occurs[v], int32(at))
		}
	}
	const termTicks = 2 * polynomial.TermTicks // it is read and written
	z.work.Spend(termTicks * int64(len(p)))
}

// gradient is that of a variable.
type gradient struct {
	polynomial.Polynomial
	of   model.Var
	vars []model.Var // the heaviest first
}

func (z *minimizer) gradient(v model.Var) *gradient {
	g := &gradient{of: v}
	for _, at := range z.occurs[v] {
		t := &z.sum.Terms[at]
		if t.Coef == 0 {
			continue
		}
		g.Polynomial = append(g.Polynomial, polynomial.Term{Monomial: t.Without(v), Coef: t.Coef})
		for _, u := range t.Vars() {
			if u != v && z.weights[u] == 0 {
				g.vars = append(g.vars, u)
			}
			z.weights[u] += integer.Abs(t.Coef)
		}
	}
	slices.SortFunc(g.vars, func(a, b model.Var) int { return cmp.Or(cmp.Compare(z.weights[b], z.weights[a]), cmp.Compare(a, b)) })
	for _, u := range g.vars {
		z.weights[u] = 0
	}
	z.weights[v] = 0
	z.work.Spend(visitTicks*int64(len(z.occurs[v])) + polynomial.TermTicks*int64(1+len(g.vars)))
	return g
}

// slope returns the coefficient of a variable alone.
func (g *gradient) slope(v model.Var) int64 {
	for _, t := range g.Polynomial {
		if t.Degree() == 1 && t.Vars()[0] == v {
			return t.Coef
		}
	}
	return 0
}

// hasTwinInputs reports whether the two heaviest variables pull equally, as the inputs of a gate do.
func (g *gradient) hasTwinInputs() bool {
	return len(g.vars) >= leastInputs && alike(g.slope(g.vars[0]), g.slope(g.vars[1]))
}

// isCarry reports whether the variable has only the products of the heavy literal of a parity.
func (g *gradient) isCarry() bool {
	isOdd := func(v model.Var) bool { return !alike(g.slope(v), g.slope(g.vars[0])) }
	return len(g.vars) > leastInputs && len(g.vars) <= mostLight && g.Degree() == 1 && !slices.ContainsFunc(g.vars, isOdd)
}

// isCheapProduct reports whether the twin inputs outweigh each other term, and all variables fit in one table.
func (g *gradient) isCheapProduct() bool {
	if len(g.vars) > polynomial.MostTabled || !g.hasTwinInputs() {
		return false
	}
	half := integer.Abs(g.slope(g.vars[0])) / 2
	return !slices.ContainsFunc(g.Polynomial, func(t polynomial.Term) bool {
		isInput := t.Degree() == 1 && slices.Contains(g.vars[:leastInputs], t.Vars()[0])
		return t.Degree() > 0 && !isInput && integer.Abs(t.Coef) > half
	})
}

// decide returns the gate by which so many of the heaviest variables decide the sign of g, or nil.
func (z *minimizer) decide(g *gradient, inputs int) *Gate {
	gate := &Gate{Output: g.of, Inputs: slices.Sorted(slices.Values(g.vars[:inputs]))}
	for pattern := range 1 << inputs {
		given := g.Given(gate.Inputs, pattern)
		z.work.Spend(polynomial.TermTicks * int64(len(g.Polynomial)))
		least, most := given.Range()
		if least <= 0 && most >= 0 && given.Degree() > 1 {
			least, most = given.Spins().Narrow(least, most)
			z.work.Spend(polynomial.TermTicks * given.Subsets())
		}
		if least < 0 && most > 0 {
			return nil
		}
		gate.Values = append(gate.Values, least < 0)
		gate.Strict = append(gate.Strict, least > 0 || most < 0)
	}
	return gate
}

// function returns the output as a polynomial in the inputs.
func (g *Gate) function() polynomial.Polynomial {
	return polynomial.FromTable(polynomial.Of(g.Inputs...), func(pattern int) int64 {
		if g.Values[pattern] {
			return 1
		}
		return 0
	})
}

// isEnforced reports whether the output depends on each input, and has each value where the other would cost more.
func (g *Gate) isEnforced() bool {
	strict, h := map[bool]bool{}, g.function()
	for pattern, value := range g.Values {
		strict[value] = strict[value] || g.Strict[pattern]
	}
	if !strict[false] || !strict[true] {
		return false
	}
	return !slices.ContainsFunc(g.Inputs, func(v model.Var) bool {
		return !slices.ContainsFunc(h, func(t polynomial.Term) bool { return slices.Contains(t.Vars(), v) })
	})
}

// isParity reports whether a gate that uses both of its two inputs is XOR or its complement.
func (g *Gate) isParity() bool {
	return g.Values[0b00] == g.Values[0b11] && g.Values[0b01] == g.Values[0b10]
}

// substitute replaces an output by its function. It declines a nil gate, and one whose terms would be too many, too long or too heavy.
// Their number may grow up to some degree.
func (z *minimizer) substitute(gate *Gate, g *gradient, mostGrowing int) (done bool) {
	if gate == nil {
		return false
	}
	h, mass := gate.function(), g.Mass()
	if z.mass+h.Mass()*mass > polynomial.MostMass {
		return false
	}
	z.work.Spend(polynomial.TermTicks * int64(len(h)*len(g.Polynomial)))
	made, fits := h.Times(g.Polynomial)
	room := len(g.Polynomial)
	if made.Degree() <= mostGrowing {
		room = mostGrowth*room + freeTerms
	}
	if !fits || len(made) > room {
		return false
	}
	z.drop(*gate)
	z.add(made)
	return true
}

// drop takes the terms of an output out.
func (z *minimizer) drop(g Gate) {
	for _, at := range z.occurs[g.Output] {
		z.mass -= math.Abs(float64(z.sum.Terms[at].Coef))
		z.sum.Terms[at].Coef = 0
	}
	z.gone[g.Output], z.gates = true, append(z.gates, g)
}

// run tries each variable, and again after a neighbour has gone.
func (z *minimizer) run(locked []bool, try func(*gradient) (gone bool)) {
	var queue []model.Var
	queued := slices.Clone(locked)
	push := func(v model.Var) {
		if !queued[v] && !z.gone[v] {
			queued[v], queue = true, append(queue, v)
		}
	}
	for v := range z.gone {
		push(model.Var(v))
	}
	// Outputs have few terms, and with them gone their inputs are looked at only once.
	slices.SortStableFunc(queue, func(a, b model.Var) int { return len(z.occurs[a]) - len(z.occurs[b]) })
	for ; len(queue) > 0 && !z.work.Exhausted(); queue = queue[1:] {
		g := z.gradient(queue[0])
		queued[g.of] = false
		if try(g) {
			for _, v := range g.vars {
				push(v)
			}
		}
	}
}

// feedsGate reports whether some variable besides its inputs has this one as one of two equally heavy inputs.
// That gate would lose its shape if this variable went first.
func (z *minimizer) feedsGate(g *gradient) bool {
	return slices.ContainsFunc(g.Polynomial, func(t polynomial.Term) bool {
		if t.Degree() != 1 || slices.Contains(g.vars[:min(leastInputs, len(g.vars))], t.Vars()[0]) {
			return false
		}
		twins := 0
		for _, at := range z.occurs[t.Vars()[0]] {
			z.work.Spend(visitTicks)
			if other := &z.sum.Terms[at]; other.Degree() == 2 && alike(other.Coef, t.Coef) {
				twins++
			} else if other.Degree() > 1 && integer.Abs(other.Coef) > integer.Abs(t.Coef) {
				return false
			}
		}
		return twins >= leastInputs
	})
}

// isOnlyOutput reports whether no other variable hangs on the inputs as this one does. Three equal
// products are then a one-hot row, and otherwise may be two gates that share their inputs.
func (z *minimizer) isOnlyOutput(g *gradient) bool {
	a, b, heavy := g.vars[0], g.vars[1], g.slope(g.vars[0])
	for _, at := range z.occurs[a] {
		t := &z.sum.Terms[at]
		if other := t.Without(a); other.Degree() == 1 && other.Vars()[0] != g.of && other.Vars()[0] != b {
			if v := other.Vars()[0]; alike(t.Coef, heavy) && alike(z.sum.Coef(polynomial.Of(v, b)), heavy) {
				return false
			}
		}
	}
	return true
}

// minimizeGates takes out the variables that look like outputs. It spares the locked ones.
// First come those whose inputs share the product of a penalty. The others may be chance, and count only if they are few.
func (z *minimizer) minimizeGates(locked []bool) (count int) {
	const sureForEachDoubtful = 3
	inParity := make([]bool, len(locked))
	closing := func(g *gradient) int64 { return z.sum.Coef(polynomial.Of(g.vars[:leastInputs]...)) }
	isSure := func(g *gradient) bool { return integer.Abs(closing(g)) > integer.Abs(g.slope(g.vars[0]))/4 }
	sure := 0
	minimize := func(g *gradient) bool {
		inputs, wasSure := leastInputs, isSure(g)
		if g.isCarry() {
			inputs = len(g.vars)
		}
		gate := z.decide(g, inputs)
		if gate == nil || !gate.isEnforced() {
			return false
		}
		isOneHot := inputs == leastInputs && !gate.isParity() && g.slope(g.vars[0]) > 0 && alike(closing(g), g.slope(g.vars[0])) && z.isOnlyOutput(g)
		if isOneHot || !z.substitute(gate, g, leanDegree) {
			return false
		}
		if inputs > leastInputs || !inParity[g.of] || !gate.isParity() { // a parity and its carry are one gate
			if count++; wasSure {
				sure++
			}
		}
		for _, v := range gate.Inputs {
			inParity[v] = inParity[v] || inputs > leastInputs
		}
		return true
	}
	z.run(locked, func(g *gradient) bool { return g.hasTwinInputs() && isSure(g) && !z.feedsGate(g) && minimize(g) })
	z.run(locked, func(g *gradient) bool { return g.hasTwinInputs() && !z.feedsGate(g) && minimize(g) })
	z.run(locked, func(g *gradient) bool { return g.hasTwinInputs() && minimize(g) })
	if sureForEachDoubtful*(count-sure) > sure {
		return sure
	}
	return count
}

// minimizeAll takes out every variable that up to two others decide, and the product variables whose price is too low for that.
func (z *minimizer) minimizeAll() {
	z.run(make([]bool, len(z.gone)), func(g *gradient) bool {
		return z.substitute(z.decide(g, min(leastInputs, len(g.vars))), g, polynomial.MostTabled) ||
			(g.isCarry() || g.isCheapProduct()) && z.substitute(z.decide(g, len(g.vars)), g, polynomial.MostTabled)
	})
}

// InRows marks the variables of the rows, which cannot be minimized out.
func InRows(m *model.Model) []bool {
	held := make([]bool, m.Len())
	for k := range m.Rows {
		for _, v := range shape.Vars(&m.Rows[k]) {
			held[v] = true
		}
	}
	return held
}

func either(a, b []bool) []bool {
	union := slices.Clone(a)
	for v := range b {
		union[v] = a[v] || b[v]
	}
	return union
}

func (z *minimizer) reduced() *Reduced { return reducedOf(len(z.gone), z.sum.Polynomial(), z.gates) }

// reducedOf renumbers a polynomial in n variables that is without the outputs of some gates.
func reducedOf(n int, p polynomial.Polynomial, gates []Gate) *Reduced {
	r, gone := &Reduced{Gates: gates, Ceiling: math.MaxInt64}, make([]bool, n)
	for k := range gates {
		gone[gates[k].Output] = true
	}
	image := make([]model.Var, n)
	for v := range model.Var(n) {
		if !gone[v] {
			image[v] = model.Var(len(r.Vars))
			r.Vars = append(r.Vars, v)
		}
	}
	r.Polynomial = p.Renumbered(image)
	r.Spins = sync.OnceValue(r.Polynomial.Spins)
	return r
}
