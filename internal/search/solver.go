package search

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/portfolio"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/model"
)

// solver is one worker's state for one race. Relaxations see it as a [bound.Sink].
type solver struct {
	race        *race
	work        *budget.Budget
	relaxations map[*tree]bound.Relaxation
	domain      *domain
	polisher    portfolio.Walker

	node   *node // the one being solved
	nodes  int64 // solved, and not yet counted by the scheduler
	shares int64 // for how many rivals the present tree counts
	paid   int64 // work that the heuristics have had their share of
	final  bool  // a relaxation has closed every node
	wait   int64 // what the last relaxation asked for; see [bound.Result]
	broad  bool  // the children of the last node are not worth a dive
	lent   int64 // work of the heuristics, which counts for no tree in a race
}

func newSolver(r *race, ticks int64) *solver {
	return &solver{race: r, shares: 1, work: budget.New(r.ctx, ticks), relaxations: map[*tree]bound.Relaxation{}}
}

// visit returns the children of n, or n again if the given work is too little for it.
func (w *solver) visit(t *tree, n *node, ticks int64) ([]*node, error) {
	r := w.race
	if r.heuristics != nil && r.heuristics.Refuted() && !r.problem.Proves {
		return nil, nil
	}
	w.node, w.paid, w.wait, w.broad = n, w.work.Used(), 0, false
	if w.domain == nil {
		w.domain = newDomain(&r.problem, &r.lessons, w.work)
	}
	if r.ctx.Err() != nil {
		return []*node{n}, nil
	}
	if w.relaxations[t] == nil {
		relaxation, err := t.Build(&r.problem)
		if err != nil {
			return nil, err
		}
		w.relaxations[t] = relaxation
	}
	expand := w.expand
	if r.problem.Proves {
		expand = w.prove
	}
	children, err := expand(t, n, w.work.Sub(ticks))
	if err != nil {
		delete(w.relaxations, t)
	}
	w.runHeuristics()
	return children, err
}

// expand propagates and bounds n, and returns the nodes that cover what is left of it.
func (w *solver) expand(t *tree, n *node, work *budget.Budget) ([]*node, error) {
	r, d, relaxation := w.race, w.domain, w.relaxations[t]
	if n.bound >= r.limit() || !d.enter(n, work) {
		return nil, nil
	}
	if !n.resumed {
		w.nodes++
	}
	view := bound.Node{Depth: n.depth, Bound: n.bound, Warm: n.warm}
	for d.Free() > 0 {
		view.Ties, view.Image = d.Ties, d.Image
		result := relaxation.Solve(&view, w, work)
		if result.Err != nil {
			return nil, result.Err
		}
		view.Bound, view.Warm = max(view.Bound, result.Bound), result.Warm
		w.wait, w.broad = result.Wait, result.Broad
		if result.Forecast > 0 && r.heuristics != nil {
			r.heuristics.NoteForecast(result.Forecast)
		}
		if n.depth == 0 && !t.Parallel && !t.rooted {
			r.noteRoot(relaxation, view.Bound)
			t.rooted = !work.Exhausted() && result.Wait == 0
		}
		if result.Bound >= w.Cutoff() && result.Why != nil {
			reason := result.Why().Ties
			w.final = w.final || len(reason) == 0
			r.lessons.learn(reason)
		}
		if view.Bound >= r.limit() || !d.impose(result.Ties, work) {
			return nil, nil
		}
		children := slices.Concat(result.Open, result.Children)
		whole := len(children) == 0 || slices.ContainsFunc(children, func(child bound.Child) bool { return d.implies(child.Ties) })
		switch {
		case d.Free() == 0:
		case result.Wait > 0 || work.Exhausted() && (whole || len(result.Open) == 0 || n.standsFor != nil):
			return []*node{{parent: d.path(), depth: n.depth, bound: view.Bound, warm: view.Warm, resumed: true, standsFor: n.standsFor}}, nil
		case n.standsFor != nil && (!whole || len(d.Ties) == len(view.Ties)):
			return w.release(n.standsFor, &view), nil
		case !whole:
			return w.children(&view, children), nil
		case len(d.Ties) == len(view.Ties):
			return w.children(&view, d.split(view.Bound)), nil
		}
	}
	r.accept(bound.Ones(d.Image))
	return nil, nil
}

func (w *solver) children(parent *bound.Node, children []bound.Child) []*node {
	var nodes []*node
	shared := w.domain.path()
	for _, child := range children {
		if bound := max(child.Bound, parent.Bound); bound < w.race.limit() {
			nodes = append(nodes, &node{parent: shared, ties: child.Ties, depth: parent.Depth + 1, bound: bound, warm: parent.Warm})
		}
	}
	return nodes
}

// Cutoff implements [bound.Sink].
func (w *solver) Cutoff() int64 {
	if w.race.problem.Proves { // evidence must pass a number, not just the values of its own node
		return w.race.limit()
	}
	return w.race.target.Load()
}

// Best implements [bound.Sink].
func (w *solver) Best() []bool {
	w.race.scheduler.mutex.Lock()
	defer w.race.scheduler.mutex.Unlock()
	return w.race.leaf.Point
}

// Offer implements [bound.Sink].
func (w *solver) Offer(x []bool) {
	w.race.accept(x)
	if h := w.race.heuristics; h != nil && w.race.ctx.Err() == nil {
		if w.polisher == nil {
			w.polisher = h.NewWalker()
		}
		if better, value := w.polisher.Polish(x, w.work); value < w.race.cutoff.Load() {
			w.race.accept(better)
		}
		w.runHeuristics()
	}
}

// Raise implements [bound.Sink].
func (w *solver) Raise(proved int64, why bound.Why) {
	defer w.runHeuristics()
	if proved <= w.node.bound {
		return
	}
	claim := record.Claim{Bound: proved}
	if w.race.problem.Proves {
		if claim.Evidence = why.Evidence(); claim.Evidence == nil {
			return
		}
	}
	w.race.scheduler.mutex.Lock()
	defer w.race.scheduler.mutex.Unlock()
	if claim.Evidence != nil {
		w.noteBound(claim)
	}
	w.node.bound = proved
	w.race.update()
}

// Forbid implements [bound.Sink].
func (w *solver) Forbid(f model.Fixation, _ bound.Why) { w.race.lessons.fixations.Add(f) }

// Forbidden implements [bound.Sink].
func (w *solver) Forbidden() []model.Fixation { return w.race.lessons.fixations.All() }

// runHeuristics gives the heuristics their share of the work done since the last call.
func (w *solver) runHeuristics() {
	if h := w.race.heuristics; h != nil && w.race.ctx.Err() == nil {
		before := w.work.Used()
		w.race.accept(h.Resume((before-w.paid)/w.shares, w.race.cutoff.Load(), w.work))
		w.paid = w.work.Used()
		w.lent += w.paid - before
	}
}
