package cover

// Take some items U of a row to be true, and a minimal set C of others that overflows what they leave.
// Then at most |C| - 1 of C hold. Each other item then gets the greatest coefficient that keeps the
// inequality valid, and each of U is set free in the same way. That takes the most that the left
// side can be within some capacity, which a table of the least weight for each value gives exactly.

import (
	"cmp"
	"math"
	"slices"
)

const (
	// mostValue limits the sum of the coefficients, and mostWeight that of the weights.
	mostValue  = 1000
	mostWeight = math.MaxInt64 / 4
	// whole is the distance from 0 or 1 that counts as none.
	whole = 1e-6
)

// Lifted returns a lifted cover of the row: an inequality sum coefs_j u_j <= most that holds wherever the row does, and that
// the values, one in [0, 1] for each item, are likely to violate. Items without a positive weight are ignored.
// It returns nil if it finds none, if the slices differ in length, or if the weights add up to 2^61 or more.
func Lifted(weights []int64, capacity int64, values []float64) (coefs []int64, most int64) {
	if len(values) != len(weights) || capacity < 0 {
		return nil, 0
	}
	l := &lifting{weights: weights, values: values, coefs: make([]int64, len(weights)), most: -1, room: capacity, least: []int64{0}}
	held, others, found := l.chooseCover(l.byValue())
	if !found {
		return nil, 0
	}
	var late []int
	for _, item := range others {
		if values[item] > whole && weights[item] <= l.room {
			l.liftUp(item)
		} else {
			late = append(late, item)
		}
	}
	for _, item := range held {
		if l.liftDown(item); len(l.least) > mostValue {
			return nil, 0
		}
	}
	for _, item := range late {
		if weights[item] <= l.room && len(l.least) <= mostValue {
			l.liftUp(item)
		}
	}
	return l.coefs, l.most
}

// lifting is an inequality that holds where the items not yet in it are fixed.
type lifting struct {
	weights []int64
	values  []float64

	coefs []int64
	most  int64
	room  int64   // the capacity that the fixed items leave
	least []int64 // by value: the least weight of items of the inequality that sum to at least that
}

// byValue returns the items by falling value, or none if they are too heavy.
func (l *lifting) byValue() (items []int) {
	var total int64
	for item, weight := range l.weights {
		if weight > mostWeight-total {
			return nil
		}
		if weight > 0 {
			items, total = append(items, item), total+weight
		}
	}
	slices.SortFunc(items, func(a, b int) int {
		return cmp.Or(cmp.Compare(l.values[b], l.values[a]), cmp.Compare(l.weights[b], l.weights[a]), a-b)
	})
	return items
}

// chooseCover makes the inequality that of C, from the first items that overflow the row. It returns U, and the items in neither.
func (l *lifting) chooseCover(items []int) (held, others []int, found bool) {
	size, excess := 0, -l.room
	for ; size < len(items) && excess <= 0 && l.values[items[size]] > whole; size++ {
		excess += l.weights[items[size]]
	}
	if excess <= 0 {
		return nil, nil, false
	}
	for _, item := range slices.Backward(items[:size]) {
		switch weight := l.weights[item]; {
		case l.values[item] > 1-whole && l.most >= 0:
			held, l.room = append(held, item), l.room-weight
		case weight < excess:
			others, excess = append(others, item), excess-weight
		default:
			l.most++
			l.add(item, 1)
		}
	}
	slices.Reverse(others)
	return held, append(others, items[size:]...), l.room >= 0
}

// liftUp frees an item that was false, and fits the room.
func (l *lifting) liftUp(item int) { l.add(item, l.most-l.greatest(l.room-l.weights[item])) }

// liftDown frees an item that was true.
func (l *lifting) liftDown(item int) {
	l.room += l.weights[item]
	coef := max(0, l.greatest(l.room)-l.most)
	l.most += coef
	l.add(item, coef)
}

// greatest returns the most that the left side can be within a capacity that is not negative.
func (l *lifting) greatest(capacity int64) int64 {
	at, _ := slices.BinarySearch(l.least, capacity+1)
	return int64(at - 1)
}

func (l *lifting) add(item int, coef int64) {
	if coef == 0 {
		return
	}
	l.coefs[item] = coef
	l.least = append(l.least, slices.Repeat([]int64{mostWeight + 1}, int(coef))...)
	for value := len(l.least) - 1; value > 0; value-- {
		l.least[value] = min(l.least[value], l.least[max(0, value-int(coef))]+l.weights[item])
	}
}
