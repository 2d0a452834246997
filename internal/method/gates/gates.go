// Package gates solves a circuit with the learning core.
//
// Its gates, clauses, parities and squared rows become rows that may be broken at a cost (package circuit).
// The cores take the heaviest costs first, so they begin with the model that was meant, and prove along the way
// that no gate is worth breaking, or find the one that is. Branch-and-cut takes turns with them where the costs suit
// a linear program, whose bound shows early that most gates hold. Where the lifted model is a relaxation and its
// optimum is underrated, the search begins again with the long rows left as squares.
package gates

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/method/learn"
	"uqp-presolve.example/uqp/internal/method/milp"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/transform/circuit"
	"uqp-presolve.example/uqp/model"
)

const (
	// The linear program gets as much work as the cores until it has had evenWork, and then one part in fadedShare.
	evenWork   = bound.Short
	fadedShare = 6
	turn       = 10 * budget.Millisecond
)

// Engine is the method.
type Engine struct {
	circuit               *gate.Circuit
	seed                  uint64
	penalties             *circuit.Penalties // nil before the first run
	inner                 *learn.Engine      // nil until the model is lifted
	linear                *milp.Search       // nil where it does not suit
	sink                  *liftedSink
	innerWork, linearWork int64
	proved                int64
}

// New returns the method, unless the model is no circuit.
func New(p *bound.Problem) (*Engine, error) {
	c := p.Structure().Circuit()
	if !c.Prevails() {
		return nil, errors.New("the gates method needs a component with many gates or product variables")
	}
	return &Engine{circuit: c, seed: p.Seed, proved: bound.NoBound}, nil
}

// Fit gives the method a lead on a circuit, whose penalties make every relaxation weak.
func Fit(p *bound.Problem) bound.Fit {
	if !p.Structure().Circuit().Prevails() {
		return bound.Fit{}
	}
	return bound.Fit{Role: bound.Beside, Lead: bound.Long, Replaces: bound.FirstBound}
}

// Run implements [bound.Engine].
func (e *Engine) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	for e.proved < sink.Cutoff() && !work.Exhausted() {
		if e.inner == nil {
			if err := e.lift(work); err != nil || e.inner == nil {
				return bound.Result{Bound: e.proved, Err: err}
			}
		}
		e.sink.outer = sink
		inner := e.takeTurn(work.Sub(turn))
		e.proved = max(e.proved, e.sink.outerValue(inner))
		if inner >= e.sink.Cutoff() && e.proved < sink.Cutoff() {
			light := e.penalties.Light()
			if len(light.Gates)+len(light.Rows) == len(e.penalties.Gates)+len(e.penalties.Rows) {
				break // the lifted model is exact, and its optimum has been offered
			}
			sink.Raise(e.proved, bound.Everywhere)
			e.inner, e.penalties = nil, &light
		}
	}
	return bound.Result{Bound: e.proved}
}

// takeTurn returns a bound of the lifted model. Branch-and-cut begins each of its turns at the root, with all that it has learned.
func (e *Engine) takeTurn(work *budget.Budget) int64 {
	if e.linear == nil || e.innerWork <= e.linearWork+(fadedShare-1)*max(0, e.linearWork-evenWork) {
		defer func() { e.innerWork += work.Used() }()
		return e.inner.Run(e.sink, work).Bound
	}
	defer func() { e.linearWork += work.Used() }()
	return e.linear.Solve(bound.NewClasses(e.sink.Model.Len()).Node(), e.sink, work).Bound
}

// lift makes the inner engine, unless it is cancelled.
func (e *Engine) lift(outer *budget.Budget) (err error) {
	work, penalties := outer.Overdraft(), e.penalties
	if penalties == nil {
		penalties = new(circuit.Split(e.circuit, work.Sub(gate.Limit(e.circuit.Model))))
	}
	lifted := circuit.Lift(e.circuit, slices.Concat(penalties.Gates, penalties.Rows), true, work)
	if work.Exhausted() {
		return nil
	} else if lifted == nil {
		return errors.New("the coefficients of a component are too large for the gates method")
	}
	e.penalties, e.sink = penalties, &liftedSink{Lifted: lifted, best: bound.Infinite}
	p := &bound.Problem{Model: lifted.Model, Seed: e.seed}
	e.linear = nil
	if milp.Fit(p).Lead > 0 {
		e.linear = milp.New(p)
	}
	e.inner, err = learn.New(p)
	return err
}

// liftedSink stands between the search of the lifted model and that of the circuit. It keeps the
// fixations to itself, since a relaxation may have other optima.
type liftedSink struct {
	*circuit.Lifted
	outer bound.Sink
	best  int64 // the least value of a point of the lifted model

	forbidden []model.Fixation

	guided, guide []bool // the outer best point when it was last asked for, and its lift
}

func (s *liftedSink) outerValue(inner int64) int64 {
	if inner == bound.NoBound || inner >= bound.Infinite {
		return inner
	}
	return inner + s.Constant
}

// Cutoff implements [bound.Sink].
func (s *liftedSink) Cutoff() int64 {
	if cutoff := s.outer.Cutoff(); cutoff < bound.Infinite {
		return min(s.best, cutoff-s.Constant)
	}
	return s.best
}

// Best implements [bound.Sink].
func (s *liftedSink) Best() []bool {
	if x := s.outer.Best(); !slices.Equal(x, s.guided) {
		s.guided, s.guide = x, s.Up(x)
	}
	return s.guide
}

// Offer implements [bound.Sink].
func (s *liftedSink) Offer(y []bool) {
	if s.Model.Violated(y) == nil {
		s.best = min(s.best, model.Evaluate(s.Model.Objective, y))
	}
	s.outer.Offer(s.Down(y))
}

// Forbid implements [bound.Sink].
func (s *liftedSink) Forbid(f model.Fixation, _ bound.Why) { s.forbidden = append(s.forbidden, f) }

// Forbidden implements [bound.Sink].
func (s *liftedSink) Forbidden() []model.Fixation { return s.forbidden }

// Raise implements [bound.Sink].
func (s *liftedSink) Raise(inner int64, _ bound.Why) {
	s.outer.Raise(s.outerValue(inner), bound.Everywhere)
}
