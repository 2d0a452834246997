// Package sweep solves a model whose graph is long and narrow, by dynamic programming.
//
// In spin form, the vertices are eliminated one by one. A vertex is open while it is
// not gone but has a neighbour that is. With T the least energy of the edges of the
// gone vertices, as a function of the open ones, eliminating v gives
//
//	T'(s) = min over s_v of  T(s, s_v) + s_v (sum of w_uv s_u over the u that are not gone)
//
// and the last table is the optimum. All of it is in integers. With at most w vertices
// open at a time it takes n 2^(w-1) operations, whatever the weights are, so timetables,
// strips of a lattice and banded matrices are solved that no bound comes close to.
package sweep

import (
	"fmt"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostWidth makes a table of 2 to 8 GB.
	mostWidth = 31
	// mostProvedWidth keeps the table of the checker within its limit.
	mostProvedWidth = 29
	// In a race, the rivals first get orderingPause times the work that the search for an
	// order has had, and then one part in sweepPause of that of the sweep.
	orderingPause = 32
	sweepPause    = 2
	// Before a trace they get tracePause times that of the sweep in all, since any optimum of theirs now ends the search.
	tracePause = 2
	// They get none if the sweep takes less than their roots would: prompt, and promptPerVertex for each vertex.
	prompt          = 10 * budget.Millisecond
	promptPerVertex = budget.Millisecond / 10
	// slice is the work between two looks at the cutoff.
	slice = 20 * budget.Millisecond
)

// Engine is the method.
type Engine struct {
	variables int
	orderer   *orderer
	granted   int64 // the lead that the rivals were last given
	plan      *plan // nil while the order is being improved
	runner    runner
	optimum   int64 // NoBound until the sweep has ended
	tracing   bool
}

// New returns the method, unless the model is far too dense or has rows that it cannot price.
func New(p *bound.Problem) (*Engine, error) {
	g, err := newGraph(p.Model)
	if err != nil {
		return nil, err
	}
	e := &Engine{variables: p.Model.Len(), orderer: newOrderer(g, p.Seed), optimum: bound.NoBound}
	if p.Proves {
		e.orderer.widest = mostProvedWidth
	}
	return e, nil
}

// Fit enters the method in every race. It leaves at once where the graph is wide.
func Fit(*bound.Problem) bound.Fit { return bound.Fit{Role: bound.Beside} }

// Run implements [bound.Engine].
func (e *Engine) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	for !work.Exhausted() && e.optimum < sink.Cutoff() {
		if lead := e.rivalsLead(); lead > 2*e.granted {
			e.granted = lead
			return bound.Result{Bound: e.optimum, Wait: lead}
		}
		x, err := e.proceed(work)
		if err != nil {
			return bound.Result{Err: err}
		} else if x != nil {
			sink.Offer(x)
			break
		}
		sink.Raise(e.optimum, e.reason)
	}
	return bound.Result{Bound: e.optimum, Why: e.reason}
}

// reason gives the checker the order of the variables, by which it makes the tables itself.
func (e *Engine) reason() bound.Reason {
	if e.optimum == bound.NoBound {
		return bound.Reason{}
	}
	var order []model.Var
	for _, v := range e.orderer.best.vertices {
		if v != spin.Reference && int(v) <= e.variables {
			order = append(order, model.Var(v-1))
		}
	}
	return bound.ByElimination(order)()
}

// rivalsLead returns the work that other methods should have had before this one goes on.
func (e *Engine) rivalsLead() int64 {
	switch o := e.orderer; {
	case o.ticks <= prompt+promptPerVertex*int64(len(o.arcs)):
		return 0
	case e.optimum != bound.NoBound:
		return tracePause * o.ticks
	case e.plan != nil:
		return 0
	case o.hopeful():
		return min(orderingPause*o.spent, o.ticks/sweepPause)
	case o.fits():
		return o.ticks / sweepPause
	}
	return 0
}

// proceed works on the first stage that is not finished. It returns an optimum after the last.
func (e *Engine) proceed(work *budget.Budget) (x []bool, err error) {
	switch {
	case e.plan == nil && e.orderer.hopeful():
		e.orderer.attempt(work)
	case e.plan == nil:
		return nil, e.begin()
	case e.optimum == bound.NoBound:
		if sum, finished := e.runner.minimize(work.Sub(slice)); finished {
			e.optimum = e.orderer.value(sum)
		}
	case !e.tracing:
		if err := e.runner.makeStack(); err != nil {
			return nil, fmt.Errorf("the sweep method has no room to find its point: %w", err)
		}
		e.tracing = true
	default:
		if negative, finished := e.runner.trace(work.Sub(slice)); finished {
			x = e.point(negative)
		}
	}
	return x, nil
}

// begin settles on the best order, and makes its table.
func (e *Engine) begin() error {
	if !e.orderer.fits() {
		return errWide
	}
	p := newPlan(e.orderer.graph, e.orderer.best, usualPageBytes)
	if err := memory.Claim(p.tableBytes(), func() { e.runner = newRunner(p) }); err != nil {
		return fmt.Errorf("the sweep method has no room for its table: %w", err)
	}
	e.plan = p
	return nil
}

// point returns the variables at some spins.
func (e *Engine) point(negative []bool) []bool {
	x := make([]bool, e.variables)
	for v := range x {
		x[v] = negative[v+1] == negative[spin.Reference]
	}
	return x
}
