package fixation

import (
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// pairRule is proposition 2.4 of Gueye and Michelon (2007): Hansen's test with one
// neighbour given. For instance
//
//	c_i + q_ik + sum of the other negative q_ij > 0  gives x_i x_k = 0,
//
// because flipping x_i would gain. Only the two patterns that go against the
// sign of q_ik can be ruled out, each by flipping either variable. When both
// are, the variables are tied. It keeps every optimum, and costs a degree.
func pairRule(s *scope, v model.Var) *change {
	e, patterns, ok := s.outweighingEdge(v, 1)
	if !ok {
		return nil
	}
	c := s.propose(proof.Step{By: proof.ByResolution, KeepsAll: true, Ties: s.tieBetween(v.Lit(true), e.to.Lit(e.weight < 0))})
	if s.logging {
		c.premises = append(c.premises, patterns[0].step(), patterns[1].step())
	}
	return c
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

func (g *graph) pattern(flip, other model.Lit, weight int64) pattern {
	x := &g.vertices[flip.Var()]
	if x.locks.forbidFlip(flip) {
		return pattern{flip, other, -1}
	}
	return pattern{flip, other, spinOf(flip)*x.field + 2*abs(weight) - x.mass - g.margin}
}

// outweighingEdge returns an edge of v whose two patterns each have a flip with at
// least the given gain. One of those flips is of v.
func (s *scope) outweighingEdge(v model.Var, least int64) (edge, [2]pattern, bool) {
	x := &s.vertices[v]
	s.work.Spend(times(len(x.edges), scanEdgeTicks))
	for _, e := range x.edges {
		if abs(x.field)+2*abs(e.weight)-x.mass < least {
			continue
		}
		s.work.Spend(s.cost.reach)
		var patterns [2]pattern
		for k, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
			other := e.to.Lit(l.Positive() == (e.weight > 0))
			patterns[k] = s.pattern(l, other, e.weight)
			if patterns[k].gain < least {
				patterns[k] = s.pattern(other, l, e.weight)
			}
		}
		if min(patterns[0].gain, patterns[1].gain) >= least {
			return e, patterns, true
		}
	}
	return edge{}, [2]pattern{}, false
}

// offerPairs offers the fixations of this rule that tie nothing, as steps that
// the next one overwrites. keep reports whether it took one.
func (g *graph) offerPairs(keep func(*proof.Step) bool) {
	var step proof.Step
	for v := range model.Var(len(g.vertices)) {
		edges, kept := g.vertices[v].edges, 0
		for _, e := range edges {
			if len(edges) > hubDegree && kept >= crowdedDegree {
				break // the proof of each one lists all the edges
			}
			for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
				p := g.pattern(l, e.to.Lit(l.Positive() == (e.weight > 0)), e.weight)
				if p.gain <= 0 || e.to < v && len(g.vertices[e.to].edges) <= hubDegree && g.pattern(p.other, l, e.weight).gain > 0 {
					continue // it is false, or the other end has had its turn
				}
				step = p.step()
				step.Rule = "pair"
				taken := keep(&step)
				if taken {
					kept++
				}
			}
		}
	}
}
