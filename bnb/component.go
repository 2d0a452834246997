package bnb

import (
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/relax"
	"uqp-presolve.example/uqp/internal/spin"
	"uqp-presolve.example/uqp/model"
)

// component is an independent part of the model, with its tree.
type component struct {
	problem relax.Problem
	vars    []model.Var // of the whole model
	start   []bool
	unit    int64 // of its objective in the whole model's
	ceiling int64 // no point has a greater value

	cutoff     atomic.Int64 // the value of best
	heuristics *heuristics  // nil when they are off
	method     Method
	build      builder

	// The scheduler's lock guards the rest.
	best    []bool
	bound   int64
	open    open
	active  []*node   // what workers have taken
	solvers []*solver // one for each worker that has come by
	queued  bool
}

// prepare divides the objective by its granularity, so that rounding a bound up
// gains all that it can, and sets the bounds that take no search.
func (c *component) prepare(m *memory) {
	objective := c.problem.Model.Objective
	c.unit = model.Granularity(objective)
	for k := range objective {
		objective[k].Coef /= c.unit
		c.bound += min(objective[k].Coef, 0)
		c.ceiling += max(objective[k].Coef, 0)
	}
	graph := spin.FromTerms(len(c.vars), objective)
	energy := graph.Constant
	for _, e := range graph.Edges {
		energy -= max(e.W, -e.W)
	}
	c.bound = max(c.bound, (energy+3)>>2)
	c.cutoff.Store(relax.Infinite)
	c.open = newOpen(m)
}

// limit is the least bound that closes a node.
func (c *component) limit() int64 { return min(c.cutoff.Load(), c.ceiling+1) }

// openBound returns the least value that a point may still have.
func (c *component) openBound() int64 {
	bound := min(c.open.bound(), c.limit())
	for _, n := range c.active {
		bound = min(bound, n.bound)
	}
	return bound
}
