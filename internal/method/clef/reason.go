package clef

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/cutgen"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// The reason for a closed node is a few of the columns that it has fixed: those that the last duals weigh most.
// A product is 1 because both its factors are, and 0 because one of them is.

// whyClosed explains that the last solve leaves the node no point below the cutoff.
func (r *LP) whyClosed(node *bound.Node, refuted bool, cutoff int64) bound.Why {
	return func() bound.Reason {
		columns, enough := bound.ClosingColumns(r.lp, r.layout.Upper, refuted, cutoff-1)
		if !enough {
			return bound.Reason{Ties: node.Ties}
		}
		var lits []model.Lit
		for _, l := range columns {
			lits = r.layout.appendCauses(lits, l, node)
		}
		slices.Sort(lits)
		return bound.Reason{Ties: bound.FixAll(slices.Compact(lits))}
	}
}

// appendCauses appends the literals of the model by which the node has fixed a column.
func (l *Layout) appendCauses(lits []model.Lit, column model.Lit, node *bound.Node) []model.Lit {
	at, isProduct := slices.BinarySearchFunc(l.Products, column.Var(), func(p cutgen.Product, c model.Var) int { return cmp.Compare(p.Column, c) })
	if !isProduct {
		return append(lits, column)
	}
	i, j := l.Products[at].I, l.Products[at].J
	switch {
	case column.Positive():
		return append(lits, i.Lit(true), j.Lit(true))
	case node.Image[i] == model.False:
		return append(lits, i.Lit(false))
	}
	return append(lits, j.Lit(false))
}
