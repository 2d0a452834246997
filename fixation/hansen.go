package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// hansenRule is lemma 1.1 of Gueye and Michelon (2007), due to Hansen:
//
//	c_i + sum of the negative q_ij > 0  gives x_i = 0,
//	c_i + sum of the positive q_ij < 0  gives x_i = 1,
//
// because flipping x_i from the other value always gains. With a tie the flip
// loses nothing, and one optimum is kept. The flip must keep every row. In the
// graph the test reads |field| >= mass, and costs nothing.
func hansenRule(s *scope, v model.Var) *change {
	x := &s.vertices[v]
	for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
		if gain := spinOf(l)*x.field - x.mass - s.margin; s.allows(gain) && !x.locks.forbidFlip(l) {
			return s.propose(proof.Step{By: proof.ByFlip, KeepsAll: gain > 0, Ties: fixings(l.Not()), Flip: []model.Lit{l}})
		}
	}
	return nil
}
