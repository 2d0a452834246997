package assignment

// A permutation of the places that keeps every cost, such as a reflection of a grid, maps each
// solution to one of the same value. So does one of the items, such as a swap of two with equal flows.
// If it also fixes the chosen cells and keeps the set of barred ones, it maps the optima of a node onto
// one another. The cells then fall into orbits, and what bounds one cell of an orbit bounds them all.
//
// Each ordered pair of places has a colour, which is the same for two pairs exactly if all their
// costs are. The symmetries are the permutations that keep the colours, and are found by backtracking.

import (
	"encoding/binary"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

// mappingSteps limits the backtracking of a node, for each pair of lines. A symmetry may thus be missed.
const mappingSteps = 50

// colouring has the colours of the pairs of items, or of the pairs of places. It calls either a line.
type colouring struct {
	size    int
	colours []int
}

// newColouring colours the lines of t that are stride cells apart, and whose own cells are step apart.
func newColouring(t *table, stride, step int, work *budget.Budget) *colouring {
	size, cells := len(t.items), len(t.cell)
	c, known := &colouring{size: size}, map[string]int{}
	var key []byte
	for p := range size {
		for q := range size {
			key = key[:0]
			for i := range size {
				a := p*stride + i*step
				if p == q {
					key = binary.AppendVarint(key, t.cell[a])
					continue
				}
				for k := range size {
					if k != i {
						key = binary.AppendVarint(key, t.pair[a*cells+q*stride+k*step])
					}
				}
			}
			if _, isKnown := known[string(key)]; !isKnown {
				known[string(key)] = len(known)
			}
			c.colours = append(c.colours, known[string(key)])
		}
	}
	work.Spend(int64(budget.Branch * len(t.pair)))
	return c
}

// mapper looks for the symmetries that move only some lines.
type mapper struct {
	*colouring
	free   []int // the lines that may move
	kind   []int // by index in free: only lines of one kind can be mapped to each other
	image  []int // the same, or -1
	isUsed []bool
	steps  int
}

// orbits returns for each of the free lines the first index of its orbit. A line is mapped
// only to one with the same set of barred cells.
func (c *colouring) orbits(free []int, barred []uint64, work *budget.Budget) []int {
	size := len(free)
	m := &mapper{colouring: c, free: free, image: make([]int, size), isUsed: make([]bool, size), steps: mappingSteps * size * size}
	fixed := slices.DeleteFunc(arrays.Indices[int](c.size), func(p int) bool { return slices.Contains(free, p) })
	profiles := arrays.Map(free, func(p int) []int { return c.profile(p, fixed, free) })
	sets := unionfind.New(size)
	for p := range free {
		m.kind = append(m.kind, p)
		for q := range p {
			if barred[p] == barred[q] && slices.Equal(profiles[p], profiles[q]) {
				m.kind[p] = m.kind[q]
			}
		}
	}
	for p := range model.Var(size) {
		for q := range p {
			if sets.Root(p) == p && sets.Root(q) == q && m.kind[p] == m.kind[q] && m.find(int(q), int(p)) {
				for from, to := range m.image {
					sets.Join(model.Var(from), model.Var(to))
				}
			}
		}
	}
	work.Spend(int64(budget.Search*size*c.size + budget.Visit*(mappingSteps*size*size-m.steps)))
	return arrays.Map(sets.Roots(), func(root model.Var) int { return int(root) })
}

// profile lists what a symmetry keeps of a line: its own colour, those with each fixed line, and those with the free ones in any order.
func (c *colouring) profile(p int, fixed, free []int) []int {
	profile := arrays.Map(free, func(q int) int { return c.colours[p*c.size+q] })
	slices.Sort(profile)
	for _, q := range fixed {
		profile = append(profile, c.colours[p*c.size+q])
	}
	return append(profile, c.colours[p*c.size+p])
}

// find reports whether it has completed image to a symmetry that takes from to to.
func (m *mapper) find(from, to int) bool {
	for p := range m.image {
		m.image[p], m.isUsed[p] = -1, false
	}
	return m.try(from, to)
}

// try maps p to q, and then the lines that have no image yet. Where that fails it changes nothing.
func (m *mapper) try(p, q int) bool {
	if m.isUsed[q] || m.kind[p] != m.kind[q] || m.steps <= 0 {
		return false
	}
	m.steps--
	// The colour of a pair settles that of its reverse.
	for from, to := range m.image {
		if to >= 0 && m.colours[m.free[p]*m.size+m.free[from]] != m.colours[m.free[q]*m.size+m.free[to]] {
			return false
		}
	}
	m.image[p], m.isUsed[q] = q, true
	next := slices.Index(m.image, -1)
	if next < 0 {
		return true
	}
	for shift := range m.free {
		if m.try(next, (next+shift)%len(m.free)) {
			return true
		}
	}
	m.image[p], m.isUsed[q] = -1, false
	return false
}
