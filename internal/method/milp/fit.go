package milp

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	// The rows must have this many entries for each product. One is enough where those
	// of the objective are slight: its linear terms weigh slightRatio times as much.
	entriesPerProduct = 20
	slightRatio       = 100
	// A model is priced if at least one variable in so many has a cost, and the costs have so many sizes.
	variablesPerCost = 3
	leastSizes       = 5
	pricedShare      = 6
	// countingShare is its share where many rows only count literals. Cores do well on those.
	countingShare = 2
)

// Fit enters the method where there are rows, and products are rare or slight. It leads on a priced model, which is where
// a linear program prunes what propagation cannot. On any other it soon fades, unless its bound is the best.
func Fit(p *bound.Problem) bound.Fit {
	m := p.Model
	entries, inRows := 0, 0
	for r := range m.Rows {
		entries += len(m.Rows[r].Terms)
		inRows += model.CountProducts(m.Rows[r].Terms)
	}
	products := inRows + p.Structure().Products()
	weighty := products
	if hasSlightProducts(m.Objective) {
		weighty = inRows
	}
	if entries == 0 || products > entries || entriesPerProduct*weighty > entries {
		return bound.Fit{}
	}
	fit := bound.Fit{Role: bound.Beside, Terms: bound.Terms{Delay: bound.Brief, Fade: bound.Short / 2}}
	sizes := map[int64]bool{}
	for k := 0; k < len(m.Objective) && len(sizes) < leastSizes; k++ {
		sizes[integer.Abs(m.Objective[k].Coef)] = true
	}
	if variablesPerCost*len(m.Objective) >= m.Len() && len(sizes) == leastSizes {
		fit.Terms, fit.Lead = bound.Terms{Share: pricedShare, Trial: bound.Short}, bound.Short/3
		if p.Structure().Logical() && !slices.ContainsFunc(m.Rows, hasWeights) {
			fit.Share = countingShare
		}
	}
	if weighty == 0 {
		fit.Replaces = bound.LinearProgram
	}
	return fit
}

func hasSlightProducts(objective []model.Term) bool {
	var linear, products int64
	for _, t := range objective {
		if t.I == t.J {
			linear += integer.Abs(t.Coef)
		} else {
			products += integer.Abs(t.Coef)
		}
	}
	return products <= linear/slightRatio
}

func hasWeights(row model.Row) bool {
	_, counts := shape.Counting(&row)
	return !counts
}
