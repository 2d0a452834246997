// Package partition solves models whose points split a few elements into
// clusters, each with a cost and rows of its own: graph partitioning under
// capacities, packing, and generalized assignment.
//
// Give each of the n elements any price. Let m[s] be the least cost of a
// feasible cluster of s elements, less their prices, and let h[r] be the least
// sum of m over sizes that add up to r. Every partition then costs at least
//
//	the sum of all prices + h[n].
//
// The best prices make that at least the bound of the set-partitioning LP, and
// far more where clusters of the largest size cannot fill n. A cluster T can be
// in a partition below a limit only if its priced cost + h[n - |T|] is below
// it. Those clusters are few, so they are listed and their partitions searched.
// An LP proposes the prices, and all else is in integers.
package partition

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// The search starts with this share of the gap, and widens by this factor,
	// since the clusters multiply as it does and the incumbent may be poor.
	firstShare = 16
	widening   = 1.6
	// mostClusters limits the memory of a search.
	mostClusters = 3 << 20
	// mostUnlimited is the most elements of which every subset may be a cluster.
	mostUnlimited = 26
)

// Search is the engine.
type Search struct {
	layout *layout
	state  *state // nil before the first turn
}

// state is the progress on the whole model.
type state struct {
	*pricer
	proved int64
	width  float64 // of the next search, above the bound of the prices
	stuck  bool    // that search has too many clusters
}

// New returns the search, if the model has the structure.
func New(p *bound.Problem) (*Search, error) {
	for r := range p.Model.Rows {
		if p.Model.Rows[r].Exact != nil {
			return nil, errors.New("a row was rounded")
		}
	}
	l := fromPairs(p.Model)
	if l == nil {
		l = fromAssignment(p.Structure())
	}
	if l == nil {
		return nil, errors.New("the points are not partitions of at most 64 elements")
	} else if p.Proves && l.stages == nil {
		return nil, errors.New("a proof needs a few assignment rows")
	}
	capacitated := slices.ContainsFunc(l.blocks, func(b block) bool { return len(b.rows) > 0 })
	if !capacitated && l.elements > mostUnlimited {
		return nil, errors.New("no row limits the clusters, and the subsets are too many")
	}
	return &Search{layout: l}, nil
}

// Fit makes the method special for a partition. Its backups start early unless all clusters can be tried.
func Fit(p *bound.Problem) bound.Fit {
	const fewElements, fewLabels = 30, 4
	s, err := New(p)
	if err != nil {
		return bound.Fit{}
	}
	delay := bound.Long
	isCut := len(p.Model.Rows) <= s.layout.elements && p.Model.Len() <= fewLabels*s.layout.elements // its clusters are large
	if s.layout.elements > fewElements || isCut {
		delay = bound.Brief
	}
	return bound.Fit{Role: bound.Special, Backups: map[bound.Kind]bound.Terms{
		bound.Semidefinite:  {Trial: p.Trial(), Delay: delay},
		bound.LinearProgram: {Trial: p.Trial(), Delay: delay + bound.Short},
	}}
}

// Run implements [bound.Engine].
func (s *Search) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	if s.state == nil {
		s.state = &state{pricer: newPricer(s.layout), proved: bound.NoBound}
	}
	t := s.state
	for !t.stuck && t.proved < sink.Cutoff() && !work.Exhausted() {
		if t.settled {
			t.widen(sink, work)
		} else {
			t.improve(sink.Cutoff(), work)
			t.proved = max(t.proved, t.best.value(t.layout))
		}
		sink.Raise(min(t.proved, sink.Cutoff()), bound.Everywhere)
	}
	if t.proved < sink.Cutoff() {
		return bound.Result{Bound: t.proved}
	}
	return bound.Result{Bound: t.proved, Why: s.layout.reason}
}

// widen offers the best point below the next limit, and so proves that limit.
func (t *state) widen(sink bound.Sink, work *budget.Budget) {
	l := t.layout
	base, end := t.best.value(l), min(sink.Cutoff(), l.ceiling+1)
	if t.width == 0 {
		t.width = max(1, min(float64(end-base), l.mass/float64(l.elements))/firstShare)
	}
	limit := min(end, base+int64(t.width*widening))
	clusters, fit := t.best.candidates(l, limit, work)
	if work.Exhausted() {
		return
	}
	if !fit {
		t.stuck = true
		return
	}
	newCover(l, t.best, clusters, work).run(limit, sink)
	if work.Exhausted() {
		return
	}
	t.proved = max(t.proved, min(limit, sink.Cutoff()))
	t.width *= widening
	if t.proved > l.ceiling {
		t.proved = bound.Infinite
	}
}
