// Package shape recognizes the structure in the rows of a model that
// heuristics and bounds exploit.
package shape

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Group is a row that says how many of some literals hold.
type Group struct {
	Row   int
	Lits  []model.Lit
	Count int
}

// Shape is the cardinality structure of a model.
type Shape struct {
	// Groups share no variable.
	Groups []Group
	// Columns are further groups of count 1 that share no variable with one
	// another, and draw their literals from Groups of count 1. In a
	// permutation the items are the Groups and the places are the Columns.
	Columns []Group
	// GroupOf and ColumnOf are indexed by variable, and hold -1 for none.
	GroupOf, ColumnOf []int32
	// Lit is each variable as it occurs in its group, and otherwise as it is.
	Lit []model.Lit
}

// Of returns the shape of m. Earlier rows are preferred, and rows of count 1 come first.
func Of(m *model.Model) *Shape {
	n := m.Len()
	s := &Shape{GroupOf: slices.Repeat([]int32{-1}, n), ColumnOf: slices.Repeat([]int32{-1}, n), Lit: Identity(n)}
	var wide, crossing []Group
	for r := range m.Rows {
		if g, ok := asGroup(m, r); ok && g.Count > 1 {
			wide = append(wide, g)
		} else if ok && !s.addGroup(g) {
			crossing = append(crossing, g)
		}
	}
	for _, g := range crossing {
		s.addColumn(g)
	}
	for _, g := range wide {
		s.addGroup(g)
	}
	return s
}

// asGroup reads an equality that counts. It takes the complements where that makes the count 1.
func asGroup(m *model.Model, r int) (Group, bool) {
	if m.Rows[r].Lower != m.Rows[r].Upper {
		return Group{}, false
	}
	c, ok := Counting(&m.Rows[r])
	if !ok || c.Least != c.Most || c.Most < 1 || c.Most >= len(c.Lits) {
		return Group{}, false
	}
	if c.Most == len(c.Lits)-1 && (c.Most > 1 || !c.Lits[0].Positive()) {
		c = c.Complement()
	}
	return Group{r, c.Lits, c.Most}, true
}

func (s *Shape) addGroup(g Group) bool {
	for _, l := range g.Lits {
		if s.GroupOf[l.Var()] >= 0 {
			return false
		}
	}
	for _, l := range g.Lits {
		s.GroupOf[l.Var()], s.Lit[l.Var()] = int32(len(s.Groups)), l
	}
	s.Groups = append(s.Groups, g)
	return true
}

func (s *Shape) addColumn(g Group) {
	for _, l := range g.Lits {
		if v := l.Var(); s.GroupOf[v] < 0 || s.ColumnOf[v] >= 0 || s.Lit[v] != l {
			return
		}
	}
	for _, l := range g.Lits {
		s.ColumnOf[l.Var()] = int32(len(s.Columns))
	}
	s.Columns = append(s.Columns, g)
}

// Cells returns the variable in which each of Groups meets each of Columns, row
// by row, with [model.One] where they do not meet. It returns nil unless the
// feasible points of those rows are permutations.
func (s *Shape) Cells() []model.Var {
	size := len(s.Groups)
	if size == 0 || size != len(s.Columns) || size*size > 16*len(s.Lit) {
		return nil
	}
	cells := slices.Repeat([]model.Var{model.One}, size*size)
	for g, group := range s.Groups {
		for _, l := range group.Lits {
			column := int(s.ColumnOf[l.Var()])
			if column < 0 || cells[g*size+column] != model.One {
				return nil
			}
			cells[g*size+column] = l.Var()
		}
	}
	return cells
}

// OverLits returns a sum with its constant, in which each variable stands for its entry of Lit. It may be the sum given.
func (s *Shape) OverLits(terms []model.Term) ([]model.Term, int64) {
	if slices.ContainsFunc(s.Lit, func(l model.Lit) bool { return !l.Positive() }) {
		return model.Substitute(terms, s.Lit)
	}
	return terms, 0
}

// Covers reports for each row of m whether it is one of Groups.
func (s *Shape) Covers(m *model.Model) []bool {
	covered := make([]bool, len(m.Rows))
	for _, g := range s.Groups {
		covered[g.Row] = true
	}
	return covered
}
