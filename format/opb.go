package format

// The OPB format of the pseudo-Boolean competitions: statements that end in a
// semicolon, whose terms are a number times literals. The literal ~x is 1 - x.

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

var opbHeader = pattern(`(?i)#variable=\s*(\S+)\s+#constraint=\s*(\S+)`)

type opbParser struct {
	*draft
	rest     []byte
	word     []byte // nil at the end of the file
	literals []model.Lit
}

// opensOPB recognizes a statement by its closing semicolon.
func opensOPB(line []byte) bool {
	line = bytes.TrimSpace(line)
	return bytes.HasSuffix(line, []byte(";")) && (opensLP(line) || bytes.IndexByte(line, '=') > 0 && bytes.IndexByte(line, ' ') > 0)
}

func readOPB(s *source) *model.Model {
	variables, rows := s.opbCounts()
	s.skipTitle(func(line []byte) bool { return opensLP(line) || opensOPB(line) })
	p := &opbParser{draft: newDraft(s)}
	p.advance()
	if name, ok := bytes.CutSuffix(p.word, []byte(":")); ok && senseWord(string(name)) != "" {
		p.sense, p.stated = senseWord(string(name)), true
		p.advance()
		p.readSum(&p.objective)
		p.endStatement()
	}
	for p.word != nil {
		p.readRow()
	}
	if len(p.rows) < rows {
		s.fail("the header announces %d constraints, but the file ends after %d", rows, len(p.rows))
	}
	if len(p.columns) == 0 && len(p.rows) == 0 && !p.stated && variables < 0 {
		s.fail("expected an objective or a constraint, found the end of the file")
	}
	p.declare(variables)
	return p.finish()
}

// opbCounts returns the sizes that the opening comments give, or -1.
func (s *source) opbCounts() (variables, rows int) {
	variables, rows = -1, -1
	peek(s, func() bool {
		for range maxTitle + 1 {
			line, _ := s.rawLine()
			if match := opbHeader().FindSubmatch(line[:min(len(line), 200)]); match != nil {
				variables, rows = s.count(match[1], maxVariables, "variables"), s.count(match[2], maxRows, "rows")
				return true
			}
		}
		return false
	})
	return variables, rows
}

// declare makes every column binary and orders them by number. When all are
// named like x12, it adds those up to n that no statement mentions.
func (p *opbParser) declare(n int) {
	number := func(name string) int {
		if k, err := strconv.ParseInt(name[1:], 10, 32); err == nil && name[0] == 'x' {
			return int(k)
		}
		return math.MaxInt32
	}
	if len(p.columns) < n && !slices.ContainsFunc(p.columns, func(c column) bool { return number(c.name) > n || c.name == "x0" }) {
		p.admitVariables(n)
		for _, name := range numbered(n, fromOne) {
			if !p.symbols.has([]byte(name)) {
				p.columns = append(p.columns, column{name: name})
			}
		}
	}
	for v := range p.columns {
		c := &p.columns[v]
		c.kind, c.rank = binaryKind, int32(number(c.name))
	}
}

func (p *opbParser) advance() {
	for p.rest = trimLeft(p.rest); len(p.rest) == 0; p.rest = trimLeft(p.rest) {
		if p.rest = p.nextLine(); p.rest == nil {
			p.word = nil
			return
		}
	}
	n := 1
	switch c := p.rest[0]; {
	case c == '<' || c == '>' || c == '=':
		if len(p.rest) > 1 && p.rest[1] == '=' {
			n++
		}
	case c != ';' && c != '*':
		for n < len(p.rest) && p.rest[n] > ' ' && p.rest[n-1] != ':' && (p.rest[n] < ';' || p.rest[n] > '>') && p.rest[n] != '*' {
			n++
		}
	}
	p.word, p.rest = p.rest[:n], p.rest[n:]
}

func (p *opbParser) expected(what string) {
	if p.word == nil {
		p.fail("expected %s, found the end of the file", what)
	}
	if p.word[0] == '[' || is(p.word, "soft:") {
		p.fail("soft constraints (WBO) are not supported")
	}
	p.fail("expected %s, found %s", what, quote(p.word))
}

func (p *opbParser) endStatement() {
	if string(p.word) != ";" {
		p.expected(`";"`)
	}
	p.advance()
}

func (p *opbParser) atNumber() bool {
	return p.word != nil && (isDigit(p.word[0]) || p.word[0] == '+' || p.word[0] == '-' || p.word[0] == '.')
}

func (p *opbParser) atLiteral() bool {
	name := bytes.TrimPrefix(p.word, []byte("~"))
	return len(name) > 0 && (name[0]|0x20-'a' < 26 || name[0] == '_' || name[0] >= 0x80) && name[len(name)-1] != ':'
}

// readNumber allows a blank between a sign and its digits.
func (p *opbParser) readNumber() model.Decimal {
	sign := model.Int(1)
	if is(p.word, "+", "-") {
		if p.word[0] == '-' {
			sign = sign.Neg()
		}
		p.advance()
	}
	if !p.atNumber() {
		p.expected("a number")
	}
	v := p.number(p.word).Mul(sign)
	p.advance()
	return v
}

func (p *opbParser) readSum(r *row) {
	for p.atNumber() {
		coef := p.readNumber()
		p.literals = p.literals[:0]
		for ; p.atLiteral() || is(p.word, "*"); p.advance() {
			if name, complemented := bytes.CutPrefix(p.word, []byte("~")); name[0] != '*' {
				if bytes.ContainsAny(name, "+~") {
					p.expected("a literal")
				}
				p.literals = append(p.literals, p.column(name).Lit(!complemented))
			}
		}
		slices.Sort(p.literals)
		literals := slices.Compact(p.literals)
		if len(literals) > 2 {
			p.limit(len(literals), maxFactors, "factors in a product")
			p.add(r, p.product(literals), model.One, coef)
			continue
		}
		literals = append(literals, model.True, model.True)
		p.addLiterals(r, literals[0], literals[1], coef)
		p.literals = literals
	}
}

func (p *opbParser) addLiterals(r *row, a, b model.Lit, coef model.Decimal) {
	if a.Positive() {
		a, b = b, a
	}
	if !a.Positive() {
		p.addLiterals(r, model.True, b, coef)
		p.addLiterals(r, a.Not(), b, coef.Neg())
		return
	}
	p.add(r, a.Var(), b.Var(), coef)
}

func (p *opbParser) readRow() {
	var r row
	p.readSum(&r)
	if !is(p.word, ">=", "<=", "=", "==") {
		p.expected("a coefficient, >=, <= or =")
	}
	relation := p.word[0]
	p.advance()
	p.bound(&r.lower, &r.upper, relation, value{Decimal: p.readNumber()})
	p.endStatement()
	p.addRow(r)
}
