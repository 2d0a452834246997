package proof

// The objective of a search as a polynomial of any degree. Each row may add a price times a
// polynomial that is 0 wherever the row holds. The outputs of gates are then minimized out, as in gate.go.

import (
	"cmp"
	"errors"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// An equation of more than mostLight variables pays the price times its squared residual. Another row pays it once wherever it is broken.
const mostLight = 4

// circuit is the part of a certificate that leads to the polynomial.
type circuit struct {
	Price int64
	Gates []struct {
		Output  model.Var
		Inputs  []model.Var
		Numbers []int64 // see [checker.gate]
	}
}

// excess returns a polynomial whose least value is at most the optimum less the target.
func (k *circuit) excess(c *claim) (*minimized, error) {
	m, z := c.model, &minimized{terms: polynomial{}, occurs: map[model.Var][]monomial{}}
	terms, _ := polynomialOf(m.Objective, -c.target)
	for term, coef := range terms {
		z.add(term, coef)
	}
	z.stated = len(z.terms)
	x := make([]bool, m.Len())
	for i := 0; i < len(m.Rows) && k.Price > 0; i++ {
		if err := cmp.Or(c.ctx.Err(), z.penalize(&m.Rows[i], k.Price, x)); err != nil {
			return nil, err
		}
	}
	isUnknown := func(v model.Var) bool { return v < 0 || int(v) >= m.Len() }
	for _, g := range k.Gates {
		if isUnknown(g.Output) || slices.ContainsFunc(g.Inputs, isUnknown) || len(g.Inputs) > maxInputs || len(g.Numbers) != 1<<len(g.Inputs) {
			return nil, errors.New("a gate needs variables of the component, and a number for each pattern of its inputs")
		} else if err := cmp.Or(c.ctx.Err(), z.minimize(g.Output, g.Inputs, g.Numbers)); err != nil {
			return nil, err
		}
	}
	return z, nil
}

func polynomialOf(terms []model.Term, constant int64) (p polynomial, mass float64) {
	none, _ := monomialOf()
	p, mass = polynomial{none: constant}, float64(abs(constant))
	for _, t := range terms {
		pair, _ := monomialOf(t.I, t.J)
		p[pair] += t.Coef
		mass += float64(abs(t.Coef))
	}
	return p, mass
}

// penalize adds the price of a row. It overwrites x.
func (z *minimized) penalize(row *model.Row, price int64, x []bool) error {
	vars := sortedVars(membersOf(row))
	if len(vars) > mostLight && row.Lower == row.Upper && row.Linear() {
		residual, mass := polynomialOf(row.Terms, -row.Upper)
		if z.mass+float64(price)*mass*mass > roomForGates {
			return errors.New("its price overflows")
		} else if n := int64(len(vars)); !z.hasRoomFor(n * (n + 1) / 2) {
			return errManyTerms
		}
		for a, left := range residual {
			for b, right := range residual {
				product, _ := monomialOf(append(a.vars(), b.vars()...)...)
				z.add(product, price*left*right)
			}
		}
		return nil
	} else if len(vars) > maxInputs {
		return errors.New("a row is too long for a price")
	}
	broken := make([]int64, 1<<len(vars))
	for pattern := range broken {
		for at, v := range vars {
			x[v] = pattern>>at&1 == 1
		}
		if !row.Holds(x) {
			broken[pattern] = 1
		}
	}
	constant, mass := polynomialOf(nil, price)
	return z.addProduct(vars, broken, constant, mass)
}
