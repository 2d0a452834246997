package proof

import (
	"encoding/binary"
	"maps"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// sum is a polynomial with fractions as coefficients. A key is the factors of a term in
// rising order, in varBytes each. No coefficient is zero, or ever changed.
type sum map[string]*big.Rat

const varBytes = 4

// keyOf takes the factors in rising order.
func keyOf(factors ...model.Var) string {
	key := make([]byte, 0, varBytes*len(factors))
	for _, v := range factors {
		key = binary.BigEndian.AppendUint32(key, uint32(v))
	}
	return string(key)
}

func factorsOf(key string) (factors []model.Var) {
	for ; key != ""; key = key[varBytes:] {
		factors = append(factors, model.Var(binary.BigEndian.Uint32([]byte(key[:varBytes]))))
	}
	return factors
}

// without returns a term without a factor, and how often it had that.
func without(key string, v model.Var) (rest string, power int) {
	rest = keyOf(slices.DeleteFunc(factorsOf(key), func(u model.Var) bool { return u == v })...)
	return rest, (len(key) - len(rest)) / varBytes
}

func constantOf(value *big.Rat) sum { return sum{}.add(sum{"": value}, one()) }

func variableOf(v model.Var) sum { return sum{keyOf(v): one()} }

func one() *big.Rat { return big.NewRat(1, 1) }

// add adds a multiple of q to p, and returns p.
func (p sum) add(q sum, factor *big.Rat) sum {
	for key, coef := range q {
		p.addTerm(key, new(big.Rat).Mul(coef, factor))
	}
	return p
}

// addTerm consumes coef.
func (p sum) addTerm(key string, coef *big.Rat) {
	if old := p[key]; old != nil {
		coef.Add(coef, old)
	}
	if p[key] = coef; coef.Sign() == 0 {
		delete(p, key)
	}
}

// times is told the power of each variable that its square equals.
func (p sum) times(q sum, square func(model.Var) int) sum {
	product := sum{}
	for a, x := range p {
		for b, y := range q {
			var factors []model.Var
			for _, v := range slices.Sorted(slices.Values(factorsOf(a + b))) {
				if factors = append(factors, v); len(factors) > 1 && factors[len(factors)-2] == v {
					factors = factors[:len(factors)-2+square(v)]
				}
			}
			product.addTerm(keyOf(factors...), new(big.Rat).Mul(x, y))
		}
	}
	return product
}

// expand multiplies out some terms, with a value for each factor.
func expand(terms []model.Monomial, valueOf func(model.Var) sum, times func(a, b sum) sum) sum {
	total := sum{}
	for _, t := range terms {
		product := constantOf(t.Coef)
		for _, l := range t.Factors {
			factor := valueOf(l.Var())
			if !l.Positive() {
				factor = constantOf(one()).add(factor, big.NewRat(-1, 1))
			}
			product = times(product, factor)
		}
		total.add(product, one())
	}
	return total
}

func (p sum) monomials() (terms []model.Monomial) {
	for key, coef := range p {
		t := model.Monomial{Coef: coef}
		for _, v := range factorsOf(key) {
			t.Factors = append(t.Factors, v.Lit(true))
		}
		terms = append(terms, t)
	}
	return terms
}

// shape writes p as shift + factor q, and returns a text that is the same just for the same q.
func (p sum) shape() (text string, shift interval, factor *big.Rat) {
	var all []byte
	shift, factor = only(new(big.Rat)), one()
	for _, key := range slices.Sorted(maps.Keys(p)) {
		if key == "" {
			shift = only(p[key])
			continue
		} else if all == nil {
			factor = p[key]
		}
		all = append(binary.AppendUvarint(all, uint64(len(key))), key...)
		all = append(all, new(big.Rat).Quo(p[key], factor).RatString()+";"...)
	}
	return string(all), shift, factor
}

// span returns the range of p, term by term.
func (p sum) span(bounds func(model.Var) interval) interval {
	total := only(new(big.Rat))
	for key, coef := range p {
		term := only(coef)
		for factors := factorsOf(key); len(factors) > 0; factors = factors[1:] {
			in := bounds(factors[0])
			if len(factors) > 1 && factors[1] == factors[0] {
				in, factors = in.times(in).meet(interval{new(big.Rat), nil}), factors[1:]
			}
			term = term.times(in)
		}
		total = total.plus(term)
	}
	return total
}
