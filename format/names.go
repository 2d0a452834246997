package format

// A name is kept when CBC, CPLEX, GLPK, Gurobi, HiGHS and SCIP all take it, in
// LP and in MPS. Any other is changed as little as possible.

import (
	"strconv"
	"strings"
)

const longestName = 100 // past this, CBC renames every column

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func isNameByte(c byte) bool {
	return isLetter(c) || isDigit(c) || strings.IndexByte("_.,()@#", c) >= 0
}

// isReserved reports whether a solver could take a name for a keyword or a number.
func isReserved(name string) bool {
	if len(name) < 2 || isDigit(name[1]) {
		return name == "" || name[0]|0x20 == 'e'
	}
	name = strings.ToLower(name)
	switch name {
	case "free", "subject", "such", "to", "that", "lazy", "user", "obj", "name", "rows", "columns", "rhs", "ranges", "bnd",
		"marker", "endata", "objsense", "objname", "quadobj", "qmatrix", "qcmatrix", "qsection", "csection", "sets",
		"indicators", "delayedrows", "modelcuts", "usercuts", "lazycons", "pwlnam", "pwlcon", "objvar", "quadobjvar", "qmatrixvar":
		return true
	}
	section, _ := sectionAt([]byte(name))
	return section != "" || senseWord(name) != "" || strings.HasPrefix(name, "inf") || strings.HasPrefix(name, "nan")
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

func (s *sheet) rename() {
	for k := range s.columns {
		if s.columns[k].name == "" {
			s.columns[k].name = "y" + strconv.Itoa(k+1)
		}
	}
	for k := range s.rows {
		if s.rows[k].name == "" {
			s.rows[k].name = "c" + strconv.Itoa(k+1)
		}
	}
	makeSafe(len(s.columns), func(k int) *string { return &s.columns[k].name })
	makeSafe(len(s.rows), func(k int) *string { return &s.rows[k].name })
	if s.title == "" {
		s.title = "model"
	}
	s.title = safeName(s.title)
}
