package format

// Tables of numbers come split by blanks, commas or semicolons, with a decimal
// point or a decimal comma.

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"

	"uqp-presolve.example/uqp/model"
)

func isDigit(c byte) bool { return c-'0' <= 9 }

func is(word []byte, choices ...string) bool {
	for _, choice := range choices {
		if len(word) == len(choice) && strings.EqualFold(string(word), choice) {
			return true
		}
	}
	return false
}

// pattern compiles an expression when it is first needed.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// isNumber reports whether a word is meant as a number, be it a malformed one.
func isNumber(word []byte) bool {
	digits := false
	for k, c := range word {
		switch {
		case isDigit(c):
			digits = true
		case c == '.' || c == ',' || digits && c|0x20 == 'e':
		case (c == '+' || c == '-') && (k == 0 || word[k-1]|0x20 == 'e'):
		default:
			return is(bytes.TrimLeft(word, "+-"), "nan", "inf", "infinity")
		}
	}
	return digits
}

func allNumbers(words [][]byte) bool {
	return len(words) > 0 && !slices.ContainsFunc(words, func(word []byte) bool { return !isNumber(word) })
}

// words splits a line at blanks. The result is valid until the next split.
func (s *source) words(line []byte) [][]byte {
	words, _ := s.splitBlanks(line)
	return words
}

// splitBlanks also reports whether the line is free of any other punctuation
// that could separate cells.
func (s *source) splitBlanks(line []byte) (words [][]byte, plain bool) {
	words, plain = s.cells[:0], true
	for k := 0; k < len(line); k++ {
		start := k
		for ; k < len(line) && line[k] > ' '; k++ {
			if c := line[k]; c < '-' && c != '+' || c == ';' {
				plain = false
			}
		}
		if k > start {
			words = append(words, line[start:k])
		}
	}
	if cap(words) > cap(s.cells) {
		s.cells = words
	}
	return words, plain
}

// separator returns the character between the cells of a line, or a blank.
func separator(line []byte, words [][]byte) byte {
	var semicolon, comma, quoted bool
	for _, c := range line {
		quoted = quoted != (c == '"')
		semicolon = semicolon || c == ';' && !quoted
		comma = comma || c == ',' && !quoted
	}
	loneNumber := func(word []byte) bool {
		return isNumber(word) && word[0] != ',' && word[len(word)-1] != ',' && bytes.Count(word, []byte(",")) < 2
	}
	switch {
	case semicolon:
		return ';'
	case bytes.IndexByte(line, '\t') >= 0 && !bytes.Contains(line, []byte(",\t")) && (len(words) > 1 || !comma):
		return '\t'
	case !comma:
		return ' '
	case len(words) > 1 && !slices.ContainsFunc(words, func(w []byte) bool { return bytes.IndexByte(w, ',') >= 0 && !loneNumber(w) }):
		return ' '
	}
	return ','
}

// splitCells splits a line at a separator and unquotes the cells. It drops the
// empty cells at the end.
func (s *source) splitCells(line []byte, separator byte) [][]byte {
	s.marks.semicolons = s.marks.semicolons || separator == ';'
	cells, start, quoted := s.cells[:0], 0, false
	for k := 0; k <= len(line); k++ {
		if k < len(line) && (line[k] != separator || quoted) {
			quoted = quoted != (line[k] == '"')
			continue
		}
		cell := bytes.TrimSpace(line[start:k])
		if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
			cell = bytes.TrimSpace(bytes.ReplaceAll(cell[1:n-1], []byte(`""`), []byte(`"`)))
		}
		if start = k + 1; len(cell) > 0 || separator != ' ' {
			cells = append(cells, cell)
		}
	}
	s.cells = cells
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// fields splits a line of numbers, and drops a comment at its end.
func (s *source) fields(line []byte) [][]byte {
	words, plain := s.splitBlanks(line)
	if plain {
		return words
	}
	if at := bytes.Index(line, []byte(" #")); at >= 0 {
		return s.fields(line[:at])
	}
	cells := s.splitCells(line, separator(line, words))
	for len(cells) > 0 && len(cells[0]) == 0 {
		cells = cells[1:]
	}
	return cells
}

// nextFields returns the fields of the next line that has any, or nil.
func (s *source) nextFields() [][]byte {
	for line := s.nextLine(); line != nil; line = s.nextLine() {
		if fields := s.fields(line); len(fields) > 0 {
			return fields
		}
	}
	return nil
}

func (s *source) isNumeric(line []byte) bool { return allNumbers(s.fields(line)) }

func joined(fields [][]byte) string { return quote(bytes.Join(fields, []byte(" "))) }

// whole parses a count or an index, which may be written as 3.0 or 3e0. Values
// past every limit come back as huge.
func whole(word []byte) (int, bool) {
	const huge = 1<<31 - 1
	value := 0
	for _, c := range word {
		if !isDigit(c) || len(word) > 9 {
			d, err := model.ParseDecimal(bytes.Replace(word, []byte(","), []byte("."), 1))
			r := d.Rat()
			if err != nil || !r.IsInt() || r.Sign() < 0 || isGrouped(word, '.') || isGrouped(word, ',') {
				return 0, false
			}
			if r.Num().BitLen() > 31 {
				return huge, true
			}
			return int(r.Num().Int64()), true
		}
		value = value*10 + int(c-'0')
	}
	return value, len(word) > 0
}

// count parses a number of things, of which there may be most.
func (s *source) count(word []byte, most int, what string) int {
	n, ok := whole(word)
	if !ok {
		s.fail("expected the number of %s, found %s", what, quote(word))
	}
	s.limit(n, most, what)
	return n
}

// index parses one of n indices that start at first, and returns it from 0.
func (s *source) index(word []byte, first, n int) model.Var {
	i, ok := whole(word)
	if !ok {
		s.fail("expected an index, found %s", quote(word))
	}
	if i < first || i-first >= n {
		s.fail("index %s is outside %d to %d", quote(word), first, first+n-1)
	}
	return model.Var(i - first)
}

// marks is the evidence on a file's decimal mark.
type marks struct {
	semicolons   bool
	point, comma sighting
}

// sighting is the first number that was read with some decimal mark.
type sighting struct {
	line int
	text string
	sure bool // in some number, the mark could not have grouped thousands
}

// isGrouped reports whether a word reads as an integer with a mark between thousands.
func isGrouped(word []byte, mark byte) bool {
	word = bytes.TrimLeft(word, "+-")
	if len(word) < 5 || len(word)%4 == 0 || word[0] == '0' {
		return false
	}
	for k, c := range word {
		if between := (len(word)-k)%4 == 0; between && c != mark || !between && !isDigit(c) {
			return false
		}
	}
	return true
}

func (s *source) sight(seen *sighting, word []byte, sure bool) {
	if seen.line == 0 {
		seen.line, seen.text = s.line, quote(word)
	}
	seen.sure = seen.sure || sure
}

// number parses a coefficient.
func (s *source) number(word []byte) model.Decimal {
	d, err := model.ParseDecimal(word)
	if err != nil || !s.marks.point.sure && slices.Contains(word, '.') {
		return s.localNumber(word)
	}
	return d
}

// fortranNumber also takes Fortran's exponent, as in 1.0D+20.
func (s *source) fortranNumber(word []byte) model.Decimal {
	if at := bytes.IndexAny(word, "dD"); at > 0 {
		word = slices.Concat(word[:at], []byte("e"), word[at+1:])
	}
	return s.number(word)
}

// limitNumber reads a number that may be spelled as an infinity.
func (s *source) limitNumber(word []byte) model.Decimal {
	if name := bytes.TrimLeft(word, "+-"); is(name, "inf", "infinity") {
		word = slices.Concat(word[:len(word)-len(name)], []byte("1e400"))
	}
	return s.fortranNumber(word)
}

// localNumber parses a number with either decimal mark, and records which.
func (s *source) localNumber(word []byte) model.Decimal {
	mark, group, seen := byte('.'), byte(','), &s.marks.point
	comma := bytes.LastIndexByte(word, ',') > bytes.LastIndexByte(word, '.')
	if bytes.Count(word, []byte(",")) > 1 || bytes.Count(word, []byte(".")) > 1 {
		comma = bytes.Count(word, []byte(".")) > 1
	}
	if s.options.Decimal == "comma" || s.options.Decimal == "" && comma {
		mark, group, seen = group, mark, &s.marks.comma
	}
	integer, fraction, marked := bytes.Cut(word, []byte{mark})
	text := bytes.Clone(integer)
	if isGrouped(integer, group) {
		text = bytes.ReplaceAll(integer, []byte{group}, nil)
	} else if slices.Contains(integer, group) {
		s.fail("%s is not a number with the decimal mark %q", quote(word), mark)
	}
	if marked {
		text = append(append(text, '.'), fraction...)
	}
	d, err := model.ParseDecimal(text)
	if err != nil {
		s.fail("%s is %v", quote(word), err)
	}
	s.sight(seen, word, !isGrouped(word, mark))
	return d
}

// checkMarks refuses a file that leaves the value of a number in doubt.
// Semicolons between cells speak for a decimal comma.
func (s *source) checkMarks() {
	const advice = "say which with --decimal point or --decimal comma"
	point, comma := s.marks.point, s.marks.comma
	doubt := comma
	if s.marks.semicolons {
		doubt = point
	}
	switch {
	case s.options.Decimal != "":
	case point.line > 0 && comma.line > 0:
		s.failAt(max(point.line, comma.line), "%s and %s cannot both have a decimal mark; %s", point.text, comma.text, advice)
	case doubt.line > 0 && !doubt.sure:
		s.failAt(doubt.line, "the mark in %s could start a fraction or group thousands; %s", doubt.text, advice)
	}
}

// stream yields the fields of a file one at a time, whatever its lines.
type stream struct {
	*source
	pending [][]byte
}

// field returns the next field, or nil at the end of the file.
func (t *stream) field() []byte {
	if len(t.pending) == 0 {
		if t.pending = t.nextFields(); t.pending == nil {
			return nil
		}
	}
	word := t.pending[0]
	t.pending = t.pending[1:]
	return word
}
