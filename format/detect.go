package format

// Content decides the format. The extension only settles what content cannot,
// and picks the parser that will explain a file that nothing fits.

import (
	"bytes"
	"strings"
)

func detect(s *source) string {
	hint := ByExtension(s.name)
	if name := peek(s, s.bySignature); name != "" {
		return name
	}
	s.comments = "#%"
	switch hint {
	case "lp", "mps", "opb", "qplib", "qubo", "mtx", "coo":
		return hint
	}
	return peek(s, func() string { return s.byShape(hint) })
}

// bySignature looks for a keyword in the opening comments and the first lines.
func (s *source) bySignature() string {
	afterCode := false
	for seen := 0; seen <= maxTitle+2; {
		line, ok := s.rawLine()
		if !ok {
			break
		}
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		head := line[:min(len(line), 200)]
		word, _ := cutKeyword(head)
		switch {
		case line[0] == '*' && opbHeader().Match(head):
			return "opb"
		case strings.IndexByte(`\*#%!`, line[0]) >= 0 || word == "c":
			continue
		case afterCode && senseWord(word) != "" && s.nextIsCount():
			return "qplib"
		case opensOPB(line):
			return "opb"
		case opensLP(line) && !(isProse(line) && s.tableFollows()):
			return "lp"
		}
		afterCode = s.opensQPLIB(head)
		seen++
	}
	return ""
}

func (s *source) nextIsCount() bool {
	return peek(s, func() bool {
		words := s.words(s.nextLine())
		return len(words) > 0 && isNumber(words[0])
	})
}

// tableFollows tells a title such as "Max cut of a grid" from a sense.
func (s *source) tableFollows() bool {
	return peek(s, func() bool {
		fields := s.nextFields()
		return len(fields) > 1 && allNumbers(fields)
	})
}

// byShape tells apart the formats that hold nothing but numbers.
func (s *source) byShape(hint string) string {
	var widths [3]int
	first := s.nextFields()
	if first == nil {
		s.fail("the file holds no model")
	}
	line, opening := s.line, joined(first)
	for k := 0; k < maxTitle && first != nil && !allNumbers(first); k++ {
		first = s.nextFields()
	}
	if !allNumbers(first) {
		s.failAt(line, "no known format starts with %s; name one with --format", opening)
	}
	widths[0] = len(first)
	peek(s, func() bool {
		widths[1], widths[2] = len(s.nextFields()), len(s.nextFields())
		return true
	})
	switch {
	case widths == [3]int{1, 2, 3}:
		return "orlib"
	case hint == "biqmac" || hint == "maxcut":
		return hint
	case widths[0] == 2 && widths[1] <= 3:
		s.needsDiagonal = true
		return "biqmac"
	}
	return "qaplib"
}
