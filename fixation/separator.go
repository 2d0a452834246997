package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// separator eliminates a small set of variables, none of them in a row, that at
// most three others cut off from the rest, where the fields count as one. A
// small component is the case of none. The least energy of the set is an even
// function of three spins, and so quadratic (Charfreitag and others 2024).
// It keeps every optimum where each minimizer is unique.
//
// The set grows from v by the border variable that adds the fewest new ones.
func (s *presolver) separator(v model.Var) {
	inner, border := s.scratch.inner[:0], append(s.scratch.border[:0], v)
	s.places[v] = 1
	fields := 0
	for len(inner) < largestTable && len(inner)+len(border)+fields <= largestTable+3 {
		at := s.cheapest(border, fields)
		if at < 0 {
			break
		}
		u := border[at]
		inner, border = append(inner, u), slices.Delete(border, at, at+1)
		if s.vertices[u].field != 0 {
			fields = 1
		}
		for _, e := range s.vertices[u].edges {
			if s.places[e.to] == 0 {
				s.places[e.to], border = 1, append(border, e.to)
			}
		}
		if len(border)+fields <= 3 && s.eliminate(inner, border) {
			break
		}
	}
	for _, list := range [2][]model.Var{inner, border} {
		for _, u := range list {
			s.places[u] = 0
		}
	}
	s.scratch.inner, s.scratch.border = inner, border
}

// cheapest returns the place of the border variable with the fewest neighbours
// that are not marked yet, or -1 when none can join.
func (s *presolver) cheapest(border []model.Var, fields int) int {
	best, fewest := -1, largestTable+3
	for at, u := range border {
		x := &s.vertices[u]
		if s.work.Spend(s.miss / 2); x.locks != 0 || len(x.edges) > largestTable+2 {
			continue
		}
		fresh := 0
		if x.field != 0 {
			fresh = 1 - fields
		}
		for _, e := range x.edges {
			fresh += int(1 - s.places[e.to])
		}
		if s.work.Spend((2 + s.miss/16) * int64(len(x.edges))); fresh < fewest {
			best, fewest = at, fresh
		}
	}
	return best
}
