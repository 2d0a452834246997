package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// dominate merges the ends of a dominating edge (Lange, Andres and Swoboda
// 2019). If
//
//	2 |w_uv| >= the sum of |w| at u, its field included,
//
// then wherever the edge is unsatisfied, flipping u satisfies it and loses
// nothing. As in the rule pair, the field's sign counts and either end may be
// the one that flips. What this adds is the case of equality, which keeps one
// optimum.
func (s *presolver) dominate(v model.Var) {
	var least int64
	if s.KeepAll {
		least = 1
	}
	if e, patterns, ok := s.outweighing(v, least); ok && s.vertices[v].locks|s.vertices[e.to].locks == 0 {
		s.apply(proof.Step{
			By: proof.ByWindow, KeepsAll: min(patterns[0].gain, patterns[1].gain) > 0,
			Ties: s.tieBetween(v.Lit(true), e.to.Lit(e.weight < 0)), Window: []model.Lit{v.Lit(true), e.to.Lit(true)},
		})
	} else if ok {
		s.tryWindow(v, e.to) // it flips only a variable that is in no row
	}
}
