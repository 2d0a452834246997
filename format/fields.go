package format

// Tables of numbers come split by blanks, tabs, commas or semicolons.

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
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

func hasLetter(word []byte) bool { return bytes.ContainsFunc(word, unicode.IsLetter) }

func allNumbers(words [][]byte) bool {
	return len(words) > 0 && !slices.ContainsFunc(words, func(word []byte) bool { return !isNumber(word) })
}

// words splits a line at blanks. The result is valid until the next split.
func (s *source) words(line []byte) [][]byte {
	words, _ := s.splitBlanks(line)
	return words
}

// appendCell keeps account of the memory that the cells of a long line take.
func (s *source) appendCell(cells [][]byte, cell []byte) [][]byte {
	if len(cells) == cap(cells) {
		s.room.cells = max(s.room.cells, 2*int64(len(cells))*cellBytes)
		s.checkRoom()
		cells = slices.Grow(cells, len(cells)+1)
	}
	return append(cells, cell)
}

// opening returns enough of a line to tell its kind, cut between two cells.
func opening(line []byte) []byte {
	if len(line) <= maxToken {
		return line
	}
	return line[:max(1, bytes.LastIndexAny(line[:maxToken], " \t,;"))]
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
			words = s.appendCell(words, line[start:k])
		}
	}
	if cap(words) > cap(s.cells) {
		s.cells = words
	}
	return words, plain
}

// separatorOf returns the character between the cells of a line, or a blank.
func (s *source) separatorOf(line []byte, words [][]byte) byte {
	var semicolon, comma, quoted bool
	for k := 0; k < len(line); k++ {
		c := line[k]
		if !quoted {
			k += s.bracketed(line[k:])
		}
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

// bracketed returns how far to skip for a part of a label such as [1,2] or (0, 1).
func (s *source) bracketed(text []byte) int {
	if text[0] != '(' && text[0] != '[' || !s.since(secondRevision) {
		return 0
	}
	return max(0, subscriptLength(text)-1)
}

// cellsOf splits a row of a table. A label may hold the usual separator unquoted,
// as in a;b,1,2, so another is taken where only that leaves numbers after the label.
func (s *source) cellsOf(line []byte, words [][]byte) [][]byte {
	usual, semicolons := s.separatorOf(line, words), s.marks.semicolons
	endsInNumber := func(cells [][]byte) bool {
		return len(cells) > 1 && isNumber(cells[len(cells)-1]) && bytes.Count(cells[len(cells)-1], []byte(",")) < 2
	}
	s.separator = usual
	cells := s.splitCells(line, usual)
	if usual == ' ' || usual == ',' || endsInNumber(cells) || !s.since(secondRevision) {
		return cells
	}
	for _, other := range []byte("\t,") {
		s.marks.semicolons = semicolons
		cells = s.splitCells(line, other)
		if endsInNumber(cells) && len(cells) > 2 && slices.ContainsFunc(cells[:2], hasLetter) {
			s.separator = other
			return cells
		}
	}
	return s.splitCells(line, usual)
}

// splitCells splits a line at a separator and unquotes the cells. It drops the
// empty cells at the end.
func (s *source) splitCells(line []byte, separator byte) [][]byte {
	s.marks.semicolons = s.marks.semicolons || separator == ';'
	cells, start, quoted := s.cells[:0], 0, false
	for k := 0; k <= len(line); k++ {
		if k < len(line) && (line[k] != separator || quoted) {
			quoted = quoted != (line[k] == '"')
			if !quoted {
				k += s.bracketed(line[k:])
			}
			continue
		}
		cell := bytes.TrimSpace(line[start:k])
		if n := len(cell); n >= 2 && cell[0] == '"' && cell[n-1] == '"' {
			cell = bytes.TrimSpace(bytes.ReplaceAll(cell[1:n-1], []byte(`""`), []byte(`"`)))
		}
		if start = k + 1; len(cell) > 0 || separator != ' ' {
			cells = s.appendCell(cells, cell)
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
		s.noticeAmount(opening(line[at:]))
		return s.fields(line[:at])
	}
	cells := s.cellsOf(line, words)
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

func (s *source) isNumeric(line []byte) bool { return allNumbers(s.fields(opening(line))) }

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
