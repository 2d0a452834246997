package format

// The QPLIB format is positional, with one item a line and free text after it.
// A listed quadratic entry adds v/2 x_i x_j, on the diagonal and off it, in the
// objective and in rows: the library's published solutions agree with this
// reading alone.

import (
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

type qplibParser struct {
	*draft
	n, m     int
	infinity model.Decimal
}

// vector is a default value and its exceptions.
type vector struct {
	usual model.Decimal
	other map[model.Var]*model.Decimal
}

// exceptionBytes is the memory for one exception.
const exceptionBytes = 80

func (v *vector) at(i int) *model.Decimal {
	if d := v.other[model.Var(i)]; d != nil {
		return d
	}
	return &v.usual
}

// isTypeCode recognizes the letters for the objective, variables and rows.
func isTypeCode(word []byte) bool {
	has := func(letters string, c byte) bool { return strings.IndexByte(letters, c|0x20) >= 0 }
	return len(word) == 3 && has("ldcq", word[0]) && has("cbmig", word[1]) && has("nbldcq", word[2])
}

func (s *source) opensQPLIB(line []byte) bool {
	words := s.words(line[:min(len(line), 80)])
	return len(words) > 0 && isTypeCode(words[0])
}

// item returns the next line's words, of which there are at least count.
func (p *qplibParser) item(count int, what string) [][]byte {
	line := p.nextLine()
	words := p.words(line)
	if line == nil {
		words = nil
	}
	if len(words) < count || slices.ContainsFunc(words[:count], func(w []byte) bool { return w[0] == '#' }) {
		p.fail("expected %s, found %s", what, found(words))
	}
	return words
}

func (p *qplibParser) readCount(most int, what string) int {
	words := p.item(1, "the number of "+what)
	if len(words) > 1 && isNumber(words[1]) {
		p.fail("expected the number of %s, found %s", what, joined(words))
	}
	return p.count(words[0], most, what)
}

func (p *qplibParser) readVector(n int, what string, parse func([]byte) model.Decimal) *vector {
	v := &vector{usual: parse(p.item(1, "the default of the "+what)[0]), other: map[model.Var]*model.Decimal{}}
	for range p.readCount(maxVariables, what) {
		words := p.item(2, "an index and one of the "+what)
		p.admitBytes(exceptionBytes)
		v.other[p.index(words[0], 1, n)] = new(parse(words[1]))
	}
	return v
}

func readQPLIB(s *source) *model.Model {
	p := &qplibParser{draft: newDraft(s)}
	code := p.readHeader()
	if code[0] != 'L' {
		for range p.readCount(maxTerms, "quadratic terms") {
			words := p.item(3, "two indices and a coefficient")
			p.add(&p.objective, p.index(words[0], 1, p.n), p.index(words[1], 1, p.n), p.fortranNumber(words[2]).Half())
		}
	}
	linear := p.readVector(p.n, "linear coefficients", p.fortranNumber)
	p.add(&p.objective, model.One, model.One, p.fortranNumber(p.item(1, "the objective's constant")[0]))
	constrained := code[2] != 'N' && code[2] != 'B'
	rows := map[model.Var]*row{}
	if constrained {
		p.readRowTerms(rows, code[2] != 'L')
	}
	p.infinity = p.limitNumber(p.item(1, "the value of infinity")[0])
	if p.infinity.Sign() <= 0 {
		p.fail("the value of infinity must be positive")
	}
	var left, right *vector
	if constrained {
		left, right = p.readVector(p.m, "left sides", p.limitNumber), p.readVector(p.m, "right sides", p.limitNumber)
	}
	columnAt := p.readColumns(code[1])
	p.readVector(p.n, "starting values", p.limitNumber)
	if constrained {
		p.readVector(p.m, "starting duals", p.limitNumber)
	}
	p.readVector(p.n, "starting bound duals", p.limitNumber)
	names, rowNames := p.readNames(p.n, "variable names"), p.readNames(p.m, "constraint names")
	if line := s.nextLine(); line != nil {
		s.fail("found %s after the constraint names", quote(line))
	}
	p.admitVariables(p.n)
	p.admitRows(p.m)
	p.columns = make([]column, p.n)
	for i, name := range p.completeNames(names) {
		p.columns[i] = columnAt(i)
		p.columns[i].name = name
		p.add(&p.objective, model.Var(i), model.One, *linear.at(i))
	}
	for k := range p.m {
		r := row{name: rowNames[model.Var(k)], lower: p.finite(left.at(k), -1), upper: p.finite(right.at(k), 1)}
		if listed := rows[model.Var(k)]; listed != nil {
			r.terms = listed.terms
		}
		p.addRow(r)
	}
	return p.finish()
}

// readHeader returns the type code.
func (p *qplibParser) readHeader() string {
	lines := peek(p.source, func() int {
		for k := range maxTitle + 2 {
			if p.opensQPLIB(p.nextLine()) && k > 0 {
				if word, _ := cutKeyword(p.nextLine()); senseWord(word) != "" {
					return k
				}
			}
		}
		return 1
	})
	for range lines {
		p.title = p.keep(p.item(1, "the problem's name")[0])
	}
	word := p.item(1, "a type code")[0]
	if !isTypeCode(word) {
		p.fail("expected a type code such as QBL, found %s", quote(word))
	}
	code := strings.ToUpper(string(word))
	word = p.item(1, "minimize or maximize")[0]
	if p.sense, p.stated = senseWord(string(word)), true; p.sense == "" {
		p.fail("expected minimize or maximize, found %s", quote(word))
	}
	p.n = p.readCount(maxVariables, "variables")
	if code[2] != 'N' && code[2] != 'B' {
		p.m = p.readCount(maxRows, "rows")
	}
	return code
}

func (p *qplibParser) readRowTerms(rows map[model.Var]*row, quadratic bool) {
	rowAt := func(word []byte) *row {
		k := p.index(word, 1, p.m)
		if rows[k] == nil {
			p.admitRows(len(rows) + 1)
			rows[k] = &row{}
		}
		return rows[k]
	}
	if quadratic {
		for range p.readCount(maxTerms, "quadratic terms in rows") {
			words := p.item(4, "a row, two indices and a coefficient")
			p.add(rowAt(words[0]), p.index(words[1], 1, p.n), p.index(words[2], 1, p.n), p.fortranNumber(words[3]).Half())
		}
	}
	for range p.readCount(maxTerms, "linear terms in rows") {
		words := p.item(3, "a row, an index and a coefficient")
		p.add(rowAt(words[0]), p.index(words[1], 1, p.n), model.One, p.fortranNumber(words[2]))
	}
}

// finite returns a lower (-1) or upper (1) limit, or nil when it is infinite.
func (p *qplibParser) finite(limit *model.Decimal, sign int64) *model.Decimal {
	if compare(new(limit.Mul(model.Int(sign))), &p.infinity) >= 0 {
		return nil
	}
	return limit
}

// readColumns reads the bounds and types that a letter of the code calls for.
func (p *qplibParser) readColumns(letter byte) func(i int) column {
	if letter == 'B' {
		return func(int) column { return column{kind: binaryKind} }
	}
	lower, upper := p.readVector(p.n, "lower bounds", p.limitNumber), p.readVector(p.n, "upper bounds", p.limitNumber)
	kinds := &vector{}
	if letter == 'I' {
		kinds.usual = model.Int(int64(integer))
	} else if letter != 'C' {
		kinds = p.readVector(p.n, "variable types", func(word []byte) model.Decimal { return model.Int(int64(p.index(word, 0, 3))) })
	}
	line := int32(p.line)
	return func(i int) column {
		k := kind(kinds.at(i).String()[0] - '0')
		return column{lower: p.finite(lower.at(i), -1), upper: p.finite(upper.at(i), 1), kind: k, line: line}
	}
}

func (p *qplibParser) readNames(n int, what string) map[model.Var]string {
	names := map[model.Var]string{}
	if n == 0 && peek(p.source, p.nextLine) == nil {
		return names // files without rows may leave this count out
	}
	for range p.readCount(maxVariables, what) {
		words := p.item(2, "an index and a name")
		names[p.index(words[0], 1, n)] = p.keep(words[1])
	}
	return names
}

func (p *qplibParser) completeNames(given map[model.Var]string) []string {
	names := numbered(p.n, fromOne)
	for v, name := range given {
		names[v] = name
	}
	if len(given) > 0 {
		p.checkDistinct(names)
	}
	return names
}

func (s *source) checkDistinct(names []string) {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			s.fail("two variables have the name %s", quote([]byte(name)))
		}
		seen[name] = true
	}
}
