package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// cliqueRule eliminates the inside of a clique of equal weights (Ferizovic and
// others 2019). An inner literal has no field, is in no row, and has an edge of
// weight w > 0 to each of the other k - 1 members and to nothing else. With S the
// sum of all k spins, the terms of the inner literals are
//
//	w (S^2 - k) / 2 - w times the sum of s_a s_b over the outer pairs.
//
// When at most one more member is outer than inner, the inner ones can always
// bring S^2 down to k mod 2, so only the second sum remains. It keeps one optimum.
type cliqueRule struct {
	weights []int64 // by member: the weight that a positive inner literal has to it; all 0 between visits
}

func (r *cliqueRule) visit(s *scope, u model.Var) *change {
	x := &s.vertices[u]
	if s.keepAll || x.locks != 0 || x.field != 0 || len(x.edges) == 0 {
		return nil
	}
	w := abs(x.edges[0].weight)
	s.work.Spend(times(len(x.edges), scanEdgeTicks))
	if slices.ContainsFunc(x.edges, func(e edge) bool { return abs(e.weight) != w }) {
		return nil
	}
	inner, outer := r.members(s, u, w)
	if len(outer) > len(inner)+1 {
		return nil
	}
	c := s.propose(proof.Step{By: proof.ByClique, Eliminate: inner, Window: outer, Numbers: []int64{w}})
	c.undo = append(c.undo, undo{joint: &balance{inner, outer}})
	c.terms = append(c.terms, spinTerm{model.True, model.True, -w * int64((len(inner)+len(outer))/2)})
	for at, a := range outer {
		for _, b := range outer[:at] {
			c.terms = append(c.terms, spinTerm{a, b, -w})
		}
	}
	return c
}

// members sorts u and its neighbours into inner and outer literals. It stops once the outer are too many.
func (r *cliqueRule) members(s *scope, u model.Var, w int64) (inner, outer []model.Lit) {
	edges, weights := s.vertices[u].edges, byVariable(s, &r.weights)
	weights[u] = w
	for _, e := range edges {
		weights[e.to] = e.weight
	}
	inner = []model.Lit{u.Lit(true)}
	for _, e := range edges {
		l := e.to.Lit(e.weight > 0)
		if r.isInner(s, l, len(edges)) {
			inner = append(inner, l)
			continue
		}
		outer = append(outer, l)
		if 2*len(outer) > len(edges)+2 {
			break
		}
	}
	weights[u] = 0
	for _, e := range edges {
		weights[e.to] = 0
	}
	return inner, outer
}

// isInner reports whether l has the clique's edges and nothing else.
func (r *cliqueRule) isInner(s *scope, l model.Lit, degree int) bool {
	y := &s.vertices[l.Var()]
	s.work.Spend(s.cost.reach)
	if y.locks != 0 || y.field != 0 || len(y.edges) != degree {
		return false
	}
	for _, e := range y.edges {
		s.work.Spend(cliqueEdgeTicks)
		if e.weight*spinOf(l) != r.weights[e.to] {
			return false
		}
	}
	return true
}
