package assignment

// Dual ascent on the level-1 RLT relaxation (Hahn and Grant 1998) moves costs between pairs
// of cells, single cells and a constant, in ways that raise the total of no permutation. A sweep
// spreads each cell's cost over its pairs, gathers into each cell in turn the optimum of
// the assignment problem over its pairs, and gathers the optimum over the cells into the
// constant. No other cost is then negative, so the constant is a bound, and a cell's cost is what
// choosing it adds. All of it is in integers. A sweep over n items solves n^2 assignment problems.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
)

// The first cell of a pair to be gathered leaves a share of its cost to the second, in sixteenths.
const (
	shareBits  = 4
	evenShare  = 8 // the split that a splitting aims at
	usualShare = 6
)

// ascent has the memory for sweeps.
type ascent struct {
	*matcher
	block  []int64 // the assignment problem of one cell
	spread []int64 // by cell: what it gave to each of its pairs
	left   []int64 // by cell: the share that others leave to it
}

func newAscent(size int) *ascent {
	cells := size * size
	return &ascent{newMatcher(size), make([]int64, cells), make([]int64, cells), make([]int64, cells)}
}

// sweep reports whether it came to its end. Only a cancellation cuts it short,
// and then leaves a table that proves nothing, as pairs may have negative costs.
func (s *ascent) sweep(t *table, share int64, work *budget.Budget) bool {
	t.spread(s.spread)
	work.Spend(int64(budget.Add*len(t.pair) + budget.Sort*len(t.cell)))
	order := slices.DeleteFunc(arrays.Indices[int](len(t.cell)), func(a int) bool { return t.dead[a] })
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.spread[a], s.spread[b]) })
	clear(s.left)
	for _, a := range order {
		s.left[a] = share
	}
	for _, a := range order {
		s.left[a] = 0
		s.gather(t, a)
		if t.moved != nil {
			s.noteDuals(t, a)
		}
		work.Spend(s.ticks + int64(budget.Scatter*len(t.cell)))
		s.ticks = 0
		if work.Cancelled() {
			return false
		}
	}
	t.constant += s.reduce(t.cell, len(t.items))
	if t.moved != nil {
		s.noteDuals(t, len(t.cell))
	}
	for a, dead := range t.dead {
		if dead {
			t.cell[a] = prohibitive
		}
	}
	return true
}

// spread moves the cost of each cell evenly onto its pairs. A solution that has
// the cell has size - 1 of them.
func (t *table) spread(share []int64) {
	cells, pairs := len(t.cell), int64(len(t.items)-1)
	for a, cost := range t.cell {
		if share[a] = cost / pairs; t.dead[a] {
			share[a] = 0
		}
		t.cell[a] -= share[a] * pairs
	}
	for a := range cells {
		row := t.pair[a*cells:][:cells]
		for b, other := range share[:cells] {
			row[b] = min(row[b]+share[a]+other, prohibitive)
		}
	}
}

// gather moves into cell a the least that its shares of its pairs add up to, which is an
// assignment problem over the other items and places.
func (s *ascent) gather(t *table, a int) {
	size, cells := len(t.items), len(t.cell)
	row, item, place := t.pair[a*cells:][:cells], a/size, a%size
	block := s.block[:0]
	for i := range size {
		for j := 0; j < size && i != item; j++ {
			if b := i*size + j; j != place {
				block = append(block, row[b]-row[b]*s.left[b]>>shareBits)
			}
		}
	}
	t.cell[a] = min(t.cell[a]+s.reduce(block, size-1), prohibitive)
	for i := range size {
		for j := 0; j < size && i != item; j++ {
			if b := i*size + j; j != place {
				if !t.dead[b] {
					row[b] = block[0] + row[b]*s.left[b]>>shareBits
					t.pair[b*cells+a] = row[b]
				}
				block = block[1:]
			}
		}
	}
}
