package tabu

import (
	"context"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/heuristic/stable"
	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/model"
)

const (
	termTicks = 5 // in one pass over the objective
	// descendRounds stops the descent on the contrived objectives that make it exponential.
	descendRounds = 1000
)

// Walker searches one objective. It is not safe for concurrent use.
type Walker struct {
	analysis *structure.Analysis
	terms    []model.Term
	arcs     heuristic.Lists[heuristic.Link]
	indexed  bool
	x        []bool
	slope    []int64 // c_i + sum q_ij x_j
	sign     []int64 // 1 - 2 x_i, so that a flip changes the value by sign times slope
	value    int64
	ticks    int64 // work not yet charged to a budget
	queue    []model.Var

	stableSet   *stable.Search // nil unless the objective is such a problem
	stableTried bool
	offered     int64 // the budgets of all calls
}

// New prepares the search of a sum of terms over n variables. The first search
// indexes the terms, and pays for that.
func New(n int, terms []model.Term) *Walker {
	return Of(structure.New(&model.Model{Names: make([]string, n), Objective: terms}, nil))
}

// Of is [New] for a model without rows whose analysis it shares.
func Of(a *structure.Analysis) *Walker {
	n := a.Model.Len()
	return &Walker{analysis: a, terms: a.Model.Objective, x: make([]bool, n), slope: make([]int64, n), sign: make([]int64, n)}
}

func (w *Walker) charge(work *budget.Budget) {
	work.Spend(w.ticks)
	w.ticks = 0
}

// load moves to x, and reports whether it got there before a cancellation.
func (w *Walker) load(x []bool, work *budget.Budget) bool {
	if !w.indexed && !work.Cancelled() {
		w.arcs = heuristic.Links(len(w.x), w.terms, work)
		w.indexed = !work.Cancelled()
	}
	copy(w.x, x)
	clear(w.slope)
	w.value = 0
	for v, one := range x {
		w.sign[v] = 1
		if one {
			w.sign[v] = -1
		}
	}
	for terms := range heuristic.Batches(w.terms, termTicks, work) {
		for _, t := range terms {
			// The masks are all ones where the variable is 1.
			first, second := w.sign[t.I]>>1, w.sign[t.J]>>1
			w.value += t.Coef & first & second
			if t.I == t.J {
				w.slope[t.I] += t.Coef
				continue
			}
			w.slope[t.I] += t.Coef & second
			w.slope[t.J] += t.Coef & first
		}
	}
	return w.indexed && !work.Cancelled()
}

func (w *Walker) change(v model.Var) int64 { return w.sign[v] * w.slope[v] }

func (w *Walker) flip(v model.Var) {
	sign, slope := w.sign[v], w.slope
	w.value += sign * slope[v]
	w.x[v], w.sign[v] = !w.x[v], -sign
	arcs := w.arcs.Of(int32(v))
	for _, a := range arcs {
		slope[a.To] += sign * a.Coef
	}
	w.ticks += budget.Visit + int64(len(arcs))
}

// Descend moves x to a local minimum and returns its value.
func (w *Walker) Descend(x []bool) int64 {
	return w.Polish(x, budget.New(context.Background(), budget.Unlimited))
}

// Polish is [Walker.Descend] on a budget. Only a cancellation cuts it short.
func (w *Walker) Polish(x []bool, work *budget.Budget) int64 {
	if !w.load(x, work) {
		return model.Evaluate(w.terms, x)
	}
	w.descend(work)
	copy(x, w.x)
	return w.value
}

func (w *Walker) descend(work *budget.Budget) {
	w.queue = w.queue[:0]
	for v := range w.x {
		w.queue = append(w.queue, model.Var(v))
	}
	work.Spend(int64(budget.Gather * len(w.x)))
	for flips := descendRounds * len(w.x); len(w.queue) > 0 && flips > 0; {
		v := w.queue[len(w.queue)-1]
		w.queue = w.queue[:len(w.queue)-1]
		if w.change(v) >= 0 {
			continue
		}
		w.flip(v)
		flips--
		arcs := w.arcs.Of(int32(v))
		for _, a := range arcs {
			// Only a neighbour that this flip made improving is not queued yet.
			if now := w.change(a.To); now < 0 && now+w.sign[a.To]*w.sign[v]*a.Coef >= 0 {
				w.queue = append(w.queue, a.To)
			}
		}
		w.ticks += budget.Add * int64(len(arcs))
		w.charge(work)
		if work.Cancelled() {
			return
		}
	}
}
