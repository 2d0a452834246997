package format

// The rows, bounds and type lists of an LP file.

import (
	"bytes"
	"slices"

	"uqp-presolve.example/uqp/model"
)

func (p *lpParser) readRelation() byte {
	if p.token != relationToken {
		p.expected("+, -, <=, >= or =")
	}
	relation := p.text[0]
	p.advance()
	return relation
}

// infinity takes a signed "inf" from the current line and returns its sign, or 0.
func (p *lpParser) infinity() int {
	sign, word := 1, p.text
	if p.token == signToken {
		if word = trimLeft(p.rest); p.text[0] == '-' {
			sign = -1
		}
		word = word[:nameLength(word[:min(len(word), len("infinity")+1)])]
	}
	if p.token == labelToken || !is(word, "inf", "infinity") {
		return 0
	}
	if p.token == signToken {
		p.advance()
	}
	p.advance()
	return sign
}

// value is a number, or an infinity with its sign.
type value struct {
	model.Decimal
	infinite int
}

func (p *lpParser) readValue() value {
	if sign := p.infinity(); sign != 0 {
		return value{infinite: sign}
	}
	sign := p.readSigns(model.Int(1))
	if p.token != numberToken {
		p.expected("a number")
	}
	v := p.number(p.text).Mul(sign)
	p.advance()
	return value{Decimal: v}
}

// bound applies "x relation v" to the limits of x.
func (s *source) bound(lower, upper **model.Decimal, relation byte, v value) {
	side := &v.Decimal
	if v.infinite != 0 {
		if side = nil; relation == '=' || (relation == '<') != (v.infinite > 0) {
			s.fail("no value lies beyond infinity")
		}
	}
	if relation != '<' {
		*lower = side
	}
	if relation != '>' {
		*upper = side
	}
}

func reversed(relation byte) byte {
	if relation == '=' {
		return relation
	}
	return '<' + '>' - relation
}

func hasVariable(terms []triple) bool {
	return slices.ContainsFunc(terms, func(t triple) bool { return t.I != model.One })
}

// takeConstant removes the terms from start on, if all are constants.
func (r *row) takeConstant(start int) (sum model.Decimal) {
	if !hasVariable(r.terms[start:]) {
		for _, t := range r.terms[start:] {
			sum = sum.Add(t.Coef)
		}
		r.terms = r.terms[:start]
	}
	return sum
}

// readRow reads "sum relation sum", or "number relation sum relation number".
func (p *lpParser) readRow() {
	var r row
	if p.token == labelToken {
		r.name = p.keep(p.text)
		p.advance()
	}
	left := value{infinite: p.infinity()}
	if left.infinite == 0 {
		p.readSum(&r)
	}
	if hasVariable(r.terms) {
		p.readRightSide(&r, p.readRelation())
	} else {
		left.Decimal = r.takeConstant(0)
		p.readRange(&r, left)
	}
	if !p.first && p.token != labelToken && p.token != endToken {
		p.expected("the end of the row")
	}
	p.addRow(r)
}

func (p *lpParser) readRightSide(r *row, relation byte) {
	right := value{infinite: p.infinity()}
	if right.infinite == 0 {
		start := len(r.terms)
		p.readSide(r, model.Int(-1))
		right.Decimal = r.takeConstant(start).Neg()
	}
	p.bound(&r.lower, &r.upper, relation, right)
}

// readSide reads what follows a relation, up to the end of its line.
func (p *lpParser) readSide(r *row, sign model.Decimal) {
	if p.token != numberToken && p.token != signToken && (p.token != nameToken || p.first) && !p.at('[') {
		p.expected("a number")
	}
	p.right = true
	p.readTerm(r, sign, false)
	for (p.token == signToken || p.at('[')) && !p.first {
		if bytes.HasPrefix(p.rest, []byte(">")) {
			p.fail("indicator constraints are not supported")
		}
		p.readTerm(r, sign, false)
	}
	p.right = false
}

// readRange reads the rest of a row that opens with a constant.
func (p *lpParser) readRange(r *row, left value) {
	relation := p.readRelation()
	if sign := p.infinity(); sign != 0 {
		p.bound(&r.lower, &r.upper, relation, value{infinite: sign})
		return
	}
	p.readSide(r, model.Int(1))
	wraps := hasVariable(r.terms) && (p.token == signToken || p.at('['))
	if wraps {
		p.readMore(r)
	}
	p.bound(&r.lower, &r.upper, reversed(relation), left)
	if p.token == relationToken && (!p.first || hasVariable(r.terms)) {
		if wraps && r.name == "" {
			p.fail("this could be one range or two rows; give each row a name")
		}
		if relation == '=' || p.readRelation() != relation {
			p.fail("the two relations of a range must point the same way")
		}
		p.bound(&r.lower, &r.upper, relation, p.readValue())
	}
}

func (p *lpParser) readBound() {
	var left value
	var relation byte
	if p.token != nameToken || is(p.text, "inf", "infinity") {
		left, relation = p.readValue(), p.readRelation()
	}
	v := p.readVariable()
	c := &p.columns[v]
	if relation != 0 {
		p.bound(&c.lower, &c.upper, reversed(relation), left)
	}
	switch {
	case p.token == relationToken:
		p.bound(&c.lower, &c.upper, p.readRelation(), p.readValue())
	case relation != 0:
	case p.token == nameToken && is(p.text, "free"):
		c.lower, c.upper = nil, nil
		p.advance()
	default:
		p.expected("<=, >=, = or free")
	}
}

// readType reads one name of a list, which also gives the variables their order.
func (p *lpParser) readType(k kind) {
	if name, comma := bytes.CutSuffix(p.text, []byte(",")); comma && p.token == nameToken && !p.symbols.has(p.text) {
		if p.text = name; len(name) == 0 {
			p.advance()
			return
		}
	}
	v := p.readVariable()
	c := &p.columns[v]
	if c.kind = max(c.kind, k); c.rank == 0 {
		p.listed++
		c.rank = p.listed
	}
}
