package format

// Many formats have no place for a constant or a sense. We write such a model
// in the format's own sense, so that any solver finds the right point, and add
//
//	uqp-presolve: factor F offset C
//
// as a comment: the model's objective is C plus F times the file's.

import (
	"bytes"

	"uqp-presolve.example/uqp/model"
)

const noteKey = "uqp-presolve"

type note struct{ factor, offset model.Decimal }

// readComment takes from a comment whatever it says about the model.
func (s *source) readComment(text []byte) {
	text = bytes.TrimSpace(text)
	if is(text, "ENCODING=ISO-8859-1") {
		s.declaredLatin = true
	}
	key, value, _ := bytes.Cut(text, []byte(":"))
	if !is(key, noteKey) {
		return
	}
	if words := bytes.Fields(value); len(words) > 0 && is(words[0], "factor") {
		if len(words) != 4 || !is(words[2], "offset") {
			s.fail("expected \"factor F offset C\" in this comment")
		}
		s.setNote(s.number(words[1]), s.number(words[3]))
	}
}

func (s *source) setNote(factor, offset model.Decimal) {
	if factor.Sign() == 0 {
		s.fail("the objective cannot be scaled by 0")
	}
	s.note = &note{factor, offset}
}

// setObjective completes a model once the file's comments have been seen. The
// sense is the one that the file states, or else its format's habit.
func (s *source) setObjective(m *model.Model, sum *model.Sum, sense Sense, stated bool) {
	negated := s.note != nil && s.note.factor.Sign() < 0
	maximize := (sense == Maximize) != negated
	if asked := s.options.Sense; asked != "" && asked != senseOf(maximize) {
		if stated || negated {
			s.failAt(0, "the file says to %s, which --%s contradicts", senseOf(maximize), asked)
		}
		maximize = !maximize
	}
	m.SetObjective(sum, maximize != negated)
	if s.note != nil {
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
