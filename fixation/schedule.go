package fixation

import (
	"math"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// entry is a rule in a run.
//
// A variable whose terms change waits for the first vertex rule, and each hands
// it on to the next. A component that changes is made anew, and then waits for
// every part rule.
type entry struct {
	rule
	*Account
	index      int
	allowance  int64 // what is left of it
	restsAbove int   // it sits out while more variables than this are left
	waiting    []model.Var
	successor  *entry // the next vertex rule
}

// idle is the stage of a variable that no rule waits for.
const idle = 255

func (s *presolver) plan(schedule []rule) {
	e := extent{variables: int64(s.original.Len()), effort: s.Effort, beforeSearch: s.BeforeSearch && s.Effort < Max}
	e.terms = e.variables + int64(len(s.original.Objective))
	for i := range s.original.Rows {
		e.terms += int64(len(s.original.Rows[i].Terms))
	}
	e.paper = s.Paper
	if len(s.Only) > 0 || s.Paper {
		e.effort, e.beforeSearch = max(e.effort, Default), false
	}
	s.extent, s.boundsLeft, s.localLeft = e, boundsWork(e), localWork(e)
	link := &s.firstVertexRule
	for _, r := range schedule {
		next := &entry{rule: r, Account: s.accountOf(r.Name), index: len(s.schedule), allowance: r.work(e), restsAbove: math.MaxInt}
		if next.allowance == 0 {
			continue
		}
		if next.Account.Rule == "" {
			next.Account.Rule, s.accounts = r.Name, append(s.accounts, next.Account)
		}
		if s.schedule = append(s.schedule, next); r.vertex != nil {
			*link, link = next, &next.successor
		}
	}
}

// left returns the work that a rule may still do.
func (s *presolver) left(e *entry) int64 {
	switch {
	case e.bounds:
		return min(e.allowance, s.boundsLeft)
	case e.Effort > Fast:
		return min(e.allowance, s.localLeft)
	}
	return e.allowance
}

// costlyPass is the work from which a pass that finds nothing makes its rule sit
// out, until the model has lost a third of its variables.
const costlyPass = 150 * ms

// lastLook is what the local rules have left once the bounds have used up their
// work, so that a small model stays within two seconds.
const lastLook = 100 * ms

// charge books the work of a pass.
func (s *presolver) charge(e *entry, fruitful bool) {
	used := s.work.Used()
	e.Work, e.allowance = e.Work+used, e.allowance-used
	if e.bounds {
		if s.boundsLeft -= used; s.boundsLeft < lastLook && s.extent.effort < Max && len(s.vertices) <= largestWhole {
			s.localLeft = min(s.localLeft, lastLook)
		}
		return
	}
	if s.localLeft -= used; !fruitful && used > costlyPass && e.part != nil {
		e.restsAbove = 2 * s.alive / 3
	}
}

// ready reports whether a rule may have something to look at, and the work for it.
func (s *presolver) ready(e *entry) bool {
	if e.vertex != nil {
		return len(e.waiting) > 0
	}
	return s.alive > 0 && s.alive <= e.restsAbove && s.left(e) > 0 && (!e.needsRows || len(s.rows) > 0) &&
		(!s.partsStale || s.localLeft > 0 || len(s.vertices) <= largestWhole)
}

// handTo makes v wait for a vertex rule, or for none.
func (s *presolver) handTo(e *entry, v model.Var) {
	switch stage := &s.vertices[v].stage; {
	case e == nil:
		*stage = idle
	case int(*stage) != e.index:
		*stage = uint8(e.index)
		e.waiting = append(e.waiting, v)
	}
}

// touch tells the schedule that the terms of v changed.
func (s *presolver) touch(v model.Var) {
	s.handTo(s.firstVertexRule, v)
	s.vertices[v].touched, s.partsStale = true, true
}

// run takes passes until nothing is waiting. A round ends with each pass that
// changes the model.
func (s *presolver) run() {
	for s.round = 1; !s.infeasible && s.ctx.Err() == nil; s.round++ {
		if !s.firstProgress() && !s.tidy() {
			break
		}
	}
	for s.tidy() {
	}
}

// tidy brings the rows and the fixations up to date with the ties, and reports
// whether that changed the model or gave the rules more to look at.
func (s *presolver) tidy() bool {
	return !s.infeasible && (s.refreshRows() || s.refreshPool())
}

func (s *presolver) firstProgress() bool {
	for _, e := range s.schedule {
		if !s.ready(e) {
			continue
		}
		if e.part != nil && s.tidy() {
			return true
		}
		start, before := time.Now(), s.reductions
		if s.current = e; e.vertex != nil {
			s.vertexPass(e)
		} else {
			s.partPass(e)
		}
		e.Time += time.Since(start)
		s.charge(e, s.reductions > before)
		if s.Progress != nil {
			s.Progress(Stage{e.Name, s.alive, s.products})
		}
		if s.reductions > before || s.ctx.Err() != nil {
			return true
		}
	}
	return false
}

func (s *presolver) vertexPass(e *entry) {
	s.work = budget.New(s.ctx, s.left(e))
	if e.wide && !s.work.Exhausted() {
		s.widen(e)
	}
	wave := e.waiting
	e.waiting = nil
	for _, v := range wave {
		if x := &s.vertices[v]; x.gone || int(x.stage) != e.index {
			continue
		}
		if s.handTo(e.successor, v); !s.work.Exhausted() {
			e.Calls++
			s.work.Spend(10 + s.miss/4)
			e.vertex(s, v)
		}
	}
}

// widen adds the neighbours of the waiting variables, where the rule is done with them.
func (s *presolver) widen(e *entry) {
	if len(e.waiting) >= s.alive {
		return
	}
	for _, v := range e.waiting {
		edges := s.vertices[v].edges
		if len(edges) > crowded {
			continue
		}
		s.work.Spend(int64(len(edges)) * s.miss / 2)
		for _, k := range edges {
			if int(s.vertices[k.to].stage) > e.index {
				s.handTo(e, k.to)
			}
		}
	}
}

// partPass shares what is left of the rule's allowance among the components by
// size, runs them in parallel, and applies their claims in a fixed order.
func (s *presolver) partPass(e *entry) {
	s.work = budget.New(s.ctx, budget.Unlimited)
	s.split() // which serves the later rules too
	s.localLeft -= s.work.Used()
	s.work = budget.New(s.ctx, budget.Unlimited)
	due, allowances := s.due(e)
	claims, used := make([][]*claim, len(due)), make([]int64, len(due))
	inParallel(s.Threads, len(due), func(_, at int) {
		if s.ctx.Err() == nil {
			work := budget.New(s.ctx, allowances[at])
			claims[at] = e.part(due[at], work)
			used[at] = work.Used()
		}
	})
	s.adopt(due, claims)
	for _, ticks := range used {
		s.work.Spend(ticks)
	}
	s.work.Spend(int64(len(s.parts)))
	e.Calls += len(due)
}

// due returns the components or patches that a rule has not seen, with the work for each.
func (s *presolver) due(e *entry) (due []*part, allowances []int64) {
	var unseen []*part
	var total float64
	for _, p := range s.parts {
		if p.seen&(1<<e.index) == 0 {
			p.seen |= 1 << e.index
			unseen, total = append(unseen, p), total+float64(p.size)
		}
	}
	left := float64(s.left(e))
	for _, p := range unseen {
		share := float64(p.size) / total
		p.threads = max(1, int(share*float64(s.Threads)+0.5))
		if !e.patches || len(p.vars) <= largestWhole {
			due, allowances = append(due, p), append(allowances, int64(left*share))
			continue
		}
		for _, patch := range s.patches(p, int64(left*share)) {
			due, allowances = append(due, patch), append(allowances, patchTicks*patch.size)
		}
	}
	return due, allowances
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
