package format

// The margins of a dense matrix: a size line, a header row and an index column.

import (
	"slices"
	"strconv"
	"strings"

	"uqp-presolve.example/uqp/model"
)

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
