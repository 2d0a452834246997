package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
	"uqp-presolve.example/uqp/propagate"
)

// exchangeRule fixes or ties a variable by one kind of move in the conflict graph:
// make a literal u true, and its partners N(u) false. Where the literals S hold,
// their partners are false already, so the move gains at least
//
//	w(u) - w(S in N(u)) - the heaviest stable set of the rest of N(u),
//
// and cliques bound the last term. If that is not negative, and the move keeps the
// rows, then some optimum is without S. The reductions for weighted stable sets
// differ in S and u:
//
//	neighbourhood removal   S is the complement of u, so u is fixed; so is a heavy simplicial vertex
//	domination              S is one partner of u, which goes; so does a dominated column
//	unconfined vertices     where only z is in the way, z joins S, and the search goes on
//	folding                 a and b are tied if each is all that is in the way of the other
//	twins                   a and b are tied if each can join wherever the other holds
//	pendant vertices        u is the complement of its only partner
//
// This file looks for such moves by the worth of the literals, and exchangeProof
// decides by all their terms. It keeps every optimum if all its moves gain.
type exchangeRule struct {
	proof exchangeProof
	cover cliqueCover

	inside, around litSet  // S and its partners
	pressure       []int64 // by literal around: the worth of its partners inside
	rest, others   litSet
	items          []propagate.Item
	chain          []link
}

// link is a literal that could enter, were it not for a blocker. That is False if there is none.
type link struct{ entering, blocker model.Lit }

const (
	// longestChain is how many literals may join S.
	longestChain = 12
	// mostLeft is how many partners of an entering literal may be left to the cliques.
	mostLeft = 48
)

func (r *exchangeRule) visit(s *scope, v model.Var) *change {
	for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
		if !r.isHeldDown(s, l) {
			continue
		}
		if c := ruleOutAlone(s, l); c != nil {
			return c
		}
		r.inside.reset(s)
		r.around.reset(s)
		r.join(s, l)
		if len(r.around.list) == 0 {
			continue
		}
		for _, try := range [...]func(*scope, model.Lit) *change{r.take, r.tiePendant, r.tieTwin, r.exclude} {
			if c := try(s, l); c != nil {
				return c
			}
		}
	}
	return nil
}

// isHeldDown reports whether a row may stand against l, or l yields to a product.
func (r *exchangeRule) isHeldDown(s *scope, l model.Lit) bool {
	x := &s.vertices[l.Var()]
	s.work.Spend(times(len(x.edges), scanEdgeTicks))
	return x.locks.forbidFlip(l.Not()) || slices.ContainsFunc(x.edges, func(e edge) bool { return s.yields(l, e.weight) })
}

// ruleOutAlone fixes a literal that overflows a row by itself, as the partners of one
// that was taken do. The rule rows would find that too, but reads the whole component each time.
func ruleOutAlone(s *scope, l model.Lit) *change {
	for _, i := range s.rowsOf(l.Var()) {
		r := &s.rows[i]
		s.work.Spend(s.cost.reach)
		if r.dropped || len(r.Terms) != 1 || !r.plain || r.Terms[0].I != l.Var() {
			continue
		}
		coef := spinOf(l) * r.Terms[0].Coef
		if room, bounded := r.capacity(coef > 0); bounded && abs(coef) > room {
			c := s.propose(proof.Step{By: proof.ByResolution, KeepsAll: true, Ties: fixings(l.Not())})
			c.premises = append(c.premises, proof.Step{By: proof.ByRow, KeepsAll: true, Zero: model.Fixation{l}, Row: int(i) + 1})
			return c
		}
	}
	return nil
}

// join adds a literal to S.
func (r *exchangeRule) join(s *scope, l model.Lit) {
	if r.pressure == nil {
		r.pressure = make([]int64, 2*len(s.vertices))
	}
	r.inside.add(l)
	r.others.collect(s, (*scope).partners, l)
	for _, k := range r.others.list {
		if !r.around.has(k) {
			r.around.add(k)
			r.pressure[k] = 0
		}
		r.pressure[k] += s.worth(l)
	}
}

// fits reports whether making the literals false seems to cost no more than the allowance.
func (r *exchangeRule) fits(s *scope, lits []model.Lit, allowance int64) bool {
	r.items, r.cover.cliques = r.items[:0], nil
	for _, k := range lits {
		if s.isNeeded(k) || s.worth(k) > allowance {
			return false
		}
		r.items = append(r.items, propagate.Item{Lit: k, Weight: max(0, s.worth(k))})
	}
	return s.allows(allowance - r.cover.bound(s, (*scope).partners, r.items, allowance))
}

// isNeeded reports whether making l false may break a row.
func (g *graph) isNeeded(l model.Lit) bool { return g.vertices[l.Var()].locks.forbidFlip(l) }

// take is neighbourhood removal.
func (r *exchangeRule) take(s *scope, l model.Lit) *change {
	r.proof.begin()
	r.proof.deny(l.Not())
	if r.fits(s, r.around.list, s.worth(l)) && r.proof.admit(s, l) {
		return r.proof.conclude(s, fixings(l)[0])
	}
	return nil
}

func (r *exchangeRule) tiePendant(s *scope, l model.Lit) *change {
	if len(r.around.list) > 1 || s.vertices[l.Var()].locks == 0 {
		return nil
	}
	return r.tie(s, l, r.around.list[0].Not(), func(held model.Lit) bool { return r.proof.flip(s, held) })
}

// tie proves that a equals b. It calls refute with the literal of a that holds in each pattern.
func (r *exchangeRule) tie(s *scope, a, b model.Lit, refute func(held model.Lit) bool) *change {
	tie := s.tieBetween(a, b)[0]
	r.proof.begin()
	for _, pattern := range [2][2]model.Lit{{tie.Var.Lit(true), tie.To.Not()}, {tie.Var.Lit(false), tie.To}} {
		r.proof.deny(pattern[:]...)
		if !refute(a.If(pattern[0] == a || pattern[1] == a)) {
			return nil
		}
	}
	return r.proof.conclude(s, tie)
}

// tieTwin looks among the partners of one partner of l for a literal that has no partner which l has not.
func (r *exchangeRule) tieTwin(s *scope, l model.Lit) *change {
	r.others.collect(s, (*scope).partners, r.around.list[0])
	for _, twin := range r.others.list {
		if twin.Var() == l.Var() || r.around.has(twin) || !s.partners(twin, r.around.has) {
			continue
		}
		c := r.tie(s, l, twin, func(held model.Lit) bool {
			if held == l {
				return r.proof.admit(s, twin)
			}
			return r.proof.admit(s, l)
		})
		if c != nil || s.work.Exhausted() {
			return c
		}
	}
	return nil
}

// exclude grows S from l until some literal can enter, and folds where the first step allows it.
func (r *exchangeRule) exclude(s *scope, l model.Lit) *change {
	r.chain = r.chain[:0]
	for len(r.chain) <= longestChain {
		next := link{model.False, model.False}
		for _, u := range r.around.list {
			found, ok := r.examine(s, u)
			var c *change
			switch {
			case s.work.Exhausted():
				return nil
			case !ok:
				continue
			case found.blocker == model.False:
				c = r.proveChain(s, l, u)
			case len(r.chain) == 0 && s.worth(u) >= s.worth(found.blocker):
				c = r.tie(s, l, found.blocker, func(model.Lit) bool { return r.proof.admit(s, u) })
			}
			if c != nil {
				return c
			}
			if next.blocker == model.False {
				next = found
			}
		}
		if next.blocker == model.False {
			break
		}
		r.chain = append(r.chain, next)
		r.join(s, next.blocker)
	}
	return nil
}

// examine reports whether u seems able to enter, with at most one literal in its way.
func (r *exchangeRule) examine(s *scope, u model.Lit) (link, bool) {
	s.work.Spend(s.cost.reach)
	found, allowance := link{u, model.False}, s.worth(u)-r.pressure[u]
	if !s.allows(allowance) {
		return found, false
	}
	r.rest.reset(s)
	few := s.partners(u, func(k model.Lit) bool {
		switch {
		case r.around.has(k) || r.inside.has(k) || k == found.blocker:
			return true
		case s.worth(k) <= allowance && !s.isNeeded(k):
			return len(r.rest.list) < mostLeft && r.rest.add(k)
		case found.blocker != model.False:
			return false
		}
		found.blocker = k
		return !r.inside.has(k.Not())
	})
	return found, few && r.fits(s, r.rest.list, allowance)
}

// proveChain shows that each blocker holds where l does, and that the last literal can then enter.
func (r *exchangeRule) proveChain(s *scope, l, last model.Lit) *change {
	r.proof.begin()
	r.proof.deny(l)
	for _, step := range r.chain {
		if !r.proof.admit(s, step.entering, step.blocker.Not()) {
			return nil
		}
	}
	if !r.proof.admit(s, last) {
		return nil
	}
	return r.proof.conclude(s, fixings(l.Not())[0])
}
