package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// clique eliminates the inside of a clique of equal weights (Ferizovic and
// others 2019). An inner literal has no field, is in no row, and has an edge of
// weight w > 0 to each of the other k - 1 members and to nothing else. With S the
// sum of all k spins, the terms of the inner literals are
//
//	w (S^2 - k) / 2 - w times the sum of s_a s_b over the outer pairs.
//
// When at most one more member is outer than inner, the inner ones can always
// bring S^2 down to k mod 2, so only the second sum remains. It keeps one optimum.
func (s *presolver) clique(u model.Var) {
	x := &s.vertices[u]
	if s.KeepAll || x.locks != 0 || x.field != 0 || len(x.edges) == 0 {
		return
	}
	w := abs(x.edges[0].weight)
	if s.work.Spend(int64(len(x.edges))); slices.ContainsFunc(x.edges, func(e edge) bool { return abs(e.weight) != w }) {
		return
	}
	signs := s.scratch.weights // the weight that a positive inner literal has to each member
	signs[u] = w
	for _, e := range x.edges {
		signs[e.to] = e.weight
	}
	inner, outer := []model.Lit{u.Lit(true)}, []model.Lit(nil)
	for _, e := range x.edges {
		y, l := &s.vertices[e.to], e.to.Lit(e.weight > 0)
		s.work.Spend(s.miss)
		if y.locks == 0 && y.field == 0 && len(y.edges) == len(x.edges) && !slices.ContainsFunc(y.edges, func(f edge) bool {
			s.work.Spend(3)
			return f.weight*spinOf(l) != signs[f.to]
		}) {
			inner = append(inner, l)
		} else if outer = append(outer, l); 2*len(outer) > len(x.edges)+2 {
			break
		}
	}
	signs[u] = 0
	for _, e := range x.edges {
		signs[e.to] = 0
	}
	if len(outer) > len(inner)+1 {
		return
	}
	s.undo = append(s.undo, undo{clique: &balance{inner, outer}})
	s.apply(proof.Step{By: proof.ByClique, Eliminate: inner, Window: outer, Numbers: []int64{w}})
	s.constant -= w * int64((len(inner)+len(outer))/2)
	for at, a := range outer {
		for _, b := range outer[:at] {
			s.add(a, b, -w)
		}
	}
}
