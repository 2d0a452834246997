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

// glimpse is one of the first rows of a table.
type glimpse struct {
	cells      [][]byte // the first few
	attributes bool     // a dict of networkx follows them
}

const (
	glimpsedRows  = maxTitle + 8
	glimpsedCells = 12
)

// entryCells splits a line, and sets networkx's dict of attributes apart.
func (s *source) entryCells(line []byte) (cells [][]byte, attributes []byte) {
	if at := bytes.IndexByte(line, '{'); at > 0 && bytes.HasSuffix(bytes.TrimSpace(line), []byte("}")) && strings.IndexByte(" \t,;", line[at-1]) >= 0 {
		line, attributes = line[:at-1], line[at:]
	}
	return s.fields(line), attributes
}

func (s *source) glimpse() []glimpse {
	return peek(s, func() (rows []glimpse) {
		for len(rows) < glimpsedRows {
			line := s.nextLine()
			if line == nil {
				break
			}
			cells, attributes := s.entryCells(bytes.Clone(opening(line)))
			if len(cells) > 0 {
				rows = append(rows, glimpse{slices.Clone(cells[:min(len(cells), glimpsedCells)]), attributes != nil})
			}
		}
		return rows
	})
}

func (g glimpse) hasWordLabel() bool {
	return len(g.cells) > 1 && (isWord(g.cells[0]) || isWord(g.cells[1]))
}

func (g glimpse) isEntry() bool {
	return len(g.cells) == 2 || len(g.cells) == 3 && isNumber(g.cells[2])
}

// columns says where the parts of an entry stand in a row.
type columns struct {
	width, u, v int
	weight      int // -1 for none
	titles      int // rows above the header or the entries
	header      bool
	ignored     []byte // the name of a column that is not used
	// certain is set when the table cannot be a matrix.
	certain bool
}

// findColumns looks for a header, and else for the first entry.
func findColumns(rows []glimpse) columns {
	for k := 0; k+1 < len(rows) && k <= maxTitle; k++ {
		c, ok := headerColumns(rows[k].cells, rows[k+1:])
		if ok {
			c.titles = k
			return c
		}
	}
	c := columns{width: 3, v: 1, weight: 2}
	for c.titles < min(maxTitle, len(rows)-1) && isTitle(rows[c.titles], rows[c.titles+1:]) {
		c.titles++
	}
	rows = rows[c.titles:]
	if len(rows) > 0 && len(rows[0].cells) == 2 {
		c.width, c.weight = 2, -1
	}
	named := 0
	for _, row := range rows {
		if !row.isEntry() || len(row.cells) != c.width {
			return c
		}
		if row.attributes || isWord(row.cells[1]) && c.width == 3 {
			named++
		}
	}
	c.certain = 2*named > len(rows)
	return c
}

// isTitle tells words above a list from an entry with names in it.
func isTitle(row glimpse, below []glimpse) bool {
	switch {
	case row.attributes || allNumbers(row.cells):
		return false
	case !row.isEntry() || len(row.cells) != len(below[0].cells):
		return !slices.ContainsFunc(below, func(g glimpse) bool { return len(g.cells) == len(row.cells) && g.isEntry() }) || !row.isEntry()
	}
	return isWord(row.cells[0]) && isWord(row.cells[1]) && !slices.ContainsFunc(below, glimpse.hasWordLabel)
}

// The usual names of columns.
const (
	pairNames    = "i,j u,v row,col row,column source,target src,dst from,to head,tail node1,node2 var1,var2 v1,v2 n1,n2 i1,i2 qubit1,qubit2"
	weightNames  = "value weight bias coef coeff coefficient coupling strength data val cost qij jij"
	weightLetter = "w q j"
)

// headerColumns matches names with the rows below them, which may have an index
// on their left.
func headerColumns(names [][]byte, below []glimpse) (columns, bool) {
	c := columns{width: len(below[0].cells), weight: -1, header: true}
	indent := c.width - len(names)
	unnamed := indent == 1 && string(bytes.Join(names, []byte(" "))) == "0 1 2" && len(below) != 3 // pandas' default
	if indent < 0 || indent > 1 || len(names) < 2 || c.width == glimpsedCells || !unnamed && slices.ContainsFunc(names, isNumber) {
		return c, false
	}
	var free []int
	for k, name := range names {
		if !is(name, "index", "Unnamed: 0") {
			free = append(free, k)
		}
	}
	find := func(choices string) int {
		at := slices.IndexFunc(free, func(k int) bool { return slices.Contains(strings.Fields(choices), string(names[k])) })
		if at < 0 {
			at = slices.IndexFunc(free, func(k int) bool { return is(names[k], strings.Fields(choices)...) })
		}
		return at
	}
	take := func(at int) int {
		k := free[at]
		free = slices.Delete(free, at, at+1)
		return k + indent
	}
	paired, weighed := false, find(weightNames) >= 0
	for pair := range strings.FieldsSeq(pairNames) {
		u, v, _ := strings.Cut(pair, ",")
		if !paired && find(u) >= 0 && find(v) >= 0 {
			c.u = take(find(u))
			c.v = take(find(v))
			paired = true
		}
	}
	switch {
	case weighed:
		c.weight = take(find(weightNames))
	case find(weightLetter) >= 0:
		c.weight = take(find(weightLetter))
	case paired && len(free) == 1 || !paired && len(free) == 3 && indent == 1:
		c.weight = take(len(free) - 1)
	}
	switch {
	case !paired && (len(free) != 2 || c.weight < 0), c.weight < 0 && len(free) > 0:
		return c, false
	case !paired:
		c.u, c.v = free[0]+indent, free[1]+indent
	case len(free) > 0:
		c.ignored = names[free[0]]
	}
	labelsRow := slices.ContainsFunc(names, func(name []byte) bool { return bytes.Equal(name, below[0].cells[0]) })
	c.certain = weighed && !labelsRow || (paired || unnamed) && len(below) != len(names)
	return c, c.weight < 0 || isNumber(below[0].cells[c.weight])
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
				l.fail("expected two labels and a weight in %d cells, like the first entry, found %s", c.width, quote(line))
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
