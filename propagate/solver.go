// Package propagate is the constraint programming core: a trail, fixations as
// clauses, native weighted and quadratic rows, and clause learning under
// assumptions.
//
// A clause is kept the way the paper writes it, as a fixation: a product of
// literals that is zero. A weighted row is propagated as it stands, which has
// the strength of all its minimal covers, and yields one cover when a reason
// is needed. Propagation and backtracking allocate nothing in steady state.
package propagate

import "uqp-presolve.example/uqp/model"

// Value is what the trail says about a literal.
type Value int8

// The values of a literal.
const (
	Unknown Value = 0
	Yes     Value = 1
	No      Value = -1
)

// RowID numbers the rows of a solver from 0, in the order of their addition.
type RowID int32

// Proof is a witness's name for a fixation. Without a witness it is 0.
type Proof int32

// Witness is told why each fixation that the solver uses or learns is valid.
// The slices belong to the solver.
type Witness interface {
	// Cover reports that the row cannot hold when all literals of f do.
	Cover(row RowID, f model.Fixation) Proof
	// Derive reports that f follows from the premises by unit propagation.
	Derive(f model.Fixation, premises []Proof) Proof
}

// cause is what implied a literal or failed: a clause from 0 up, a row from -2 down.
type cause int32

const decided cause = -1

func rowCause(r RowID) cause { return cause(-2 - r) }
func (c cause) row() RowID   { return RowID(-2 - c) }

// Solver holds constraints over a fixed set of variables. Constraints are
// added at level 0. Copies of a solver share their state.
type Solver struct {
	witness Witness

	values   []Value // by literal
	level    []int32 // by variable, as are the next three
	position []int32
	reason   []cause
	unit     []Proof // why a literal of level 0 holds
	trail    []model.Lit
	starts   []int // where each level begins on the trail
	head     int   // trail[:head] has been propagated
	settled  int   // trail[:settled] is of level 0 and has its unit proofs
	conflict cause

	refuted    bool // the constraints have no solution
	refutation Proof
	ticks      int64

	clauses
	rows
	learning
}

// New returns a solver over n variables. The witness may be nil.
func New(n int, witness Witness) *Solver {
	s := &Solver{
		witness:  witness,
		values:   make([]Value, 2*n),
		level:    make([]int32, n),
		position: make([]int32, n),
		reason:   make([]cause, n),
		unit:     make([]Proof, n),
		trail:    make([]model.Lit, 0, n),
	}
	s.watches = make([][]watch, 2*n)
	s.occurs = make([][]occurrence, 2*n)
	s.learning.init(n)
	return s
}

// Value returns the value of l on the trail.
func (s *Solver) Value(l model.Lit) Value { return s.values[l] }

// Trail returns the literals that hold, oldest first. It belongs to the solver.
func (s *Solver) Trail() []model.Lit { return s.trail }

// Level returns the number of assumptions on the trail.
func (s *Solver) Level() int { return len(s.starts) }

// Refuted reports whether the constraints are known to have no solution, and why.
func (s *Solver) Refuted() (Proof, bool) { return s.refutation, s.refuted }

// Unit returns the proof that a literal of level 0 holds.
func (s *Solver) Unit(l model.Lit) Proof { return s.unit[l.Var()] }

// Ticks returns the work done since it was last called, in about nanoseconds.
func (s *Solver) Ticks() int64 {
	ticks := s.ticks
	s.ticks = 0
	return ticks
}

// Assume opens a level in which all the literals hold, and propagates. After a
// false result the only valid call is Backtrack.
func (s *Solver) Assume(lits ...model.Lit) bool {
	s.starts = append(s.starts, len(s.trail))
	if s.refuted {
		return false
	}
	for _, l := range lits {
		switch s.values[l] {
		case No:
			return false
		case Unknown:
			s.assign(l, decided)
		}
	}
	return s.propagate()
}

// Backtrack undoes all levels above the given one.
func (s *Solver) Backtrack(level int) {
	if level >= len(s.starts) {
		return
	}
	keep := s.starts[level]
	for k := len(s.trail) - 1; k >= keep; k-- {
		l := s.trail[k]
		if k < s.head {
			s.release(l)
		}
		s.values[l], s.values[l.Not()] = Unknown, Unknown
		s.unassigned(l)
	}
	s.ticks += 8 * int64(len(s.trail)-keep)
	s.trail, s.starts, s.head = s.trail[:keep], s.starts[:level], min(s.head, keep)
}

func (s *Solver) assign(l model.Lit, why cause) {
	v := l.Var()
	s.values[l], s.values[l.Not()] = Yes, No
	s.level[v], s.position[v], s.reason[v] = int32(len(s.starts)), int32(len(s.trail)), why
	s.trail = append(s.trail, l)
}

// propagate runs to a fixed point or to a conflict. Quadratic rows are scanned
// whole, so they wait until the cheaper constraints are quiet.
func (s *Solver) propagate() bool {
	for {
		for s.head < len(s.trail) {
			l := s.trail[s.head]
			s.head++
			if !s.propagateRows(l) || !s.propagateClauses(l) {
				return false
			}
		}
		if len(s.pending) == 0 {
			return true
		}
		if !s.propagateQuadratic() {
			return false
		}
	}
}

// settle propagates at level 0, and gives each new literal there its own proof.
func (s *Solver) settle() bool {
	if s.refuted {
		return false
	}
	consistent := s.propagate()
	if s.witness != nil {
		s.proveUnits(s.trail[s.settled:])
	}
	s.settled = len(s.trail)
	if !consistent {
		s.refute(s.explain(s.conflict, model.True))
	}
	return consistent
}

// proveUnits counts no work, so that a witness never changes what a budget allows.
func (s *Solver) proveUnits(units []model.Lit) {
	ticks := s.ticks
	var f model.Fixation
	var proof Proof
	for k, l := range units {
		switch why := s.reason[l.Var()]; {
		case why == decided:
			continue
		case k > 0 && s.deniedAlike(units[k-1], l):
			f[0] = l.Not() // a long row is not searched again for the rest of the cover
			proof = s.witness.Cover(why.row(), f)
		default:
			f, proof = s.explain(why, l.Not())
		}
		s.unit[l.Var()] = s.strengthen(f, proof, model.Fixation{l.Not()})
	}
	s.ticks = ticks
}

// refute records a fixation all of whose literals hold at level 0.
func (s *Solver) refute(f model.Fixation, proof Proof) {
	s.refuted, s.refutation = true, s.strengthen(f, proof, nil)
}

// strengthen proves short, which is f less its literals that hold at level 0.
func (s *Solver) strengthen(f model.Fixation, proof Proof, short model.Fixation) Proof {
	if s.witness == nil || len(short) == len(f) {
		return proof
	}
	s.premises = s.premises[:0]
	for _, l := range f {
		if s.values[l] == Yes {
			s.premises = append(s.premises, s.unit[l.Var()])
		}
	}
	s.premises = append(s.premises, proof)
	return s.witness.Derive(short, s.premises)
}

// explain returns the fixation behind a cause. All its literals hold except
// denied, which the cause ruled out; for a conflict denied is model.True.
func (s *Solver) explain(why cause, denied model.Lit) (model.Fixation, Proof) {
	if why >= 0 {
		c := &s.list[why]
		return s.arena[c.start:c.end], c.proof
	}
	f := s.coverOf(why.row(), denied)
	if s.witness == nil {
		return f, 0
	}
	return f, s.witness.Cover(why.row(), f)
}
