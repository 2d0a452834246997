package learn

// Whatever the solver learns about the model's own variables holds at every improving
// optimum, so the other methods may use it. They get the units and the short clauses,
// among them both halves of each equivalence that is learned. Theirs come back the same way.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

const (
	longestShared = 3
	// sharedPerVariable bounds the clauses of three literals, since each slows the other trees a little.
	sharedPerVariable = 2
)

type sharing struct {
	unitsSent int                 // on the trail
	triples   int                 // sent
	received  int                 // in the sink's list
	own       map[*model.Lit]bool // the fixations that were sent and have not come back, by their addresses
}

// send is told of every clause that is learned.
func (e *Engine) send(f model.Fixation) {
	if len(f) < 2 || len(f) > longestShared || slices.ContainsFunc(f, e.isAuxiliary) {
		return
	}
	if len(f) == longestShared {
		if e.triples >= sharedPerVariable*e.model.Len() {
			return
		}
		e.triples++
	}
	e.forbid(slices.Clone(f))
}

func (e *Engine) isAuxiliary(l model.Lit) bool { return int(l.Var()) >= e.model.Len() }

func (e *Engine) forbid(f model.Fixation) {
	e.own[&f[0]] = true
	e.sink.Forbid(f, bound.Everywhere)
}

// exchange sends the new units, and takes in what others have forbidden.
func (e *Engine) exchange() {
	for trail := e.solver.Trail(); e.unitsSent < len(trail); e.unitsSent++ {
		if l := trail[e.unitsSent]; !e.isAuxiliary(l) {
			e.forbid(model.Fixation{l.Not()})
		}
	}
	for all := e.sink.Forbidden(); e.received < len(all); e.received++ {
		if f := all[e.received]; len(f) > 0 && e.own[&f[0]] {
			delete(e.own, &f[0])
		} else {
			e.solver.AddFixation(f, 0)
		}
	}
}
