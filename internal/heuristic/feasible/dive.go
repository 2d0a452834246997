package feasible

// A dive is a search with propagation and clause learning that tries the values
// of a given point first. It finds the feasible points of tight rows, which
// local moves miss, and what it learns carries over to the next dive.

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/propagate"
)

// diveTicks is the work of a dive for each variable and each entry of the rows.
const diveTicks = 2000

// dive replaces x by a point that satisfies the rows, if it finds one.
func (s *Search) dive(x []bool, work *budget.Budget) {
	if s.core == nil {
		s.core = propagate.New(len(x), nil)
		for r := range s.model.Rows {
			s.core.AddModelRow(&s.model.Rows[r])
		}
	}
	copy(s.core.Phases(), x)
	if s.core.Solve(nil, work.Sub(diveTicks*int64(len(x)+len(s.slotRow)))) == propagate.Satisfiable {
		copy(x, s.core.Phases())
	}
}

// Refuted reports whether the search has proved that no point is feasible.
func (s *Search) Refuted() bool {
	if s.core == nil {
		return false
	}
	_, refuted := s.core.Refuted()
	return refuted
}
