package assignment

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// probeProgress is the least share of a child's gap that a sweep must close for another to follow.
const probeProgress = 0.15

// branch makes a child of each orbit that meets the best line, and returns none if that line has no live cell.
// A point belongs to the first orbit in which it has a cell, and a symmetry takes that cell to the one
// of the child. So each child bars the orbits before it.
func (v *visit) branch(t *table, gap int64) []bound.Child {
	orbit := v.orbits(t)
	c := &choice{gap: gap, rises: make([]int64, len(orbit)), hopes: make([]float64, len(orbit))}
	for a, first := range orbit {
		c.rises[first] = max(c.rises[first], t.cell[a])
	}
	if v.iterate != nil {
		c.hopes = v.splitting.hopes()
	}
	cells := c.best(linesOf(len(t.items), orbit))
	if v.iterate != nil {
		v.probe(t, c, cells)
	}
	for a, first := range orbit {
		if c.rises[first] >= gap && !t.dead[a] {
			t.kill(a)
		}
	}
	cells = slices.DeleteFunc(cells, func(a int) bool { return t.dead[a] })
	slices.SortStableFunc(cells, func(a, b int) int { return cmp.Compare(c.rises[a], c.rises[b]) })
	var children []bound.Child
	var barred []model.Tie
	for _, a := range cells {
		ties := append(slices.Clip(barred), bound.Fix(v.whole.lit(t, a)))
		children = append(children, bound.Child{Ties: ties, Bound: v.whole.grid.Bound(t.constant + c.rises[a])})
		for b := a; v.isSymmetric && b < len(orbit); b++ {
			if orbit[b] == a {
				barred = append(barred, bound.Fix(v.whole.lit(t, b).Not()))
			}
		}
	}
	return children
}

// choice is what is known of the first cell of each orbit.
type choice struct {
	gap   int64
	rises []int64   // what choosing it surely adds to the constant
	hopes []float64 // what a splitting may add to that
}

// linesOf returns one item or place of each orbit, each as the first cells of the orbits that meet it.
func linesOf(size int, orbit []int) (lines [][]int) {
	for line := range 2 * size {
		first, stride := line*size, 1
		if line >= size {
			first, stride = line-size, size
		}
		if orbit[first] != first {
			continue
		}
		cells := make([]int, 0, size)
		for a := first; a < first+size*stride; a += stride {
			if orbit[a] == a {
				cells = append(cells, a)
			}
		}
		lines = append(lines, cells)
	}
	return lines
}

// best returns the line whose cells leave the least of the gap open.
func (c *choice) best(lines [][]int) []int {
	left := make([]float64, len(c.rises))
	for a, rise := range c.rises {
		if rise < c.gap {
			left[a] = math.Exp(-(float64(rise) + c.hopes[a]) / float64(c.gap))
		}
	}
	total := func(line []int) (sum float64) {
		for _, a := range line {
			sum += left[a]
		}
		return sum
	}
	return slices.MinFunc(lines, func(p, q []int) int { return cmp.Compare(total(p), total(q)) })
}

// probe sweeps in the child of each cell, for as long as that promises to close it.
func (v *visit) probe(t *table, c *choice, cells []int) {
	for _, a := range cells {
		if c.rises[a] >= c.gap || v.work.Exhausted() {
			continue
		}
		child := t.contract([]int{a})
		v.work.Spend(int64(budget.Add * len(child.pair)))
		for before := child.constant; v.ascent.sweep(child, usualShare, v.work); before = child.constant {
			c.rises[a] = max(c.rises[a], child.constant-t.constant)
			if c.rises[a] >= c.gap || float64(child.constant-before) < probeProgress*float64(c.gap-c.rises[a]) {
				break
			}
		}
	}
}

// orbits returns for each cell the first of its orbit, and notes whether any orbit has several.
func (v *visit) orbits(t *table) []int {
	orbit, size := arrays.Indices[int](len(t.cell)), len(t.items)
	if !v.isSymmetric {
		return orbit
	}
	ofItem, ofPlace := make([]uint64, size), make([]uint64, size)
	for a, isBarred := range v.barred {
		if isBarred {
			ofItem[a/size] |= 1 << (a % size)
			ofPlace[a%size] |= 1 << (a / size)
		}
	}
	items, places := v.whole.itemColours.orbits(t.items, ofItem, v.work), v.whole.placeColours.orbits(t.places, ofPlace, v.work)
	v.isSymmetric = false
	for a := range orbit {
		orbit[a] = items[a/size]*size + places[a%size]
		v.isSymmetric = v.isSymmetric || orbit[a] != a
	}
	return orbit
}
