package search

// A search that writes a proof takes no claim without its evidence.
//
// Each node is one of the log too. Splits and ties are written at once. A node keeps the evidence
// of its bound, and hands it down, since that holds in any part of its region. It is written
// only when the node ends: as closed if it has reached the limit, and otherwise as open. A node
// from a checkpoint is a root of the log, and owes its first bound to the log of an earlier run.
//
// Whenever a checkpoint is saved, all nodes end in the log, and each becomes a root again at its next
// step. So the steps are written under the scheduler's lock, and a run that is killed leaves a whole proof.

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

// endAllTraces leaves no node in the log, so that it ends where a checkpoint begins. It needs the lock.
func (r *race) endAllTraces() {
	for _, t := range r.trees {
		r.endTraces(t, slices.Concat(t.active, t.open.heap, t.open.stack)...)
	}
}

// nameOf makes n a root of the log, unless it is in it. It needs the lock.
func (r *race) nameOf(n *node) record.Node {
	if n.name == 0 {
		n.name = r.log().Root(r.leaf.FirstVar(), n.path().All())
	}
	return n.name
}

// handDown gives the trace of n to the node that takes its place, or splits it between two. It needs the lock.
func (r *race) handDown(n *node, children []*node) {
	if len(children) == 2 {
		children[1].trace = trace{r.log().Split(r.nameOf(n), children[0].ties[0]), n.best}
	}
	if len(children) > 0 {
		children[0].trace, n.trace = n.trace, trace{}
	}
}

// prove is expand for a search with a proof. It returns no node, or n narrowed, or its two halves.
func (w *solver) prove(t *tree, n *node, work *budget.Budget) ([]*node, error) {
	r, d, relaxation := w.race, w.domain, w.relaxations[t]
	if n.bound >= r.limit() || !w.notePropagation(d.enter(n, work)) {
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
		isFeasible := w.takeClaims(&result, work)
		if n.depth == 0 && !t.Parallel && !t.rooted {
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
			return []*node{{parent: d.path(), depth: n.depth, bound: n.bound, warm: view.Warm, resumed: true}}, nil
		case hasBranch:
			return w.halves(branch, view.Warm), nil
		case len(d.Ties) == len(view.Ties):
			return w.halves(d.split(n.bound)[0].Ties[0], view.Warm), nil
		}
	}
	r.accept(bound.Ones(d.Image))
	w.closeBy(byPropagation(r.limit()))
	return nil, nil
}

// takeClaims takes the ties of a result, or else its bound, where they have evidence. It reports whether the node may still hold an optimum.
func (w *solver) takeClaims(result *bound.Result, work *budget.Budget) bool {
	if len(result.Ties) == 0 {
		w.Raise(result.Bound, result.Why)
		return true
	}
	evidence := result.Why.Evidence()
	if evidence == nil {
		return true
	}
	narrowed := narrowing{result.Ties, record.Claim{Evidence: evidence, Bound: w.race.limit()}}
	return w.notePropagation(w.domain.impose(result.Ties, work), narrowed)
}

// narrowing is some ties with their reason.
type narrowing struct {
	ties []model.Tie
	why  record.Claim
}

// notePropagation records the narrowings of the present node and what the domain has derived from them. It passes on whether that is consistent.
func (w *solver) notePropagation(isConsistent bool, steps ...narrowing) bool {
	r, d, n := w.race, w.domain, w.node
	r.scheduler.mutex.Lock()
	defer r.scheduler.mutex.Unlock()
	for _, step := range steps {
		r.log().Narrow(r.nameOf(n), step.ties, step.why)
	}
	if !isConsistent {
		r.log().End(r.nameOf(n), byPropagation(bound.Infinite), false)
		n.trace = trace{}
		return false
	}
	r.log().Narrow(r.nameOf(n), d.Ties[d.given:], byPropagation(bound.Infinite))
	n.parent, n.ties, n.saved = d.path(), nil, nil // a checkpoint must have the region that the log has
	return true
}

// closeBy ends the present node.
func (w *solver) closeBy(claim record.Claim) {
	w.race.scheduler.mutex.Lock()
	defer w.race.scheduler.mutex.Unlock()
	w.race.log().End(w.race.nameOf(w.node), claim, false)
	w.node.trace = trace{}
}

// noteBound keeps the evidence of a better bound of the present node. It needs the lock.
// Evidence that holds everywhere gets a root of its own, since it may close other nodes too.
func (w *solver) noteBound(claim record.Claim) {
	r := w.race
	if !claim.IsGlobal {
		r.nameOf(w.node)
		w.node.best = claim
		return
	}
	if claim.By != "" {
		r.log().End(r.log().Root(r.leaf.FirstVar(), nil), claim, false)
	}
	w.final = w.final || claim.Bound >= r.limit()
}

// branchOf returns the tie of the first child, unless there is none or it is decided.
func (d *domain) branchOf(children []bound.Child) (t model.Tie, ok bool) {
	if len(children) == 0 || len(children[0].Ties) == 0 {
		return t, false
	}
	t = children[0].Ties[0]
	return t, d.Image[t.Var].Var() != d.Of(t.To).Var()
}

// halves splits the present node by a tie.
func (w *solver) halves(t model.Tie, warm bound.Warm) (nodes []*node) {
	for _, child := range bound.Split(t) {
		nodes = append(nodes, &node{parent: w.domain.path(), ties: slices.Clip(child.Ties), depth: w.node.depth + 1, bound: w.node.bound, warm: warm})
	}
	return nodes
}
