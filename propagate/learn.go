package propagate

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Status is the answer of a search.
type Status int8

// The answers of a search.
const (
	Stopped Status = iota // the work ran out
	Satisfiable
	Unsatisfiable
)

// Budget is the work that a search may do, in about nanoseconds.
type Budget interface {
	Spend(ticks int64)
	Exhausted() bool
}

// Both allowances grow with the conflicts so far, so that every search ends.
const (
	firstRestart = 100  // conflicts
	firstForget  = 4000 // learned clauses
)

// learning is the state of conflict analysis and of the choice of decisions.
type learning struct {
	order
	phase     []bool
	seen      []bool
	marked    []model.Var
	stamps    []int64 // by level, for counting glue
	conflicts int64
	restarted int64 // conflicts at the last restart
	lesson    model.Fixation
	premises  []Proof
	units     []Proof
	core      model.Fixation
	coreProof Proof
}

func (l *learning) init(n int) {
	l.order.init(n)
	l.phase, l.seen = make([]bool, n), make([]bool, n)
}

func (l *learning) unassigned(lit model.Lit) {
	l.phase[lit.Var()] = lit.Positive()
	l.insert(lit.Var())
}

// Phases returns the value that Solve tries first for each variable. The caller
// may change them. After a satisfiable search they are its solution.
func (s *Solver) Phases() []bool { return s.phase }

// Core returns, after Unsatisfiable, assumptions that cannot hold together. The
// slice belongs to the solver.
func (s *Solver) Core() (model.Fixation, Proof) { return s.core, s.coreProof }

// Solve looks for a solution in which the assumptions, which are over distinct
// variables, hold. It starts and ends at level 0 and keeps what it learns.
func (s *Solver) Solve(assumptions []model.Lit, work Budget) Status {
	return s.run(assumptions, work, true)
}

// Refute is Solve without decisions of its own: it answers Unsatisfiable when
// propagating the assumptions fails, and Stopped otherwise.
func (s *Solver) Refute(assumptions []model.Lit, work Budget) Status {
	return s.run(assumptions, work, false)
}

func (s *Solver) run(assumptions []model.Lit, work Budget, decide bool) Status {
	status := s.search(assumptions, work, decide)
	s.Backtrack(0)
	work.Spend(s.Ticks())
	return status
}

func (s *Solver) search(assumptions []model.Lit, work Budget, decide bool) Status {
	for {
		if s.Level() == 0 && !s.settle() {
			s.core, s.coreProof = s.core[:0], s.refutation
			return Unsatisfiable
		}
		if !s.propagate() {
			s.learn()
			continue
		}
		if work.Spend(s.Ticks()); work.Exhausted() {
			return Stopped
		}
		var next model.Lit
		if s.Level() < len(assumptions) {
			if next = assumptions[s.Level()]; s.values[next] == No {
				s.explainFailure(next)
				return Unsatisfiable
			}
		} else if !decide {
			return Stopped
		} else if next = s.pick(); next == model.True {
			for _, l := range s.trail {
				s.phase[l.Var()] = l.Positive()
			}
			return Satisfiable
		}
		s.starts = append(s.starts, len(s.trail))
		if s.values[next] == Unknown {
			s.assign(next, decided)
		}
	}
}

// pick returns the next decision, or model.True when all is assigned.
func (s *Solver) pick() model.Lit {
	for len(s.heap) > 0 {
		s.ticks += 50
		if v := s.pop(); s.values[v.Lit(true)] == Unknown {
			return v.Lit(s.phase[v])
		}
	}
	return model.True
}

// mark notes a true literal that the analysis met, and reports whether it is
// new and above level 0.
func (s *Solver) mark(l model.Lit) bool {
	v := l.Var()
	if s.seen[v] {
		return false
	}
	s.seen[v], s.marked = true, append(s.marked, v)
	if s.level[v] == 0 {
		s.units = append(s.units, s.unit[v])
	}
	return s.level[v] > 0
}

// conclude ends an analysis, and proves f from the premises that it collected.
func (s *Solver) conclude(f model.Fixation) Proof {
	s.ticks += 30 * int64(len(s.marked))
	for _, v := range s.marked {
		s.seen[v] = false
	}
	var proof Proof
	if s.witness != nil {
		s.premises = append(s.premises, s.units...)
		slices.Reverse(s.premises) // into the order in which they propagate
		proof = s.witness.Derive(f, s.premises)
	}
	s.marked, s.units = s.marked[:0], s.units[:0]
	return proof
}

// learn resolves the conflict back to its first unique implication point,
// jumps back and asserts the lesson.
func (s *Solver) learn() {
	s.lesson, s.premises = append(s.lesson[:0], 0), s.premises[:0]
	why, denied, open := s.conflict, model.True, 0
	for at := len(s.trail); ; {
		f, proof := s.explain(why, denied)
		s.premises = append(s.premises, proof)
		for _, l := range f {
			if !s.mark(l) {
				continue
			}
			if s.bump(l.Var()); int(s.level[l.Var()]) == s.Level() {
				open++
			} else {
				s.lesson = append(s.lesson, l)
			}
		}
		for at--; !s.seen[s.trail[at].Var()]; {
			at--
		}
		if open--; open == 0 {
			s.lesson[0] = s.trail[at]
			break
		}
		why, denied = s.reason[s.trail[at].Var()], s.trail[at].Not()
	}
	s.minimize()
	s.assert(s.conclude(s.lesson))
}

// minimize drops each literal of the lesson that a clause implies from others in it.
func (s *Solver) minimize() {
	kept := s.lesson[:1]
	for _, l := range s.lesson[1:] {
		if why := s.reason[l.Var()]; why >= 0 {
			f, proof := s.explain(why, l.Not())
			if !slices.ContainsFunc(f, func(other model.Lit) bool { return !s.seen[other.Var()] }) {
				s.premises = append(s.premises, proof)
				continue
			}
		}
		kept = append(kept, l)
	}
	s.lesson = kept
}

func (s *Solver) assert(proof Proof) {
	f := s.lesson
	s.conflicts++
	for len(s.stamps) <= s.Level() {
		s.stamps = append(s.stamps, 0)
	}
	glue, jump := int32(1), int32(0)
	for k := 1; k < len(f); k++ {
		level := s.level[f[k].Var()]
		if s.stamps[level] != s.conflicts {
			s.stamps[level] = s.conflicts
			glue++
		}
		if level > jump {
			jump, f[1], f[k] = level, f[k], f[1]
		}
	}
	s.Backtrack(int(jump))
	if id := s.store(f, glue, proof); id != decided {
		s.assign(f[0].Not(), id)
		s.learned++
	}
	s.decay()
	if s.conflicts >= s.restarted+firstRestart+s.restarted/8 {
		s.restarted = s.conflicts
		if s.Backtrack(0); s.learned > firstForget+int(s.conflicts/8) && s.settle() {
			s.forget()
		}
	}
}

// explainFailure finds the assumptions that deny the assumption failed.
func (s *Solver) explainFailure(failed model.Lit) {
	s.core, s.premises = append(s.core[:0], failed), s.premises[:0]
	if s.mark(failed.Not()) {
		for at := len(s.trail) - 1; at >= s.starts[0]; at-- {
			l := s.trail[at]
			if !s.seen[l.Var()] {
				continue
			}
			if s.reason[l.Var()] == decided {
				s.core = append(s.core, l)
				continue
			}
			f, proof := s.explain(s.reason[l.Var()], l.Not())
			s.premises = append(s.premises, proof)
			for _, other := range f {
				s.mark(other)
			}
		}
	}
	s.coreProof = s.conclude(s.core)
}
