package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// neighbourhoodRule is exact dominance on a window of eight variables: u is tied to
// another of them, or fixed, when every pattern that says otherwise has a flip
// that loses nothing whatever lies outside. See window for why that is valid.
//
// The window grows from u by the variable that is joined to it most heavily, so
// that little weight is left on the edges that lead outside.
type neighbourhoodRule struct {
	window        window
	inner, border []model.Var
	joined        []int64 // by variable: its weight to the window, or -1 inside; all 0 between visits
}

func (r *neighbourhoodRule) visit(s *scope, u model.Var) *change {
	if s.vertices[u].locks != 0 || len(s.vertices[u].edges) > crowdedDegree {
		return nil
	}
	joined := byVariable(s, &r.joined)
	inner, border := r.inner[:0], append(r.border[:0], u)
	for len(inner) < largestWindow && len(border) > 0 {
		best := 0
		for at, v := range border {
			if joined[v] > joined[border[best]] {
				best = at
			}
		}
		v := border[best]
		inner = append(inner, v)
		border = slices.Delete(border, best, best+1)
		joined[v] = -1
		if edges := s.vertices[v].edges; len(edges) <= crowdedDegree {
			for _, e := range edges {
				if joined[e.to] == 0 {
					border = append(border, e.to)
				}
				if joined[e.to] >= 0 {
					joined[e.to] += abs(e.weight)
				}
			}
			s.work.Spend(s.cost.reach + times(len(edges), s.cost.windowEdge) + times(len(border), scanEdgeTicks))
		}
	}
	for _, list := range [2][]model.Var{inner, border} {
		for _, v := range list {
			joined[v] = 0
		}
	}
	r.inner, r.border = inner, border
	return r.window.findTie(s, inner...)
}
