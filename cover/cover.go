// Package cover enumerates the minimal covers of a knapsack row, and lifts one into a cut.
//
// For the row sum a_j u_j <= b with positive weights, a cover is a set of items
// that weighs more than b, and it is minimal when no item can be left out
// (Gueye and Michelon 2007, definition 3.1). With the items sorted by falling
// weight, a cover is minimal exactly when it stops being one without its last
// item. The search is by size, and cuts a branch as soon as the heaviest
// completion is too light or the lightest is a cover too early.
package cover

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
)

// stepsPerCover bounds the dead ends that the search may meet for each item
// and each cover that the caller asked for.
const stepsPerCover = 16

// Minimal yields at most limit minimal covers of at most maxSize items,
// shortest first. A cover lists positions in weights, heaviest first, in a
// slice that the next cover overwrites. Items without a positive weight are ignored.
//
// The work is proportional to limit, so a row whose few covers hide among
// very many near misses may yield fewer than it has.
func Minimal(weights []int64, capacity int64, maxSize, limit int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		e := enumeration{weights: weights, yield: yield, covers: limit}
		for item, w := range weights {
			if w > 0 {
				e.order = append(e.order, item)
			}
		}
		slices.SortStableFunc(e.order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
		e.before = make([]total, len(e.order)+1)
		for k, item := range e.order {
			low, carry := bits.Add64(e.before[k].low, uint64(weights[item]), 0)
			e.before[k+1] = total{e.before[k].high + carry, low}
		}
		e.steps = stepsPerCover * min(limit, 1<<24) * (len(e.order) + 1)
		for size := 0; size <= min(maxSize, len(e.order)) && e.covers > 0 && e.steps > 0; size++ {
			e.extend(0, size, capacity)
		}
	}
}

type enumeration struct {
	weights       []int64
	order         []int   // items by falling weight
	before        []total // before[k] is the weight of the first k of them
	chosen        []int
	covers, steps int // what is left of each allowance
	yield         func([]int) bool
}

// total is a sum of weights, which may not fit in one word.
type total struct{ high, low uint64 }

// overflows reports whether the items from one position up to another weigh more than the room.
func (e *enumeration) overflows(from, to int, room int64) bool {
	low, borrow := bits.Sub64(e.before[to].low, e.before[from].low, 0)
	return room < 0 || low > uint64(room) || e.before[to].high-borrow != e.before[from].high
}

// extend adds exactly missing items from position first on, of which the last
// must overflow the room.
func (e *enumeration) extend(first, missing int, room int64) {
	if missing == 0 {
		if room < 0 {
			if e.covers--; !e.yield(e.chosen) {
				e.covers = 0
			}
		}
		return
	}
	n := len(e.order)
	if e.overflows(n-missing, n-1, room) { // even the lightest picks before the last
		return
	}
	for k := first; k+missing <= n && e.covers > 0 && e.steps > 0; k++ {
		if !e.overflows(k, k+missing, room) {
			return
		}
		e.steps--
		e.chosen = append(e.chosen, e.order[k])
		e.extend(k+1, missing-1, room-e.weights[e.order[k]])
		e.chosen = e.chosen[:len(e.chosen)-1]
	}
}
