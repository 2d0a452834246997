package fixation

// The conflict graph, read off the model as it stands. Its vertices are literals.
// Two are partners if together they overflow a linear row, or if their product
// costs at least what one of them is worth and no row needs that one. The second
// kind includes the fixations of the rule pair, and so the edges of a stable set
// that is written as a QUBO.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// worth returns twice the most that it can cost to make a literal false.
func (g *graph) worth(l model.Lit) int64 {
	x := &g.vertices[l.Var()]
	return x.mass - spinOf(l)*x.field
}

// yields reports whether l can be made false at no cost where a product of that weight counts against it.
func (g *graph) yields(l model.Lit, weight int64) bool {
	return 2*abs(weight) >= g.worth(l) && !g.vertices[l.Var()].locks.forbidFlip(l)
}

// rowPartners visits the partners that l has by the rows, some more than once. It
// stops when visit returns false, and reports whether it came to the end.
func (s *scope) rowPartners(l model.Lit, visit func(model.Lit) bool) bool {
	for _, i := range s.rowsOf(l.Var()) {
		r := &s.rows[i]
		s.work.Spend(s.cost.reach + columnEntryTicks)
		if r.dropped || !r.plain {
			continue
		}
		coef := spinOf(l) * r.coefOf(l.Var())
		room, bounded := r.capacity(coef > 0)
		room -= abs(coef)
		if coef == 0 || !bounded || r.heaviest <= room {
			continue
		}
		for _, t := range r.Terms {
			s.work.Spend(partnerTicks)
			if abs(t.Coef) > room && t.I != l.Var() && !visit(t.I.Lit(t.Coef > 0 == (coef > 0))) {
				return false
			}
		}
	}
	return true
}

// partners is rowPartners with those by the objective too.
func (s *scope) partners(l model.Lit, visit func(model.Lit) bool) bool {
	if !s.rowPartners(l, visit) {
		return false
	}
	for _, e := range s.vertices[l.Var()].edges {
		s.work.Spend(partnerTicks + s.cost.glance)
		k := e.to.Lit(l.Positive() == (e.weight > 0))
		if (s.yields(l, e.weight) || s.yields(k, e.weight)) && !visit(k) {
			return false
		}
	}
	return true
}

// partnerWalk is rowPartners or partners.
type partnerWalk func(*scope, model.Lit, func(model.Lit) bool) bool

// litSet is a set of literals that is emptied in constant time.
type litSet struct {
	stamps []uint32
	now    uint32
	list   []model.Lit
}

func (m *litSet) reset(s *scope) {
	if m.stamps == nil {
		m.stamps = make([]uint32, 2*len(s.vertices))
	}
	m.now++
	m.list = m.list[:0]
}

func (m *litSet) has(l model.Lit) bool { return m.stamps[l] == m.now }

// add always returns true, so that it can serve as a visitor.
func (m *litSet) add(l model.Lit) bool {
	if !m.has(l) {
		m.stamps[l] = m.now
		m.list = append(m.list, l)
	}
	return true
}

// collect makes the set that of the partners of l.
func (m *litSet) collect(s *scope, walk partnerWalk, l model.Lit) {
	m.reset(s)
	walk(s, l, m.add)
}

// cliqueCover bounds the weight of a stable set by greedy cliques, each of which counts its heaviest member.
type cliqueCover struct {
	near       litSet
	candidates []propagate.Item
	cliques    [][]model.Lit // of two or more, while a log is written
}

// bound returns that weight for some items, which it overwrites. It gives up, with
// more than the allowance, once that is certain.
func (c *cliqueCover) bound(s *scope, walk partnerWalk, items []propagate.Item, allowance int64) (total int64) {
	for len(items) > 0 && total <= allowance {
		if at := slices.IndexFunc(items, func(item propagate.Item) bool { return total+item.Weight > allowance }); at >= 0 {
			return total + items[at].Weight
		}
		s.work.Spend(times(len(items), coveredItemTicks))
		slices.SortFunc(items, func(a, b propagate.Item) int {
			return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Lit, b.Lit))
		})
		total += items[0].Weight
		var clique []model.Lit
		c.candidates = append(c.candidates[:0], items...)
		items = items[:0]
		for candidates := c.candidates; len(candidates) > 0; {
			member := candidates[0].Lit
			if s.logging {
				clique = append(clique, member)
			}
			if len(candidates) == 1 {
				break
			}
			c.near.collect(s, walk, member)
			s.work.Spend(times(len(candidates), partnerTicks))
			joined := candidates[:0]
			for _, item := range candidates[1:] {
				if c.near.has(item.Lit) {
					joined = append(joined, item)
				} else if total+item.Weight > allowance {
					return total + item.Weight
				} else {
					items = append(items, item)
				}
			}
			candidates = joined
		}
		if len(clique) > 1 {
			c.cliques = append(c.cliques, clique)
		}
	}
	return total
}
