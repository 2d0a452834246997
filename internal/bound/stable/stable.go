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
// hold for all optima, and parts name only the vertices that were branched on.
//
// # When to use it
//
// [Fit] tells the automatic choice what to do, in about the time of reading the model.
//
//   - [Alone]: the graph says everything, and it has at most 150 vertices or a mean
//     degree of at least a tenth of them.
//   - [Race]: otherwise, if the graph has at least four edges for each product that
//     it leaves out and at most one row is beyond it. It should start at once, and
//     with no trial by its gap, since it searches depth first.
//   - [Unfit]: anything else. [New] may still succeed, and is then right but slow.
package stable

import (
	"fmt"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/conflict"
)

// Fitness says how well the method suits a model.
type Fitness int

// The package comment defines these.
const (
	Unfit Fitness = iota
	Race
	Alone
)

const (
	smallGraph    = 150
	densePart     = 10
	edgesPerSoft  = 4
	mostOtherRows = 1
)

// Fit returns the part that the method should have in solving p.
func Fit(p *bound.Problem) Fitness {
	g, err := conflict.New(p.Model, p.Fixations)
	if err != nil || g.Edges < edgesPerSoft*g.SoftProducts || g.OtherRows > mostOtherRows {
		return Unfit
	}
	n := len(g.Lit)
	if g.SoftProducts+g.OtherRows == 0 && (n <= smallGraph || 2*g.Edges*densePart >= n*n) {
		return Alone
	}
	return Race
}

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
	nodeRounds  = 30
)

// Search is the relaxation.
type Search struct {
	rest       *remainder
	walk       *walk
	fractional *fractional
	plan       *plan
}

// plan is what the root decides for every node.
type plan struct {
	// fractional is set if nodes are bounded by fractional covers, and split in two.
	fractional bool
}

// Bytes is zero because all nodes share one plan.
func (*plan) Bytes() int { return 0 }

// New returns the search, unless the model is far from a stable set problem.
func New(p *bound.Problem) (*Search, error) {
	g, err := conflict.New(p.Model, p.Fixations)
	if err != nil {
		return nil, fmt.Errorf("method stable does not apply to a component, because %w: use auto", err)
	}
	rest := newRemainder(p.Model, g)
	return &Search{rest: rest, walk: newWalk(rest), fractional: newFractional(rest, p.Seed)}, nil
}

// Solve implements [bound.Relaxation]. It ignores merges, which only makes it search more.
func (s *Search) Solve(node *bound.Node, tree bound.Search, work *budget.Budget) bound.Result {
	if shared, ok := node.Warm.(*plan); ok {
		s.plan = shared
	}
	s.rest.enter(node, tree, work)
	var result bound.Result
	switch {
	case s.plan == nil:
		result = s.solveRoot(work)
	case s.plan.fractional || len(s.rest.free) > maxBitset:
		result = s.solveFractional(work)
	default:
		s.walk.load(work)
		result = s.walk.search(s.slice(), work)
	}
	if s.plan != nil {
		result.Warm = s.plan
	}
	result.Bound = min(result.Bound, s.rest.limit())
	return result
}

func (s *Search) slice() int64 { return leastSlice + slicePerEdge*int64(s.rest.graph.Edges) }

// solveRoot tries both bounds, and plans for the stronger unless the work runs out.
func (s *Search) solveRoot(work *budget.Budget) bound.Result {
	r := s.rest
	small := len(r.free) <= maxBitset
	searched, coloured := bound.Result{Bound: bound.NoBound}, bound.NoBound
	if small {
		s.walk.load(work)
		coloured = s.walk.bound(work)
		r.tree.Raise(min(coloured, r.limit()))
		searched = s.walk.search(s.slice(), work)
		searched.Bound = max(searched.Bound, coloured)
		if searched.Bound >= r.limit() {
			return searched
		}
	}
	covered := s.fractional.solve(rootRounds, work.Sub(rootWork+rootPerEdge*int64(r.graph.Edges)))
	proved := max(covered, searched.Bound)
	if work.Exhausted() {
		return bound.Result{Bound: proved}
	}
	s.fractional.offer(work)
	halvesTheGap := 2*(r.limit()-covered) < r.limit()-coloured
	s.plan = &plan{fractional: r.graph.OtherRows > 0 || small && halvesTheGap}
	if small && !s.plan.fractional {
		return bound.Result{Bound: proved, Parts: searched.Parts}
	}
	return s.fractional.split(proved, work)
}

// solveFractional bounds the node by a fractional cover, and gives the search as much
// work again to close it.
func (s *Search) solveFractional(work *budget.Budget) bound.Result {
	r, before := s.rest, work.Used()
	proved := s.fractional.solve(nodeRounds, work)
	if proved >= r.limit() || work.Exhausted() {
		return bound.Result{Bound: proved}
	}
	s.fractional.offer(work)
	if len(r.free) <= maxBitset {
		trial := work.Sub(work.Used() - before)
		s.walk.load(trial)
		proved = max(proved, s.walk.search(budget.Unlimited, trial).Bound)
	}
	return s.fractional.split(proved, work)
}
