package rewrite

// A product of k spins has 2^k terms over bits, so a long one is not multiplied out.
// If 2q + r of the spins are -1, with r a bit, then the product is 1 - 2r, and
//
//	e = (s1 + ... + sk - k) / 2 + 2q + r = 0.
//
// That is a row. A model without rows gets the penalty 3 |c| e^2 instead, for a term
// with the coefficient c: e is whole, and a wrong r gains 2 |c| at most.

import (
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostSpins is the longest product that is multiplied out.
	mostSpins = 6
	// The penalties may have this many products, and more for each factor. Past that, rows are used.
	freePenaltyTerms, penaltyTermsPerFactor = 30_000, 10
)

// RestateSpinProducts replaces each long product of spins by its parity.
func (p *Problem) RestateSpinProducts(maximize bool) {
	asStated := p.Clone()
	p.Products = slices.Clone(p.Products) // a clone of the problem shares these, and the terms
	long := map[model.Var][]model.Lit{}
	room := freePenaltyTerms
	for k, factors := range p.Products {
		if slices.ContainsFunc(factors, func(l model.Lit) bool { return p.Columns[l.Var()].Kind != Spin }) {
			continue
		}
		factors = withoutSquares(factors)
		p.Products[k] = factors
		if n := len(factors); n > mostSpins {
			long[model.One-model.Var(k+1)] = factors
			room += n*penaltyTermsPerFactor - n*n/2
		}
	}
	if len(long) > 0 {
		p.stated.Problem = &asStated
	}
	penalized := len(p.Rows) == 0 && room >= 0
	var penalties []term
	restate := func(terms []model.ExactTerm, row int) []model.ExactTerm {
		terms = slices.Clone(terms)
		for k, t := range terms {
			if long[t.I] == nil {
				continue
			}
			odd, excess := p.parity(long[t.I])
			terms[k].I = model.One
			terms = append(terms, p.terms(odd.scaled(fromDecimal(t.Coef).times(whole(-2))))...)
			var price number
			if penalized {
				price = fromDecimal(t.Coef).abs().times(whole(3))
				penalties = append(penalties, excess.expanded(excess).scaled(price.times(senseOf(maximize)))...)
			} else {
				p.require(fmt.Sprint("parity", len(p.added)/2), excess, only(whole(0)))
			}
			numbers := []number{whole(int64(row)), fromDecimal(t.Coef).times(senseOf(maximize && row < 0)), price}
			p.stated.steps = append(p.stated.steps, step{kind: "parity", columns: arrays.Map(long[t.I], model.Lit.Var), numbers: numbers})
		}
		return terms
	}
	for k := range len(p.Rows) {
		terms := restate(p.Rows[k].Terms, k)
		p.Rows[k].Terms = terms
	}
	p.Objective.Terms = restate(p.Objective.Terms, -1)
	p.addCost(normalized(penalties))
}

// withoutSquares returns the spins that occur an odd number of times.
func withoutSquares(spins []model.Lit) (odd []model.Lit) {
	for _, l := range slices.Sorted(slices.Values(spins)) {
		if last := len(odd) - 1; last >= 0 && odd[last] == l {
			odd = odd[:last]
		} else {
			odd = append(odd, l)
		}
	}
	return odd
}

// parity adds the columns q and r for some spins, and returns r and e.
func (p *Problem) parity(spins []model.Lit) (odd, excess polynomial) {
	two := whole(2)
	terms := []term{{coef: whole(int64(len(spins))).over(two)}}
	for _, l := range spins {
		terms = append(terms, term{[]model.Lit{l}, two.inverse().neg()})
	}
	negatives := normalized(terms)
	half := func(count number) number { return count.over(two).floor() }
	pairs := p.addColumn("pairs", Integer, whole(int64(len(spins)/2)), negatives, half)
	odd = p.addColumn("parity", Binary, whole(1), negatives, func(count number) number { return count.minus(half(count).times(two)) })
	p.hasAddedCost = true
	return odd, pairs.scaled(two).plus(odd).minus(negatives)
}
