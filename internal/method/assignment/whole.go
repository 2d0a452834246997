package assignment

import (
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// whole is what all nodes know of the model. It is never changed.
type whole struct {
	size                int
	lits                []model.Lit // by cell: that it is chosen, or False where the model has no such cell
	grid                bound.Grid
	costs               *table
	itemRows, placeRows []shape.Group

	distances []float64
	unit      float64 // of a splitting
	// The colourings are nil where the table is not all of the model, so that its symmetries say nothing.
	itemColours, placeColours *colouring
}

// newWhole calls those lines places whose factor of the costs looks more like distances.
func newWhole(p *bound.Problem, work *budget.Budget) *whole {
	s := p.Structure().Shape()
	w := &whole{size: len(s.Groups), itemRows: s.Groups, placeRows: s.Columns, grid: p.Grid()}
	for _, v := range s.Cells() {
		if v == model.One {
			w.lits = append(w.lits, model.False)
		} else {
			w.lits = append(w.lits, s.Lit[v])
		}
	}
	terms, constant := s.OverLits(p.Model.Objective)
	w.fill(terms, constant, work)
	flows, distances, norm := factors(w.costs, work)
	if concentration(flows, w.size) > concentration(distances, w.size) {
		w.lits = arrays.Map(arrays.Indices[int](len(w.lits)), func(a int) model.Lit { return w.lits[a%w.size*w.size+a/w.size] })
		w.fill(terms, constant, work)
		distances, w.itemRows, w.placeRows = flows, s.Columns, s.Groups
	}
	if p.Proves {
		w.costs.moved = make([]int64, (len(w.lits)+1)*2*w.size)
		return w
	}
	w.distances, w.unit = distances, max(1, stiffness*norm/float64(w.size))
	if w.grid >= 0 && !hasFurtherRows(p) {
		w.itemColours, w.placeColours = newColouring(w.costs, w.size, 1, work), newColouring(w.costs, 1, w.size, work)
	}
	return w
}

// fill sets the costs from terms in which each variable stands for its cell.
func (w *whole) fill(terms []model.Term, constant int64, work *budget.Budget) {
	all, cellOf := arrays.Indices[int](w.size), make([]int, len(w.lits))
	t := newTable(all, all)
	for a, l := range w.lits {
		if l != model.False {
			cellOf[l.Var()] = a
		}
	}
	for _, term := range terms {
		if a, b, cost := cellOf[term.I], cellOf[term.J], w.grid.Cost(term.Coef); a == b {
			t.cell[a] = cost
		} else {
			t.pair[a*len(t.cell)+b], t.pair[b*len(t.cell)+a] = cost, cost
		}
	}
	t.constant, w.costs = w.grid.Cost(constant), t
	work.Spend(int64(budget.Visit * len(terms)))
}

// cellOf returns the cell of the whole that is cell a of t.
func (w *whole) cellOf(t *table, a int) int {
	return t.items[a/len(t.items)]*w.size + t.places[a%len(t.items)]
}

// lit returns the literal that says that a cell of t is chosen.
func (w *whole) lit(t *table, a int) model.Lit { return w.lits[w.cellOf(t, a)] }
