package edgeclique

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const colouringTicks = 50

// candidate is a literal that conflicts with none of those chosen.
type candidate struct {
	vertex int
	gain   int64 // its own profit and its products with those chosen
	claim  int64
	reach  int64 // the most that it can earn together with the earlier classes
}

// level is what the literals chosen so far earn, and the candidates that may join them.
type level struct {
	candidates []candidate
	profit     int64
}

// expand offers the point of a level if that improves, and returns the number of its branches.
func (s *Search) expand(depth int) int {
	at := &s.levels[depth]
	if s.constant-at.profit < s.sink.Cutoff() {
		s.offer()
	}
	s.colour(at.candidates)
	return len(at.candidates)
}

// choose takes the candidate k from the end, and returns a bound on the points that add only earlier ones to it.
// Unless that reaches the cutoff, it fills the next level.
func (s *Search) choose(depth, k int) int64 {
	at, next := &s.levels[depth], &s.levels[depth+1]
	earlier := at.candidates[:len(at.candidates)-1-k]
	c := &at.candidates[len(earlier)]
	s.chosen = append(s.chosen, c.vertex)
	least := s.constant - at.profit - c.reach
	if least < s.sink.Cutoff() {
		candidates, row := next.candidates[:0], s.pair[c.vertex]
		for _, other := range earlier {
			if product := row[other.vertex]; product != forbidden {
				candidates = append(candidates, candidate{vertex: other.vertex, gain: other.gain + product})
			}
		}
		*next = level{candidates, at.profit + c.gain}
	}
	return least
}

// Enter implements [depthfirst.Space].
func (s *Search) Enter(depth, k int) int {
	if s.choose(depth, k) >= s.sink.Cutoff() {
		return 0
	}
	return s.expand(depth + 1)
}

// Leave implements [depthfirst.Space].
func (s *Search) Leave(int) { s.chosen = s.chosen[:len(s.chosen)-1] }

// Rest implements [depthfirst.Resumable]. A child has the chosen literals, with any of its candidates.
func (s *Search) Rest(depth, k int, open []bound.Child) []bound.Child {
	for ; k < len(s.levels[depth].candidates); k++ {
		if least := s.choose(depth, k); least < s.sink.Cutoff() {
			open = append(open, bound.Child{Ties: s.ties(s.levels[depth+1].candidates), Bound: least})
		}
		s.Leave(depth)
	}
	return open
}

// colour sorts the candidates into classes, and sets their reach. Each class
// takes the least claims that it can, which leaves the large ones to share classes.
func (s *Search) colour(candidates []candidate) {
	s.work.Spend(int64(colouringTicks + len(candidates)*(budget.Append+budget.Add*len(candidates))))
	for k := range candidates {
		c := &candidates[k]
		c.claim, c.reach = c.gain, c.gain
	}
	for rest := candidates; len(rest) > 0; {
		sortByClaim(rest)
		size := s.takeClass(rest)
		class := rest[:size]
		rest = rest[size:]
		for k := range rest {
			var product, together int64
			c := &rest[k]
			row := s.pair[c.vertex]
			for m := range class {
				product = max(product, row[class[m].vertex])
				together = max(together, row[class[m].vertex]+class[m].claim)
			}
			c.claim += product
			c.reach += together
		}
	}
}

// sortByClaim is an insertion sort, since a class changes the order little.
func sortByClaim(candidates []candidate) {
	for k, c := range candidates {
		for ; k > 0 && candidates[k-1].claim > c.claim; k-- {
			candidates[k] = candidates[k-1]
		}
		candidates[k] = c
	}
}

// takeClass moves a greedy class to the front, and returns its size.
func (s *Search) takeClass(candidates []candidate) int {
	size := 1
	for k := 1; k < len(candidates); k++ {
		c, member := candidates[k], 0
		for member < size && s.pair[c.vertex][candidates[member].vertex] == forbidden {
			member++
		}
		if member == size {
			copy(candidates[size+1:], candidates[size:k])
			candidates[size] = c
			size++
		}
	}
	return size
}

func (s *Search) offer() {
	x := make([]bool, len(s.lits))
	for v, l := range s.lits {
		x[v] = !l.Positive()
	}
	for _, v := range s.chosen {
		x[v] = !x[v]
	}
	s.work.Spend(int64(len(x) * len(x)))
	s.sink.Offer(x)
}

// ties fixes every free variable but the candidates.
func (s *Search) ties(candidates []candidate) (ties []model.Tie) {
	open := make([]bool, len(s.lits))
	for _, c := range candidates {
		open[c.vertex] = true
	}
	for v, l := range s.lits {
		if !open[v] && s.node.Image[v] >= 0 {
			ties = append(ties, bound.Fix(l.If(slices.Contains(s.chosen, v))))
		}
	}
	s.work.Spend(int64(budget.Append * len(s.lits)))
	return ties
}
