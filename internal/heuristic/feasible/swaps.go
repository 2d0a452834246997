package feasible

// Robust tabu search for a model that is a permutation and nothing else.
//
// With G the cost of each item in each place, given where the others are, swapping the items
// i and k in the places p and q costs
//
//	G(i, q) + G(k, p) - G(i, p) - G(k, q) + Q(i p, k q) + Q(i q, k p).
//
// The last two terms change only when i or k moves, so they are kept in a table. A swap is
// tabu if both items would return to places that they left lately, and it is forced if
// neither has been in its new place for long.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	// The table of products grows with the fourth power of the items.
	fewestSwapped = 8
	mostSwapped   = 64

	// A tenure is up to tenureShare times the items, and mostly far less.
	tenureShare = 6
	// A place is long unvisited after absenceShare times the cells.
	absenceShare = 4
	// After restartShare times the cells without a new best point, a third of its items are moved.
	restartShare = 20

	cellTicks = 2 * budget.Add // in picking a swap and making it
)

type swaps struct {
	search   *Search
	n        int
	cells    []model.Var // by item and place, or model.One where presolve has ruled that out
	products []int64     // by two cells; 0 where they share an item or a place
	costs    []int64     // G, by cell
	mutual   []int64     // the last two terms, by the two items
	until    []int64     // by cell: the end of its tenure
	place    []int       // by item
	value    int64

	clock, restartAt int64
	best             []int
	bestValue        int64
}

func newSwaps(s *Search, work *budget.Budget) engine {
	cells, n := s.shape.Cells(), len(s.shape.Groups)
	if n < fewestSwapped || n > mostSwapped || cells == nil || len(s.model.Rows) != 2*n || slices.Contains(s.shape.GroupOf, -1) {
		return nil
	}
	w := &swaps{
		search: s, n: n, cells: cells, products: make([]int64, n*n*n*n), costs: make([]int64, n*n), mutual: make([]int64, n*n),
		until: make([]int64, n*n), place: make([]int, n), bestValue: math.MaxInt64,
	}
	cellOf := make([]int, len(s.linear))
	for cell, v := range cells {
		if v != model.One {
			cellOf[v] = cell
		}
	}
	var terms []model.Term
	terms, w.value = s.shape.OverLits(s.model.Objective)
	for _, t := range terms {
		if a, b := cellOf[t.I], cellOf[t.J]; a == b {
			w.costs[a] = t.Coef
		} else if a/n != b/n && a%n != b%n {
			w.productsOf(a)[b], w.productsOf(b)[a] = t.Coef, t.Coef
		}
	}
	for item := range w.place {
		w.place[item], w.value = item, w.value+w.costs[item*n+item]
		for cell, product := range w.productsOf(item*n + item) {
			w.costs[cell] += product
		}
	}
	for item := range w.place {
		w.findMutual(item)
	}
	work.Spend(budget.Scatter*s.size + int64(len(w.products)))
	return w
}

// allows reports whether both items have a variable for their new places.
func (w *swaps) allows(i, k int) bool {
	return w.cells[i*w.n+w.place[k]] != model.One && w.cells[k*w.n+w.place[i]] != model.One
}

func (w *swaps) productsOf(cell int) []int64 { return w.products[cell*len(w.costs):][:len(w.costs)] }

func (w *swaps) findMutual(i int) {
	n, p := w.n, w.place[i]
	for k, q := range w.place {
		both := w.productsOf(i*n + p)[k*n+q] + w.productsOf(i*n + q)[k*n+p]
		w.mutual[i*n+k], w.mutual[k*n+i] = both, both
	}
}

func (w *swaps) cost(i, k int) int64 {
	own, other, p, q := w.costs[i*w.n:], w.costs[k*w.n:], w.place[i], w.place[k]
	return own[q] + other[p] - own[p] - other[q] + w.mutual[i*w.n+k]
}

func (w *swaps) swap(i, k int) {
	n, p, q, costs := w.n, w.place[i], w.place[k], w.costs
	w.value += w.cost(i, k)
	firstIn, secondIn := w.productsOf(i*n + q)[:len(costs)], w.productsOf(k*n + p)[:len(costs)]
	firstOut, secondOut := w.productsOf(i*n + p)[:len(costs)], w.productsOf(k*n + q)[:len(costs)]
	for cell := range costs {
		costs[cell] += firstIn[cell] + secondIn[cell] - firstOut[cell] - secondOut[cell]
	}
	w.place[i], w.place[k] = q, p
	w.findMutual(i)
	w.findMutual(k)
	for _, left := range [2]int{i*n + p, k*n + q} {
		u := w.search.rng.Float64()
		w.until[left] = w.clock + int64(1+u*u*u*tenureShare*float64(n))
	}
}

// pick returns the cheapest swap that is forced or leads to a new best point, or else the cheapest that is not tabu.
// Where there is none, it names one item twice.
func (w *swaps) pick() (first, second int) {
	n, longAgo := w.n, w.clock-absenceShare*int64(len(w.costs))
	least, isUrgent := int64(math.MaxInt64), false
	for i, p := range w.place {
		for k := i + 1; k < n; k++ {
			cost, until, otherUntil := w.cost(i, k), w.until[i*n+w.place[k]], w.until[k*n+p]
			urgent := max(until, otherUntil) < longAgo || w.value+cost < w.bestValue
			isBetter := urgent && !isUrgent || cost < least && urgent == isUrgent && (urgent || min(until, otherUntil) < w.clock)
			if isBetter && w.allows(i, k) {
				first, second, least, isUrgent = i, k, cost, urgent
			}
		}
	}
	return first, second
}

func (w *swaps) run(work *budget.Budget) {
	if w.search.bestValue < w.bestValue {
		w.adopt(w.search.best)
	}
	for w.best != nil && !work.Exhausted() {
		if w.clock++; w.clock >= w.restartAt {
			w.restart()
			work.Spend(cellTicks * int64(w.n*len(w.costs)))
		}
		w.swap(w.pick())
		work.Spend(moveTicks + cellTicks*int64(len(w.costs)))
		if w.value < w.bestValue {
			w.keep(work)
		}
	}
}

// adopt takes a point that another search has found as the best, and goes on from near it.
func (w *swaps) adopt(x []bool) {
	w.best, w.bestValue, w.restartAt = make([]int, w.n), w.search.bestValue, w.clock
	for cell, v := range w.cells {
		if v != model.One && w.search.shape.Lit[v].Holds(x) {
			w.best[cell/w.n] = cell % w.n
		}
	}
}

func (w *swaps) keep(work *budget.Budget) {
	w.best, w.bestValue, w.restartAt = slices.Clone(w.place), w.value, w.clock+restartShare*int64(len(w.costs))
	x := make([]bool, len(w.search.linear))
	for cell, v := range w.cells {
		if v != model.One {
			x[v] = (w.place[cell/w.n] == cell%w.n) == w.search.shape.Lit[v].Positive()
		}
	}
	w.search.offer(x, work)
}

func (w *swaps) restart() {
	for item, place := range w.best {
		if holder := slices.Index(w.place, place); holder != item {
			w.swap(item, holder)
		}
	}
	for range w.n / 3 {
		if i, k := w.search.rng.IntN(w.n), w.search.rng.IntN(w.n); w.allows(i, k) {
			w.swap(i, k)
		}
	}
	w.restartAt = w.clock + restartShare*int64(len(w.costs))
}
