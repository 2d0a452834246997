package rewrite

// Continuous columns from 0 to 1 that share rows, as in an assignment or in a
// compact linearization. Fix the integers, and a linear program remains. Let each
// row have one size of coefficient on those columns, and whole limits in that
// unit. Let each column be in at most two shared rows, and let the rows be
// negated so that its two signs differ. That is the matrix of a network, so
// every vertex is whole, and one of them is optimal.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

// findNetwork declares all the continuous columns integers, if they form a network.
func (r *rewriter) findNetwork() bool {
	var columns []model.Var
	for v := range model.Var(len(r.columns)) {
		if c := &r.columns[v]; c.continuous && !c.gone && !c.carried {
			columns = append(columns, v)
		}
	}
	if len(columns) == 0 {
		return false
	}
	places := map[*row]model.Var{}
	negations := unionfind.NewSigned(len(r.rows))
	for _, v := range columns {
		p := r.placeOf(v)
		if !p.isLinear() || r.columns[v].held || !r.columns[v].isWhole() {
			return false
		}
		var ends []model.Lit
		for _, u := range p.rows {
			if _, seen := places[u.row]; !seen && !r.isNetworkRow(u) {
				return false
			} else if !seen {
				places[u.row] = model.Var(len(places))
			}
			if !r.isPrivate(u) {
				ends = append(ends, places[u.row].Lit(u.term().coef.sign() > 0))
			}
		}
		if len(ends) > 2 || len(ends) == 2 && !negations.Join(ends[0], ends[1].Not()) && negations.Root(ends[0]) == negations.Root(ends[1]) {
			return false
		}
	}
	implied := r.impliedBounds()
	if slices.ContainsFunc(columns, func(v model.Var) bool { return !implied[v].within(zeroToOne()) }) {
		return false
	}
	r.note("network", nil, columns...)
	for _, v := range columns {
		r.makeInteger(v)
		r.narrow(v, zeroToOne())
	}
	return true
}

func (r *rewriter) isNetworkRow(u use) bool {
	unit := u.term().coef.abs()
	return u.row.scaled(unit.inverse()).isWhole() && !slices.ContainsFunc(u.row.terms, func(t term) bool {
		return !t.coef.over(unit).isWhole() || r.countContinuous(t) > 0 && !t.coef.abs().equals(unit)
	})
}
