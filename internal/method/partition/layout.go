package partition

import (
	"iter"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	maxElements = 64
	// mostRows is the most rows of one block. Each slows every step of a listing.
	mostRows = 8
)

// set has a bit for each element.
type set uint64

func (s set) size() int  { return bits.OnesCount64(uint64(s)) }
func (s set) first() int { return bits.TrailingZeros64(uint64(s)) }

func (s set) has(element int) bool { return s>>element&1 != 0 }

func (s set) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; s != 0 && yield(s.first()); s &= s - 1 {
		}
	}
}

// form is a quadratic function of a set.
type form struct {
	constant int64
	linear   []int64
	pair     [][]int64 // symmetric, with a zero diagonal
}

// formOf returns sign times the terms. The image turns each of their variables
// into a constant or a literal of an element.
func formOf(terms []model.Term, sign int64, image []model.Lit, elements int) *form {
	terms, constant := model.Substitute(terms, image)
	linear, pair := shape.Dense(elements, shape.Times(sign, terms))
	return &form{sign * constant, linear, pair}
}

// sidesOf returns the forms that are at most 0 where the row holds, less those that always are.
func sidesOf(row *model.Row, image []model.Lit, elements int) (sides []*form) {
	for sign, limit := range shape.Sides(row) {
		f := formOf(row.Terms, sign, image, elements)
		f.constant -= limit
		if f.canBePositive() {
			sides = append(sides, f)
		}
	}
	return sides
}

func (f *form) canBePositive() bool {
	most := f.constant
	for e, row := range f.pair {
		most += max(0, f.linear[e])
		for _, coef := range row[:e] {
			most += max(0, coef)
		}
	}
	return most > 0
}

func (f *form) at(s set) int64 {
	sum := f.constant
	for ; s != 0; s &= s - 1 {
		row := f.pair[s.first()]
		sum += f.linear[s.first()]
		for rest := s; rest != 0; rest &= rest - 1 {
			sum += row[rest.first()]
		}
	}
	return sum
}

// onGrid returns f with every coefficient rounded down to the grid.
func (f *form) onGrid(grid bound.Grid) *form {
	onGrid := func(coefs []int64) []int64 { return arrays.Map(coefs, grid.Cost) }
	return &form{grid.Cost(f.constant), onGrid(f.linear), arrays.Map(f.pair, onGrid)}
}

// block is a family of clusters: its leader with any of its followers. The
// leader is in all of them, so a partition uses at most one. The forms take it for granted.
type block struct {
	leader    int
	followers set
	cost      *form
	rows      []*form
}

// layout is the model as a choice of clusters that cover each element once.
// The objective is the constant plus their costs.
type layout struct {
	elements int
	blocks   []block
	// memberRows, unless nil, has for each element more rows that its cluster must satisfy.
	memberRows [][]*form
	constant   int64
	// empty is the point without any cluster, and mark adds one to it.
	empty []bool
	mark  func(x []bool, c cluster)
	// stages has the variables of each block, unless no proof can be given.
	stages [][]model.Var

	grid    bound.Grid
	mass    float64
	ceiling int64 // no point has a greater value
}

// cluster is a feasible set of a block.
type cluster struct {
	members set
	block   int
	priced  int64 // its cost on the grid, less the prices
	exact   int64 // its cost
}

func newLayout(m *model.Model, elements int) *layout {
	l := &layout{elements: elements, empty: make([]bool, m.Len()), mass: bound.Mass(m.Objective)}
	// Complementing both factors of a product turns it into four terms.
	l.grid = bound.NewGrid(4 * l.mass)
	_, l.ceiling = shape.Range(m.Objective)
	return l
}

// admits reports whether the rows of all members hold.
func (l *layout) admits(members set) bool {
	if l.memberRows == nil {
		return true
	}
	for e := range members.all() {
		if slices.ContainsFunc(l.memberRows[e], func(f *form) bool { return f.at(members) > 0 }) {
			return false
		}
	}
	return true
}
