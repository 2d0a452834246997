package fixation

import (
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"uqp-presolve.example/uqp/internal/budget"
)

// takePass gives a rule all that it has not seen, and reports whether the model changed.
func (s *presolver) takePass(e *entry) (changed bool) {
	start, before := time.Now(), s.model.changes
	s.ledger.current = e.account
	var used int64
	switch {
	case e.vertex != nil:
		used = s.vertexPass(e)
	case e.row != nil:
		used = s.rowPass(e)
	default:
		used = s.partPass(e)
	}
	changed = s.model.changes > before
	e.account.Time += time.Since(start)
	e.account.Work += used
	s.schedule.charge(e, used, changed)
	if s.progress != nil {
		s.progress(s.ledger.stage())
	}
	return changed
}

// vertexPass visits the variables that wait for a rule, and applies each change
// at once. When the work or the patience runs out, it hands the others on unseen.
func (s *presolver) vertexPass(e *entry) (used int64) {
	work := budget.New(s.ctx, s.schedule.allowance(e))
	s.updateRows(e, work)
	if e.wide && !work.Exhausted() {
		s.schedule.enqueueNeighbours(e, work)
	}
	scope := &scope{view: *s.view, work: work, position: e.position}
	wave := e.waiting
	e.waiting = nil
	lastChange := work.Used()
	for at, v := range wave {
		if at%visitsAhead == 0 && !work.Exhausted() {
			scope.prefetchVisits(wave[at:min(at+visitsAhead, len(wave))])
		}
		if x := &scope.vertices[v]; x.gone || x.waitsFor != e.position {
			continue
		}
		s.schedule.handTo(e.successor, v)
		if work.Exhausted() || work.Used()-lastChange > e.mayIdle {
			continue
		}
		e.account.Calls++
		work.Spend(scope.cost.visit)
		if c := e.vertex(scope, v); c != nil {
			ticks := s.apply(c)
			work.Spend(ticks)
			s.updateRows(e, work)
			lastChange = work.Used()
		}
	}
	return work.Used()
}

// updateRows substitutes the ties into the rows, for a rule that reads them and has work left.
func (s *presolver) updateRows(e *entry, work *budget.Budget) {
	if (e.readsRows || e.row != nil) && !work.Exhausted() {
		ticks := s.model.updateRows()
		work.Spend(ticks)
	}
}

// rowPass visits the rows that a rule has not seen as they are, and applies its steps at once.
func (s *presolver) rowPass(e *entry) (used int64) {
	work := budget.New(s.ctx, s.schedule.allowance(e))
	s.updateRows(e, work)
	scope := &scope{view: *s.view, work: work, position: e.position}
	e.rowChanges = s.model.rowChanges
	for i := 0; i < len(s.model.rows) && !work.Exhausted(); i++ {
		r := &s.model.rows[i]
		work.Spend(rowLookupTicks)
		if r.dropped || r.seenBy&(1<<e.position) != 0 {
			continue
		}
		r.seenBy |= 1 << e.position
		e.account.Calls++
		steps := e.row(scope, i)
		for _, step := range steps {
			ticks := s.apply(scope.propose(step))
			work.Spend(removalTicks + ticks)
		}
		if len(steps) > 0 {
			r.seenBy &^= 1 << e.position // it may have more to give
			s.model.rowChanges++
			s.updateRows(e, work)
		}
	}
	return work.Used()
}

// task is a part with the work that a rule may do on it.
type task struct {
	part      *part
	allowance int64
	claims    []*claim
	used      int64
}

// partPass runs a rule on the parts in parallel, and applies their claims in a fixed order.
func (s *presolver) partPass(e *entry) (used int64) {
	ticks := s.partition.refresh(s.pool.lemmas)
	s.schedule.chargePartition(ticks)
	tasks, used := s.partition.tasks(e, s.schedule.allowance(e), s.threads)
	inParallel(s.threads, len(tasks), func(_, at int) {
		if t := &tasks[at]; s.ctx.Err() == nil {
			work := budget.New(s.ctx, t.allowance)
			t.claims = e.part(t.part, work)
			t.used = work.Used()
		}
	})
	used += s.adopt(tasks)
	for _, t := range tasks {
		used += t.used
	}
	e.account.Calls += len(tasks)
	return used
}

// inParallel calls job for 0 to count - 1. No two calls with the same worker overlap.
func inParallel(threads, count int, job func(worker, at int)) {
	var next atomic.Int64
	drain := func(worker int) {
		for at := next.Add(1) - 1; at < int64(count); at = next.Add(1) - 1 {
			job(worker, int(at))
		}
	}
	var group errgroup.Group
	for worker := 1; worker < min(threads, count); worker++ {
		group.Go(func() error {
			drain(worker)
			return nil
		})
	}
	drain(0)
	_ = group.Wait() // no job returns an error
}
