package feasible

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// denseLimit is the most variables for which products are also kept as a matrix.
const denseLimit = 400

// Layout is a model indexed by variable. It is read only, so searches may share it.
type Layout struct {
	model  *model.Model
	shape  *shape.Shape
	cells  []model.Var // nil unless the groups form a permutation
	loose  []model.Var // the variables in no group
	linear []int64
	links  [][]link // products of the objective, by rising partner
	dense  []int64

	// The rows other than groups are kept by penalties. A slot is the place
	// of one variable in one of them; those of v are first[v] to first[v+1].
	rows     []*model.Row
	price    []float64 // what a unit of violation is roughly worth
	first    []int32
	slotRow  []int32
	slotCoef []int64
	rowLinks [][]rowLink // products of the rows, by rising partner
	exact    bool        // some row is only a relaxation of the user's
}

type link struct {
	to   model.Var
	coef int64
}

type rowLink struct {
	to   model.Var
	slot int32 // of to
	coef int64
}

// NewLayout indexes m.
func NewLayout(m *model.Model) *Layout {
	n := m.Len()
	l := &Layout{model: m, shape: shape.Of(m), linear: make([]int64, n), links: make([][]link, n)}
	l.cells = l.shape.Cells()
	for v, g := range l.shape.GroupOf {
		if g < 0 {
			l.loose = append(l.loose, model.Var(v))
		}
	}
	l.indexObjective()
	slope := typicalSlope(m.Objective)
	for r, covered := range l.shape.Covers(m, false) {
		if row := &m.Rows[r]; !covered {
			l.rows, l.price = append(l.rows, row), append(l.price, slope/typicalSlope(row.Terms))
			l.exact = l.exact || row.Exact != nil
		}
	}
	l.indexRows()
	return l
}

func (l *Layout) indexObjective() {
	n := l.model.Len()
	if n <= denseLimit {
		l.dense = make([]int64, n*n)
	}
	for _, t := range l.model.Objective {
		if t.I == t.J {
			l.linear[t.I] = t.Coef
			continue
		}
		l.links[t.I] = append(l.links[t.I], link{t.J, t.Coef})
		l.links[t.J] = append(l.links[t.J], link{t.I, t.Coef})
		if l.dense != nil {
			l.dense[int(t.I)*n+int(t.J)], l.dense[int(t.J)*n+int(t.I)] = t.Coef, t.Coef
		}
	}
}

func (l *Layout) indexRows() {
	n := l.model.Len()
	rowsOf := make([][]int32, n)
	for r, row := range l.rows {
		for _, t := range row.Terms {
			for _, v := range [2]model.Var{t.I, t.J} {
				if k := len(rowsOf[v]); k == 0 || rowsOf[v][k-1] != int32(r) {
					rowsOf[v] = append(rowsOf[v], int32(r))
				}
			}
		}
	}
	l.first = make([]int32, n+1)
	for v, rows := range rowsOf {
		l.slotRow = append(l.slotRow, rows...)
		l.first[v+1] = int32(len(l.slotRow))
	}
	l.slotCoef, l.rowLinks = make([]int64, len(l.slotRow)), make([][]rowLink, n)
	for r, row := range l.rows {
		slot := func(v model.Var) int32 {
			at, _ := slices.BinarySearch(rowsOf[v], int32(r))
			return l.first[v] + int32(at)
		}
		for _, t := range row.Terms {
			if t.I == t.J {
				l.slotCoef[slot(t.I)] = t.Coef
				continue
			}
			l.rowLinks[t.I] = append(l.rowLinks[t.I], rowLink{t.J, slot(t.J), t.Coef})
			l.rowLinks[t.J] = append(l.rowLinks[t.J], rowLink{t.I, slot(t.I), t.Coef})
		}
	}
	for _, links := range l.rowLinks {
		slices.SortStableFunc(links, func(a, b rowLink) int { return cmp.Compare(a.to, b.to) })
	}
}

// typicalSlope estimates by how much one flip changes the sum of the terms.
func typicalSlope(terms []model.Term) float64 {
	squares, count := 1.0, 1
	for k, t := range terms {
		squares += float64(t.Coef) * float64(t.Coef)
		if k > 0 && t.I != terms[k-1].I {
			count++
		}
	}
	return math.Sqrt(squares / float64(count))
}

// product returns the coefficient of x_u x_v in the objective.
func (l *Layout) product(u, v model.Var) int64 {
	if l.dense != nil {
		return l.dense[int(u)*len(l.linear)+int(v)]
	}
	if at, ok := slices.BinarySearchFunc(l.links[u], v, func(e link, v model.Var) int { return int(e.to - v) }); ok {
		return l.links[u][at].coef
	}
	return 0
}
