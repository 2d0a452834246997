package assignment

import "uqp-presolve.example/uqp/internal/bound"

// prohibitive is the cost of a cell that no improving point uses. No cost is
// kept above it, which can only lower the bound.
const prohibitive int64 = 1 << (bound.GridBits + 3)

// table is an assignment problem whose every improving solution costs at least
// the constant, plus the cost of its cells, plus that of its pairs of cells.
// Cell a is item a / size in place a % size.
type table struct {
	items, places []int // of the whole problem
	constant      int64
	cell          []int64
	pair          []int64 // symmetric
	dead          []bool  // by cell
	moved         []int64 // nil unless there is a proof; see evidence.go
}

func newTable(items, places []int) *table {
	cells := len(items) * len(places)
	return &table{items: items, places: places, cell: make([]int64, cells), pair: make([]int64, cells*cells), dead: make([]bool, cells)}
}

// contract returns a copy of t in which the given cells, which share no item
// and no place, are chosen.
func (t *table) contract(chosen []int) *table {
	size, cells := len(t.items), len(t.cell)
	itemGone, placeGone := make([]bool, size), make([]bool, size)
	constant := t.constant
	for k, a := range chosen {
		itemGone[a/size], placeGone[a%size] = true, true
		constant += t.cell[a]
		for _, b := range chosen[:k] {
			constant += t.pair[a*cells+b]
		}
	}
	var items, places, kept []int
	for i := range size {
		if !placeGone[i] {
			places = append(places, t.places[i])
		}
		if itemGone[i] {
			continue
		}
		items = append(items, t.items[i])
		for j := range size {
			if !placeGone[j] {
				kept = append(kept, i*size+j)
			}
		}
	}
	c := newTable(items, places)
	c.constant = constant
	for to, a := range kept {
		row, copied := t.pair[a*cells:][:cells], c.pair[to*len(kept):][:len(kept)]
		c.cell[to], c.dead[to] = t.cell[a], t.dead[a]
		for _, b := range chosen {
			c.cell[to] += row[b]
		}
		for k, b := range kept {
			copied[k] = row[b]
		}
	}
	if t.moved != nil {
		c.inherit(t, kept, chosen)
	}
	return c
}

// kill rules out a cell.
func (t *table) kill(a int) {
	cells := len(t.cell)
	t.dead[a], t.cell[a] = true, prohibitive
	for b := range cells {
		t.pair[a*cells+b], t.pair[b*cells+a] = prohibitive, prohibitive
	}
}
