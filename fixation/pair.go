package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// pair is proposition 2.4 of Gueye and Michelon (2007): Hansen's test with one
// neighbour given. For instance
//
//	c_i + q_ik + sum of the other negative q_ij > 0  gives x_i x_k = 0,
//
// because flipping x_i would gain. Only the two patterns that go against the
// sign of q_ik can be ruled out, each by flipping either variable. When both
// are, the variables are tied. It keeps every optimum, and costs a degree.
func (s *presolver) pair(v model.Var) {
	e, patterns, ok := s.outweighing(v, 1)
	if !ok {
		return
	}
	step := proof.Step{By: proof.ByResolution, KeepsAll: true, Ties: s.tieBetween(v.Lit(true), e.to.Lit(e.weight < 0))}
	for _, p := range patterns {
		step.Premises = append(step.Premises, s.log(p.step()))
	}
	s.apply(step)
}

// pattern is two literals that go against their edge. Flipping the first lowers
// the objective by at least half of gain.
type pattern struct {
	flip, other model.Lit
	gain        int64
}

func (p pattern) step() proof.Step {
	return proof.Step{By: proof.ByFlip, KeepsAll: true, Zero: model.Fixation{p.flip, p.other}, Flip: []model.Lit{p.flip}}
}

func (s *presolver) pattern(flip, other model.Lit, weight int64) pattern {
	x := &s.vertices[flip.Var()]
	if x.locks.bar(flip) {
		return pattern{flip, other, -1}
	}
	return pattern{flip, other, spinOf(flip)*x.field + 2*abs(weight) - x.mass}
}

// outweighing returns an edge of v whose two patterns each have a flip with at
// least the given gain. One of those flips is of v.
func (s *presolver) outweighing(v model.Var, least int64) (edge, [2]pattern, bool) {
	x := &s.vertices[v]
	s.work.Spend(int64(len(x.edges)))
	for _, e := range x.edges {
		if abs(x.field)+2*abs(e.weight)-x.mass < least {
			continue
		}
		s.work.Spend(s.miss)
		var patterns [2]pattern
		for k, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
			other := e.to.Lit(l.Positive() == (e.weight > 0))
			if patterns[k] = s.pattern(l, other, e.weight); patterns[k].gain < least {
				patterns[k] = s.pattern(other, l, e.weight)
			}
		}
		if min(patterns[0].gain, patterns[1].gain) >= least {
			return e, patterns, true
		}
	}
	return edge{}, [2]pattern{}, false
}

// collectPairs adds to the pool the fixations of this rule that tied nothing.
func (s *presolver) collectPairs() {
	if !slices.ContainsFunc(s.schedule, func(e *entry) bool { return e.Name == "pair" }) {
		return
	}
	s.pool.reserve(min(s.products, 1<<14))
	for v := range model.Var(len(s.vertices)) {
		edges, before := s.vertices[v].edges, len(s.pool.lemmas)
		for _, e := range edges {
			if len(edges) > hubDegree && len(s.pool.lemmas)-before >= crowded {
				break // the proof of each one lists all the edges
			}
			for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
				p := s.pattern(l, e.to.Lit(l.Positive() == (e.weight > 0)), e.weight)
				if p.gain <= 0 || e.to < v && len(s.vertices[e.to].edges) <= hubDegree && s.pattern(p.other, l, e.weight).gain > 0 {
					continue // it is false, or the other end has had its turn
				}
				if step := p.step(); s.pool.admits(step.Zero) {
					step.Rule = "pair"
					s.addLemma(lemma{step.Zero, s.log(step), step.Rule})
				}
			}
		}
	}
}
