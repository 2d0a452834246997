package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// separatorRule eliminates a small set of variables, none of them in a row, that at
// most three others cut off from the rest, where the fields count as one. A
// small component is the case of none. The least energy of the set is an even
// function of three spins, and so quadratic (Charfreitag and others 2024).
// It keeps every optimum where each minimizer is unique.
//
// The set grows from v by the border variable that adds the fewest new ones.
type separatorRule struct {
	table         table
	inner, border []model.Var
	reached       []uint8 // by variable: 1 in the set and on its border, and all 0 between visits
}

func (r *separatorRule) visit(s *scope, v model.Var) (found *change) {
	reached := byVariable(s, &r.reached)
	inner, border := r.inner[:0], append(r.border[:0], v)
	reached[v] = 1
	fields := 0
	for found == nil && len(inner) < largestTable && len(inner)+len(border)+fields <= largestTable+3 {
		at := r.nextToJoin(s, border, fields)
		if at < 0 {
			break
		}
		u := border[at]
		inner = append(inner, u)
		border = slices.Delete(border, at, at+1)
		if s.vertices[u].field != 0 {
			fields = 1
		}
		for _, e := range s.vertices[u].edges {
			if reached[e.to] == 0 {
				reached[e.to] = 1
				border = append(border, e.to)
			}
		}
		if len(border)+fields <= 3 {
			found = r.table.eliminate(s, inner, border)
		}
	}
	for _, list := range [2][]model.Var{inner, border} {
		for _, u := range list {
			reached[u] = 0
		}
	}
	r.inner, r.border = inner, border
	return found
}

// nextToJoin returns the place of the border variable with the fewest neighbours
// that are not reached yet, or -1 when none can join.
func (r *separatorRule) nextToJoin(s *scope, border []model.Var, fields int) int {
	best, fewest := -1, largestTable+3
	for at, u := range border {
		x := &s.vertices[u]
		s.work.Spend(s.cost.glance)
		if x.locks != 0 || len(x.edges) > largestTable+2 {
			continue
		}
		fresh := 0
		if x.field != 0 {
			fresh = 1 - fields
		}
		for _, e := range x.edges {
			fresh += int(1 - r.reached[e.to])
		}
		s.work.Spend(times(len(x.edges), s.cost.borderEdge))
		if fresh < fewest {
			best, fewest = at, fresh
		}
	}
	return best
}
