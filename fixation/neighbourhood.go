package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// neighbourhood is exact dominance on a window of eight variables: u is tied to
// another of them, or fixed, when every pattern that says otherwise has a flip
// that loses nothing whatever lies outside. See window for why that is valid.
//
// The window grows from u by the variable that is joined to it most heavily, so
// that little weight is left on the edges that lead outside.
func (s *presolver) neighbourhood(u model.Var) {
	if s.vertices[u].locks != 0 || len(s.vertices[u].edges) > crowded {
		return
	}
	joined := s.scratch.weights // by border variable; -1 inside
	inner, border := s.scratch.inner[:0], append(s.scratch.border[:0], u)
	for len(inner) < largestWindow && len(border) > 0 {
		best := 0
		for at, v := range border {
			if joined[v] > joined[border[best]] {
				best = at
			}
		}
		v := border[best]
		inner, border, joined[v] = append(inner, v), slices.Delete(border, best, best+1), -1
		if edges := s.vertices[v].edges; len(edges) <= crowded {
			for _, e := range edges {
				if joined[e.to] == 0 {
					border = append(border, e.to)
				}
				if joined[e.to] >= 0 {
					joined[e.to] += abs(e.weight)
				}
			}
			s.work.Spend(s.miss + (4+s.miss/4)*int64(len(edges)) + int64(len(border)))
		}
	}
	for _, list := range [2][]model.Var{inner, border} {
		for _, v := range list {
			joined[v] = 0
		}
	}
	s.scratch.inner, s.scratch.border = inner, border
	s.tryWindow(inner...)
}
