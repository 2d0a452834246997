package feasible

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// shortlistSize is how many of the cheapest flips on each side are paired into swaps.
const shortlistSize = 5

// shortlist keeps the cheapest flips that it is shown.
type shortlist struct {
	vars  [shortlistSize]model.Var
	costs [shortlistSize]float64
	count int
}

func (l *shortlist) show(v model.Var, cost float64) {
	if l.count < shortlistSize {
		l.count++
	} else if cost >= l.costs[shortlistSize-1] {
		return
	}
	at := l.count - 1
	for ; at > 0 && l.costs[at-1] > cost; at-- {
		l.vars[at], l.costs[at] = l.vars[at-1], l.costs[at-1]
	}
	l.vars[at], l.costs[at] = v, cost
}

// move is a few flips, with their penalized cost.
type move struct {
	flips [4]model.Var
	count int
	cost  float64
	equal int // how many moves of this cost were seen
}

// consider keeps the cheapest move, and a random one among equals.
func (s *tabuSearch) consider(cost float64, flips ...model.Var) {
	switch m := &s.move; {
	case cost < m.cost:
		m.cost, m.equal = cost, 1
	case cost > m.cost:
		return
	default:
		m.equal++
		if s.rng.IntN(m.equal) > 0 {
			return
		}
	}
	s.move.count = copy(s.move.flips[:], flips)
}

// pickMove finds the cheapest move that is not tabu and keeps every group.
func (s *tabuSearch) pickMove() {
	s.move = move{cost: math.Inf(1)}
	s.considerLoose()
	if s.cells != nil && s.placeItems() {
		s.considerExchanges()
		return
	}
	for g := range s.shape.Groups {
		s.considerGroup(g)
	}
}

func (s *tabuSearch) tabu(v model.Var) bool { return s.until[v] > s.clock }

// considerLoose tries every flip outside the groups, and swaps among the best.
// In a knapsack row, those exchange one item for another.
func (s *tabuSearch) considerLoose() {
	if len(s.loose) == 0 {
		return
	}
	var on, off shortlist
	start, priced := s.rng.IntN(len(s.loose)), s.clock%2 == 0
	for _, half := range [2][]model.Var{s.loose[start:], s.loose[:start]} {
		for _, v := range half {
			if s.tabu(v) {
				continue
			}
			cost := s.flipCost(v)
			s.consider(cost, v)
			if priced {
				cost = s.pricedCost(v)
			}
			if s.x[v] {
				on.show(v, cost)
			} else {
				off.show(v, cost)
			}
		}
	}
	s.considerSwaps(&on, &off)
}

// considerGroup tries swaps of a literal that holds for one that does not.
func (s *tabuSearch) considerGroup(g int) {
	group := &s.shape.Groups[g]
	var on, off shortlist
	start := s.rng.IntN(len(group.Lits))
	for _, half := range [2][]model.Lit{group.Lits[start:], group.Lits[:start]} {
		for _, l := range half {
			switch v, holds := l.Var(), l.Holds(s.x); {
			case holds && (group.Count == 1 || !s.tabu(v)):
				on.show(v, s.flipCost(v))
			case !holds && !s.tabu(v):
				off.show(v, s.flipCost(v))
			}
		}
	}
	s.considerSwaps(&on, &off)
}

func (s *tabuSearch) considerSwaps(on, off *shortlist) {
	for _, u := range on.vars[:on.count] {
		for _, v := range off.vars[:off.count] {
			s.consider(s.cost([]model.Var{u, v}), u, v)
		}
	}
}

// placeItems notes the column of each group, and reports whether they are all different.
func (s *tabuSearch) placeItems() bool {
	s.place = s.place[:0]
	for _, column := range s.shape.Columns {
		for _, l := range column.Lits {
			if l.Holds(s.x) {
				s.place = append(s.place, l.Var())
				break
			}
		}
	}
	s.ticks += int64(len(s.cells))
	return len(s.place) == len(s.shape.Columns)
}

// considerExchanges lets two items of a permutation trade places.
func (s *tabuSearch) considerExchanges() {
	const productsPerExchange = 6
	size, terms := len(s.place), int64(len(s.model.Objective))
	products, miss := int64(productsPerExchange*size*size/2), budget.Miss(terms/2, terms)
	s.ticks += products * miss
	for a, u := range s.place {
		for b, v := range s.place[:a] {
			toB, toA := s.cells[int(s.shape.GroupOf[u])*size+b], s.cells[int(s.shape.GroupOf[v])*size+a]
			if toA != model.One && toB != model.One && !(s.tabu(toA) && s.tabu(toB)) {
				s.consider(s.cost([]model.Var{u, v, toA, toB}), u, v, toA, toB)
			}
		}
	}
}

// mostScanned is the most flips that fillGroups prices to fill a group one flip at a time.
const mostScanned = 1 << 22

// sortTicks is the work of sorting, for each flip.
const sortTicks = 200

// flipCheapest flips some of the literals that have the given value, by their present costs.
func (s *tabuSearch) flipCheapest(lits []model.Lit, value bool, count int) {
	var flips []move
	for _, l := range lits {
		if l.Holds(s.x) == value {
			flips = append(flips, move{flips: [4]model.Var{l.Var()}, cost: s.flipCost(l.Var())})
		}
	}
	slices.SortFunc(flips, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	s.ticks += sortTicks * int64(len(flips))
	for _, m := range flips[:count] {
		s.flip(m.flips[0])
	}
}

// fillGroups gives every group its count by the cheapest flips, and reports
// whether it ended before a cancellation.
func (s *tabuSearch) fillGroups(work *budget.Budget) bool {
	for _, group := range s.shape.Groups {
		excess := -group.Count
		for _, l := range group.Lits {
			if l.Holds(s.x) {
				excess++
			}
		}
		wrong := max(excess, -excess)
		for ; wrong > 1 && wrong*len(group.Lits) > mostScanned; wrong -= wrong / 2 {
			s.flipCheapest(group.Lits, excess > 0, wrong/2)
			s.charge(work)
			if work.Cancelled() {
				return false
			}
		}
		for range wrong {
			s.move = move{cost: math.Inf(1)}
			for _, l := range group.Lits {
				if l.Holds(s.x) == (excess > 0) {
					s.consider(s.flipCost(l.Var()), l.Var())
				}
			}
			s.flip(s.move.flips[0])
			s.charge(work)
			if work.Cancelled() {
				return false
			}
		}
	}
	return true
}
