package format

// Which columns of a table hold the two labels and the weight of an entry, by its
// header or else by its first rows.

import (
	"bytes"
	"slices"
	"strings"
)

// glimpse is one of the first rows of a table.
type glimpse struct {
	cells      [][]byte // the first few
	attributes bool     // a dict of networkx follows them
	// The empty cells at the start of the row, and whether it ends in one.
	leading  int
	trailing bool
}

const (
	glimpsedRows  = maxTitle + 8
	glimpsedCells = 12
)

func (s *source) glimpse() []glimpse {
	return peek(s, func() (rows []glimpse) {
		for len(rows) < glimpsedRows {
			line := s.nextLine()
			if line == nil {
				break
			}
			cells, attributes := s.entryCells(bytes.Clone(opening(line)))
			if len(cells) > 0 {
				row := glimpse{cells: slices.Clone(cells[:min(len(cells), glimpsedCells)]), attributes: attributes != nil}
				line = bytes.Trim(line, " ")
				row.leading = len(line) - len(bytes.TrimLeft(line, ",;"))
				row.trailing = bytes.ContainsAny(line[len(line)-1:], ",;\t") || bytes.HasSuffix(line, []byte(`""`))
				rows = append(rows, row)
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
		c, ok := headerColumns(rows[k], rows[k+1:])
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

// align returns the number of cells of the row below a header that stand left of
// its first name, as an index does, and the width of a complete row.
func align(header, row glimpse) (indent, width int) {
	switch extra := len(row.cells) - len(header.cells); {
	case header.leading > row.leading:
		indent = header.leading - row.leading
		return indent, max(len(row.cells), indent+len(header.cells))
	case extra > 0 && header.trailing && !row.trailing:
		return 0, len(row.cells)
	default:
		return extra, len(row.cells)
	}
}

// headerColumns matches the names in a header with the rows below it.
func headerColumns(header glimpse, below []glimpse) (columns, bool) {
	names := header.cells
	indent, width := align(header, below[0])
	c := columns{width: width, weight: -1, header: true}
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
	return c, c.weight < 0 || c.weight >= len(below[0].cells) || isNumber(below[0].cells[c.weight])
}
