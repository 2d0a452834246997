package fixation

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// schedule knows which rule has something to look at, and the work for it.
//
// A variable whose terms change waits for the first vertex rule, and each hands
// it on to the next. A component that changes is made anew, and then waits for
// every part rule. A row that changes waits for every row rule.
type schedule struct {
	view            *view
	entries         []*entry
	firstVertexRule *entry

	// These are amounts of work; see limits.go.
	totalLeft, reserve, partitionLeft int64
}

// entry is a rule in a run.
type entry struct {
	rule
	account    *Account
	position   uint8
	left       int64 // of its limit
	mayIdle    int64 // its patience
	restsAbove int   // it sits out while more variables than this are left
	waiting    []model.Var
	successor  *entry // the next vertex rule
	rowChanges int    // the model's, when a row rule last began
}

// noRule is what a variable waits for when every vertex rule has seen it.
const noRule = math.MaxUint8

func newSchedule(v *view, rules []rule, accountOf func(rule string) *Account) *schedule {
	size := extentOf(v)
	s := &schedule{view: v, totalLeft: totalLimit(size), reserve: totalLimit(size) / reserveShare, partitionLeft: partitionLimit(size)}
	link := &s.firstVertexRule
	for _, r := range rules {
		limit := r.limit(size)
		if limit == 0 {
			continue
		}
		e := &entry{rule: r, position: uint8(len(s.entries)), left: limit, mayIdle: limit, restsAbove: math.MaxInt}
		if r.patience != nil {
			e.mayIdle = r.patience(size)
		}
		e.account = accountOf(r.Name)
		if r.sitsOut {
			continue
		}
		s.entries = append(s.entries, e)
		if r.vertex != nil && (!r.needsRows || len(v.rows) > 0) {
			*link = e
			link = &e.successor
		}
	}
	return s
}

// allowance returns the work that a rule may still do.
func (s *schedule) allowance(e *entry) int64 {
	switch {
	case e.Effort == Fast:
		return e.left
	case e.bounds:
		return min(e.left, s.totalLeft-s.reserve)
	}
	return min(e.left, s.totalLeft)
}

// costlyPass is the work from which a pass that finds nothing makes a part rule
// sit out, until the model has lost a third of its variables. The rules from
// bounds are exempt, since they judge for themselves when to try again.
const costlyPass = 150 * ms

// charge books the work of a pass.
func (s *schedule) charge(e *entry, used int64, changed bool) {
	e.left -= used
	if e.Effort > Fast {
		s.totalLeft -= used
	}
	if !changed && used > costlyPass && e.part != nil && !e.bounds {
		e.restsAbove = 2 * s.view.alive / 3
	}
}

// chargePartition books the work of finding the components.
func (s *schedule) chargePartition(used int64) { s.partitionLeft -= used }

// ready reports whether a rule may have something to look at, and the work for it.
func (s *schedule) ready(e *entry) bool {
	if e.vertex != nil {
		return len(e.waiting) > 0
	}
	v := s.view
	if e.row != nil {
		return e.rowChanges < v.rowChanges && s.allowance(e) > 0
	}
	hasComponents := !v.anyTouched || s.partitionLeft > 0
	return hasComponents && v.alive > 0 && v.alive <= e.restsAbove && s.allowance(e) > 0 && (!e.needsRows || len(v.rows) > 0)
}

// enqueue sends a variable whose terms changed to the first vertex rule.
func (s *schedule) enqueue(v model.Var) { s.handTo(s.firstVertexRule, v) }

// handTo makes v wait for a vertex rule, or for none.
func (s *schedule) handTo(e *entry, v model.Var) {
	x := &s.view.vertices[v]
	switch {
	case e == nil:
		x.waitsFor = noRule
	case x.waitsFor != e.position:
		x.waitsFor = e.position
		e.waiting = append(e.waiting, v)
	}
}

// enqueueNeighbours adds the neighbours of the waiting variables, where the rule is done with them.
func (s *schedule) enqueueNeighbours(e *entry, work *budget.Budget) {
	if len(e.waiting) >= s.view.alive {
		return
	}
	enqueue := func(v model.Var) {
		if s.view.vertices[v].waitsFor > e.position {
			s.handTo(e, v)
		}
	}
	for _, v := range e.waiting {
		if rows := s.view.rowsOf(v); e.readsRows && len(rows) <= crowdedDegree {
			for _, i := range rows {
				if r := &s.view.rows[i]; !r.dropped && len(r.Terms) <= crowdedDegree {
					work.Spend(times(len(r.Terms), s.view.cost.reach))
					r.variables(enqueue)
				}
			}
		}
		edges := s.view.vertices[v].edges
		if len(edges) > crowdedDegree {
			continue
		}
		work.Spend(times(len(edges), s.view.cost.glance))
		for _, k := range edges {
			enqueue(k.to)
		}
	}
}
