package format

// Many formats have no place for a constant or a sense. We write such a model
// in the format's own sense, so that any solver finds the right point, and add
//
//	uqp-presolve: factor F offset C
//
// as a comment: the model's objective is C plus F times the file's.

import (
	"bytes"
	"iter"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const noteKey = "uqp-presolve"

type note struct{ factor, offset model.Decimal }

func (s *source) readNote(text []byte) {
	words := bytes.Fields(text)
	if len(words) == 0 || !is(words[0], "factor") {
		return
	}
	if len(words) != 4 || !is(words[2], "offset") {
		s.fail(`expected "factor F offset C" in this comment`)
	}
	if s.note = (&note{s.number(words[1]), s.number(words[3])}); s.note.factor.Sign() == 0 {
		s.fail("the objective cannot be scaled by 0")
	}
}

// maximizesEntries reports the sense of the entries as they stand in the file, once its
// comments have been seen. The sense given is the one that the file states, or else its format's habit.
func (s *source) maximizesEntries(sense Sense, stated bool) bool {
	s.noteFromRemarks()
	negated := s.note != nil && s.note.factor.Sign() < 0
	maximize := (sense == Maximize) != negated
	if asked := s.options.Sense; asked != "" && asked != senseOf(maximize) {
		if stated || negated {
			s.failAt(0, "the file says to %s, which --%s contradicts", senseOf(maximize), asked)
		}
		maximize = !maximize
	}
	return maximize != negated
}

// setObjective completes a model.
func (s *source) setObjective(m *model.Model, sum *model.Sum, sense Sense, stated bool) {
	m.SetObjective(sum, s.maximizesEntries(sense, stated))
	s.layout.Maximize = sense == Maximize
	s.layout.setConversion(note{factor: model.Int(1)})
	if s.note != nil {
		s.layout.setConversion(*s.note)
		s.note.apply(m)
	}
}

func (n *note) apply(m *model.Model) {
	factor := n.factor.Rat()
	m.Scale.Unit.Mul(m.Scale.Unit, factor)
	m.Scale.Offset.Add(m.Scale.Offset.Mul(m.Scale.Offset, factor), n.offset.Rat())
	if r := m.Rounding; r != nil {
		r.Loss.Abs(r.Loss.Mul(r.Loss, factor))
		for k, t := range r.Terms {
			r.Terms[k].Coef = t.Coef.Mul(n.factor)
		}
	}
}

// objectiveTerms yields the terms of a model's objective as the user wrote them.
func objectiveTerms(m *model.Model) iter.Seq[triple] {
	if m.Rounding != nil {
		return slices.Values(m.Rounding.Terms)
	}
	return func(yield func(triple) bool) {
		unit := exactly(m.Scale.Unit)
		for _, t := range m.Objective {
			if !yield(triple{I: t.I, J: t.J, Coef: model.Int(t.Coef).Mul(unit)}) {
				return
			}
		}
	}
}
