package cutgen

// The cuts of a MILP root, from the linear rows of the model alone. Package rowcut has their formulas.

import (
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// linearRows returns each side of each linear row.
func linearRows(m *model.Model) (rows []rowcut.Row) {
	for r := range m.Rows {
		if !m.Rows[r].Linear() {
			continue
		}
		for sign, limit := range shape.Sides(&m.Rows[r]) {
			items, capacity := core.Knapsack[core.Item](m.Rows[r].Terms, sign, limit)
			rows = append(rows, rowcut.Row{Items: items, Capacity: capacity})
		}
	}
	return rows
}

// propagator returns a solver that knows the rows. It is made once for each separator.
func (s *Separator) propagator(work *budget.Budget) *core.Solver {
	if s.solver == nil {
		s.solver = core.New(s.variables, nil)
		for _, r := range s.rows {
			s.solver.AddRow(r.Items, r.Capacity)
		}
		work.Spend(s.solver.Ticks())
	}
	return s.solver
}

func (s *Separator) separateKnapsacks(h *collector) {
	for _, r := range s.rows {
		if !r.IsWorthCutting(h.point, h.work) || h.work.Exhausted() {
			continue
		}
		tightened, binding := r.Tightened(s.propagator(h.work))
		if !binding {
			continue
		}
		h.offerRow(tightened, KnapsackCuts)
		if c, ok := tightened.Cover(h.point, h.work); ok {
			h.offerRow(c, KnapsackCuts)
		}
		if c, ok := tightened.Rounded(h.point, h.work); ok {
			h.offerRow(c, KnapsackCuts)
		}
	}
}

func (s *Separator) separateConflicts(h *collector) {
	solver := s.propagator(h.work)
	rowcut.Cliques(solver, arrays.Indices[model.Var](s.variables), 0, h.point, h.work, func(c rowcut.Row) { h.offerRow(c, ConflictCuts) })
	for _, l := range solver.Trail() {
		h.offerRow(rowcut.AtMost(0, l.Not()), ConflictCuts)
	}
}

func (h *collector) offerRow(r rowcut.Row, family Family) {
	var left sum
	for _, item := range r.Items {
		left.addLit(item.Lit, item.Weight)
	}
	h.offer(left.atMost(r.Capacity, family))
}
