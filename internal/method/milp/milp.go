// Package milp is a branch-and-cut that learns, for models whose objective and rows are mostly linear.
//
// The constraint core propagates the rows, and a linear program bounds each node. Its safe
// dual solution is a row that holds everywhere (see [bound.DualRow]), so a node that it closes is
// a conflict like any other: the core learns a fixation from it, and jumps back. The root
// tightens the coefficients of the rows, and adds lifted covers, cliques and rounding cuts,
// from [rowcut]. A product gets a column of its own, and the rows of its envelope once they are violated.
package milp

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/rowcut"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

const (
	// A slice of the search lasts leastSlice, and for at least sliceNodes solves of the program.
	leastSlice = 2 * budget.Millisecond
	sliceNodes = 20
	// longestShared is the length of the learned fixations that go to the other methods.
	longestShared = 2
)

// Search is the relaxation. What it learns in one node serves it in all later ones.
type Search struct {
	problem *bound.Problem
	solver  *core.Solver
	sink    bound.Sink
	work    *budget.Budget

	objective []model.Term // over the variables of the solver
	step      int64        // two values of the objective differ by a multiple of it
	limit     int64        // the greatest value that improves

	*program
	root
	duals   duals
	history history
	last    *warm // the state that the program is in

	path     []branch
	asserted []model.Lit // what learned fixations have denied in this slice

	unitsSent, received int
}

// warm is what a node leaves to its children.
type warm struct {
	cuts    []row // of the root, for the other workers
	program *program
	basis   *simplex.Basis
}

// Bytes leaves out what all nodes share.
func (w *warm) Bytes() int { return w.basis.Bytes() }

// branch is a decision, with the bound of the node in which it was made.
type branch struct {
	lit   model.Lit
	bound int64
}

// New returns the relaxation. The work of building it is done at its first node.
func New(p *bound.Problem) *Search {
	return &Search{problem: p, step: model.Granularity(p.Model.Objective), limit: bound.Infinite}
}

// Solve searches the node for one slice of work, and returns the rest as children.
// It ignores merges, which only makes it search more.
func (s *Search) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	s.sink, s.work = sink, work
	inherited, _ := node.Warm.(*warm)
	if s.solver == nil && !s.load(inherited) {
		return bound.Result{Bound: bound.NoBound}
	}
	defer func() { work.Spend(s.solver.Ticks()) }()
	s.solver.Restart()
	s.exchange()
	s.strengthenRoot()
	switch {
	case s.isRefuted():
		return s.closed()
	case !s.rooted:
		return bound.Result{Bound: min(s.rootBound, s.limit+s.step), Why: bound.Everywhere, Warm: node.Warm}
	case inherited != nil && inherited != s.last && inherited.program == s.program:
		s.lp.SetBasis(inherited.basis)
	}
	var ties []model.Lit
	for _, t := range node.Ties {
		if t.To < 0 {
			ties = append(ties, t.Var.Lit(t.To == model.True))
		}
	}
	return s.search(ties, max(node.Bound, s.rootBound))
}

// load gives the solver the model, and reports whether it ended before a cancellation.
func (s *Search) load(inherited *warm) bool {
	m := s.problem.Model
	solver, rows, known := core.New(m.Len(), nil), []row(nil), map[model.Lit]bool{}
	linear := func(terms []model.Term) (out []model.Term) {
		for _, t := range terms {
			z := t.I.Lit(true)
			if t.I != t.J {
				z = solver.Product(t.I.Lit(true), t.J.Lit(true))
			}
			if t.I != t.J && !known[z] {
				known[z], rows = true, append(rows, envelope(t.I.Lit(true), t.J.Lit(true), z)...)
			}
			out = append(out, model.Term{I: z.Var(), J: z.Var(), Coef: t.Coef})
		}
		return out
	}
	s.objective = linear(m.Objective)
	for r := range m.Rows {
		terms, equal := linear(m.Rows[r].Terms), m.Rows[r].Lower == m.Rows[r].Upper
		for sign, limit := range shape.Sides(&m.Rows[r]) {
			items, capacity := core.Knapsack[core.Item](terms, sign, limit)
			solver.AddRow(items, capacity)
			if sign > 0 || !equal {
				rows = append(rows, row{Row: rowcut.Row{Items: items, Capacity: capacity, IsEqual: equal}})
			}
		}
		if s.work.Spend(solver.Ticks()); s.work.Cancelled() {
			return false
		}
	}
	for _, f := range s.problem.Fixations {
		solver.AddFixation(f, 0)
	}
	s.solver, s.duals.solver, s.history = solver, solver, newHistory(solver.Len())
	s.root = root{rootBound: bound.NoBound}
	solver.Attach(&s.duals)
	solver.Options.Learned = s.noteLearned
	if inherited != nil {
		rows, s.stalled = append(rows, inherited.cuts...), true
	}
	s.build(rows)
	return true
}

// envelope returns the rows that make z the product of a and b.
func envelope(a, b, z model.Lit) []row {
	rows := []rowcut.Row{rowcut.AtMost(1, z, a.Not()), rowcut.AtMost(1, z, b.Not()), rowcut.AtMost(2, a, b, z.Not())}
	return arrays.Map(rows, func(r rowcut.Row) row { return row{Row: r, isLazy: true} })
}

func (s *Search) isRefuted() bool {
	_, refuted := s.solver.Refuted()
	return refuted
}

// closed is the result of a node without an improving point.
func (s *Search) closed() bound.Result {
	result := bound.Result{Bound: min(s.limit+s.step, bound.Infinite)}
	if s.isRefuted() {
		result.Why = bound.Everywhere
	}
	return result
}

func (s *Search) lowerLimit(cutoff int64) {
	if cutoff <= s.limit && cutoff < bound.Infinite {
		s.limit = integer.FloorDiv(cutoff-1, s.step) * s.step
	}
}

func (s *Search) isAuxiliary(l model.Lit) bool { return int(l.Var()) >= s.problem.Model.Len() }

func (s *Search) noteLearned(f model.Fixation) {
	s.asserted = append(s.asserted, f[0].Not())
	if 1 < len(f) && len(f) <= longestShared && !slices.ContainsFunc(f, s.isAuxiliary) {
		s.sink.Forbid(slices.Clone(f), bound.Everywhere)
	}
}

// exchange takes in the cutoff and what others have forbidden, and sends the new units.
func (s *Search) exchange() {
	s.lowerLimit(s.sink.Cutoff())
	for trail := s.solver.Trail(); s.unitsSent < len(trail); s.unitsSent++ {
		if l := trail[s.unitsSent]; !s.isAuxiliary(l) {
			s.sink.Forbid(model.Fixation{l.Not()}, bound.Everywhere)
		}
	}
	for all := s.sink.Forbidden(); s.received < len(all); s.received++ {
		s.solver.AddFixation(all[s.received], 0)
	}
}
