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

// remarks are what other programs say about a model in its comments.
type remarks struct {
	latin   bool           // docplex: ENCODING=ISO-8859-1
	sense   Sense          // PuLP: SENSE:Maximize
	vartype string         // dimod: vartype=SPIN
	scale   *model.Decimal // bqpjson, in a qbsolv file: scale : 2
	offset  model.Decimal  // likewise
}

// remarkKey returns what precedes the colon or equals sign of a comment.
func remarkKey(text []byte) []byte {
	return bytes.TrimSpace(text[:max(0, bytes.IndexAny(text, ":="))])
}

// readComment takes from a comment whatever it says about the model.
func (s *source) readComment(text []byte) {
	key := remarkKey(text)
	value := bytes.Trim(text[bytes.IndexAny(text, ":=")+1:], " \t,;")
	scaled := s.options.Format == "qubo" && isNumber(value)
	words := bytes.Fields(text[:min(len(text), maxToken)])
	switch {
	case len(words) == 2 && is(words[0], "ObjectiveOffset") && s.since(secondRevision):
		s.note = &note{model.Int(1), s.number(words[1])}
	case is(key, noteKey):
		s.readNote(value)
	case is(key, "encoding"):
		s.remarks.latin = is(value, "ISO-8859-1")
	case is(key, "sense"):
		s.remarks.sense = senseWord(string(value))
	case is(key, "vartype"):
		s.remarks.vartype = string(value)
	case is(key, "scale") && scaled:
		s.remarks.scale = new(s.number(value))
	case is(key, "offset") && scaled:
		s.remarks.offset = s.number(value)
	}
}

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
	s.layout.Maximize = sense == Maximize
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
