// Package polynomial holds functions of 0-1 variables whose degree may exceed two.
package polynomial

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const (
	// MostDegree is the most variables in a monomial.
	MostDegree = 16
	// MostTabled is the most variables of a function that is listed value by value.
	MostTabled = 8
	// MostMass bounds the absolute coefficients together, so that the difference of two values fits in int64.
	MostMass = 1 << 60
	// TermTicks is the work of adding a term to a [Sum].
	TermTicks = 80
)

// Monomial is a set of variables. The zero value is the constant 1.
type Monomial struct {
	degree int32
	vars   [MostDegree]model.Var
}

// Of returns the monomial of at most [MostDegree] variables, which may repeat.
func Of(vars ...model.Var) (m Monomial) {
	for _, v := range vars {
		if at, found := slices.BinarySearch(m.Vars(), v); !found {
			copy(m.vars[at+1:], m.vars[at:m.degree])
			m.vars[at] = v
			m.degree++
		}
	}
	return m
}

// Vars returns the variables in rising order.
func (m *Monomial) Vars() []model.Var { return m.vars[:m.degree] }

// Degree returns their number.
func (m *Monomial) Degree() int { return int(m.degree) }

// Subset returns the monomial of the variables whose places are set in mask.
func (m *Monomial) Subset(mask int) (part Monomial) {
	for at, v := range m.Vars() {
		if mask>>at&1 == 1 {
			part.vars[part.degree] = v
			part.degree++
		}
	}
	return part
}

// Without returns the monomial less a variable, which it need not have.
func (m *Monomial) Without(v model.Var) Monomial {
	if at := slices.Index(m.Vars(), v); at >= 0 {
		return m.Subset(^(1 << at))
	}
	return *m
}

// Times returns the product of two monomials, unless its degree is too high.
func (m *Monomial) Times(other *Monomial) (product Monomial, fits bool) {
	all := append(append(make([]model.Var, 0, 2*MostDegree), m.Vars()...), other.Vars()...)
	slices.Sort(all)
	all = slices.Compact(all)
	product.degree = int32(copy(product.vars[:], all))
	return product, len(all) <= MostDegree
}

// Mask returns the variables as bits, each at its place.
func (m *Monomial) Mask(place []int) (mask int) {
	for _, v := range m.Vars() {
		mask |= 1 << place[v]
	}
	return mask
}

// Term is a multiple of a monomial.
type Term struct {
	Monomial
	Coef int64
}

// Polynomial is a sum of terms with distinct monomials.
type Polynomial []Term

// FromTerms returns a quadratic function as a polynomial.
func FromTerms(terms []model.Term) Polynomial {
	p := make(Polynomial, len(terms))
	for k, t := range terms {
		p[k] = Term{Of(t.I, t.J), t.Coef}
	}
	return p
}

// OfLiteral returns x, or 1 - x.
func OfLiteral(l model.Lit) Polynomial {
	if l.Positive() {
		return Polynomial{{Of(l.Var()), 1}}
	}
	return Polynomial{{Coef: 1}, {Of(l.Var()), -1}}
}

// Quadratic returns the terms and the constant of a polynomial of degree two at most.
func (p Polynomial) Quadratic() (terms []model.Term, constant int64) {
	for _, t := range p {
		if t.degree == 0 {
			constant = t.Coef
		} else {
			terms = append(terms, model.Term{I: t.vars[0], J: t.vars[t.degree-1], Coef: t.Coef})
		}
	}
	return model.Normalize(terms), constant
}

// At returns the value at a point.
func (p Polynomial) At(x []bool) (sum int64) {
	for k := range p {
		if !slices.ContainsFunc(p[k].Vars(), func(v model.Var) bool { return !x[v] }) {
			sum += p[k].Coef
		}
	}
	return sum
}

// Degree returns the greatest degree of a term.
func (p Polynomial) Degree() (degree int) {
	for k := range p {
		degree = max(degree, p[k].Degree())
	}
	return degree
}

// Mass returns the sum of the absolute coefficients.
func (p Polynomial) Mass() (mass float64) {
	for k := range p {
		mass += math.Abs(float64(p[k].Coef))
	}
	return mass
}

// Subsets returns how many monomials divide a term, summed over the terms.
func (p Polynomial) Subsets() (count int64) {
	for k := range p {
		count += 1 << p[k].degree
	}
	return count
}

// Range returns bounds on the values, term by term.
func (p Polynomial) Range() (least, most int64) {
	for k := range p {
		if t := &p[k]; t.degree == 0 {
			least, most = least+t.Coef, most+t.Coef
		} else {
			least, most = least+min(0, t.Coef), most+max(0, t.Coef)
		}
	}
	return least, most
}

// Given returns the polynomial in which the variable at each place of a list has that bit of a pattern as its value.
func (p Polynomial) Given(vars []model.Var, pattern int) Polynomial {
	var sum Sum
	for _, t := range p {
		for at, v := range vars {
			if pattern>>at&1 == 1 {
				t.Monomial = t.Without(v)
			} else if slices.Contains(t.Vars(), v) {
				t.Coef = 0
			}
		}
		sum.Add(t.Monomial, t.Coef)
	}
	return sum.Polynomial()
}

// Times returns the product of two polynomials, unless its degree or its mass is too high.
func (p Polynomial) Times(other Polynomial) (_ Polynomial, fits bool) {
	var sum Sum
	for i := range p {
		for j := range other {
			product, fits := p[i].Times(&other[j].Monomial)
			if !fits {
				return nil, false
			}
			sum.Add(product, p[i].Coef*other[j].Coef)
		}
	}
	return sum.Polynomial(), p.Mass()*other.Mass() <= MostMass
}

// Renumbered returns the polynomial in which each variable v is image[v]. Those are distinct.
func (p Polynomial) Renumbered(image []model.Var) Polynomial {
	out := slices.Clone(p)
	for k := range out {
		vars := out[k].Vars()
		for at, v := range vars {
			vars[at] = image[v]
		}
		slices.Sort(vars)
	}
	return out
}

// Sum collects terms. Its zero value is empty.
type Sum struct {
	// Terms are in the order of their first addition. Those that have cancelled stay, with the coefficient 0.
	Terms  []Term
	places map[Monomial]int32
}

// Add adds a term.
func (s *Sum) Add(m Monomial, coef int64) {
	if coef == 0 {
		return
	} else if at, known := s.places[m]; known {
		s.Terms[at].Coef += coef
		return
	} else if s.places == nil {
		s.places = map[Monomial]int32{}
	}
	s.places[m] = int32(len(s.Terms))
	s.Terms = append(s.Terms, Term{m, coef})
}

// Coef returns the coefficient of a monomial.
func (s *Sum) Coef(m Monomial) int64 {
	if at, known := s.places[m]; known {
		return s.Terms[at].Coef
	}
	return 0
}

// AddAll adds a multiple of a polynomial.
func (s *Sum) AddAll(p Polynomial, factor int64) {
	for k := range p {
		s.Add(p[k].Monomial, factor*p[k].Coef)
	}
}

// Polynomial returns the terms that have not cancelled.
func (s *Sum) Polynomial() Polynomial {
	return slices.DeleteFunc(slices.Clone(s.Terms), func(t Term) bool { return t.Coef == 0 })
}
