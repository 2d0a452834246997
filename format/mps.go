package format

// MPS, in free form or, where names hold blanks, in fixed columns. The objective
// is c'x + x'Qx/2. QUADOBJ and QSECTION list one triangle of Q and QMATRIX lists
// both. QCMATRIX lists both triangles of a row's x'Qx, which has no half.

import (
	"bytes"
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

const objectiveRow = -1

type mpsParser struct {
	*draft
	section       string
	rowByName     map[string]int
	objectiveName string
	kinds         []byte // of the rows: N, L, G or E
	ranges        map[int]model.Decimal
	sets          map[string]string // the one set of each section
	integer       bool              // between the markers
	blankNames    bool              // a name in fixed columns holds a blank
	last          model.Var         // the column of the previous line
	implied       *model.Decimal    // the upper bound 1 of an integer column with no bound line

	// The quadratic section being read.
	target *row
	start  int
	pairs  mirror
}

// mpsSection returns the section that a line opens, or "".
func mpsSection(line []byte, words [][]byte) string {
	if len(words) == 0 || len(words[0]) < 3 || len(words[0]) > 11 || len(words) > 2 && !is(words[0], "NAME") && (line[0] <= ' ' || !is(words[0], "QSECTION", "QCMATRIX")) {
		return ""
	}
	switch name := strings.ToUpper(string(words[0])); name {
	case "NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION":
		if line[0] > ' ' || len(words) < 3 {
			return name
		}
	case "ROWS", "USERCUTS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA",
		"SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ":
		if len(words) == 1 || name == "LAZYCONS" && is(words[1], "1", "2", "3") { // Gurobi's level of laziness
			return name
		}
	}
	return ""
}

func (s *source) opensMPS(line []byte) bool {
	section := mpsSection(line, s.words(line[:min(len(line), 200)]))
	return section == "NAME" || section == "ROWS" || section == "OBJSENSE"
}

func readMPS(s *source) *model.Model {
	s.skipTitle(s.opensMPS)
	p := &mpsParser{draft: newDraft(s), rowByName: map[string]int{}, ranges: map[int]model.Decimal{}, sets: map[string]string{}}
	p.implied = new(model.Int(1))
	for p.section != "ENDATA" {
		line := s.nextLine()
		if line == nil {
			s.fail("the file ends before ENDATA")
		}
		words := s.words(line)
		if section := mpsSection(line, words); section != "" && (section != "NAME" || len(p.rowByName) == 0) {
			p.open(section, words[1:])
		} else {
			p.readAnyLayout(line, words)
		}
	}
	if line := s.nextLine(); line != nil && !is(bytes.TrimSpace(line), "IMPORTANCES") { // MIPLIB's branching hints
		s.fail("found %s after ENDATA", quote(line))
	}
	if !p.stated && s.remarks.sense != "" {
		p.sense, p.stated = s.remarks.sense, true
	}
	if _, ok := p.rowByName[p.objectiveName]; p.objectiveName != "" && !ok {
		s.failAt(0, "OBJNAME names the row %q, which is not in ROWS", p.objectiveName)
	}
	p.setSides()
	return p.finish()
}

// readAnyLayout tries a line in free form, then without a comment at its end,
// then in fixed columns. Once a name has shown a blank, fixed columns come
// first, because a part of such a name can pass for another name or a number.
func (p *mpsParser) readAnyLayout(line []byte, words [][]byte) {
	if p.blankNames && p.readLine(fixedFields(line)) == "" {
		return
	}
	problem := p.readLine(words)
	if problem == "" {
		return
	}
	comment := slices.IndexFunc(words, func(word []byte) bool { return word[0] == '$' || word[0] == '*' })
	if comment >= 2 && p.readLine(words[:comment]) == "" {
		return
	}
	if p.readLine(fixedFields(line)) != "" {
		p.fail("%s", problem)
	}
	p.blankNames = p.since(secondRevision)
}

// fixedFields returns the fields in the fixed columns that are not blank, or nil
// when the line has text between them.
func fixedFields(line []byte) [][]byte {
	var fields [][]byte
	end := 0
	for _, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {len(line), len(line)}} {
		start := max(end, min(span[0], len(line)))
		if len(trimLeft(line[end:start])) > 0 {
			return nil
		}
		end = max(start, min(span[1], len(line)))
		if field := bytes.TrimSpace(line[start:end]); len(field) > 0 {
			fields = append(fields, field)
		}
	}
	return fields
}

func (p *mpsParser) open(section string, arguments [][]byte) {
	p.closeQuadratic()
	switch p.section = section; section {
	case "NAME":
		if len(arguments) > 0 {
			p.title = p.keep(arguments[0])
		}
	case "OBJSENSE", "OBJSENS", "OBJNAME":
		if len(arguments) > 0 {
			if problem := p.readLine(arguments); problem != "" {
				p.fail("%s", problem)
			}
		}
	case "USERCUTS":
		p.warnOnce("cuts", userCutsWarning)
	case "QUADOBJ", "QMATRIX":
		p.target = &p.objective
	case "QSECTION", "QCMATRIX":
		k, ok := p.rowByName[string(bytes.Join(arguments, []byte(" ")))]
		if !ok {
			p.fail("%s needs the name of a row, found %s", section, joined(arguments))
		}
		p.target = p.row(k)
	}
	if p.target != nil {
		p.start, p.pairs = len(p.target.terms), mirror{}
	}
}

func (p *mpsParser) row(k int) *row {
	if k == objectiveRow {
		return &p.objective
	}
	return &p.rows[k]
}

// readLine takes the fields of a line. When they do not fit the section, it
// changes nothing and says why.
func (p *mpsParser) readLine(fields [][]byte) (problem string) {
	if len(fields) == 0 {
		return "no fields"
	}
	switch p.section {
	case "", "NAME":
		return "expected a section such as ROWS, found " + joined(fields)
	case "OBJSENSE", "OBJSENS":
		if len(fields) != 1 || senseWord(string(fields[0])) == "" {
			return "expected MIN or MAX, found " + joined(fields)
		}
		p.sense, p.stated = senseWord(string(fields[0])), true
	case "OBJNAME":
		if len(p.rowByName) > 0 {
			return "OBJNAME must come before ROWS"
		}
		p.objectiveName = string(fields[0])
	case "ROWS", "USERCUTS", "LAZYCONS":
		return p.readRow(fields)
	case "COLUMNS":
		return p.readColumn(fields)
	case "RHS", "RANGES":
		return p.readSides(fields)
	case "BOUNDS":
		return p.readBound(fields)
	case "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX":
		return p.readProduct(fields)
	default:
		return "the section " + p.section + " is not supported"
	}
	return ""
}

func (p *mpsParser) readRow(fields [][]byte) string {
	if len(fields) != 2 || !is(fields[0], "N", "L", "G", "E") {
		return "expected N, L, G or E and a row's name, found " + joined(fields)
	}
	kind, name := fields[0][0]&^0x20, p.keep(fields[1])
	if _, repeated := p.rowByName[name]; repeated {
		return "there is already a row " + quote(fields[1])
	}
	if kind == 'N' && (p.objectiveName == "" || p.objectiveName == name) {
		p.objectiveName, p.rowByName[name] = name, objectiveRow
		return ""
	}
	if kind == 'N' {
		p.warnOnce("free", "the row %s has no limit and is not the objective, so it was ignored", quote(fields[1]))
	}
	p.rowByName[name] = len(p.rows)
	p.kinds = append(p.kinds, kind)
	p.addRow(row{name: name, lower: p.zero}) // lower holds the right side until setSides
	return ""
}

// findRows checks one or two pairs of a row and a number.
func (p *mpsParser) findRows(pairs [][]byte) (rows [2]int, problem string) {
	if len(pairs) != 2 && len(pairs) != 4 {
		return rows, "expected a name, then one or two pairs of a row and a number"
	}
	for k := 0; k < len(pairs); k += 2 {
		var ok bool
		if rows[k/2], ok = p.rowByName[string(pairs[k])]; !ok {
			return rows, "the row " + quote(pairs[k]) + " is not in ROWS"
		}
	}
	return rows, ""
}

func (p *mpsParser) readColumn(fields [][]byte) string {
	if len(fields) == 3 && is(fields[1], "'MARKER'", "MARKER") && !isNumber(fields[2]) {
		if p.integer = is(fields[2], "'INTORG'", "INTORG"); !p.integer && !is(fields[2], "'INTEND'", "INTEND") {
			return "the marker " + quote(fields[2]) + " is not supported"
		}
		return ""
	}
	rows, problem := p.findRows(fields[1:])
	if problem != "" {
		return problem
	}
	if len(p.columns) == 0 || p.columns[p.last].name != string(fields[0]) {
		known := len(p.columns)
		p.last = p.column(fields[0])
		if int(p.last) < known {
			p.warnOfRepeat(p.line, "the column "+quote(fields[0]))
		}
	}
	if c := &p.columns[p.last]; p.integer && c.kind == continuous {
		c.kind, c.upper = integer, p.implied
	}
	for k := 2; k < len(fields); k += 2 {
		r := p.row(rows[k/2-1])
		if len(r.terms) > 0 && r.terms[len(r.terms)-1].I == p.last {
			p.warnOfRepeat(p.line, "the entry of "+quote(fields[0])+" in "+quote(fields[k-1]))
		}
		p.add(r, p.last, model.One, p.fortranNumber(fields[k]))
	}
	return ""
}

func (p *mpsParser) checkSet(name []byte) {
	if first, ok := p.sets[p.section]; !ok {
		p.sets[p.section] = string(name)
	} else if first != string(name) {
		p.fail("%s holds two sets, %q and %s; keep one", p.section, first, quote(name))
	}
}

func (p *mpsParser) readSides(fields [][]byte) string {
	pairs := fields[len(fields)%2:]
	rows, problem := p.findRows(pairs)
	if problem != "" {
		return problem
	}
	if len(pairs) < len(fields) {
		p.checkSet(fields[0])
	}
	for k, at := range rows[:len(pairs)/2] {
		if p.hasSide(at) {
			p.warnOnce("side", "%s lists the row %s twice; programs disagree on which value counts", p.section, quote(pairs[2*k]))
		}
		switch v := p.limitNumber(pairs[2*k+1]); {
		case p.section == "RANGES":
			p.ranges[at] = v
		case at != objectiveRow:
			p.rows[at].lower = &v
		case v.Sign() != 0:
			p.add(&p.objective, model.One, model.One, v.Neg())
			p.warnOnce("constant", "the objective's right side gives the constant %s, as in most solvers; GLPK takes the opposite sign", v.Neg())
		}
	}
	return ""
}

// hasSide reports whether the section being read has given a row its value.
func (p *mpsParser) hasSide(k int) bool {
	if p.section == "RANGES" {
		_, ok := p.ranges[k]
		return ok
	}
	if terms := p.objective.terms; k == objectiveRow {
		return len(terms) > 0 && terms[len(terms)-1].I == model.One
	}
	return p.rows[k].lower != p.zero
}

// setSides turns each row's kind, right side and range into its two limits.
func (p *mpsParser) setSides() {
	for k, kind := range p.kinds {
		r := &p.rows[k]
		side := r.lower
		var far *model.Decimal
		span, ranged := p.ranges[k]
		if kind == 'L' && span.Sign() > 0 || kind == 'G' && span.Sign() < 0 {
			span = span.Neg()
		}
		if ranged || kind == 'E' {
			far = new(side.Add(span))
		}
		switch {
		case kind == 'N':
			r.lower = nil
		case kind == 'L' || span.Sign() < 0:
			r.lower, r.upper = far, side
		default:
			r.upper = far
		}
	}
}
