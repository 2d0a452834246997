package fixation

import (
	"context"
	"runtime"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// presolver joins the pieces of a run. It calls the rules that the schedule
// picks, and passes what they propose to the ledger and to the editor.
type presolver struct {
	ctx      context.Context
	threads  int
	progress func(Stage) // may be nil

	view      *view
	model     *editor
	schedule  *schedule
	partition *partition
	pool      *pool
	ledger    *ledger
}

// newPresolver goes on where an earlier stage has ended, unless that is nil.
func newPresolver(ctx context.Context, m *model.Model, o Options, rules []rule, before *presolver) *presolver {
	s := &presolver{ctx: ctx, threads: o.Threads, progress: o.Progress, model: newEditor(m), pool: &pool{aliveAtRefresh: m.Len()}}
	if s.threads <= 0 {
		s.threads = runtime.GOMAXPROCS(0)
	}
	s.view = &view{settings: newSettings(o), workingModel: s.model.workingModel, incumbent: newIncumbent(m.Len(), o.Start)}
	s.ledger = newLedger(s.view, o)
	if before != nil {
		s.resume(before)
	}
	s.partition = newPartition(s.view)
	s.schedule = newSchedule(s.view, rules, s.ledger.open)
	s.model.onTouch = s.schedule.enqueue
	for v := range model.Var(m.Len()) {
		if !s.model.vertices[v].gone {
			s.model.touch(v)
		}
	}
	return s
}

// apply logs a change, carries it out and books it. It returns the work that this took.
func (s *presolver) apply(c *change) (ticks int64) {
	s.ledger.logChange(c)
	ticks = s.model.apply(c)
	s.ledger.countChange(c)
	return ticks
}

// run takes rounds until no rule has anything to look at.
func (s *presolver) run() {
	for s.view.round = max(1, s.view.round); !s.model.infeasible && s.ctx.Err() == nil; s.view.round++ {
		progressed := s.takeRound() || s.propagateTies()
		if !progressed {
			break
		}
	}
	for changed := true; changed; {
		changed = s.propagateTies()
	}
}

// takeRound runs the rules in their order until one changes the model, and
// reports whether the run should start at the first rule again.
func (s *presolver) takeRound() bool {
	for _, e := range s.schedule.entries {
		if !s.schedule.ready(e) {
			continue
		}
		if e.vertex == nil {
			changed := s.propagateTies()
			if changed {
				return true
			}
		}
		changed := s.takePass(e)
		if changed || s.ctx.Err() != nil {
			return true
		}
	}
	return false
}

// propagateTies brings the rows, or else the lemmas, up to date with the ties. It
// reports whether that changed the model or gave the rules more to look at.
func (s *presolver) propagateTies() bool {
	return !s.model.infeasible && (s.refreshRows() || s.refreshPool())
}

// refreshRows substitutes the ties into the rows, and settles each row that is
// left without variables. It reports whether anything changed.
func (s *presolver) refreshRows() (changed bool) {
	if !s.model.rowsStale {
		return false
	}
	for _, i := range s.model.liveRows() {
		substituted := s.model.substituteRow(i)
		r := &s.model.rows[i]
		settled := !s.model.infeasible && (len(r.Terms) == 0 && r.Exact == nil || r.Lower > r.Upper)
		if settled {
			holds := r.Lower <= 0 && 0 <= r.Upper
			s.apply(&change{Step: proof.Step{Rule: "rows", By: proof.ByRow, KeepsAll: true, Row: i + 1, Redundant: holds, Infeasible: !holds}})
		}
		changed = changed || substituted || settled
	}
	s.model.relock()
	s.model.rowsStale = false
	return changed
}

// result ends the run.
func (s *presolver) result() *Result {
	w, stopped := s.model, s.ctx.Err() != nil
	if w.infeasible {
		s.refreshRows() // the last ties have not reached them
	} else if !stopped && s.ledger.find("pair") != nil {
		s.keepPairs()
	}
	s.ledger.recordStage()
	r := &Result{
		Map:        &Map{variables: len(w.vertices), undo: w.undo},
		Infeasible: w.infeasible, Reason: s.ledger.reason, Stopped: stopped,
		Rounds: s.view.round, Stages: s.ledger.stages, Derived: s.ledger.derived.bySize,
	}
	image := make([]model.Lit, len(w.vertices))
	for v := range model.Var(len(w.vertices)) {
		if !w.vertices[v].gone {
			image[v] = model.Var(len(r.Map.kept)).Lit(true)
			r.Map.kept = append(r.Map.kept, v)
		}
	}
	r.Reduced = w.extract(r.Map.kept, w.liveRows(), image)
	r.Reduced.Scale = w.original.Scale.Shift(w.valueAtZero())
	if !w.infeasible {
		r.Fixations = s.pool.survivors(image)
		r.Point = s.finalPoint(r.Reduced, r.Map.kept)
	}
	return r
}
