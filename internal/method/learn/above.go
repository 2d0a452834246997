package learn

// From above, the row "objective < cutoff" makes every solution an improvement, and
// the search keeps close to the best point. The same row over the costs that the
// cores have left propagates far more, since its slack is only the gap. Both rows are
// lifted for the turns from below: a core that rests on one has nearly all costs in it.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const evaluateTermTicks = 3

type above struct {
	objectiveRow, gapRow ceiling
	probedFor            int64 // the limit
	probedCosts          int
}

// ceiling is a row on some costs that a tighter one will replace.
type ceiling struct {
	id              core.RowID
	present         bool
	constant, limit int64
}

// set requires that the costs are at most limit.
func (c *ceiling) set(s *core.Solver, sum costs, limit int64) {
	if c.present && c.constant == sum.constant && c.limit == limit {
		return
	}
	c.lift(s)
	*c = ceiling{s.NextRow(), true, sum.constant, limit}
	s.AddRow(sum.items, limit-sum.constant)
}

func (c *ceiling) lift(s *core.Solver) {
	if c.present {
		s.Retire(c.id)
	}
	c.present = false
}

func (e *Engine) lowerCutoff(value int64) {
	if value <= e.limit && value < bound.Infinite {
		e.limit = integer.FloorDiv(value-1, e.step) * e.step
	}
}

// improve looks for one better point.
func (e *Engine) improve(work *budget.Budget) {
	if e.limit < bound.Infinite {
		e.objectiveRow.set(e.solver, e.objective, e.limit)
		if e.lower > e.objective.constant {
			e.gapRow.set(e.solver, e.remaining(), e.limit)
		}
	}
	e.probeCosts(work.Sub(e.turn / upkeepShare))
	e.solver.Options.Guide = e.sink.Best()
	if e.solve(e.ordered, work) == core.Unsatisfiable {
		e.solver.AddFixation(nil, 0)
	}
	e.solver.Options.Guide = nil
}

// probeCosts denies the costs that by themselves lead over the limit, such as the upper rungs of a ladder.
func (e *Engine) probeCosts(work *budget.Budget) {
	if e.probedFor != e.limit {
		e.probedFor, e.probedCosts = e.limit, 0
	}
	for ; e.objectiveRow.present && e.probedCosts < len(e.objective.items) && !work.Exhausted(); e.probedCosts++ {
		if l := e.objective.items[e.probedCosts].Lit; e.solver.Value(l) == core.Unknown {
			e.solver.Refute([]model.Lit{l}, work)
		}
	}
}

// accept takes the solution that the solver has found.
func (e *Engine) accept(work *budget.Budget) {
	x := e.solver.Phases()[:e.model.Len()]
	work.Spend(evaluateTermTicks * int64(len(e.model.Objective)+len(e.model.Rows)))
	for k := range e.model.Rows {
		if row := &e.model.Rows[k]; row.Exact != nil && !row.Holds(x) {
			e.exclude(shape.Vars(row), x) // the solver knows only a relaxation of such a row
			return
		}
	}
	if value := model.Evaluate(e.model.Objective, x); value <= e.limit {
		e.sink.Offer(x)
		e.lowerCutoff(value)
	}
}

// exclude forbids the values that some variables have at x.
func (e *Engine) exclude(vars []model.Var, x []bool) {
	var f model.Fixation
	for _, v := range slices.Compact(slices.Sorted(slices.Values(vars))) {
		f = append(f, v.Lit(x[v]))
	}
	e.solver.AddFixation(f, 0)
}
