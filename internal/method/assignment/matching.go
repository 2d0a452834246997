package assignment

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
)

// matcher solves linear assignment problems by shortest augmenting paths
// (Jonker and Volgenant 1987), in at most cubic time.
type matcher struct {
	rowOf, columnOf []int
	price, distance []int64 // by column
	taken           []int64 // by row: its dual
	from, order     []int
	ticks           int64
}

func newMatcher(size int) *matcher {
	return &matcher{
		rowOf: make([]int, size), columnOf: make([]int, size), price: make([]int64, size),
		taken: make([]int64, size), distance: make([]int64, size), from: make([]int, size), order: make([]int, size),
	}
}

// reduce returns the least cost of an assignment in the square matrix, and
// takes it out: afterwards no entry is negative, and every assignment costs
// that much less.
func (m *matcher) reduce(costs []int64, size int) int64 {
	var total int64
	price := m.price[:size]
	for j := range price {
		price[j], m.rowOf[j] = math.MaxInt64, -1
	}
	// Taking out row and column minima first spreads the duals evenly.
	for i := range size {
		row := costs[i*size:][:size]
		least := slices.Min(row)
		for j := range row {
			row[j] -= least
			price[j] = min(price[j], row[j])
		}
		total += least
		m.taken[i] = least
	}
	for i := range size {
		m.augment(costs, size, i)
	}
	for i := range size {
		row := costs[i*size:][:size]
		own := row[m.columnOf[i]] - price[m.columnOf[i]]
		total += row[m.columnOf[i]]
		m.taken[i] += own
		for j := range row {
			row[j] -= own + price[j]
		}
	}
	m.ticks += int64(budget.Branch * size * size)
	return total
}

// augment assigns one more row along a shortest path to a free column.
func (m *matcher) augment(costs []int64, size, start int) {
	order, distance, price := m.order[:size], m.distance[:size], m.price[:size]
	for j, c := range costs[start*size:][:size] {
		order[j], distance[j], m.from[j] = j, c-price[j], start
	}
	for done := 0; ; done++ {
		nearest, least := done, int64(math.MaxInt64)
		for at := done; at < size; at++ {
			// Among equals a free column wins, since it ends the search.
			if j := order[at]; 2*distance[j]+int64(m.rowOf[j]>>63) < least {
				nearest, least = at, 2*distance[j]+int64(m.rowOf[j]>>63)
			}
		}
		order[done], order[nearest] = order[nearest], order[done]
		column := order[done]
		m.ticks += int64(budget.Append + budget.Scatter*(size-done))
		i := m.rowOf[column]
		if i < 0 {
			for _, j := range order[:done] {
				price[j] += distance[j] - distance[column]
			}
			m.shift(column, start)
			return
		}
		row := costs[i*size:][:size]
		base := distance[column] - row[column] + price[column]
		for _, j := range order[done+1:] {
			if d := base + row[j] - price[j]; d < distance[j] {
				distance[j], m.from[j] = d, i
			}
		}
	}
}

func (m *matcher) shift(column, start int) {
	for i := -1; i != start; {
		i = m.from[column]
		m.rowOf[column] = i
		column, m.columnOf[i] = m.columnOf[i], column
	}
}
