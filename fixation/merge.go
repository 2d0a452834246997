package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// mergeRule looks for the literals z that the rows keep apart from every literal y_j of one row:
//
//	sum y_j <= 1  becomes  z + sum y_j <= 1,  and
//	sum y_j  = 1  gives    z = 0.
//
// A clique grows only by a literal with which it absorbs another row, so the rows
// get fewer and shorter in all, and their relaxation tighter. It keeps every
// feasible point.
type mergeRule struct {
	clique, near litSet
	candidates   []model.Lit

	lacks    map[int32]int // by row: how many of its literals the clique lacks, once that is 0 or 1
	savings  []int32       // by literal: the terms of the rows that it would complete
	absorbed []proof.Step
}

func (m *mergeRule) visit(s *scope, i int) []proof.Step {
	r := &s.rows[i]
	raise, isClique := r.cliqueSide()
	oneHot := r.Lower == r.Upper
	if !isClique || !oneHot && (!r.isOneSided() || s.penaltiesReturn) {
		return nil
	}
	m.clique.reset(s)
	for _, t := range r.Terms {
		m.clique.add(t.I.Lit(t.Coef > 0 == raise))
	}
	m.near.collect(s, (*scope).rowPartners, m.clique.list[0])
	m.candidates = append(m.candidates[:0], m.near.list...)
	m.candidates = slices.DeleteFunc(m.candidates, func(l model.Lit) bool { return m.clique.spin(l.Var()) != 0 })
	for _, l := range m.clique.list[1:] {
		if len(m.candidates) == 0 || s.work.Exhausted() {
			return nil
		}
		m.narrow(s, l)
	}
	if len(m.candidates) == 0 {
		return nil
	}
	if oneHot {
		return m.ruleOut(s, i)
	}
	return m.grow(s, i)
}

// cliqueSide reports whether a row says that at most one holds of the literals that raise it, or of those that lower it.
func (r *row) cliqueSide() (raise, found bool) {
	if r.dropped || !r.plain || r.heaviest != 1 || len(r.Terms) < 2 {
		return false, false
	}
	for _, raise := range [2]bool{true, false} {
		if capacity, bounded := r.capacity(raise); bounded && capacity == 1 {
			return raise, true
		}
	}
	return false, false
}

// narrow keeps the candidates that are partners of l.
func (m *mergeRule) narrow(s *scope, l model.Lit) {
	m.near.collect(s, (*scope).rowPartners, l)
	s.work.Spend(times(len(m.candidates), partnerTicks))
	m.candidates = slices.DeleteFunc(m.candidates, func(k model.Lit) bool { return !m.near.has(k) })
}

// ruleOut fixes the candidates of a one-hot row.
func (m *mergeRule) ruleOut(s *scope, i int) []proof.Step {
	m.near.reset(s)
	for _, l := range m.candidates {
		if !m.near.has(l) {
			m.near.add(l.Not())
		}
	}
	return []proof.Step{{By: proof.ByConflicts, KeepsAll: true, Row: i + 1, Ties: fixings(m.near.list...)}}
}

// grow adds the candidate that saves the most terms, for as long as one saves any.
func (m *mergeRule) grow(s *scope, i int) []proof.Step {
	if m.savings == nil {
		m.savings, m.lacks = make([]int32, 2*len(s.vertices)), map[int32]int{}
	}
	clear(m.lacks)
	m.absorbed = nil
	for _, l := range m.candidates {
		m.savings[l] = 0
	}
	own, counted := len(m.clique.list), 0
	for {
		for ; counted < len(m.clique.list); counted++ {
			m.count(s, i, m.clique.list[counted])
		}
		if len(m.candidates) == 0 || s.work.Exhausted() {
			break
		}
		best := slices.MaxFunc(m.candidates, func(a, b model.Lit) int { return int(m.savings[a] - m.savings[b]) })
		if m.savings[best] == 0 {
			break
		}
		m.clique.add(best)
		m.narrow(s, best)
	}
	if len(m.clique.list) == own {
		return nil
	}
	to := atMostOne(slices.Sorted(slices.Values(m.clique.list)))
	return append([]proof.Step{{By: proof.ByConflicts, KeepsAll: true, Row: i + 1, Becomes: to}}, m.absorbed...)
}

// count notes, for a member of the clique of row i, the rows that it completes or leaves one literal short.
func (m *mergeRule) count(s *scope, i int, l model.Lit) {
	for _, j := range s.rowsOf(l.Var()) {
		r := &s.rows[j]
		s.work.Spend(s.cost.reach + columnEntryTicks)
		raise, isClique := r.cliqueSide()
		if !isClique || !r.isOneSided() || int(j) == i || len(r.Terms) > len(m.clique.list)+1 {
			continue
		}
		s.work.Spend(times(len(r.Terms), partnerTicks))
		lacking, missing := 0, model.False
		for _, t := range r.Terms {
			k := t.I.Lit(t.Coef > 0 == raise)
			if !m.clique.has(k) {
				lacking, missing = lacking+1, k
			}
		}
		if lacking > 1 {
			continue
		} else if noted, seen := m.lacks[j]; seen && noted == lacking {
			continue
		}
		m.lacks[j] = lacking
		if lacking == 1 {
			m.savings[missing] += int32(len(r.Terms))
		} else {
			m.absorbed = append(m.absorbed, proof.Step{
				By: proof.ByCombination, KeepsAll: true, Redundant: true, Row: int(j) + 1, With: i + 1, Numbers: []int64{1, spinOf(model.True.If(raise))},
			})
		}
	}
}
