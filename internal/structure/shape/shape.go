// Package shape recognizes the structure in the rows of a model that
// heuristics and bounds exploit.
package shape

import "uqp-presolve.example/uqp/model"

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
	s := &Shape{GroupOf: make([]int32, n), ColumnOf: make([]int32, n), Lit: make([]model.Lit, n)}
	for v := range model.Var(n) {
		s.GroupOf[v], s.ColumnOf[v], s.Lit[v] = -1, -1, v.Lit(true)
	}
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

// asGroup reads an equality with coefficients of 1 and -1. It takes the
// complements where that makes the count 1.
func asGroup(m *model.Model, r int) (Group, bool) {
	row := &m.Rows[r]
	if row.Exact != nil || row.Lower != row.Upper {
		return Group{}, false
	}
	g, count := Group{Row: r}, row.Lower
	for _, t := range row.Terms {
		if t.I != t.J || max(t.Coef, -t.Coef) != 1 {
			return Group{}, false
		}
		g.Lits = append(g.Lits, t.I.Lit(t.Coef > 0))
		count -= min(t.Coef, 0)
	}
	if count < 1 || count >= int64(len(g.Lits)) {
		return Group{}, false
	}
	if g.Count = int(count); g.Count == len(g.Lits)-1 && (g.Count > 1 || !g.Lits[0].Positive()) {
		for k := range g.Lits {
			g.Lits[k] = g.Lits[k].Not()
		}
		g.Count = 1
	}
	return g, true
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
	cells := make([]model.Var, size*size)
	for k := range cells {
		cells[k] = model.One
	}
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

// Covers reports for each row of m whether it is one of Groups, or, if columns
// is set, one of Columns.
func (s *Shape) Covers(m *model.Model, columns bool) []bool {
	covered := make([]bool, len(m.Rows))
	for _, g := range s.Groups {
		covered[g.Row] = true
	}
	for _, g := range s.Columns {
		covered[g.Row] = columns
	}
	return covered
}

// Vars returns the variables of the row as the user wrote it, with repeats.
func Vars(row *model.Row) []model.Var {
	var vars []model.Var
	for _, t := range row.Terms {
		vars = append(vars, t.I, t.J)
	}
	if row.Exact != nil {
		for _, t := range row.Exact.Terms {
			vars = append(vars, t.I, t.J)
		}
	}
	return vars
}

// Clause returns the one assignment of its variables that a linear row of
// two or three terms forbids, or nil if the row is not of that kind.
func Clause(row *model.Row) []model.Lit {
	size := len(row.Terms)
	if size < 2 || size > 3 || !row.Linear() {
		return nil
	}
	var forbidden []model.Lit
	for point := range 1 << size {
		var sum int64
		for k, t := range row.Terms {
			sum += t.Coef * int64(point>>k&1)
		}
		if row.Lower <= sum && sum <= row.Upper {
			continue
		}
		if forbidden != nil {
			return nil
		}
		for k, t := range row.Terms {
			forbidden = append(forbidden, t.I.Lit(point>>k&1 == 1))
		}
	}
	return forbidden
}

// AtMostOne returns the literals of a row that says only that at most one of them holds, or else nil.
func AtMostOne(row *model.Row) []model.Lit {
	if c := Clause(row); len(c) == 2 {
		return c
	}
	if (row.Lower == model.NoLower) == (row.Upper == model.NoUpper) {
		return nil
	}
	sign, room := int64(1), row.Upper
	if row.Upper == model.NoUpper {
		sign, room = -1, -row.Lower
	}
	var lits []model.Lit
	for _, t := range row.Terms {
		if t.I != t.J || max(t.Coef, -t.Coef) != 1 {
			return nil
		}
		lits = append(lits, t.I.Lit(sign*t.Coef > 0))
		room -= min(sign*t.Coef, 0)
	}
	if room != 1 {
		return nil
	}
	return lits
}

// Range returns the sums of the negative and of the positive coefficients. No value of the terms lies outside them.
func Range(terms []model.Term) (least, most int64) {
	for _, t := range terms {
		least, most = least+min(0, t.Coef), most+max(0, t.Coef)
	}
	return least, most
}
