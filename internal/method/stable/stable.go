// Package stable bounds and searches models that are, or are close to, weighted
// stable set problems: cliques, vertex covers and set packings, as rows or as QUBOs.
//
// A stable set has at most one vertex of each clique of the conflict graph. So if
// cliques with prices cover the weight of every vertex, the sum of the prices bounds
// its gain. A depth-first search finds such covers greedily on bitsets and sharpens
// them by unit propagation. A fractional cover gives the bound of the root, and that
// of every node where it is much the stronger or the graph too large for bitsets.
//
// Where a penalty only equals a weight, an optimum need not be stable. But dropping
// free vertices makes it so, at the same value and within the same node. So bounds
// hold for all optima, and children name only the vertices that were branched on.
package stable

import (
	"fmt"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/conflict"
)

const (
	// maxBitset is the most free vertices that the depth-first search takes.
	maxBitset = 4096
	// The search hands what is left back to the tree after leastSlice, plus
	// slicePerEdge for each edge, which keeps the cost of entering a node small.
	leastSlice   = 10 * budget.Millisecond
	slicePerEdge = 200
	// The fractional cover of the root gets rootWork, plus rootPerEdge for each edge.
	rootWork    = 500 * budget.Millisecond
	rootPerEdge = 500
	rootRounds  = 400
	nodeRounds  = 28
	// It gets no more than one part in forecastPerCover of what the search may take.
	forecastPerCover = 64
	// A search is preferred to covers if it may end within shortSearch at the root,
	// and within forecastPerTrial times its trial below.
	shortSearch      = 2 * budget.Second
	forecastPerTrial = 16
	// coverPerTrial is the work of a node's cover over that of its trial.
	coverPerTrial = 4
)

// Search is the relaxation.
type Search struct {
	rest       *remainder
	walk       *walk
	fractional *fractional
	usual      manner // for nodes without a warm state
	// The first search leaves its bound before branching and its forecast. They only steer.
	coloured, forecast int64
}

// manner says how to solve a node. A node hands it to its children as their warm state.
type manner int

const (
	undecided manner = iota
	// depthFirst searches the node for a slice of work.
	depthFirst
	// byCovers bounds the node by a fractional cover, and splits it in two.
	byCovers
)

// Bytes implements [bound.Warm].
func (manner) Bytes() int { return 0 }

// New returns the search, unless the model is far from a stable set problem.
func New(p *bound.Problem) (*Search, error) {
	g, err := p.Structure().Conflicts()
	if err == nil && g.Edges < g.SoftProducts {
		err = conflict.ErrFewConflicts
	}
	if err != nil {
		return nil, fmt.Errorf("method stable does not apply to a component, because %w: use auto", err)
	}
	rest := newRemainder(p.Model, g)
	return &Search{rest: rest, walk: &walk{rest: rest}, fractional: newFractional(rest, p.Seed), coloured: bound.NoBound, forecast: budget.Unlimited}, nil
}

// Solve implements [bound.Relaxation]. It ignores merges, which only makes it search more.
func (s *Search) Solve(node *bound.Node, tree bound.Sink, work *budget.Budget) bound.Result {
	how, _ := node.Warm.(manner)
	if how == undecided {
		how = s.usual
	}
	s.rest.enter(node, tree, work)
	var result bound.Result
	switch {
	case how == undecided:
		result = s.solveFirst(work)
	case how == byCovers || len(s.rest.free) > maxBitset:
		result = s.solveByCovers(work)
	default:
		s.walk.load(work)
		result = s.walk.search(s.slice(), work)
		result.Warm = depthFirst
	}
	result.Bound = min(result.Bound, s.rest.limit())
	if s.coloured != bound.NoBound {
		result.Forecast = s.forecast
	}
	return result
}

func (s *Search) slice() int64 { return leastSlice + slicePerEdge*int64(s.rest.graph.Edges) }

// solveFirst tries both bounds, and settles on one unless the work runs out.
func (s *Search) solveFirst(work *budget.Budget) bound.Result {
	r := s.rest
	small := len(r.free) <= maxBitset
	searched := bound.Result{Bound: bound.NoBound}
	if small && s.coloured == bound.NoBound { // a call that resumes the node goes straight to the cover
		searched = s.try(work)
		if searched.Bound >= r.limit() {
			return searched
		}
	}
	ticks := min(s.forecast/forecastPerCover, rootWork+rootPerEdge*int64(r.graph.Edges))
	covered := s.fractional.solve(rootRounds, work.Sub(ticks))
	proved := max(covered, searched.Bound)
	if work.Exhausted() {
		return bound.Result{Bound: proved}
	}
	s.fractional.offer(work)
	halvesTheGap := 2*(r.limit()-covered) < r.limit()-s.coloured
	if !small || r.graph.OtherRows > 0 || halvesTheGap && s.forecast >= shortSearch {
		s.usual = byCovers
		return s.fractional.split(proved, work)
	}
	s.usual = depthFirst
	if len(searched.Open) == 0 {
		s.walk.load(work)
		searched = s.walk.search(s.slice(), work)
	}
	return bound.Result{Bound: max(proved, searched.Bound), Open: searched.Open, Warm: depthFirst}
}

// try searches for one slice, and notes how that went.
func (s *Search) try(work *budget.Budget) bound.Result {
	s.walk.load(work)
	s.coloured = s.walk.bound(work)
	s.rest.tree.Raise(min(s.coloured, s.rest.limit()), nil)
	before := work.Used()
	searched := s.walk.search(s.slice(), work)
	if len(searched.Open) > 0 {
		s.forecast = s.walk.forecast(work.Used() - before)
	}
	searched.Bound = max(searched.Bound, s.coloured)
	return searched
}

// solveByCovers bounds the node by a fractional cover. It gives the search a short
// trial, and leaves the node to it if that gets far.
func (s *Search) solveByCovers(work *budget.Budget) bound.Result {
	r, before := s.rest, work.Used()
	proved := s.fractional.solve(nodeRounds, work)
	if proved >= r.limit() || work.Exhausted() {
		return bound.Result{Bound: proved, Warm: byCovers}
	}
	s.fractional.offer(work)
	ticks := (work.Used() - before) / coverPerTrial
	if n := int64(len(r.free)); n <= maxBitset && n*n < ticks { // sorting takes n^2
		s.walk.load(work)
		searched := s.walk.search(budget.Unlimited, work.Sub(ticks))
		proved = max(proved, searched.Bound)
		if proved >= r.limit() || r.graph.OtherRows == 0 && s.walk.forecast(ticks) < forecastPerTrial*ticks {
			return bound.Result{Bound: proved, Open: searched.Open, Warm: depthFirst}
		}
	}
	return s.fractional.split(proved, work)
}
