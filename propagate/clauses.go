package propagate

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// clauses holds fixations. The first two literals of each are watched: unless
// another literal is false, they are not true.
type clauses struct {
	arena   []model.Lit
	list    []clause
	watches [][]watch // by the literal that becomes true
	learned int
	short   model.Fixation // scratch of AddFixation
}

type clause struct {
	start, end int32
	glue       int32 // levels among its literals when it was learned; 0 if it was given
	proof      Proof
}

type watch struct {
	clause  cause
	blocker model.Lit // when it is false, the fixation holds
}

// AddFixation requires that the literals of f, which has no repeats, are not
// all true. It returns false when the constraints are now refuted.
func (s *Solver) AddFixation(f model.Fixation, proof Proof) bool {
	if s.refuted {
		return false
	}
	s.short = s.short[:0]
	for _, l := range f {
		switch s.values[l] {
		case No:
			return true
		case Unknown:
			s.short = append(s.short, l)
		}
	}
	if len(s.short) == 0 {
		s.refute(f, proof)
		return false
	}
	s.store(s.short, 0, s.strengthen(f, proof, s.short))
	return s.settle()
}

// store adds a fixation whose first literal is unassigned. A single literal is
// denied at once, at level 0.
func (s *Solver) store(f model.Fixation, glue int32, proof Proof) cause {
	if len(f) == 1 {
		s.assign(f[0].Not(), decided)
		s.unit[f[0].Var()] = proof
		return decided
	}
	id := cause(len(s.list))
	s.list = append(s.list, clause{int32(len(s.arena)), int32(len(s.arena) + len(f)), glue, proof})
	s.arena = append(s.arena, f...)
	s.watch(id, f)
	s.ticks += 40
	return id
}

func (s *Solver) watch(id cause, f model.Fixation) {
	s.watches[f[0]] = append(s.watches[f[0]], watch{id, f[1]})
	s.watches[f[1]] = append(s.watches[f[1]], watch{id, f[0]})
}

func (s *Solver) propagateClauses(l model.Lit) bool {
	list := s.watches[l]
	s.ticks += 8 + 8*int64(len(list))
	kept := 0
next:
	for k, w := range list {
		if s.values[w.blocker] != No {
			c := &s.list[w.clause]
			f := s.arena[c.start:c.end]
			if f[0] == l {
				f[0], f[1] = f[1], f[0]
			}
			w.blocker = f[0]
			if s.values[f[0]] != No {
				for at := 2; at < len(f); at++ {
					if s.values[f[at]] != Yes {
						f[1], f[at] = f[at], f[1]
						s.watches[f[1]] = append(s.watches[f[1]], w)
						s.ticks += 16
						continue next
					}
				}
				if s.values[f[0]] == Yes {
					s.watches[l] = list[:kept+copy(list[kept:], list[k:])]
					s.conflict = w.clause
					return false
				}
				s.assign(f[0].Not(), w.clause)
			}
		}
		list[kept] = w
		kept++
	}
	s.watches[l] = list[:kept]
	return true
}

// keptGlue is the glue up to which a learned clause is never forgotten.
const keptGlue = 3

// forget drops the older half of the weak learned clauses. It runs at level 0,
// where no clause is needed as a reason.
func (s *Solver) forget() {
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	drop := s.learned / 2
	s.list = slices.DeleteFunc(s.list, func(c clause) bool {
		weak := c.glue > keptGlue && drop > 0
		if weak {
			drop--
		}
		return weak
	})
	s.learned /= 2
	var end int32
	for id := range s.list {
		c := &s.list[id]
		size := int32(copy(s.arena[end:], s.arena[c.start:c.end]))
		c.start, c.end, end = end, end+size, end+size
		s.watch(cause(id), s.arena[c.start:c.end])
	}
	s.arena = s.arena[:end]
	s.ticks += 4 * int64(len(s.watches)+len(s.arena))
}
