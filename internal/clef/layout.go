package clef

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/cutgen"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/structure/clique"
	"uqp-presolve.example/uqp/model"
)

const (
	// openClique is the size up to which CLEF++ gives each pair of a clique a
	// column, so that odd cycles can run through it.
	openClique = 6
	// setUpLimit bounds the search for cliques, and that for lifting constants.
	setUpLimit = 2 * budget.Second
	// RLT adds columns for at most this many products that no term has.
	extraProducts = 20000
)

// layout is the LP without cuts. All workers share it.
type layout struct {
	cutgen.Space
	cost      []int64 // by column
	upper     []float64
	rows      []simplex.Row
	separator *cutgen.Separator
	columns   map[[2]model.Var]model.Var
}

// newLayout returns nil when the context of the work ends first.
func newLayout(p *bound.Problem, form Form, work *budget.Budget) *layout {
	m := p.Model
	l := &layout{cost: make([]int64, m.Len()), upper: slices.Repeat([]float64{1}, m.Len()), columns: map[[2]model.Var]model.Var{}}
	for _, t := range m.Objective {
		if cancelled(work) {
			return nil
		}
		if form == RLT || t.I == t.J || t.Coef < 0 {
			l.addCost(l.product(t.I, t.J), t.Coef)
		}
	}
	if form != RLT {
		for _, q := range clique.Decompose(m.Len(), m.Objective, work.Sub(setUpLimit)) {
			if cancelled(work) {
				return nil
			}
			l.addClique(q, len(q.Members) == 2 || form == CLEFPlus && len(q.Members) <= openClique)
		}
	}
	for _, row := range m.Rows {
		terms := make([]model.Term, len(row.Terms))
		for k, t := range row.Terms {
			column := l.product(t.I, t.J)
			terms[k] = model.Term{I: column, J: column, Coef: t.Coef}
		}
		l.rows = append(l.rows, simplex.FromTerms(terms, row.Lower, row.Upper))
	}
	if form == RLT {
		l.completeRows(m)
	}
	l.separator = cutgen.NewSeparator(m, p.Fixations, l.Space, form.families(), work.Sub(setUpLimit))
	work.Spend(int64(100 * len(l.cost)))
	if l.columns = nil; cancelled(work) {
		return nil
	}
	return l
}

// cancelled reports whether the search is over, and not merely the turn of this method.
func cancelled(work *budget.Budget) bool { return work.Context().Err() != nil }

func (l *layout) addCost(column model.Var, cost int64) { l.cost[column] += cost }

func (l *layout) addColumn(upper int) model.Var {
	l.cost, l.upper = append(l.cost, 0), append(l.upper, float64(upper))
	return model.Var(len(l.cost) - 1)
}

// product returns the column of x_i x_j, which it adds if need be.
func (l *layout) product(i, j model.Var) model.Var {
	if i == j {
		return i
	}
	pair := [2]model.Var{min(i, j), max(i, j)}
	column, ok := l.columns[pair]
	if !ok {
		column = l.addColumn(1)
		l.columns[pair], l.Products = column, append(l.Products, cutgen.Product{I: pair[0], J: pair[1], Column: column})
	}
	return column
}

func (l *layout) addClique(q clique.Clique, open bool) {
	column := model.One
	if open {
		for at, v := range q.Members {
			for _, u := range q.Members[:at] {
				l.addCost(l.product(u, v), q.Weight)
			}
		}
	} else {
		column = l.addColumn(clique.Pairs(len(q.Members)))
		l.addCost(column, q.Weight)
	}
	if len(q.Members) > 2 {
		l.Cliques = append(l.Cliques, cutgen.Clique{Members: q.Members, Column: column})
	}
}

// completeRows gives a column to every product of an equality row with a
// variable that already has a product with the row. A second pass closes the
// blocks between two assignment rows.
func (l *layout) completeRows(m *model.Model) {
	rowsOf := make([][]*model.Row, m.Len())
	for r := range m.Rows {
		if row := &m.Rows[r]; row.Lower == row.Upper && row.Linear() {
			for _, t := range row.Terms {
				rowsOf[t.I] = append(rowsOf[t.I], row)
			}
		}
	}
	type pairing struct {
		row *model.Row
		by  model.Var
	}
	done, limit := map[pairing]bool{}, len(l.Products)+extraProducts
	complete := func(v, by model.Var) {
		for _, row := range rowsOf[v] {
			if key := (pairing{row, by}); !done[key] && len(l.Products)+len(row.Terms) <= limit {
				done[key] = true
				for _, t := range row.Terms {
					l.product(t.I, by)
				}
			}
		}
	}
	for range 2 {
		for _, p := range l.Products {
			complete(p.I, p.J)
			complete(p.J, p.I)
		}
	}
}

func (l *layout) newLP() *simplex.LP {
	cost := make([]float64, len(l.cost))
	for k, c := range l.cost {
		cost[k] = float64(c)
	}
	lp := simplex.New(cost, make([]float64, len(cost)), l.upper)
	for _, row := range l.rows {
		lp.AddRow(row)
	}
	return lp
}
