package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// jsonNumber is a number that was read exactly.
type jsonNumber struct {
	model.Decimal
	present bool
}

// numberError names a JSON value that should have been a number.
type numberError struct {
	text string
	error
}

func (n *jsonNumber) UnmarshalJSON(text []byte) (err error) {
	if n.Decimal, err = model.ParseDecimal(bytes.Trim(text, `"`)); err != nil {
		return numberError{string(text), err}
	}
	n.present = true
	return nil
}

// rest returns the remaining lines as one text.
func (s *source) rest() []byte {
	s.admitBytes(s.size)
	text := make([]byte, 0, min(s.size+1, maxHeld))
	for line, ok := s.rawLine(); ok; line, ok = s.rawLine() {
		if need := len(text) + len(line) + 1; need > cap(text) {
			s.admitBytes(2 * int64(need))
			text = slices.Grow(text, 2*need-len(text))
		}
		text = append(append(text, line...), '\n')
		s.limitHeld(text)
	}
	return text
}

var usesBytes = pattern(`"use_bytes"\s*:\s*true`)

// decodeJSON reads the rest of the file into v.
func (s *source) decodeJSON(v any) {
	first := s.line + 1
	s.keepQuoted = s.since(secondRevision)
	text := s.rest()
	failAt := func(offset int64, format string, args ...any) {
		offset = max(0, min(offset, int64(len(text)-1)))
		s.failAt(first+bytes.Count(text[:offset], []byte("\n")), format, args...)
	}
	if at := tooDeep(text); at >= 0 {
		failAt(int64(at), "past the limit of %d levels of nesting", maxNesting)
	}
	s.admitBytes(int64(bytes.Count(text, []byte(","))) * cellBytes)
	err := json.Unmarshal(text, v)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		failAt(e.Offset-1, "invalid JSON: %v", e)
	}
	if at := usesBytes().FindIndex(text[:min(len(text), maxToken)]); at != nil && err != nil {
		failAt(int64(at[0]), "with use_bytes=True dimod's arrays are raw bytes, which JSON cannot hold; call to_serializable() without it")
	}
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		failAt(e.Offset-1, "unexpected %.40s in %q", e.Value, e.Field)
	}
	if e, ok := errors.AsType[numberError](err); ok {
		failAt(int64(bytes.Index(text, []byte(e.text))), "%s is %v", quote(bytes.Trim([]byte(e.text), `"`)), e.error)
	}
	if err != nil {
		s.failAt(first, "%v", err)
	}
	s.line = 0 // later faults belong to no one line
}

// tooDeep returns where the nesting passes its limit, or -1.
func tooDeep(text []byte) int {
	depth, quoted := 0, false
	for k := 0; k < len(text); k++ {
		switch c := text[k]; {
		case c == '"':
			quoted = !quoted
		case c == '\\':
			k++
		case quoted:
		case c == '[' || c == '{':
			if depth++; depth > maxNesting {
				return k
			}
		case c == ']' || c == '}':
			depth--
		}
	}
	return -1
}

// isSpin interprets a name for the type of the variables.
func (s *source) isSpin(word string) bool {
	switch strings.ToLower(strings.TrimSpace(word)) {
	case "spin":
		return true
	case "binary", "boolean":
		return false
	}
	s.fail("expected binary or spin variables, found %s", quote([]byte(word)))
	return false
}

// adder returns the function that adds v x_i x_j, or v s_i s_j for spins.
func adder(sum *model.Sum, spin bool) func(i, j model.Var, v model.Decimal) {
	if spin {
		return sum.AddSpins
	}
	return sum.Add
}

// jsonDialect finds the key that marks bqpjson or dimod's JSON.
func (s *source) jsonDialect() string {
	for line, ok := s.rawLine(); ok; line, ok = s.rawLine() {
		if bytes.Contains(line, []byte(`"variable_domain"`)) {
			return "bqpjson"
		}
		if bytes.Contains(line, []byte(`"variable_labels"`)) {
			return "dimod"
		}
	}
	return "python"
}
