package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// dominateRule merges the ends of a dominating edge (Lange, Andres and Swoboda
// 2019). If
//
//	2 |w_uv| >= the sum of |w| at u, its field included,
//
// then wherever the edge is unsatisfied, flipping u satisfies it and loses
// nothing. As in the rule pair, the field's sign counts and either end may be
// the one that flips. What this adds is the case of equality, which keeps one
// optimum.
type dominateRule struct{ window window }

func (r *dominateRule) visit(s *scope, v model.Var) *change {
	var least int64
	if s.keepAll {
		least = 1
	}
	e, patterns, ok := s.outweighingEdge(v, least)
	if !ok {
		return nil
	}
	if s.vertices[v].locks|s.vertices[e.to].locks != 0 {
		return r.window.findTie(s, v, e.to) // it flips only a variable that is in no row
	}
	return s.propose(proof.Step{
		By: proof.ByWindow, KeepsAll: min(patterns[0].gain, patterns[1].gain) > 0,
		Ties: s.tieBetween(v.Lit(true), e.to.Lit(e.weight < 0)), Window: []model.Lit{v.Lit(true), e.to.Lit(true)},
	})
}
