// Package breakout finds good points of models that make one choice in each row
// and pay for pairs of choices.
//
// It descends on weighted costs. At a local minimum every pair that is being paid
// for gains weight, so the pairs that are hard to avoid come to count most, and
// the search leaves plateaus on which single changes see no way out. Raised
// weights fall back now and then, at a pace that varies from one spell to the next.
package breakout

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	sidewaysShare = 0.15 // of the changes that neither gain nor lose, those that are made
	spellRises    = 8192
)

// risesPerFall is the pace of each spell. A long memory serves where few pairs
// need be paid for, and a short one where many must.
var risesPerFall = [...]int{64, 3}

// Search is the state of one search.
type Search struct {
	*network
	rng    *rand.Rand
	x      []bool
	chosen []model.Lit // by choice
	load   []load      // by literal: what choosing it would cost
	value  int64
	ticks  int64

	unsettled heuristic.Set // choices that may have a cheaper literal
	paid      heuristic.Set // the first arcs of the pairs that hold and cost something
	raised    []int32       // the first arcs of the pairs that weigh more than they cost
	rises     int
	heaviest  int64 // the multiple of its cost that a pair may weigh without an overflow

	best      heuristic.Journal
	bestValue int64
}

type load struct{ cost, weight int64 }

// New returns a search of m, or nil if that has another shape. It is nil after a cancellation too.
func New(m *model.Model, s *shape.Shape, rng *rand.Rand, work *budget.Budget) *Search {
	w := newNetwork(m, s, work)
	if w == nil {
		return nil
	}
	b := &Search{
		network: w, rng: rng, x: make([]bool, m.Len()), chosen: make([]model.Lit, len(w.choices)), load: make([]load, len(w.unary)),
		unsettled: heuristic.NewSet(len(w.choices)), paid: heuristic.NewSet(len(w.arcs.Items)), bestValue: 4 * model.Headroom,
	}
	b.heaviest = 16 * model.Headroom / w.mass
	for l, cost := range w.unary {
		b.load[l] = load{cost, cost}
	}
	for c, lits := range w.choices {
		for _, l := range lits {
			b.x[l.Var()] = !l.Positive()
		}
		b.chosen[c] = model.False
	}
	for c, lits := range w.choices {
		b.enter(int32(c), lits[rng.IntN(len(lits))])
		b.unsettled.Put(int32(c), true)
		b.charge(work)
		if heuristic.Cancelled(work) {
			return nil
		}
	}
	return b
}

func (s *Search) charge(work *budget.Budget) {
	work.Spend(s.ticks)
	s.ticks = 0
}

// Run continues the search until the budget is exhausted. It returns its best
// point if that is better than before, and otherwise nil. The slice belongs to the search.
func (s *Search) Run(work *budget.Budget) []bool {
	before := s.bestValue
	for !work.Exhausted() {
		if waiting := s.unsettled.Members; len(waiting) > 0 {
			s.settle(waiting[s.rng.IntN(len(waiting))])
		} else {
			s.raise()
		}
		if s.value < s.bestValue {
			s.bestValue = s.value
			s.best.Save(s.x)
		}
		s.charge(work)
	}
	if s.bestValue == before {
		return nil
	}
	return s.best.Copy
}

// settle gives a choice its lightest literal.
func (s *Search) settle(c int32) {
	lits, old := s.choices[c], s.chosen[c]
	pick, least, ties := old, s.load[old].weight, 0
	for _, l := range lits {
		weight := s.load[l].weight
		if weight < least {
			pick, least, ties = l, weight, 1
		} else if weight == least && l != old {
			ties++
			if pick == old && s.rng.Float64() < sidewaysShare || pick != old && s.rng.IntN(ties) == 0 {
				pick = l
			}
		}
	}
	if pick != old {
		s.leave(old)
		s.enter(c, pick)
	}
	s.unsettled.Put(c, false)
	s.ticks += int64(30 + 3*len(lits))
}

func (s *Search) leave(l model.Lit) {
	s.x[l.Var()] = !l.Positive()
	s.best.Note(int32(l.Var()))
	s.value -= s.load[l].cost
	from, to := s.arcs.Span(int32(l))
	for k, a := range s.arcs.Items[from:to] {
		load, c := &s.load[a.to], s.choiceOf[a.to.Var()]
		load.cost -= a.cost
		load.weight -= a.weight
		if rival := s.chosen[c]; rival == a.to {
			s.paid.Put(min(int32(from+k), a.twin), false)
			s.unsettled.Put(c, a.cost < 0 || s.unsettled.Has(c))
		} else if load.weight <= s.load[rival].weight {
			s.unsettled.Put(c, true)
		}
	}
	s.ticks += int64(10 + 4*(to-from))
}

func (s *Search) enter(choice int32, l model.Lit) {
	s.chosen[choice] = l
	s.x[l.Var()] = l.Positive()
	s.best.Note(int32(l.Var()))
	s.value += s.load[l].cost
	from, to := s.arcs.Span(int32(l))
	for k, a := range s.arcs.Items[from:to] {
		load, c := &s.load[a.to], s.choiceOf[a.to.Var()]
		load.cost += a.cost
		load.weight += a.weight
		if s.chosen[c] == a.to && a.cost > 0 {
			s.paid.Put(min(int32(from+k), a.twin), true)
			s.unsettled.Put(c, true)
		} else if a.cost < 0 {
			s.unsettled.Put(c, true)
		}
	}
	s.ticks += int64(10 + 3*(to-from))
}

// raise adds its cost to the weight of every pair that is paid for. If there is
// none, it changes a choice at random.
func (s *Search) raise() {
	s.rises++
	if s.rises%risesPerFall[s.rises/spellRises%len(risesPerFall)] == 0 {
		s.lower()
	}
	if len(s.paid.Members) == 0 {
		c := int32(s.rng.IntN(len(s.choices)))
		s.leave(s.chosen[c])
		s.enter(c, s.choices[c][s.rng.IntN(len(s.choices[c]))])
		s.unsettled.Put(c, true)
		return
	}
	for _, k := range s.paid.Members {
		a := &s.arcs.Items[k]
		if a.weight == a.cost {
			s.raised = append(s.raised, k)
		}
		if a.weight < s.heaviest*a.cost {
			s.reweigh(k, a.cost)
		}
	}
	s.ticks += 20
}

func (s *Search) lower() {
	kept := s.raised[:0]
	for _, k := range s.raised {
		a := &s.arcs.Items[k]
		s.reweigh(k, -a.cost)
		if a.weight > a.cost {
			kept = append(kept, k)
		}
	}
	s.raised = kept
}

func (s *Search) reweigh(k int32, change int64) {
	forth := &s.arcs.Items[k]
	back := &s.arcs.Items[forth.twin]
	forth.weight += change
	back.weight += change
	for _, ends := range [2][2]model.Lit{{forth.to, back.to}, {back.to, forth.to}} {
		if ends[0].Holds(s.x) {
			s.load[ends[1]].weight += change
			s.unsettled.Put(s.choiceOf[ends[1].Var()], true)
		}
	}
	s.ticks += 20
}
