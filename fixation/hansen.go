package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// hansen is lemma 1.1 of Gueye and Michelon (2007), due to Hansen:
//
//	c_i + sum of the negative q_ij > 0  gives x_i = 0,
//	c_i + sum of the positive q_ij < 0  gives x_i = 1,
//
// because flipping x_i from the other value always gains. With a tie the flip
// loses nothing, and one optimum is kept. The flip must keep every row. In the
// graph the test reads |field| >= mass, and costs nothing.
func (s *presolver) hansen(v model.Var) {
	x := &s.vertices[v]
	for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
		if gain := spinOf(l)*x.field - x.mass; s.allows(gain) && !x.locks.bar(l) {
			s.apply(proof.Step{By: proof.ByFlip, KeepsAll: gain > 0, Ties: fixings(l.Not()), Flip: []model.Lit{l}})
			return
		}
	}
}

// flipSum returns the summands of the least gain of a flip, as the paper writes
// them: the flipped variables' own terms, their products with the rest of the
// fixation, and the products that can still count against the flip.
func (s *presolver) flipSum(step *proof.Step) []int64 {
	var own int64
	var slopes []model.Term
	for _, l := range step.Flip {
		own += spinOf(l) * s.linear(l.Var())
		for _, e := range s.vertices[l.Var()].edges {
			if !slices.ContainsFunc(step.Flip, func(k model.Lit) bool { return k.Var() == e.to }) {
				slopes = append(slopes, model.Term{I: e.to, J: e.to, Coef: spinOf(l) * e.weight})
			} else if e.to < l.Var() && slices.Contains(step.Flip, e.to.Lit(l.Positive())) {
				own += spinOf(l) * e.weight
			}
		}
	}
	sum, free := []int64{own}, []int64(nil)
	for _, t := range model.Normalize(slopes) {
		if slices.Contains(step.Zero, t.I.Lit(true)) {
			sum = append(sum, t.Coef)
		} else if t.Coef < 0 && !slices.Contains(step.Zero, t.I.Lit(false)) {
			free = append(free, t.Coef)
		}
	}
	return append(sum, free...)
}
