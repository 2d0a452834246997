package format

// A dense matrix as text or CSV. We minimize the sum of Q_ij x_i x_j over all
// cells, which suits symmetric and triangular input alike.
//
// A size line, a header row and an index column are all optional and may look
// like numbers. So the first row and column wait as text until the shape of the
// whole table shows what they are.

import (
	"bytes"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/model"
)

type table struct {
	*source
	header   []string // a row of words above the numbers
	above    []byte   // the line of the header
	top      []string // the first row of numbers
	left     []string // the first cell of each row
	shapes   []rowShape
	entries  []triple // outside the first row and column
	filled   int      // cells of the matrix that are not empty
	width    int      // of the widest row below the first
	diagonal bool     // the second cell of the second row is filled

	word                []byte // the first where a number belongs
	wordLine, wordCount int
}

type rowShape struct{ line, filled, cells int }

// nextCells returns the next row that is not empty, or nil. Its cells may be.
func (s *source) nextCells() [][]byte {
	for line := s.nextLine(); line != nil; line = s.nextLine() {
		s.checkWidth(line)
		s.row = line
		if cells := s.cellsOf(line, s.words(line)); len(cells) > 0 {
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
	var separator byte
	for range maxTitle + 2 {
		widths := peek(t.source, func() [2]int { return [2]int{len(t.nextCells()), len(t.nextCells())} })
		cells := t.nextCells()
		if cells == nil {
			break
		}
		title := isWord(cells[0]) && (len(cells) == 1 || len(cells) == len(t.cells) && widths[0] < widths[1]-1)
		if !title && !isWordy(cells) {
			if separator != t.separator && t.separator != ' ' && bytes.IndexByte(t.above, t.separator) >= 0 && t.since(secondRevision) {
				t.header = t.texts(t.splitCells(t.above, t.separator)) // a label holds another separator
				return t.splitCells(t.row, t.separator)
			}
			if separator == ' ' && t.separator != ' ' && len(t.header) > 1 {
				t.skipHeader()
			}
			return cells
		}
		t.skipHeader()
		t.header, t.above, separator = t.texts(cells), bytes.Clone(t.row), t.separator
	}
	t.failUnlessMatrix(false, "it has no row of numbers")
	t.fail("expected a row of numbers")
	return nil
}

// isLabelled reports whether a line that opens like a comment is a part of the
// table: a row with a label of the header, or a header that opens with one such as #1.
func (t *table) isLabelled(line []byte) bool {
	end := bytes.IndexAny(line, ",;\t")
	if end < 0 {
		end = max(0, bytes.IndexByte(line, ' '))
	}
	defer func(seen marks) { t.marks = seen }(t.marks) // a comment says nothing of the decimal mark
	isLabel := func(cell []byte) bool { return bytes.Equal(cell, line[:end]) }
	if end > 0 && slices.ContainsFunc(t.splitCells(t.above, line[end]), isLabel) {
		return true
	}
	if t.left != nil || len(line) < 2 {
		return false
	}
	if line[0] == '\t' { // an empty corner
		return bytes.Count(line, []byte("\t")) > 1 && line[1] != '\t'
	}
	if !isDigit(line[1]) {
		return false
	}
	cells := t.cellsOf(opening(line), t.words(opening(line)))
	return t.separator != ' ' && len(cells) > 1 && isWordy(cells)
}

// failUnlessMatrix keeps this reader from taking the blame for a file that only
// reached it because nothing else fits.
func (t *table) failUnlessMatrix(resembles bool, why string) {
	if !resembles && t.detected {
		t.failAt(0, "%s: %s; if its format is one of ours, name it with --format", unknownFormat, why)
	}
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
			if !isNumber(cells[j]) {
				t.noteWord(cells[j])
			} else if v := t.number(cells[j]); v.Sign() != 0 {
				t.entries = append(t.entries, triple{I: model.Var(i), J: model.Var(j), Coef: v})
			}
		}
		t.admitTerms(len(t.entries))
	}
}

// noteWord puts off the complaint about a word until the table has proved square.
func (t *table) noteWord(cell []byte) {
	if t.word == nil {
		t.word, t.wordLine = bytes.Clone(cell[:min(len(cell), maxToken)]), t.line
	}
	t.wordCount++
}

// checkShape fails unless the table holds n rows of n numbers.
func (t *table) checkShape(n, row, column int) {
	misfits := slices.DeleteFunc(slices.Clone(t.shapes[row:]), func(shape rowShape) bool {
		return shape.filled <= n+column && shape.cells >= n+column
	})
	width := max(t.width, len(t.top))
	lacksLittle := min(n, width-column) > 3 && 10*max(n+column-width, width-n-column) <= max(n, 10) // a row or a column
	resembles := (2*len(misfits) <= n || lacksLittle) && 2*t.wordCount <= max(2, t.filled)
	t.failUnlessMatrix(resembles, fmt.Sprintf("it is a table of %d rows and up to %d columns", len(t.shapes), width))
	if t.word != nil {
		t.line = t.wordLine
		t.number(t.word)
	}
	if len(misfits) > 0 {
		t.failAt(misfits[0].line, "the matrix has %d rows, so each needs %d numbers, and this one has %d", n, n, misfits[0].filled-column)
	}
}

func readMatrix(s *source) *model.Model {
	t := &table{source: s}
	if s.since(secondRevision) {
		s.isRow = t.isLabelled
	}
	t.readRows()
	row, column := t.margins()
	n := len(t.left) - row
	t.checkShape(n, row, column)
	s.line = t.shapes[0].line
	labels, variables := t.labels(n, row, column)
	t.placeCells(variables, row, column)
	var sum model.Sum
	sum.Grow(len(t.entries))
	m := s.gridModel(&sum, slices.Values(t.entries), s.overSpins())
	s.line = t.shapes[0].line
	if t.filled < n*n {
		s.warnOnce("empty", "empty cells count as 0, and the matrix has %d", n*n-t.filled)
	}
	m.Names = s.numberedNames(n, fromOne)
	for v, label := range labels {
		m.Names[v] = label
		if label == "" || isNumber([]byte(label)) {
			m.Names[v] = "x" + label
		} else {
			s.labels.numbered = false
		}
	}
	s.checkDistinct(m.Names)
	return m
}

// placeCells turns the entries into all the cells inside the margins, given the
// variable of each row.
func (t *table) placeCells(variables []model.Var, row, column int) {
	add := func(i, j int, text string) {
		if i >= row && j >= column && text != "" {
			t.line = t.shapes[i].line
			t.entries = append(t.entries, triple{I: model.Var(i), J: model.Var(j), Coef: t.number([]byte(text))})
			t.filled++
		}
	}
	for j, text := range t.top {
		add(0, j, text)
	}
	for i, text := range t.left[1:] {
		add(i+1, 0, text)
	}
	for k, e := range t.entries {
		t.entries[k].I, t.entries[k].J = variables[int(e.I)-row], e.J-model.Var(column)
	}
}
