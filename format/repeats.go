package format

// Programs disagree on an entry that is listed twice: some add, some keep the
// last, some refuse. We add, and warn.

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

func (s *source) warnOfRepeat(line int, what string) {
	s.warnOnceAt(line, "twice", "%s is listed twice, and the values were added; some programs keep only one, or refuse the file", what)
}

// repeats notices a repeated entry of a list in little space. Each product that
// is listed once is a term of the objective, so counting them is enough.
type repeats struct {
	products int
	diagonal labelSet
	seen     bool
}

func (r *repeats) add(s *source, t triple) {
	switch {
	case t.Coef.Sign() == 0:
	case t.I != t.J:
		r.products++
	case int64(t.I)/8 < s.total+fullChunk: // the set stays in proportion to the file
		r.seen = r.seen || r.diagonal.has(t.I)
		r.diagonal.add(t.I)
	}
}

// check takes the model that the entries gave.
func (r *repeats) check(s *source, m *model.Model) {
	products := 0
	for t := range objectiveTerms(m) {
		if t.I != t.J {
			products++
		}
	}
	if r.seen || products < r.products && s.options.Triangles == "" {
		s.warnOfRepeat(0, "an entry, or a pair in either order,")
	}
}

// firstRepeat returns a pair that occurs twice among the terms.
func firstRepeat(terms []triple, ordered bool) (i, j model.Var, ok bool) {
	keys := make([]uint64, len(terms))
	for k, t := range terms {
		if !ordered && t.I > t.J {
			t.I, t.J = t.J, t.I
		}
		keys[k] = uint64(t.I)<<32 | uint64(t.J)
	}
	slices.Sort(keys)
	for k := 1; k < len(keys); k++ {
		if keys[k] == keys[k-1] {
			return model.Var(keys[k] >> 32), model.Var(uint32(keys[k])), true
		}
	}
	return 0, 0, false
}
