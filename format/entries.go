package format

// A list of entries "u v w" with no count above it: dimod's COO, networkx's edge
// lists, and pandas' tables, which have a header, perhaps an index, and their
// columns in any order. Each line adds w x_u x_v once, or is an edge.

import (
	"bytes"
	"iter"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

// entryCells splits a line, and sets networkx's dict of attributes apart.
func (s *source) entryCells(line []byte) (cells [][]byte, attributes []byte) {
	if at := bytes.IndexByte(line, '{'); at > 0 && bytes.HasSuffix(bytes.TrimSpace(line), []byte("}")) && strings.IndexByte(" \t,;", line[at-1]) >= 0 {
		line, attributes = line[:at-1], line[at:]
	}
	return s.fields(line), attributes
}

// openEntries moves past the titles and the header.
func (s *source) openEntries() columns {
	if !s.since(secondRevision) {
		s.skipTitle(s.isNumeric)
		return columns{width: 3, v: 1, weight: 2}
	}
	c := findColumns(s.glimpse())
	for range c.titles {
		s.warnOnce("title", "skipped %s as a title", joined(s.nextFields()))
	}
	if c.header {
		s.nextFields()
	}
	if c.ignored != nil {
		s.warnOnce("column", "the column %s was ignored", quote(c.ignored))
	}
	s.isRow = func(line []byte) bool { return s.isMarkedEntry(c, line) }
	return c
}

// isMarkedEntry takes a line that opens like a comment. Under a header it is an
// entry if it has the cells of one. Elsewhere it may be one that was commented out.
func (s *source) isMarkedEntry(c columns, line []byte) bool {
	if len(line) < 2 || line[0] <= ' ' || line[1] <= ' ' {
		return false
	}
	cells, _ := s.entryCells(line)
	if len(cells) != c.width || c.weight >= 0 && !isNumber(cells[c.weight]) {
		return false
	}
	if c.header && c.certain && min(c.u, c.v) == 0 && slices.ContainsFunc(cells[1:], isWord) {
		return true
	}
	s.warnOnce("marked", "skipped %s as a comment; if it is an entry, put its first cell in quotes", quote(line))
	return false
}

// entries yields the rest of the file. A row with no weight has the weight 1.
func (l *labeller) entries(c columns) iter.Seq[triple] {
	return func(yield func(triple) bool) {
		for line := l.nextLine(); line != nil; line = l.nextLine() {
			cells, attributes := l.entryCells(line)
			if len(cells) == 0 {
				continue
			}
			if len(cells) != c.width || attributes != nil && c.weight >= 0 {
				l.fail("expected an entry of %d cells, found %s", c.width, quote(line))
			}
			if l.room.terms == 0 && string(line) == "0,1,2" {
				l.warnOnce("header", `"0,1,2" was read as an entry; if it is pandas' header, name the columns i, j and value`)
			}
			l.admitTerm()
			t := triple{I: l.byCell(cells[c.u]), J: l.byCell(cells[c.v]), Coef: model.Int(1)}
			if c.weight >= 0 {
				t.Coef = l.number(cells[c.weight])
			} else if attributes != nil {
				v, err := literal.Parse(opening(attributes))
				l.check(err)
				t.Coef = l.edgeWeight(v)
			}
			if !yield(t) {
				return
			}
		}
	}
}

// edgeWeight returns the weight among the attributes of an edge.
func (s *source) edgeWeight(attributes literal.Value) model.Decimal {
	if weight := attributes.Get("weight"); weight.Kind != literal.None {
		return s.numberIn(weight)
	}
	for key, value := range attributes.Pairs {
		if value.Kind == literal.Number && !is(key.Text, "source", "target", "key") {
			s.warnOnce("attribute", `an edge with no "weight" has the weight 1; its %s was ignored`, quote(key.Text))
		}
	}
	return model.Int(1)
}

func readCOO(s *source) *model.Model {
	rows := s.glimpse()
	c := s.openEntries()
	line := peek(s, func() int {
		s.nextLine()
		return s.line
	})
	switch {
	case c.width == 2 && len(rows) > 1 && len(rows[1].cells) == 3 && !c.header:
		s.failAt(line, `entries under a line "n m" are not COO; use --format qubist for spins, or --format biqmac`)
	case c.weight < 0 && !rows[len(rows)-1].attributes:
		s.failAt(line, "pairs with no weight can only be the edges of a graph; use --format maxcut")
	case s.remarks.vartype == "" && s.options.Vartype == "":
		s.failAt(line, `entries "i j v" with no "# vartype=" line could be over bits or spins, or be edges; %s`, entriesAdvice)
	}
	m := &model.Model{Spin: s.overSpins()}
	labels := labeller{source: s}
	var sum model.Sum
	sum.Grow(min(s.plausible(maxTerms)/3, freeRoom/16)) // about right for lines of 18 bytes
	for t := range labels.entries(c) {
		addEntry(&sum, t, m.Spin)
	}
	s.setObjective(m, &sum, Minimize, false)
	labels.finish(m)
	return m
}

const entriesAdvice = "use --vartype binary, --vartype spin or --format maxcut"
