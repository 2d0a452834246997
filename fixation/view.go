package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// settings are the options as the rules need them.
type settings struct {
	effort  Effort
	seed    uint64
	keepAll bool
	logging bool
	paper   bool
	// chosen says that the rules were asked for by name, or as the paper's. They
	// then run even where they are unlikely to pay.
	chosen bool
	// treeFollows says that a tree search follows, and beforeSearch that the rules
	// leave to it what it would repeat.
	treeFollows, beforeSearch bool
}

func newSettings(o Options) settings {
	s := settings{
		effort: o.Effort, seed: o.Seed, keepAll: o.KeepAll, logging: o.Log != nil, paper: o.Paper,
		chosen: len(o.Only) > 0 || o.Paper, treeFollows: o.BeforeSearch && !o.Paper,
	}
	s.beforeSearch = s.treeFollows && !s.chosen && o.Effort < Max
	if s.chosen {
		s.effort = max(s.effort, Default)
	}
	return s
}

// allows reports whether a step with the given least gain may be taken.
func (s *settings) allows(gain int64) bool { return gain > 0 || gain == 0 && !s.keepAll }

// view is all that a rule sees of a run. None of its methods writes, and it
// leads neither to the editor nor to the log.
type view struct {
	settings
	*workingModel
	incumbent *incumbent
	round     int
	// penaltiesReturn says that the rows will be penalties again, so the value of a point that breaks them matters.
	penaltiesReturn bool
}

// vertexRule looks at one variable whose terms changed, and proposes a change or
// nil. The change is applied before the next call.
type vertexRule func(*scope, model.Var) *change

// partRule looks at one component that changed, and proposes claims. Components
// run in parallel, so it writes to nothing but its part.
type partRule func(*part, *budget.Budget) []*claim

// rowRule looks at one row that changed, and proposes steps, each of which holds
// once those before it are applied.
type rowRule func(s *scope, row int) []proof.Step

// scope is a vertex rule's or a row rule's view during one pass.
type scope struct {
	view
	work     *budget.Budget
	position uint8 // of the rule in the schedule
	proposal change
}

// propose returns a change with the given step. The next call reuses its memory.
func (s *scope) propose(step proof.Step) *change {
	c := &s.proposal
	c.Step = step
	c.premises, c.terms, c.undo = c.premises[:0], c.terms[:0], c.undo[:0]
	return c
}

// stillToVisit reports whether the rule will yet be called for v.
func (s *scope) stillToVisit(v model.Var) bool { return s.vertices[v].waitsFor <= s.position }

// byVariable returns a rule's scratch array, which it makes at the first use.
func byVariable[T any](s *scope, scratch *[]T) []T {
	if *scratch == nil {
		*scratch = memory.Scattered[T](len(s.vertices))
	}
	return *scratch
}
