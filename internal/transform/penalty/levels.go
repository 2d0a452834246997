package penalty

// What the patterns of one level tell of each other's sides. A user prices a whole group of rows at once.

import (
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/model"
)

// settleConflicts finds the levels at which pairs overlap much. Those pairs are conflicts, and would only share
// the pulls of the true rows. It also settles the cliques at such levels that lie beneath heavier rows, and returns them to be fitted last.
func (s *sideReader) settleConflicts() (waiting []int) {
	type end struct {
		level int64
		v     model.Var
	}
	seen, lead := map[end]bool{}, map[int64]int{}
	for k := range s.fits {
		for at, f := 0, &s.fits[k]; len(f.items) == 2 && at < 2; at++ {
			e := end{f.level, f.items[at].Lit.Var()}
			if seen[e] {
				lead[f.level] += 2
			} else {
				lead[f.level]--
			}
			seen[e] = true
		}
	}
	heaviest := make([]float64, len(s.slopes)) // by variable
	for k := range s.fits {
		f, isLight := &s.fits[k], true
		for _, item := range f.items {
			heaviest[item.Lit.Var()] = max(heaviest[item.Lit.Var()], f.perItem)
			isLight = isLight && f.perItem < heaviest[item.Lit.Var()]
		}
		if lead[f.level] > 0 && !f.settled && f.unit() && (isLight || len(f.items) == 2) {
			f.settled = true
			if len(f.items) > 2 {
				waiting = append(waiting, k)
			}
		}
	}
	return waiting
}

// settleImplications gives the pairs with a negative product their direction, from the ends of each chain inwards.
// A variable whose other rows are settled shows it. Within a chain, both directions leave the same slopes.
func (s *sideReader) settleImplications() {
	open, last := make([]int, len(s.slopes)), make([]int, len(s.slopes)) // by variable: its unsettled fits, and the sum of their numbers
	count := func(k, by int) {
		for _, item := range s.fits[k].items {
			open[item.Lit.Var()] += by
			last[item.Lit.Var()] += by * k
		}
	}
	for k := range s.fits {
		if !s.fits[k].settled {
			count(k, 1)
		}
	}
	for queue := arrays.Indices[model.Var](len(open)); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if open[v] != 1 {
			continue
		}
		f := &s.fits[last[v]]
		if len(f.items) != 2 || !f.unit() || f.items[0].Lit.Positive() == f.items[1].Lit.Positive() {
			continue
		}
		own, other := f.items[0], f.items[1]
		if own.Lit.Var() != v {
			own, other = other, own
		}
		for _, pull := range []int64{f.level, 2 * f.level} {
			if abs(s.suggested(f, own)-pull) < f.level/4 && !f.settled {
				s.setPull(f, pull)
				count(last[v], -1)
				f.settled, queue = true, append(queue, other.Lit.Var())
			}
		}
	}
}

// followMajority settles the cliques whose items gain, at a level where most are one-hot. Costs
// near the price make a one-hot row look like "at most one", but rows of one level are mostly of one kind.
func (s *sideReader) followMajority() {
	lead := map[int64]int{}
	for k := range s.fits {
		if f := &s.fits[k]; f.unit() && f.pull == f.pullOf(1) {
			lead[f.level]++
		} else {
			lead[f.level]--
		}
	}
	for k := range s.fits {
		if f := &s.fits[k]; lead[f.level] > 0 && !f.settled && f.pull == f.level && median(s.suggestions(f)) > f.level+f.level/exactShare {
			s.setPull(f, f.pullOf(1))
			f.settled = true
		}
	}
}
