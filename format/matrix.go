package format

// A dense matrix as text or CSV. We minimize the sum of Q_ij x_i x_j over all
// cells, which suits symmetric and triangular input alike.
//
// A size line, a header row and an index column are all optional and may look
// like numbers. So the first row and column wait as text until the shape of the
// whole table shows what they are.

import (
	"slices"
	"strconv"
	"strings"

	"uqp-presolve.example/uqp/model"
)

type table struct {
	*source
	header   []string // a row of words above the numbers
	top      []string // the first row of numbers
	left     []string // the first cell of each row
	shapes   []rowShape
	entries  []triple // outside the first row and column
	filled   int      // cells of the matrix that are not empty
	width    int      // of the widest row below the first
	diagonal bool     // the second cell of the second row is filled
}

type rowShape struct{ line, filled, cells int }

// nextCells returns the next row that is not empty, or nil. Its cells may be.
func (s *source) nextCells() [][]byte {
	for line := s.nextLine(); line != nil; line = s.nextLine() {
		s.checkWidth(line)
		s.separator = separator(line, s.words(line))
		if cells := s.splitCells(line, s.separator); len(cells) > 0 {
			return cells
		}
	}
	return nil
}

// checkWidth refuses a row that is too wide for any table, before it is split.
func (s *source) checkWidth(line []byte) {
	if len(line) < maxCells {
		return
	}
	cells := 0
	for k := 1; k < len(line); k++ {
		if line[k] == ',' || line[k] == ';' || line[k] <= ' ' && line[k-1] > ' ' {
			cells++
		}
	}
	s.limit(cells, maxCells, "cells in a row of a table")
}

func isWord(cell []byte) bool { return len(cell) > 0 && !isNumber(cell) }

// isWordy tells a header from a row of numbers that has a label or a bad cell.
func isWordy(cells [][]byte) bool {
	words, numbers := 0, 0
	for _, cell := range cells[1:] {
		if isWord(cell) {
			words++
		} else if len(cell) > 0 {
			numbers++
		}
	}
	return words > numbers
}

func (s *source) texts(cells [][]byte) []string {
	texts := make([]string, len(cells))
	for k, cell := range cells {
		s.checkName(cell)
		texts[k] = string(cell)
	}
	return texts
}

// firstRow passes over titles, keeps the last row of words as the header, and
// returns the first row of numbers.
func (t *table) firstRow() [][]byte {
	blanks := false // split the header
	for range maxTitle + 2 {
		widths := peek(t.source, func() [2]int { return [2]int{len(t.nextCells()), len(t.nextCells())} })
		cells := t.nextCells()
		if cells == nil {
			break
		}
		title := isWord(cells[0]) && (len(cells) == 1 || len(cells) == len(t.cells) && widths[0] < widths[1]-1)
		if !title && !isWordy(cells) {
			if blanks && t.separator != ' ' && len(t.header) > 1 {
				t.skipHeader()
			}
			return cells
		}
		t.skipHeader()
		t.header, blanks = t.texts(cells), t.separator == ' '
	}
	t.fail("expected a row of numbers")
	return nil
}

func (t *table) skipHeader() {
	if t.header != nil {
		t.warnOnce("title", "skipped a line that starts with %s as a title", quote([]byte(t.header[0])))
	}
	t.header = nil
}

func (t *table) readRows() {
	cells := t.firstRow()
	t.top = t.texts(cells)
	for ; cells != nil; cells = t.nextCells() {
		i := len(t.left)
		t.admitVariables(max(i, len(cells)))
		t.left = append(t.left, t.texts(cells[:1])[0])
		t.shapes = append(t.shapes, rowShape{t.line, len(cells), len(t.cells)})
		if i == 0 {
			continue
		}
		t.width = max(t.width, len(cells))
		t.diagonal = t.diagonal || i == 1 && len(cells) > 1 && len(cells[1]) > 0
		for j := 1; j < len(cells); j++ {
			if len(cells[j]) == 0 {
				continue
			}
			t.filled++
			if v := t.number(cells[j]); v.Sign() != 0 {
				t.entries = append(t.entries, triple{I: model.Var(i), J: model.Var(j), Coef: v})
			}
		}
		t.admitTerms(len(t.entries))
	}
}

// counts reports whether labels count up from 0 or from 1.
func counts(labels []string) bool {
	for k, label := range labels {
		first, _ := strconv.Atoi(labels[0])
		if first > 1 || first < 0 || label != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// margins returns 1 for a first row, and for a first column, outside the matrix.
func (t *table) margins() (row, column int) {
	word := func(text string) bool { return isWord([]byte(text)) }
	rows, width := len(t.left), max(t.width, len(t.top))
	size := strconv.Itoa(rows - 1)
	named := slices.ContainsFunc(t.left[1:], word) || rows == 1 && word(t.left[0])
	corner := t.top[0] == "" || word(t.top[0])
	switch {
	case rows > 1 && t.width >= rows-1 && t.top[0] == size && (len(t.top) == 1 || len(t.top) == 2 && t.top[1] == size) && (named || t.width == rows-1):
		t.top, row = nil, 1
		if named {
			column = 1
		}
	case rows > 1 && corner && len(t.top) == rows && (named && counts(t.top[1:]) && width == rows || t.diagonal && slices.Equal(t.top[1:], t.left[1:])):
		row, column = 1, 1
	case rows > 1 && len(t.top) == rows-1 && counts(t.top) && (t.width == rows-1 || t.width == rows && (named || counts(t.left[1:]))):
		row, column = 1, t.width-len(t.top)
	case named || width == rows+1 && (counts(t.left) || !slices.ContainsFunc(t.left, func(text string) bool { return text != "" })):
		column = 1
	}
	return row, column
}

func readMatrix(s *source) *model.Model {
	t := &table{source: s}
	t.readRows()
	row, column := t.margins()
	n := len(t.left) - row
	for _, shape := range t.shapes[row:] {
		if s.line = shape.line; shape.filled > n+column || shape.cells < n+column {
			s.fail("the matrix has %d rows, so each needs %d numbers, and this one has %d", n, n, shape.filled-column)
		}
	}
	s.line = t.shapes[0].line
	labels, variables := t.labels(n, row, column)
	m := s.unnamed(n, t.sum(variables, row, column), Minimize)
	if s.line = t.shapes[0].line; t.filled < n*n {
		s.warnOnce("empty", "empty cells count as 0, and the matrix has %d", n*n-t.filled)
	}
	for v, label := range labels {
		if m.Names[v] = label; label == "" || isNumber([]byte(label)) {
			m.Names[v] = "x" + label
		}
	}
	s.checkDistinct(m.Names)
	return m
}

// sum adds up the cells inside the margins, given the variable of each row.
func (t *table) sum(variables []model.Var, row, column int) *model.Sum {
	var sum model.Sum
	sum.Grow(len(t.entries) + 2*len(variables))
	add := func(i, j int, text string) {
		if i >= row && j >= column && text != "" {
			t.line = t.shapes[i].line
			sum.Add(variables[i-row], model.Var(j-column), t.number([]byte(text)))
			t.filled++
		}
	}
	for j, text := range t.top {
		add(0, j, text)
	}
	for i, text := range t.left[1:] {
		add(i+1, 0, text)
	}
	for _, e := range t.entries {
		sum.Add(variables[int(e.I)-row], e.J-model.Var(column), e.Coef)
	}
	return &sum
}

// labels returns the labels of the columns, if any, and the variable of each row.
func (t *table) labels(n, row, column int) ([]string, []model.Var) {
	if row == 1 && t.top != nil {
		t.skipHeader()
		t.header = t.top
	}
	if len(t.header) != n && len(t.header) != n+column {
		t.skipHeader()
	}
	variables := make([]model.Var, n)
	for v := range variables {
		variables[v] = model.Var(v)
	}
	above, beside := t.header[max(0, len(t.header)-n):], t.left[row:]
	switch {
	case column == 0 || beside[0] == "" || slices.Equal(above, beside):
		return above, variables
	case len(above) == 0 || counts(above) && isWord([]byte(beside[0])):
		return beside, variables
	case counts(beside) && isWord([]byte(above[0])):
		return above, variables
	}
	unmatched := map[string]model.Var{}
	for v, label := range above {
		unmatched[strings.ToLower(label)] = model.Var(v)
	}
	for k, label := range beside {
		v, ok := unmatched[strings.ToLower(label)]
		if !ok {
			t.failAt(t.shapes[k+row].line, "no column is left for the row %s; rows and columns need the same labels", quote([]byte(label)))
		}
		variables[k] = v
		delete(unmatched, strings.ToLower(label))
	}
	return above, variables
}
