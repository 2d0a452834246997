package linearize

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/cutgen"
	"uqp-presolve.example/uqp/internal/structure/clique"
	"uqp-presolve.example/uqp/model"
)

// cliqueTicks bounds the search for cliques; the products left over stay edges.
const cliqueTicks = 2 * budget.Second

// clef is the cliques-edges linearization of Gueye and Michelon (2007, section
// 6). Negative products are held as in the classical form. The positive ones are
// a weighted sum of cliques, and one column t stands for the products of each:
//
//	t >= k s - k(k+1)/2   for 0 <= k < size, where s is the sum of the members.
//
// At a binary point the least such t is s(s-1)/2, the sum of the products. It
// keeps every feasible point, and is never weaker than the classical form on a
// model without quadratic rows.
func (b *builder) clef() error {
	for _, t := range b.objective {
		if t.I == t.J || t.Coef < 0 {
			b.AddCost(b.column(t.I, t.J, above), float64(t.Coef))
		}
	}
	for k, c := range clique.Decompose(b.m.Len(), b.objective, b.work.Sub(cliqueTicks)) {
		b.addClique(k, c)
	}
	b.addModelRows()
	b.holdProducts(0)
	return nil
}

// addClique adds the column of a clique, with its cost and its rows.
func (b *builder) addClique(number int, c clique.Clique) {
	if len(c.Members) == 2 {
		b.AddCost(b.column(c.Members[0], c.Members[1], below), float64(c.Weight))
		return
	}
	t := b.AddColumn(0, float64(clique.Pairs(len(c.Members))), "t", number)
	b.AddCost(t, float64(c.Weight))
	for k := 1; k < len(c.Members); k++ {
		entries := append(make([]model.Entry, 0, len(c.Members)+1), entry(t, 1))
		for _, v := range c.Members {
			entries = append(entries, entry(v, -float64(k)))
		}
		b.AtLeast("clique", -float64(clique.Pairs(k+1)), entries...)
	}
	b.cliques = append(b.cliques, cutgen.Clique{Members: c.Members, Column: model.Var(t)})
}
