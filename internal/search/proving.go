package search

// A search that writes a proof takes no claim without its evidence.
//
// Each node is one of the log too. Splits and ties are written at once. A node keeps the evidence
// of its bound, and hands it down, since that holds in any part of its region. It is written
// only when the node ends: as closed if it has reached the limit, and otherwise as open. A node
// from a checkpoint is a root of the log, and owes its first bound to the log of an earlier run.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/search/record"
	"uqp-presolve.example/uqp/model"
)

// trace is what a node has in the log. It is zero before the node is a root there, and after it has ended.
type trace struct {
	name record.Node
	best record.Claim
}

func (r *race) log() *record.Log { return r.scheduler.options.Proof }

// byPropagation claims what follows from the rows and the flip conditions, or from the value of a single point.
func byPropagation(proved int64) record.Claim {
	return record.Claim{Evidence: &bound.Evidence{By: "propagation"}, Bound: proved}
}

// endTraces ends nodes of t in the log, if they are in it. A tree that has lost proves nothing. It needs the lock.
func (r *race) endTraces(t *tree, nodes ...*node) {
	for _, n := range nodes {
		switch {
		case n == nil || n.name == 0:
			continue
		case t.hasLost:
			r.log().End(n.name, record.Claim{}, false)
		default:
			r.log().End(n.name, n.best, n.best.Evidence == nil || n.best.Bound < r.limit())
		}
		n.trace = trace{}
	}
}

// prove is expand for a search with a proof. If it returns no node, n is left to be ended.
func (w *solver) prove(t *tree, n *node, work *budget.Budget) ([]*node, error) {
	r, d, relaxation := w.race, w.domain, w.relaxations[t]
	if n.bound >= r.limit() {
		return nil, nil
	} else if n.name == 0 {
		n.name = r.log().Root(r.leaf.FirstVar(), n.path().All())
	}
	if !w.notePropagation(n, d.enter(n, work)) {
		return nil, nil
	}
	if !n.resumed {
		w.nodes++
	}
	view := bound.Node{Depth: n.depth, Warm: n.warm}
	for d.Free() > 0 {
		view.Ties, view.Image, view.Bound = d.Ties, d.Image, n.bound
		result := relaxation.Solve(&view, w, work)
		if result.Err != nil {
			return nil, result.Err
		}
		view.Warm, w.wait, w.broad = result.Warm, result.Wait, result.Broad
		isFeasible := w.takeClaims(n, &result, work)
		if n.depth == 0 && !t.rooted {
			r.noteRoot(relaxation, n.bound)
			t.rooted = !work.Exhausted() && result.Wait == 0
		}
		if !isFeasible || n.bound >= r.limit() {
			return nil, nil
		}
		branch, hasBranch := d.branchOf(result.Children)
		switch {
		case d.Free() == 0:
		case result.Wait > 0 || work.Exhausted():
			return []*node{{parent: d.path(), depth: n.depth, bound: n.bound, warm: view.Warm, resumed: true, trace: n.handOver()}}, nil
		case hasBranch:
			return w.halves(n, branch, view.Warm), nil
		case len(d.Ties) == len(view.Ties):
			return w.halves(n, d.split(n.bound)[0].Ties[0], view.Warm), nil
		}
	}
	r.accept(bound.Ones(d.Image))
	n.best = byPropagation(r.limit())
	return nil, nil
}

// takeClaims takes the ties of a result, or else its bound, where they have evidence. It reports whether n may still hold an optimum.
func (w *solver) takeClaims(n *node, result *bound.Result, work *budget.Budget) bool {
	if len(result.Ties) == 0 {
		w.Raise(result.Bound, result.Why)
		return true
	}
	evidence := result.Why.Evidence()
	if evidence == nil {
		return true
	}
	w.race.log().Narrow(n.name, result.Ties, record.Claim{Evidence: evidence, Bound: w.race.limit()})
	return w.notePropagation(n, w.domain.impose(result.Ties, work))
}

// notePropagation records what the domain has just derived, and passes on whether that is consistent.
func (w *solver) notePropagation(n *node, isConsistent bool) bool {
	if d := w.domain; isConsistent {
		w.race.log().Narrow(n.name, d.Ties[d.given:], byPropagation(bound.Infinite))
	} else {
		n.best = byPropagation(bound.Infinite)
	}
	return isConsistent
}

// noteBound keeps the evidence of a better bound of the present node, and reports whether there is any.
// Evidence that holds everywhere gets a root of its own, since it may close other nodes too.
func (w *solver) noteBound(proved int64, why bound.Why) bool {
	r, claim := w.race, record.Claim{Evidence: why.Evidence(), Bound: proved}
	switch {
	case claim.Evidence == nil:
		return false
	case claim.IsGlobal:
		if claim.By != "" {
			r.log().End(r.log().Root(r.leaf.FirstVar(), nil), claim, false)
		}
		w.final = w.final || proved >= r.limit()
	default:
		w.node.best = claim
	}
	return true
}

// branchOf returns the tie of the first child, unless there is none or it is decided.
func (d *domain) branchOf(children []bound.Child) (t model.Tie, ok bool) {
	if len(children) == 0 || len(children[0].Ties) == 0 {
		return t, false
	}
	t = children[0].Ties[0]
	return t, d.Image[t.Var].Var() != d.Of(t.To).Var()
}

// halves splits n by a tie.
func (w *solver) halves(n *node, t model.Tie, warm bound.Warm) (nodes []*node) {
	first := n.handOver()
	traces := []trace{first, {w.race.log().Split(first.name, t), first.best}}
	for k, child := range bound.Split(t) {
		nodes = append(nodes, &node{parent: w.domain.path(), ties: slices.Clip(child.Ties), depth: n.depth + 1, bound: n.bound, warm: warm, trace: traces[k]})
	}
	return nodes
}

// handOver returns the trace of n for the node that takes its place.
func (n *node) handOver() trace {
	t := n.trace
	n.trace = trace{}
	return t
}
