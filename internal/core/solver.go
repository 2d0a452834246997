// Package core is the constraint core: a pseudo-Boolean solver that learns from its conflicts.
//
// A clause is kept the way the paper writes it, as a fixation: a product of
// literals that is zero. So a constraint acts when literals become true, and
// what it does is to deny a literal.
//
//	the trail       solver.go, reason.go, witness.go
//	constraints     clauses.go, atmostone.go, rows.go, quadratic.go, product.go, propagator.go
//	learning        analyze.go, minimize.go, cutting.go, vivify.go, forget.go
//	the search      search.go, assumptions.go, modes.go, queue.go, heap.go, phases.go
//
// Propagation and backtracking allocate nothing in steady state. Work is counted
// in ticks, and a witness changes neither the search nor its ticks.
package core

import "uqp-presolve.example/uqp/model"

// Value is what the trail says about a literal.
type Value int8

// The values of a literal.
const (
	Unknown Value = 0
	Yes     Value = 1
	No      Value = -1
)

// The costs of the trail, in ticks.
const (
	undoTicks        = 4
	newVariableTicks = 150
)

// assignment says when and why a variable got its value.
type assignment struct {
	level    int32
	position int32 // on the trail
	cause
}

// Solver holds constraints, and a trail of the literals that hold. Unless a
// method says otherwise, constraints are added at level 0.
type Solver struct {
	// Options may be changed between searches.
	Options Options
	// Counts says what the searches have done so far.
	Counts Counts

	values  []Value      // by literal
	vars    []assignment // by variable
	trail   []model.Lit
	starts  []int // where each level begins on the trail
	head    int   // the clauses have seen trail[:head]
	settled int   // trail[:settled] is of level 0 and has its proofs
	refuted bool  // the constraints have no solution

	ticks    int64
	reported int64 // the ticks that Ticks has returned

	reasons
	proofs
	clauses
	atMostOnes
	rows
	quadratics
	products
	propagators
	searcher
}

// New returns a solver over n variables. The witness may be nil.
func New(n int, witness Witness) *Solver {
	s := &Solver{values: make([]Value, 2*n), vars: make([]assignment, n), trail: make([]model.Lit, 0, n)}
	s.witness, s.unit = witness, make([]Proof, n)
	s.watches, s.occurs = make([][]watch, 2*n), make([][]occurrence, 2*n)
	s.phase = make([]bool, n)
	return s
}

// NewVar adds a variable.
func (s *Solver) NewVar() model.Var {
	s.values = append(s.values, Unknown, Unknown)
	s.vars = append(s.vars, assignment{})
	s.unit = append(s.unit, 0)
	s.watches = append(s.watches, nil, nil)
	s.occurs = append(s.occurs, nil, nil)
	s.phase = append(s.phase, false)
	s.ticks += newVariableTicks
	return model.Var(len(s.vars) - 1)
}

// Len returns the number of variables.
func (s *Solver) Len() int { return len(s.vars) }

// Value returns the value of l on the trail.
func (s *Solver) Value(l model.Lit) Value { return s.values[l] }

// Trail returns the literals that hold, oldest first. It belongs to the solver.
func (s *Solver) Trail() []model.Lit { return s.trail }

// Level returns the number of levels that are open.
func (s *Solver) Level() int { return len(s.starts) }

// LevelOf returns the level at which the variable of l was assigned.
func (s *Solver) LevelOf(l model.Lit) int { return int(s.vars[l.Var()].level) }

// HeldBefore reports whether l is among the first literals of the trail, of the given number.
func (s *Solver) HeldBefore(l model.Lit, length int) bool {
	return s.values[l] == Yes && int(s.vars[l.Var()].position) < length
}

// Ticks returns the work done since it was last called, in about nanoseconds.
func (s *Solver) Ticks() int64 {
	ticks := s.ticks - s.reported
	s.reported = s.ticks
	return ticks
}

// Spend adds the work of a propagator to that of the solver.
func (s *Solver) Spend(ticks int64) { s.ticks += ticks }

// Assume opens a level in which all the literals hold, and propagates. After a
// false result the only valid call is Backtrack.
func (s *Solver) Assume(lits ...model.Lit) bool {
	s.openLevel()
	if s.refuted {
		return false
	}
	for _, l := range lits {
		switch s.values[l] {
		case No:
			return false
		case Unknown:
			s.assign(l, cause{})
		}
	}
	return s.propagate()
}

// Probe appends to implied the other literals that l makes true, and goes back to level 0, where it must be called.
// A literal that has a value implies none. One whose propagation fails is made false.
func (s *Solver) Probe(l model.Lit, implied []model.Lit) []model.Lit {
	if s.refuted || s.values[l] != Unknown {
		return implied
	}
	before := len(s.trail)
	possible := s.Assume(l)
	if possible {
		implied = append(implied, s.trail[before+1:]...)
	}
	s.Backtrack(0)
	if !possible {
		s.AddFixation(model.Fixation{l}, 0)
	}
	return implied
}

// Backtrack undoes all levels above the given one.
func (s *Solver) Backtrack(level int) {
	if level >= len(s.starts) {
		return
	}
	keep := s.starts[level]
	s.releaseRows(keep)
	for _, p := range s.attached {
		p.Backtrack(keep)
	}
	values := s.values
	for _, l := range s.trail[keep:] {
		values[l], values[l.Not()] = Unknown, Unknown
	}
	s.ticks += undoTicks * int64(len(s.trail)-keep)
	s.trail, s.starts, s.head = s.trail[:keep], s.starts[:level], min(s.head, keep)
}

func (s *Solver) openLevel() { s.starts = append(s.starts, len(s.trail)) }

func (s *Solver) assign(l model.Lit, why cause) {
	s.values[l], s.values[l^1] = Yes, No
	s.vars[l>>1] = assignment{int32(len(s.starts)), int32(len(s.trail)), why}
	s.trail = append(s.trail, l)
}

// propagate runs to a fixed point or to a conflict. Each kind of constraint
// waits until the cheaper kinds are quiet.
func (s *Solver) propagate() bool {
	for {
		if !s.propagateWatches() || !s.propagateRows() {
			return false
		}
		switch {
		case s.head < len(s.trail):
		case len(s.pending) > 0:
			if !s.propagateQuadratic() {
				return false
			}
		case !s.runPropagators():
			return false
		case s.head == len(s.trail):
			return true
		}
	}
}

// settle propagates at level 0, and reports whether the constraints may still have a solution.
func (s *Solver) settle() bool {
	if s.refuted {
		return false
	}
	if !s.propagate() {
		s.refute()
		return false
	}
	s.proveUnits()
	return true
}

// refute records a conflict at level 0.
func (s *Solver) refute() {
	s.proveUnits()
	s.refuted, s.refutation = true, s.proveFromConflict(nil)
}
