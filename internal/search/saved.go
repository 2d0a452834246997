package search

// The open nodes of a race as the frontier keeps them, and a race that goes on from those.
//
// They are the open and the active nodes of every tree, but only some keep their warm states.
// In a resumed tree one node stands for all the others. That is solved like a
// root, and then gives them its own.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/method"
	"uqp-presolve.example/uqp/internal/search/frontier"
)

const (
	// leadInAPart is the work that the first tree of a part does before its rivals
	// begin. A race in each of many short parts would cost more than it could gain.
	leadInAPart = 8 * budget.Second
	// A search for parts waits for a tree that is certain to end it, up to this delay. Each part would repeat all of its work.
	awaitedDelay = 15 * budget.Second
)

// plant gives the race its trees: those that its leaf has kept, or else one for each method that fits.
func (r *race) plant() {
	leaf, entrants := r.leaf, r.entrants()
	r.planted, r.floor = true, r.fromLeaf(leaf.Floor)
	if r.floor < r.limit() && !r.scheduler.frontier.KeepsGaps { // what was given up for a gap matters now
		leaf.Rest, leaf.Shared, leaf.Delegated, r.floor = frontier.Unbegun(), 0, false, bound.Infinite
	}
	rest := leaf.Rest
	leaf.Rest = frontier.Closed()
	if !rest.IsUnbegun() {
		entrants = r.stillRacing(rest, entrants)
	}
	for _, e := range entrants {
		nodes := r.reopen(rest.NodesFor(e.Name), e.SavesWarm)
		if e.Parallel {
			e.Workers = int64(r.scheduler.options.Threads)
		}
		for len(nodes) < int(e.Workers) {
			nodes = append(nodes, &node{bound: r.bound, resumed: true})
		}
		r.addTree(e, nodes...)
	}
}

// stillRacing returns the methods of the saved trees. The first gets a lead, and a rival
// that fades does so at once. Where none of them is known, or a method was asked for, it returns the usual ones.
func (r *race) stillRacing(rest frontier.Rest, usual []method.Entrant) (entrants []method.Entrant) {
	lead := bound.Short
	if r.leaf.Shared > 0 {
		lead = leadInAPart
	}
	for _, t := range rest.Trees {
		row, known := method.Named(t.Method)
		if !known || row.Unlisted && !row.Parallel || r.problem.Proves && !row.Proves {
			continue
		}
		e := method.Entrant{Row: row}
		if at := slices.IndexFunc(usual, func(other method.Entrant) bool { return other.Name == e.Name }); at >= 0 {
			e = usual[at]
		}
		if entrants == nil {
			e.Delay, e.Limit = 0, 0
		} else {
			e.Delay, e.Fade = max(e.Delay, lead), min(e.Fade, bound.Brief)
		}
		entrants = append(entrants, e)
	}
	if _, isAsked := method.Named(r.scheduler.options.Method); isAsked || !slices.ContainsFunc(entrants, canProve) {
		return usual
	}
	return entrants
}

func canProve(e method.Entrant) bool { return !e.Parallel }

// reopen returns the nodes that a tree begins with.
func (r *race) reopen(saved []frontier.Node, savesWarm bool) (nodes []*node) {
	var cold []frontier.Node
	for _, n := range saved {
		if !savesWarm {
			n.Warm = nil
		}
		if n.Warm == nil && !r.problem.Proves { // a proof has a root for each
			cold = append(cold, n)
			continue
		}
		nodes = append(nodes, &node{saved: n.Path, depth: n.Depth, bound: max(r.bound, r.fromLeaf(n.Bound)), warm: n.Warm})
	}
	if cold == nil {
		return nodes
	}
	ancestor := &node{saved: frontier.CommonPath(cold), bound: max(r.bound, r.fromLeaf(frontier.Least(cold)))}
	if len(cold) > 1 {
		ancestor.standsFor = cold
	}
	return append(nodes, ancestor)
}

// release returns the nodes that a solved one stood for, the one of least bound first.
func (w *solver) release(saved []frontier.Node, parent *bound.Node) (nodes []*node) {
	shared := w.domain.path()
	for _, n := range saved {
		if bound := max(w.race.fromLeaf(n.Bound), parent.Bound); bound < w.race.limit() {
			nodes = append(nodes, &node{parent: shared, saved: n.Path, depth: max(n.Depth, 1), bound: bound, warm: parent.Warm})
		}
	}
	slices.SortStableFunc(nodes, compareNodes)
	return nodes
}

// Rest implements [frontier.Race].
func (r *race) Rest() frontier.Rest {
	if !r.planted {
		return r.leaf.Rest
	}
	rest := frontier.Rest{Floor: r.toLeaf(r.floor)}
	if target := r.target.Load(); target < r.cutoff.Load() {
		rest.Floor = min(rest.Floor, r.toLeaf(max(target, r.bound)))
	}
	for _, t := range r.treesByPromise() {
		nodes := r.savedNodes(t)
		if len(nodes) == 0 {
			return frontier.Rest{Floor: rest.Floor}
		}
		rest.Trees = append(rest.Trees, frontier.Tree{Method: t.Name, Nodes: nodes})
	}
	return rest
}

// treesByPromise ranks the trees by their bounds. Those come last that never branch, or are meant to leave or to fade whatever their gap.
func (r *race) treesByPromise() []*tree {
	reserve := func(t *tree) int {
		if t.Forecasts || t.Parallel || t.StaysAtRoot || t.Limit > 0 || t.Fade > 0 && t.Trial == 0 {
			return 1
		}
		return 0
	}
	return slices.SortedStableFunc(slices.Values(r.trees), func(a, b *tree) int {
		return cmp.Or(cmp.Compare(reserve(a), reserve(b)), cmp.Compare(b.Bound(), a.Bound()), cmp.Compare(a.Fade, b.Fade))
	})
}

// savedNodes returns the open and the active nodes of t whose bounds are below the limit.
func (r *race) savedNodes(t *tree) (nodes []frontier.Node) {
	for _, n := range slices.Concat(t.active, t.open.heap, t.open.stack) {
		proved := max(n.bound, r.bound)
		if proved >= r.limit() {
			continue
		}
		warm, _ := n.warm.(bound.Portable)
		if n.standsFor == nil {
			nodes = append(nodes, frontier.Node{Path: n.path(), Bound: r.toLeaf(proved), Depth: n.depth, Warm: warm})
		}
		for _, other := range n.standsFor {
			other.Bound, other.Depth, other.Warm = max(other.Bound, r.toLeaf(proved)), max(other.Depth, 1), cmp.Or(other.Warm, warm)
			nodes = append(nodes, other)
		}
	}
	return nodes
}

// awaitsRoot reports whether t is on trial and has not yet branched, or is soon to end the search.
func (t *tree) awaitsRoot() bool {
	if t.Forecasts {
		return t.Delay <= awaitedDelay
	}
	return t.Spent < t.Trial && len(t.active)+len(t.open.heap)+len(t.open.stack) == 1
}
