package propagate

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// A quadratic row is bounded from below term by term, after the assigned
// variables are substituted and the linear terms are combined:
//
//	low = constant + sum min(0, c_i) + sum min(0, q_ij).
//
// Setting a free variable to 1 raises that by at least max(0, c_i), and setting
// it to 0 by at least max(0, -c_i) plus its negative products. A value that
// would lift low over the limit is denied. The reason is every variable of
// the row that was assigned before that scan, so both literals of each are listed
// as weightless items.
type quadratic struct {
	terms   []model.Term
	sign    int64
	pending bool
}

type slope struct{ linear, negative int64 }

func (s *Solver) addQuadratic(terms []model.Term, sign, limit int64) bool {
	var vars []model.Var
	for _, t := range terms {
		vars = append(vars, t.I, t.J)
	}
	slices.Sort(vars)
	id, start := RowID(len(s.table)), len(s.items)
	for _, v := range slices.Compact(vars) {
		for _, l := range [2]model.Lit{v.Lit(true), v.Lit(false)} {
			s.items = append(s.items, Item{Lit: l})
			s.occurs[l] = append(s.occurs[l], occurrence{row: id})
		}
	}
	s.table = append(s.table, row{
		capacity: limit, start: int32(start), end: int32(len(s.items)),
		quadratic: &quadratic{terms: terms, sign: sign},
	})
	if s.slopes == nil {
		s.slopes, s.scanned = make([]slope, len(s.level)), make([]int32, len(s.level))
	}
	s.schedule(id)
	return s.settle()
}

func (s *Solver) schedule(id RowID) {
	if q := s.table[id].quadratic; !q.pending {
		q.pending = true
		s.pending = append(s.pending, id)
	}
}

// propagateQuadratic scans one pending row.
func (s *Solver) propagateQuadratic() bool {
	id := s.pending[len(s.pending)-1]
	s.pending = s.pending[:len(s.pending)-1]
	r := &s.table[id]
	r.quadratic.pending = false
	items := s.items[r.start:r.end]
	slack := r.capacity - s.lowest(r.quadratic, items)
	if slack < 0 {
		s.conflict = rowCause(id)
		return false
	}
	start := len(s.trail)
	for k := 0; k < len(items); k += 2 {
		l := items[k].Lit
		switch slope := s.slopes[l.Var()]; {
		case s.values[l] != Unknown:
		case slope.linear > slack:
			s.assign(l.Not(), rowCause(id))
		case max(0, -slope.linear)-slope.negative > slack:
			s.assign(l, rowCause(id))
		}
	}
	for _, l := range s.trail[start:] {
		s.scanned[l.Var()] = int32(start)
	}
	return true
}

// lowest returns the lower bound of a row, and leaves its slopes in s.slopes.
func (s *Solver) lowest(q *quadratic, items []Item) int64 {
	for k := 0; k < len(items); k += 2 {
		s.slopes[items[k].Lit.Var()] = slope{}
	}
	var low int64
	for _, t := range q.terms {
		a, b, w := s.values[t.I.Lit(true)], s.values[t.J.Lit(true)], q.sign*t.Coef
		switch {
		case a == No || b == No:
		case a == Yes && b == Yes:
			low += w
		case a == Yes || t.I == t.J:
			s.slopes[t.J].linear += w
		case b == Yes:
			s.slopes[t.I].linear += w
		case w < 0:
			low += w
			s.slopes[t.I].negative += w
			s.slopes[t.J].negative += w
		}
	}
	for k := 0; k < len(items); k += 2 {
		low += min(0, s.slopes[items[k].Lit.Var()].linear)
	}
	s.ticks += 5 * int64(len(q.terms)+len(items))
	return low
}
