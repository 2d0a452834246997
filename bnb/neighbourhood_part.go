package bnb

// The smaller model that a neighbourhood leaves, and the two ways to search it.

import (
	"context"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// restrict returns the model over the free variables, without the rows that
// always hold there, and the part of x that lies in it.
func restrict(m *model.Model, image []model.Lit, vars []model.Var, x []bool, work *budget.Budget) (*model.Model, []bool) {
	work.Spend(substituteTicks * countTerms(m))
	names, start := make([]string, len(vars)), make([]bool, len(vars))
	for k, v := range vars {
		names[k], start[k] = m.Names[v], x[v]
	}
	part, _ := m.Substitute(image, names)
	part.Rows = slices.DeleteFunc(part.Rows, func(row model.Row) bool {
		least, most := shape.Range(row.Terms)
		return row.Exact == nil && row.Lower <= least && most <= row.Upper
	})
	return part, start
}

// walkWithin returns the best feasible point that local search finds, or nil. The start may be nil.
func walkWithin(m *model.Model, start []bool, seed uint64, work *budget.Budget) []bool {
	walker := newLocalSearch(&bound.Problem{Model: m, Seed: seed}).walker
	if start != nil {
		walker.Polish(start, work)
	}
	x, _ := walker.Run(work)
	return x
}

// solveWithin searches m from a feasible start on the caller's goroutine and
// budget. It returns its best point, and whether that is an optimum.
func solveWithin(m *model.Model, start []bool, seed uint64, work *budget.Budget) (x []bool, proved bool) {
	options := Options{Method: Auto, Branch: AutoBranch, Seed: seed, Start: start} // with no threads, no worker starts
	parts, _, _ := split(m, options)
	work.Spend(5 * substituteTicks * countTerms(m))
	x, proved = make([]bool, m.Len()), true
	for _, c := range parts {
		newScheduler(options).searchWithin(c, work)
		proved = proved && c.bound >= c.limit()
		for k, v := range c.vars {
			x[v] = c.best[k]
		}
	}
	return x, proved
}

func (s *scheduler) searchWithin(c *component, work *budget.Budget) {
	s.ctx, s.stop = context.WithCancel(work.Context())
	defer s.stop()
	c.prepare(s.ctx)
	s.accept(c, c.start)
	if work.Exhausted() {
		return
	}
	c.heuristics = newLocalSearch(&c.problem)
	s.accept(c, c.heuristics.begin(c.start, work.Sub(work.Left()/2)))
	w := newSolver(s, c)
	w.work = work
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, e := range c.entrants(Auto) {
		s.plant(c, e, &node{bound: c.bound})
	}
	for _, t, n := s.take(); n != nil; _, t, n = s.take() {
		for n != nil {
			n = s.advance(w, t, n)
			if work.Exhausted() {
				return
			}
		}
	}
}
