package mip

// A name is kept when CBC, CPLEX, GLPK, Gurobi, HiGHS and SCIP all take it, in
// LP and in MPS. Any other is changed as little as possible.

import (
	"strconv"
	"strings"
	"sync"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/format/sheet"
	"uqp-presolve.example/uqp/model"
)

const longestName = 100 // past this, CBC renames every column

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func isNameByte(c byte) bool {
	return isLetter(c) || scan.IsDigit(c) || strings.IndexByte("_.,()@#", c) >= 0
}

// isReserved reports whether a solver could take a name for a keyword or a number.
func isReserved(name string) bool {
	if len(name) < 2 || scan.IsDigit(name[1]) {
		return name == "" || name[0]|0x20 == 'e'
	}
	name = strings.ToLower(name)
	switch name {
	case "free", "subject", "such", "to", "that", "lazy", "user", "obj", "name", "rows", "columns", "rhs", "ranges", "bnd",
		"marker", "endata", "objsense", "objname", "quadobj", "qmatrix", "qcmatrix", "qsection", "csection", "sets",
		"indicators", "delayedrows", "modelcuts", "usercuts", "lazycons", "pwlnam", "pwlcon", "objvar", "quadobjvar", "qmatrixvar", "nonlinobjvar":
		return true
	}
	section, _ := sectionAt([]byte(name))
	return section != "" || scan.SenseWord(name) != "" || strings.HasPrefix(name, "inf") || strings.HasPrefix(name, "nan")
}

// safeName returns the name itself when every solver takes it.
func safeName(name string) string {
	name = strings.Map(func(r rune) rune {
		switch {
		case r == '[':
			return '('
		case r == ']':
			return ')'
		case r > '~' || !isNameByte(byte(r)):
			return '_'
		}
		return r
	}, name)
	if isReserved(name) || !isLetter(name[0]) && name[0] != '_' {
		name = "v_" + name
	}
	return name[:min(len(name), longestName)]
}

// makeSafe replaces the names that are unsafe or repeated. Of two equal names
// the first stays, and a replacement never takes a name that could stay.
func makeSafe(n int, name func(k int) *string) {
	const suffix = len("_2147483647")
	taken := make(map[string]struct{}, n)
	take := func(name string) bool {
		before := len(taken)
		taken[name] = struct{}{}
		return len(taken) > before
	}
	var changed []int
	for k := range n {
		if old := *name(k); safeName(old) != old || !take(old) {
			changed = append(changed, k)
		}
	}
	for _, k := range changed {
		safe := safeName(*name(k))
		stem := safe[:min(len(safe), longestName-suffix)] + "_"
		for number := k + 1; !take(safe); number += n {
			safe = stem + strconv.Itoa(number)
		}
		*name(k) = safe
	}
}

func rename(s *sheet.Sheet) {
	for k := range s.Columns {
		if s.Columns[k].Name == "" {
			s.Columns[k].Name = "y" + strconv.Itoa(k+1)
		}
	}
	for k := range s.Rows {
		if s.Rows[k].Name == "" {
			s.Rows[k].Name = "c" + strconv.Itoa(k+1)
		}
	}
	makeSafe(len(s.Columns), func(k int) *string { return &s.Columns[k].Name })
	makeSafe(len(s.Rows), func(k int) *string { return &s.Rows[k].Name })
	if s.Title == "" {
		s.Title = "model"
	}
	s.Title = safeName(s.Title)
}

// magnitude returns the power of ten of the largest coefficient, or 0.
func magnitude(terms []model.ExactTerm) int {
	var largest model.Decimal
	for _, t := range terms {
		if t.Coef.Sign() < 0 {
			t.Coef = t.Coef.Neg()
		}
		if scan.Compare(&t.Coef, &largest) > 0 {
			largest = t.Coef
		}
	}
	if largest.Sign() == 0 {
		return 0
	}
	_, exponent := sheet.Scientific(largest.String())
	return exponent
}

// suitSolvers brings the sheet into the subset of LP and MPS on which CBC, GLPK,
// HiGHS and SCIP agree: no constant, no empty row, and at least one row and one
// column. A column fixed at 1 makes up for all of these. An objective or a row
// that is too small or too large for their tolerances is scaled by a power of ten,
// and the note restores the objective.
func suitSolvers(s *sheet.Sheet) scan.Note {
	const refused, usual, slight = 15, 6, -3 // powers of ten; HiGHS refuses 1e15 in a row
	n := scan.Note{Factor: model.Int(1)}
	if places := sheet.Places(s.Objective, s.Constant); s.Whole && places > 0 {
		places = sheet.Places(s.Objective)
		sheet.Scale(s.Objective, sheet.PowerOfTen(places))
		n, s.Constant = scan.Note{Factor: sheet.PowerOfTen(-places), Offset: s.Constant}, model.Decimal{}
	} else if size := magnitude(s.Objective); !s.Whole && (size < slight || size >= refused) {
		sheet.Scale(s.Objective, sheet.PowerOfTen(usual-size))
		n, s.Constant = scan.Note{Factor: sheet.PowerOfTen(size - usual), Offset: s.Constant}, model.Decimal{}
	}
	if magnitude([]model.ExactTerm{{Coef: s.Constant}}) >= refused {
		n.Offset, s.Constant = s.Constant, model.Decimal{}
	}
	unity := model.Int(1)
	one := sync.OnceValue(func() model.Var {
		s.Columns = append(s.Columns, sheet.Column{Name: "one", Lower: &unity, Upper: &unity, Integer: s.Whole})
		return model.Var(len(s.Columns) - 1)
	})
	if s.Constant.Sign() != 0 {
		s.Objective = append(s.Objective, model.ExactTerm{I: one(), J: model.One, Coef: s.Constant})
		s.Constant = model.Decimal{}
	}
	if len(s.Rows) == 0 {
		s.AddRow(sheet.Row{Name: "c0", Lower: new(model.Decimal), Upper: new(model.Decimal)})
	}
	quadratic := sheet.CountProducts(s.Objective) > 0
	for k := range s.Rows {
		r := &s.Rows[k]
		quadratic = quadratic || sheet.CountProducts(r.Terms) > 0
		if _, side := r.Relation(); s.Whole {
			r.Scale(sheet.PowerOfTen(sheet.Places(r.Terms, side)))
		} else if size := magnitude(r.Terms); size < slight || size >= refused {
			r.Scale(sheet.PowerOfTen(usual - size))
		}
		if len(r.Terms) == 0 {
			lower, upper := &unity, &unity
			if r.Lower != nil && r.Lower.Sign() > 0 || r.Upper != nil && r.Upper.Sign() < 0 {
				lower, upper = new(model.Int(2)), nil
			}
			r.Terms, r.Lower, r.Upper = []model.ExactTerm{{I: one(), J: model.One, Coef: unity}}, lower, upper
		}
	}
	if quadratic && s.Format != "pip" {
		s.Warn("the file has quadratic terms, which CBC, GLPK and HiGHS misread or refuse; presolve with --as milp writes one for them")
	}
	if s.HasIndicators() {
		s.Warn("the file has indicator rows, which CBC, GLPK and HiGHS do not read; with small bounds on their columns they become plain rows")
	}
	rename(s)
	return n
}
