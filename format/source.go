package format

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
)

// The buffer starts at the size of a small file and grows to a chunk.
const (
	firstChunk = 4 << 10
	fullChunk  = 128 << 10
)

// source hands the lines of a file to a parser. Parsers stop through
// [source.fail], which unwinds to the [catch] of the exported function.
type source struct {
	name      string
	options   Options
	comments  string // the characters that open a comment line
	line      int    // of the text last returned
	warnings  []string
	warned    []string
	note      *note
	remarks   remarks
	layout    Layout
	marks     marks
	cells     [][]byte
	row       []byte // the last row of a table, until the next line is read
	separator byte   // of the last row of a table
	room      room
	// isRow, when set, rescues a line that opens like a comment.
	isRow  func(line []byte) bool
	labels Labels
	// binary is the magic of a file that is not text.
	binary string
	// title and meaning, when set, replace the dialect's in the description.
	title, meaning string
	// hint ends a message about the entries under a header.
	hint      string
	numbering numbering
	zeroEdges int
	detected  bool // the format was not named
	// needsDiagonal is set when only a diagonal entry would rule out a graph.
	needsDiagonal bool

	r       io.Reader
	size    int64 // of the file as stored, or 0
	total   int64 // bytes decoded
	buffer  []byte
	next    int // where the unread part of the buffer starts
	mark    int // where a look ahead started, or -1
	ended   bool
	afterCR bool

	untidy, legacy bool
	keepQuoted     bool // what stands in quotes is not tidied
	isJSON         bool // the text of a parsed value
}

// fill reads more of the file, and ends every line with a single LF.
func (s *source) fill() {
	s.makeRoom()
	start := len(s.buffer)
	n, err := io.ReadAtLeast(s.r, s.buffer[start:cap(s.buffer)], 1)
	if s.ended = err != nil; s.ended && err != io.EOF {
		if path := (*fs.PathError)(nil); errors.As(err, &path) {
			err = path.Err
		}
		s.fail("%w", err)
	}
	if s.total += int64(n); s.total > maxSize {
		s.fail("past the limit of %d GiB of text", maxSize>>30)
	}
	fresh := s.buffer[start : start+n]
	if !printable(fresh) {
		if s.untidy = true; bytes.IndexByte(fresh, 0) >= 0 {
			s.failBinary()
		}
	}
	if s.afterCR || bytes.IndexByte(fresh, '\r') >= 0 {
		n = s.dropReturns(fresh)
	}
	s.buffer = s.buffer[:start+n]
}

func (s *source) makeRoom() {
	keep := s.next
	if s.mark >= 0 {
		keep, s.mark = s.mark, 0
	}
	if keep > 0 {
		s.buffer = s.buffer[:copy(s.buffer, s.buffer[keep:])]
		s.next -= keep
	}
	s.limitHeld(s.buffer)
	switch size := cap(s.buffer); {
	case size == 0 && s.size > 0:
		s.buffer = make([]byte, 0, min(s.size+64, fullChunk))
	case size == 0:
		s.buffer = make([]byte, 0, firstChunk)
	case len(s.buffer) == size || size < fullChunk && s.total >= int64(size):
		s.room.text = 2 * int64(size) * textCopies
		s.checkRoom()
		s.buffer = append(make([]byte, 0, 2*size), s.buffer...)
	}
}

func (s *source) dropReturns(text []byte) int {
	n := 0
	for _, c := range text {
		skip := c == '\n' && s.afterCR
		if s.afterCR = c == '\r'; s.afterCR {
			c = '\n'
		}
		if !skip {
			text[n] = c
			n++
		}
	}
	return n
}

// rawLine returns the next line, which stays valid until the next call.
func (s *source) rawLine() ([]byte, bool) {
	for searched := 0; ; s.fill() {
		rest := s.buffer[s.next:]
		if at := bytes.IndexByte(rest[searched:], '\n'); at >= 0 {
			rest = rest[:searched+at]
			s.next++
		} else if !s.ended {
			searched = len(rest)
			s.checkUnfinished(rest)
			continue
		} else if len(rest) == 0 {
			return nil, false
		}
		s.next += len(rest)
		s.line++
		if s.untidy && !printable(rest) {
			rest = s.tidy(rest)
		}
		if bytes.HasPrefix(rest, []byte("```")) { // a fence, from text pasted out of Markdown
			rest = rest[:0]
		}
		return rest, true
	}
}

// checkUnfinished refuses an endless line without waiting for its end. The
// longest word is a bit string.
func (s *source) checkUnfinished(line []byte) {
	if len(line) > maxVariables && !bytes.ContainsAny(line[len(line)-maxToken:], " \t,;+-") {
		s.failAt(s.line+1, "past the limit of %d bytes in a name or a number", maxToken)
	}
}

func trimLeft(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

// nextLine returns the next line that is neither blank nor a comment, and nil
// at the end of the file.
func (s *source) nextLine() []byte {
	for {
		line, ok := s.rawLine()
		if !ok {
			return nil
		}
		text := trimLeft(line)
		switch {
		case len(text) == 0:
		case isDigit(text[0]) || !s.isComment(line, text):
			return line
		default:
			s.readComment(text[1:])
			if text[0] == '\\' {
				s.skipBlockComment(text)
			}
		}
	}
}

// position is a place to come back to within a look ahead.
type position struct{ offset, line int }

func (s *source) position() position { return position{s.next - s.mark, s.line} }

func (s *source) seek(p position) { s.next, s.line = s.mark+p.offset, p.line }

// peek runs look, and then puts back all that it read.
func peek[T any](s *source, look func() T) T {
	if s.mark < 0 {
		s.mark = s.next
		defer func() { s.mark = -1 }()
	}
	defer s.seek(s.position())
	return look()
}

// drain reads what a parser left, so that a packed file's checksum is tested.
func (s *source) drain() {
	for !s.ended {
		s.next = len(s.buffer)
		s.fill()
	}
}

// maxTitle is the number of lines of prose that may precede a model.
const maxTitle = 5

// skipTitle passes over prose that is followed by a line for which opens holds.
func (s *source) skipTitle(opens func(line []byte) bool) {
	count := peek(s, func() int {
		for count := range maxTitle + 1 {
			line := s.nextLine()
			if line != nil && opens(line) {
				return count
			}
			if !isProse(line) {
				break
			}
		}
		return 0
	})
	for range count {
		if line := s.nextLine(); len(bytes.Trim(line, " \t,;")) > 0 {
			s.warnOnce("title", "skipped %s as a title", quote(line))
		}
	}
}

// isProse reports whether a line can be skipped with no risk of losing a term:
// it has no operator, and is mostly words if it is short enough to be an entry.
func isProse(line []byte) bool {
	if line == nil || len(line) > maxToken || bytes.ContainsAny(line, "+*^<>") {
		return false
	}
	words := bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' || r == '"' })
	numbers := 0
	for _, word := range words {
		if isNumber(word) {
			numbers++
		}
	}
	return numbers == 0 || 2*numbers <= len(words) && (len(words) > 3 || !isNumber(words[0]))
}
