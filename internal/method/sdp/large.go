package sdp

// The rounds of a root without X, for a large sparse model. Their cuts are those of patch.go, and their certificates those of sparse.go.

import (
	"fmt"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	room "uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/internal/numeric/definite"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/model"
)

// Large is the relaxation of such a model.
type Large struct {
	*Solver
	edges heuristic.Lists[definite.Entry] // the rows of C
	sparseCertificate
	patcher

	rounds     int
	used       int64
	nextReport int64
	proved     int64
	evidence   *bound.Evidence
}

// NewLarge returns the relaxation, unless the model has rows or memory is short.
func NewLarge(p *bound.Problem) (*Large, error) {
	if len(p.Model.Rows) > 0 {
		return nil, fmt.Errorf("the semidefinite method takes at most %d variables with rows, but a component has %d", MaxVariables, p.Model.Len())
	}
	l := &Large{proved: bound.NoBound}
	bytes := int64(p.Model.Len())*largeVertexBytes + int64(len(p.Model.Objective))*largeEdgeBytes
	if err := room.Claim(bytes, func() { l.Solver = newSolver(p) }); err != nil {
		return nil, fmt.Errorf("the semidefinite method has no room for a component: %w", err)
	}
	l.mostEntries = factorEntries + factorEntriesPerEdge*(l.graph.N+len(l.graph.Edges))
	return l, nil
}

// begin sets up the costs and a random point.
func (l *Large) begin() {
	l.n, l.padded, l.constant = l.graph.N, dense.Pad(l.graph.N, dense.Block), l.graph.Constant
	l.vars = arrays.Map(arrays.Indices[model.Var](l.n), func(u model.Var) model.Var { return u + model.One })
	l.edges = heuristic.NewLists[definite.Entry](l.n)
	var squares float64
	for _, e := range l.graph.Edges {
		l.edges.Count(e.U, 1)
		l.edges.Count(e.V, 1)
		if square := float64(e.W) * float64(e.W); e.U == 0 {
			squares += square / float64(l.n)
		} else {
			squares += square
		}
	}
	l.setScale(squares)
	l.edges.Allocate()
	for _, e := range l.graph.Edges {
		l.edges.Add(e.U, definite.Entry{Column: e.V, Value: float64(e.W) * l.scale / 2})
		l.edges.Add(e.V, definite.Entry{Column: e.U, Value: float64(e.W) * l.scale / 2})
	}
	l.norms = make([]float32, l.n)
	for u := range int32(l.n) {
		var squares float64
		for _, e := range l.edges.Of(u) {
			l.mass += math.Abs(e.Value)
			squares += e.Value * e.Value
		}
		l.sparse.AddRow(arrays.Map(l.edges.Of(u), func(e definite.Entry) dense.Entry { return dense.Entry{Row: e.Column, Weight: float32(e.Value)} }))
		l.norms[u] = float32(math.Sqrt(squares))
	}
	l.thin = l.thin.Kernels.Thin(dense.Ranks()[0])
	for _, rank := range dense.Ranks() {
		if rank <= firstLargeRank && rank*l.n <= mostLargeEntries {
			l.thin = l.thin.Kernels.Thin(rank)
		}
	}
	l.resize()
	l.pool.reset(0)
	l.shake(1)
	l.work.Spend(int64(budget.Sort * (l.n + len(l.graph.Edges))))
}

// Run implements [bound.Engine]. It never gives up, but leaves ever more of the work to its rivals once it has stalled.
func (l *Large) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	l.work, l.inTree = work, true
	if l.n == 0 {
		l.begin()
	}
	var wait int64
	for wait == 0 && !work.Exhausted() && l.proved < sink.Cutoff() {
		before := l.proved
		if l.proceed(sink.Cutoff()) && l.hasStalled(l.proved-before, sink.Cutoff()) {
			wait = stalledLag * l.used
		}
		sink.Raise(l.proved, l.reason)
	}
	return bound.Result{Bound: l.proved, Why: l.reason, Wait: wait, Broad: true} // a dive would keep the turn from a rival that is due
}

// hasStalled judges the gain of a certificate. Among the first few rounds it says little.
func (l *Large) hasStalled(gain, cutoff int64) bool {
	return l.rounds > int(steadyRounds)+plainRounds && cutoff < bound.Infinite && gain <= (cutoff-l.proved)/stalledGain
}

// proceed makes a round, or a part of a certificate. It reports whether that is finished. The work doubles from one to the next.
func (l *Large) proceed(cutoff int64) (isCertified bool) {
	before := l.work.Used()
	switch {
	case l.trace != nil:
		isCertified = l.continueTrace()
	case l.used >= l.nextReport || l.wantsHigherDegree():
		isCertified = l.certify(l.target(cutoff))
		l.widen()
	default:
		l.advance()
	}
	l.used += l.work.Used() - before
	if isCertified {
		l.nextReport = l.used + max(firstReport, l.used)
	}
	return isCertified
}

// Bytes implements [bound.Warm]. Only the worker that holds the root uses the state.
func (*Large) Bytes() int { return 0 }

// openRoot gives a large sparse root its first rounds without X, until they stall. It returns false for any other node.
func (s *Solver) openRoot(node *bound.Node, sink bound.Sink, work *budget.Budget) (result bound.Result, ok bool) {
	if s.opening == nil || node.Depth > 0 {
		return result, false
	}
	l, _ := node.Warm.(*Large)
	if node.Warm == nil {
		l, _ = NewLarge(s.opening) // without room for it, the root begins with X
	}
	if l == nil {
		return result, false
	}
	result = l.Run(sink, work)
	result.Warm = l
	if result.Wait > 0 {
		result.Warm = l.save()
	}
	return result, true
}

func (l *Large) reason() bound.Reason { return bound.Reason{Evidence: l.evidence} }

// widen gives V more columns if the last certificate could not use the whole of the cuts, which shows that they lack some.
func (l *Large) widen() {
	ranks := dense.Ranks()
	next := slices.Index(ranks, l.thin.Rank) + 1
	if len(l.kept) > 0 && l.fullShare < ampleShare && next < len(ranks) && ranks[next]*l.n <= mostLargeEntries {
		l.setRank(ranks[next], identity(l.thin.Rank, ranks[next]))
	}
}

// advance makes one round.
func (l *Large) advance() {
	if l.rounds++; l.rounds > plainRounds {
		l.separate()
		l.shake(roundNoise)
	}
	l.condition()
	l.minimize(roundSteps)
}
