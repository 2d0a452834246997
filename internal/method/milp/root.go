package milp

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
)

// The root solves and separates in turn until its bound stalls. Its duals fix variables whenever
// the cutoff falls. Once many are fixed, the program is built anew without them, and the rounds go on.

const (
	// Rounds end when the last lookBack of them have gained less than this share of the gap, or without a point of what all have.
	leastProgress = 0.02
	lookBack      = 4
	mostRounds    = 60
	idleRounds    = 2 // for which a cut may stay slack
	// The program is built anew once one in so many of its columns is fixed.
	columnsPerFixed = 6
)

// root is the state of the rounds.
type root struct {
	rooted    bool // they have ended
	stalled   bool // no more cuts are looked for
	values    []float64
	rootBound int64
	rootRow   *bound.DualRow // of the last round
	cuts      []row
}

// strengthenRoot goes on with the rounds until they end, or the work does. The solver is at level 0.
func (s *Search) strengthenRoot() {
	if s.rooted && !s.isRefuted() {
		s.duals.impose(&bound.DualRow{Constant: s.rootRow.Constant, Items: slices.Clone(s.rootRow.Items)}, s.limit)
		s.rooted = !s.isStale()
	}
	for !s.rooted && !s.isRefuted() && !s.work.Exhausted() {
		if s.isStale() {
			s.build(slices.Concat(s.rows, s.waiting))
			s.values, s.stalled = nil, false
		}
		least, quiet := s.visit()
		s.rootBound = max(s.rootBound, least)
		if !quiet || s.work.Exhausted() {
			continue
		}
		s.sink.Raise(min(s.rootBound, s.limit+s.step), bound.Everywhere)
		s.values = append(s.values, s.value())
		s.stalled = s.stalled || s.hasStalled()
		if !s.stalled && s.addCuts() || s.isStale() {
			continue
		}
		s.rootRow = s.dualRow(simplex.Optimal, &bound.DualRow{})
		s.dropIdleCuts(0)
		s.cuts = slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return r.family == "" })
		s.rooted, s.last = true, nil
	}
	s.exchange()
}

// isStale reports whether many columns have been fixed.
func (s *Search) isStale() bool {
	fixed := len(s.solver.Trail()) - (s.solver.Len() - len(s.vars))
	return fixed > 0 && columnsPerFixed*fixed >= len(s.vars)
}

func (s *Search) hasStalled() bool {
	last := len(s.values) - 1
	if last < lookBack {
		return false
	}
	scale := s.values[last] - s.values[0]
	if s.limit < bound.Infinite {
		scale = s.gap() + float64(s.step)
	}
	return last >= mostRounds || s.values[last]-s.values[last-lookBack] <= leastProgress*scale
}
