package proof

// Gates. A run of steps keeps a polynomial beside the model, which begins as its objective. Each step writes
// that as f + z g, and gives for each pattern of the inputs the best value of z: 1 where g is at most 0 whatever the other
// variables are, and 0 where it is at least 0. The polynomial then has that function in the place of z, and
// so it is the least objective over the variables that were minimized out. Every optimum of the model is one of
// the polynomial. Where a sign is strict, it therefore has the best value of z, which later steps may cite.
//
// The range of g is taken term by term, in bits and in spins.

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const (
	maxDegree = 16
	maxInputs = 8
	// roomForGates bounds the absolute coefficients of the polynomial together.
	roomForGates = 1 << 62
	// mostNewTerms bounds the terms that multiplying out may add to a polynomial.
	mostNewTerms = 1 << 24
)

var errManyTerms = fmt.Errorf("it is past the limit of %d new terms in a polynomial", mostNewTerms)

// monomial has its variables in rising order, and then noFactor.
type monomial [maxDegree]model.Var

const noFactor = math.MaxInt32

func monomialOf(vars ...model.Var) (m monomial, fits bool) {
	vars = slices.Compact(slices.Sorted(slices.Values(vars)))
	for at := copy(m[:], vars); at < maxDegree; at++ {
		m[at] = noFactor
	}
	return m, len(vars) <= maxDegree
}

func (m monomial) vars() []model.Var {
	if end := slices.Index(m[:], noFactor); end >= 0 {
		return m[:end]
	}
	return m[:]
}

// subset returns the variables whose places are set in mask.
func subset(vars []model.Var, mask int) (chosen []model.Var) {
	for at, v := range vars {
		if mask>>at&1 == 1 {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// polynomial has the coefficient of each monomial.
type polynomial map[monomial]int64

// given returns the polynomial in which some variables have values.
func (p polynomial) given(values map[model.Var]bool) polynomial {
	left := polynomial{}
	for m, coef := range p {
		var free []model.Var
		for _, v := range m.vars() {
			if value, known := values[v]; !known {
				free = append(free, v)
			} else if !value {
				coef = 0
			}
		}
		if coef != 0 {
			rest, _ := monomialOf(free...)
			left[rest] += coef
		}
	}
	return left
}

// isAtLeast reports whether sign times the polynomial is at least a limit, term by term in bits or in spins.
func (p polynomial) isAtLeast(sign, limit int64) bool {
	constant, _ := monomialOf()
	least := sign * p[constant]
	for m, coef := range p {
		if m != constant {
			least += min(0, sign*coef)
		}
	}
	if least >= limit {
		return true
	}
	spins := map[monomial]*big.Int{constant: new(big.Int)} // times 2^maxDegree
	for m, coef := range p {
		if len(spins) > len(p)+mostNewTerms {
			return false
		}
		vars := m.vars()
		for mask := 0; coef != 0 && mask < 1<<len(vars); mask++ {
			product, _ := monomialOf(subset(vars, mask)...)
			if spins[product] == nil {
				spins[product] = new(big.Int)
			}
			share := big.NewInt(sign * coef * paritySign(mask))
			spins[product].Add(spins[product], share.Lsh(share, uint(maxDegree-len(vars))))
		}
	}
	floor := new(big.Int).Set(spins[constant])
	for product, coef := range spins {
		if product != constant {
			floor.Sub(floor, coef.Abs(coef))
		}
	}
	return floor.Cmp(big.NewInt((limit-1)<<maxDegree)) > 0 // the values are whole
}

func paritySign(mask int) int64 { return 1 - 2*int64(bits.OnesCount(uint(mask))%2) }

// minimized is the polynomial of a run of gates. It has no constant.
type minimized struct {
	terms  polynomial
	occurs map[model.Var][]monomial
	mass   float64
	stated int // how many terms it began with
}

func (z *minimized) hasRoomFor(terms int64) bool {
	return int64(len(z.terms)-z.stated)+terms <= mostNewTerms
}

func (z *minimized) add(m monomial, coef int64) {
	old, known := z.terms[m]
	if !known {
		for _, v := range m.vars() {
			z.occurs[v] = append(z.occurs[v], m)
		}
	}
	z.terms[m] = old + coef
	z.mass += float64(abs(old+coef) - abs(old))
}

func (c *checker) beginGates() *minimized {
	z := &minimized{terms: polynomial{}, occurs: map[model.Var][]monomial{}}
	for _, u := range c.alive() {
		alone, _ := monomialOf(u)
		z.add(alone, c.linear(u))
		for v, coef := range c.edges[u] {
			if pair, _ := monomialOf(u, v); u < v {
				z.add(pair, coef)
			}
		}
	}
	z.stated = len(z.terms)
	return z
}

// takeGradient removes the terms of a variable, and returns them without it.
func (z *minimized) takeGradient(v model.Var) (g polynomial, mass float64) {
	g = polynomial{}
	for _, m := range z.occurs[v] {
		if coef := z.terms[m]; coef != 0 {
			rest, _ := monomialOf(slices.DeleteFunc(m.vars(), func(u model.Var) bool { return u == v })...)
			g[rest], mass = coef, mass+float64(abs(coef))
			z.add(m, -coef)
		}
	}
	return g, mass
}

// gate checks that the variable of Minimize follows from those of Window. The numbers are its best values, for the
// patterns in which the first input is the lowest bit: 1 and -1 for a strictly best 1 and 0, and 2 and 0 where the other may be as good.
func (c *checker) gate(s *Step) error {
	if len(s.Minimize) != 1 || len(s.Window) > maxInputs || len(s.Numbers) != 1<<len(s.Window) || !s.KeepsAll {
		return errors.New("a gate keeps all optima, and has one output and a number for each pattern of its inputs")
	} else if err := c.unconstrained(s.Minimize...); err != nil {
		return err
	}
	if c.minimized == nil {
		c.minimized = c.beginGates()
	}
	output := s.Minimize[0].Var()
	var inputs []model.Var
	for _, l := range s.Window {
		inputs = append(inputs, l.Var())
	}
	for pattern, number := range s.Numbers {
		if abs(number) == 1 {
			c.lemmas[s.Number] = append(c.lemmas[s.Number], append(literalsAt(inputs, pattern), output.Lit(number < 0)))
		}
	}
	return c.minimized.minimize(output, inputs, s.Numbers)
}

func literalsAt(vars []model.Var, pattern int) (lits model.Fixation) {
	for at, v := range vars {
		lits = append(lits, v.Lit(pattern>>at&1 == 1))
	}
	return lits
}

// minimize checks the numbers of a gate, and puts its function in the place of the output.
func (z *minimized) minimize(output model.Var, inputs []model.Var, numbers []int64) error {
	g, mass := z.takeGradient(output)
	function := make([]int64, len(numbers))
	for pattern, number := range numbers {
		sign := int64(1)
		if number > 0 {
			function[pattern], sign = 1, -1
		}
		if number < -1 || number > 2 || !g.given(valuesOf(literalsAt(inputs, pattern)...)).isAtLeast(sign, abs(number)%2) {
			return fmt.Errorf("the number for pattern %d of the inputs does not follow from the gradient", pattern)
		}
	}
	return z.addProduct(inputs, function, g, mass)
}

// addProduct adds a function of some inputs, which is given by its values, times a gradient of some mass.
func (z *minimized) addProduct(inputs []model.Var, function []int64, g polynomial, mass float64) error {
	sumSubsets(function, -1)
	for mask, factor := range function {
		if factor == 0 {
			continue
		} else if z.mass+float64(abs(factor))*mass > roomForGates {
			return errors.New("its numbers overflow")
		} else if !z.hasRoomFor(int64(len(g))) {
			return errManyTerms
		}
		for m, coef := range g {
			product, fits := monomialOf(append(subset(inputs, mask), m.vars()...)...)
			if !fits {
				return fmt.Errorf("it makes a term of a degree above %d", maxDegree)
			}
			z.add(product, factor*coef)
		}
	}
	return nil
}

// sumSubsets turns the coefficients of a polynomial, by the patterns of their terms, into its values. The sign -1 undoes that.
func sumSubsets(table []int64, sign int64) {
	for bit := 1; bit < len(table); bit *= 2 {
		for from := 0; from < len(table); from += 2 * bit {
			without, with := table[from:from+bit], table[from+bit:][:bit]
			for k, value := range without {
				with[k] += sign * value
			}
		}
	}
}
