package format

// Content decides the format. The extension only settles what content cannot,
// and picks the parser that will explain a file that nothing fits.

import (
	"bytes"
	"slices"
	"strings"
)

func detect(s *source) string {
	switch s.binary {
	case "":
	case dimodMagic:
		return "dimod"
	default:
		return "numpy"
	}
	name, hint := peek(s, s.bySignature), ByExtension(s.name)
	s.comments = "#%"
	if !s.since(secondRevision) && hint == "qubist" {
		hint = ""
	}
	switch {
	case hint == "maxcut" && (name == "dimacs" || name == "python"):
		return hint
	case name == "dimacs":
		s.failAt(0, "a DIMACS graph does not say which problem it poses; to cut it, use --format maxcut")
	case name == "json":
		return peek(s, s.jsonDialect)
	case name == "coo":
		return s.underVartype()
	case name != "":
		return name
	}
	peek(s, func() bool {
		line := trimLeft(s.nextLine())
		for bytes.HasPrefix(line, []byte("c ")) || string(line) == "c" {
			line = trimLeft(s.nextLine())
		}
		s.refuseForeign(opening(line), foreignTexts())
		return true
	})
	switch hint {
	case "lp", "mps", "opb", "qplib", "qubo", "mtx", "coo", "dimod", "qubist", "maxcut":
		return hint
	}
	if hint == "" && peek(s, s.isBarePolynomial) {
		return "lp"
	}
	if findColumns(s.glimpse()).certain {
		return "coo"
	}
	return peek(s, func() string { return s.byShape(hint) })
}

// underVartype tells apart what may follow a comment such as "# vartype=SPIN".
func (s *source) underVartype() string {
	rows := s.glimpse()
	if len(rows) > 0 && opensPython(bytes.Join(rows[0].cells, nil)) {
		return "python"
	}
	c := findColumns(rows)
	switch rows = rows[c.titles:]; {
	case len(rows) < 2 || c.certain:
	case len(rows[0].cells) == 2 && len(rows[1].cells) == 3 && allNumbers(rows[0].cells):
		return "qubist"
	case len(rows[1].cells) != 3:
		return "matrix"
	}
	return "coo"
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
		case opensMarket(head):
			return "mtx"
		case line[0] == '*' && opbHeader().Match(head):
			return "opb"
		case line[0] == '#' && (is(remarkKey(head[1:]), "vartype") || vartypeRemark().Match(head)):
			return "coo"
		case line[0] == '\\':
			s.skipBlockComment(line)
			continue
		case strings.IndexByte(`*#%!`, line[0]) >= 0 || word == "c":
			continue
		case line[0] == '{' && seen == 0:
			return "json"
		case seen == 0 && opensPython(head):
			return "python"
		case s.opensDIMACS(head):
			return "dimacs"
		case s.opensQUBO(head):
			return "qubo"
		case is(head, "ROWS") && !s.tableFollows():
			return "mps"
		case afterCode && senseWord(word) != "" && s.nextIsCount():
			return "qplib"
		case (word == "var" || word == "param") && bytes.IndexByte(line, ';') == len(line)-1 && ByExtension(s.name) == "" && s.since(secondRevision):
			s.fail("%s: it is AMPL, Zimpl or the like; have that program write LP or MPS", unknownFormat)
		case opensOPB(line) && ByExtension(s.name) != "lp":
			return "opb"
		case opensLP(line) && !(isProse(line) && s.tableFollows()) && !s.withinMPS():
			return "lp"
		}
		afterCode = s.opensQPLIB(head)
		seen++
	}
	return ""
}

func (s *source) nextIsCount() bool {
	return peek(s, func() bool {
		words := s.words(opening(s.nextLine()))
		return len(words) > 0 && isNumber(words[0])
	})
}

// tableFollows tells a title such as "Max cut of a grid" from a keyword.
func (s *source) tableFollows() bool {
	return peek(s, func() bool {
		fields := s.fields(opening(s.nextLine()))
		return len(fields) > 1 && allNumbers(fields)
	})
}

// withinMPS tells the MAX under OBJSENSE from the start of an LP file.
func (s *source) withinMPS() bool {
	s.comments = "*"
	defer func() { s.comments = "" }()
	return peek(s, func() bool {
		words := s.words(opening(s.nextLine()))
		return len(words) > 0 && is(words[0], "ROWS", "OBJNAME", "NAME") && len(words) < 3
	})
}

// shape describes the first rows of numbers in a file.
type shape struct {
	line    int
	widths  [5]int // 0 past the end of the file
	first   [2]int // the numbers that open the first row, or -1 where not whole
	indexed bool   // every row is two indices and a number
	labels  bool   // a row starts with a word or an empty cell
	header  bool   // words such as "i j v" are above the rows
}

func (s *source) measure() shape {
	cells := s.nextCells()
	if cells == nil {
		s.fail("the file holds no model")
	}
	line, start := s.line, joined(cells)
	h := shape{indexed: true}
	for k := 0; cells != nil && (isWord(cells[0]) || isWordy(cells)); k++ {
		if k > maxTitle {
			if h.labels {
				return h
			}
			cells = nil
			break
		}
		h.labels = len(cells) > 1 && !isWordy(cells)
		h.header = len(cells) == 3 && is(cells[0], "i", "u", "row", "source", "from", "head")
		if cells = s.nextCells(); cells == nil && h.labels {
			return h
		}
	}
	if cells == nil && ByExtension(s.name) == "matrix" {
		return h
	}
	if cells == nil {
		s.failAt(line, "%s: none starts with %s; if its format is one of ours, name it with --format", unknownFormat, start)
	}
	h.line, h.labels = s.line, len(cells[0]) == 0
	for k := 0; k < len(h.widths) && cells != nil; k++ {
		h.labels = h.labels || isWord(cells[0])
		for len(cells[0]) == 0 {
			cells = cells[1:]
		}
		h.widths[k] = len(cells)
		for at, cell := range cells[:min(2, len(cells))] {
			index, ok := s.whole(cell)
			if !ok {
				index = -1
			}
			if h.indexed = h.indexed && ok && len(cells) == 3; k == 0 {
				h.first[at] = index
			}
		}
		cells = s.nextRow()
	}
	return h
}

// nextRow is nextCells, except that it drops a comment at the end of a line.
func (s *source) nextRow() [][]byte {
	cells := s.nextCells()
	if at := slices.IndexFunc(cells, func(cell []byte) bool { return bytes.HasPrefix(cell, []byte("#")) }); at > 0 && len(cells[0]) > 0 {
		return cells[:at]
	}
	return cells
}

// byShape tells apart the formats that hold nothing but numbers.
func (s *source) byShape(hint string) string {
	h := peek(s, s.measure)
	w, n := h.widths, h.first[0]
	switch {
	case w[0] == 1 && w[1] == 2 && w[2] == 3 && hint != "matrix":
		return "orlib"
	case hint == "biqmac":
		return hint
	case w[0] == 2 && w[1] == 2 && w[2] == 2 && w[3] == 2 && n >= 0 && h.first[1] >= 0 && !h.labels:
		s.failAt(h.line, "rows of two numbers can only be the edges of a graph; use --format maxcut")
	case w[0] == 0 || n < 0 || w[0] == 2 && n == 0 && w[1] > 0:
		return "matrix"
	case w[0] <= 3 && !h.labels && w[1] > 0 && (w[0] == 1 || w[1] > 3 && n > 1) && n <= maxVariables:
		if s.hasNumbers(h.line, n*n+w[0]+1+n*n/2) {
			return "qaplib"
		}
	case h.indexed && (w[2] == 0 || w[3] > 0 || h.header):
		return "coo"
	case h.indexed && hint != "matrix":
		s.failAt(h.line, `three rows of three numbers could be a matrix or entries "i j v"; use --format matrix or --format coo (with --vartype), or for edges --format maxcut`)
	case w[0] != 2 || h.first[1] < 0 || h.labels && hint == "matrix":
	case w[1] == 2 && (hint == "matrix" || w[2] == 0 && h.first[1] != 1):
	case w[1] == 2:
		s.failAt(h.line, "rows of two numbers could be edges of weight 1; use --format maxcut%s", map[bool]string{true: ", or --format matrix"}[w[2] == 0 || n == 2 && h.first[1] == 2])
	case w[1] <= 3 && s.options.Vartype == "spin":
		return "qubist"
	case w[1] <= 3:
		s.needsDiagonal = true
		return "biqmac"
	}
	return "matrix"
}

// hasNumbers reports whether count fields follow, from a line on.
func (s *source) hasNumbers(line, count int) bool {
	for fields := s.nextFields(); fields != nil; fields = s.nextFields() {
		if s.line >= line {
			if count -= len(fields); count <= 0 {
				return true
			}
		}
	}
	return false
}
