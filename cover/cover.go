// Package cover enumerates the minimal covers of a knapsack row.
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
	"slices"
)

// stepsPerCover bounds the dead ends that the search may meet for each item
// and each cover that the caller asked for.
const stepsPerCover = 16

// Minimal yields at most limit minimal covers of at most maxSize items,
// shortest first. A cover lists positions in weights, heaviest first, in a
// slice that the next cover overwrites. Items of weight zero are ignored.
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
		e.before = make([]int64, len(e.order)+1)
		for k, item := range e.order {
			e.before[k+1] = e.before[k] + weights[item]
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
	before        []int64 // before[k] is the weight of the first k of them
	chosen        []int
	covers, steps int // what is left of each allowance
	yield         func([]int) bool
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
	lightest := e.before[n-1] - e.before[n-missing] // of the picks before the last
	if lightest > room {
		return
	}
	for k := first; k+missing <= n && e.covers > 0 && e.steps > 0; k++ {
		if e.before[k+missing]-e.before[k] <= room {
			return
		}
		e.steps--
		e.chosen = append(e.chosen, e.order[k])
		e.extend(k+1, missing-1, room-e.weights[e.order[k]])
		e.chosen = e.chosen[:len(e.chosen)-1]
	}
}
