package assignment

// With a proof a node has the ascent alone, and its table keeps what has been moved. With S the sum of the cells of a line,
//
//	the objective = the table + the sum of moved[a][line] x_a (S - 1) + the sum of moved[constant][line] (S - 1).
//
// Cells are killed only by the ties that this sum proves.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// movedBy returns the multipliers of a cell for the items and then for the places. The constant comes after the last cell.
func (t *table) movedBy(a int) []int64 { return t.moved[a*2*len(t.items):][:2*len(t.items)] }

// inherit takes the multipliers of the cells and lines that a contraction has kept. Those of the chosen cells go to the constant.
func (t *table) inherit(from *table, kept, chosen []int) {
	var lines []int
	for _, item := range t.items {
		lines = append(lines, slices.Index(from.items, item))
	}
	for _, place := range t.places {
		lines = append(lines, len(from.items)+slices.Index(from.places, place))
	}
	t.moved = make([]int64, (len(kept)+1)*len(lines))
	for at, a := range slices.Concat(kept, []int{len(from.cell)}, chosen) {
		to, moved := t.movedBy(min(at, len(kept))), from.movedBy(a)
		for k, line := range lines {
			to[k] += moved[line]
		}
	}
}

// noteDuals adds those of the last assignment problem to the multipliers of a cell, whose own lines it lacks, or to those of the constant.
func (s *ascent) noteDuals(t *table, a int) {
	size, moved := len(t.items), t.movedBy(a)
	item, place, spread := size, size, int64(0)
	if a < len(t.cell) {
		item, place, spread = a/size, a%size, s.spread[a]
	}
	rows, columns := s.taken, s.price
	for k := range size {
		if k != item {
			moved[k], rows = moved[k]+rows[0]-spread, rows[1:]
		}
		if k != place {
			moved[size+k], columns = moved[size+k]+columns[0], columns[1:]
		}
	}
}

// prove is the rest of Solve.
func (v *visit) prove(t *table) bound.Result {
	w, size := v.whole, len(t.items)
	v.climb(t)
	if v.work.Cancelled() {
		return bound.Result{Bound: bound.NoBound}
	}
	sum := bound.NewProducts(v.problem.Model, v.node, w.grid, v.problem.Structure().Shape().Lit)
	for a := range len(t.cell) + 1 {
		by := model.True
		if a < len(t.cell) {
			by = w.lit(t, a)
		}
		for k := 0; k < size && by != model.False; k++ {
			sum.AddGroup(by, &w.itemRows[t.items[k]], t.movedBy(a)[k])
			sum.AddGroup(by, &w.placeRows[t.places[k]], t.movedBy(a)[size+k])
		}
	}
	result := sum.Result(v.sink, v.work)
	result.Warm = &warm{shared: w, table: t, pruned: v.pruned}
	c := &choice{gap: max(1, v.limit()-t.constant), rises: t.cell, hopes: make([]float64, len(t.cell))}
	if len(result.Ties) == 0 || v.node.Depth > 0 {
		cells := c.best(linesOf(size, arrays.Indices[int](len(t.cell))))
		if a := slices.MinFunc(cells, func(a, b int) int { return cmp.Compare(t.cell[a], t.cell[b]) }); !t.dead[a] {
			result.Children = bound.Split(bound.Fix(w.lit(t, a)))
		}
	}
	return result
}
