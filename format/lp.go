package format

// The LP format of CPLEX and Gurobi. Every coefficient counts at face value,
// inside brackets or not, unless the bracket is followed by a divisor.

import (
	"bytes"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

type lpParser struct {
	lpScanner
	listed int32 // variables given a type so far
	right  bool  // past a relation, where a line break starts the next row
}

func opensLP(line []byte) bool {
	word, _ := cutKeyword(line)
	section, _ := sectionAt(line)
	return senseWord(word) != "" || section == rowsSection
}

func readLP(s *source) *model.Model {
	p := &lpParser{lpScanner: lpScanner{draft: newDraft(s)}}
	if peek(s, s.isBarePolynomial) {
		return p.readPolynomial()
	}
	s.skipTitle(opensLP)
	p.readObjective()
	for p.token != endToken {
		if p.token != sectionToken {
			p.expected("+, - or the next section")
		}
		section := string(p.text)
		if p.advance(); section == endSection {
			if p.token != endToken {
				p.fail("found %s after End", quote(p.text))
			}
			p.declareByFlag()
			return p.finish()
		}
		for p.token != sectionToken && p.token != endToken {
			p.readItem(section)
		}
	}
	p.declareByFlag()
	m := p.finish()
	s.warnOnce("end", "the file has no End line; check that it is complete")
	return m
}

func (p *lpParser) readObjective() {
	p.rest = p.nextLine()
	word, rest := cutKeyword(p.rest)
	if senseWord(word) == "" {
		if !p.scanSection() {
			p.fail("expected Minimize or Maximize, found %s", found(bytes.Fields(opening(p.rest))))
		}
		return
	}
	p.sense, p.stated = senseWord(word), true
	if second, _ := cutKeyword(rest); second == "multi-objectives" {
		p.fail("a model with several objectives is not supported")
	}
	p.rest = bytes.TrimPrefix(trimLeft(rest), []byte(":"))
	if p.advance(); p.token == labelToken {
		p.advance()
	}
	line := p.line
	p.readSum(&p.objective)
	p.checkLinearRepeats(line)
}

// checkLinearRepeats warns of a variable with two costs, of which HiGHS keeps the last.
func (p *lpParser) checkLinearRepeats(line int) {
	var seen labelSet
	for _, t := range p.objective.terms {
		if t.I <= model.One || t.J != model.One {
			continue
		}
		if seen.has(t.I) {
			p.warnOfRepeat(line, "the cost of "+quote([]byte(p.columns[t.I].name)))
			return
		}
		seen.add(t.I)
	}
}

func (p *lpParser) readItem(section string) {
	switch section {
	case rowsSection:
		p.readRow()
	case boundsSection:
		p.readBound()
	case binarySection:
		p.readType(binaryKind)
	case generalSection:
		p.readType(integer)
	default:
		p.fail("%s are not supported: found %s", section, quote(p.text))
	}
}

// readSum adds an expression, which may be empty, to r.
func (p *lpParser) readSum(r *row) {
	if p.token == nameToken || p.token == numberToken || p.token == signToken || p.at('[') {
		p.readTerm(r, model.Int(1), false)
		p.readMore(r)
	}
}

func (p *lpParser) readMore(r *row) {
	for p.token == signToken || p.at('[') {
		p.readTerm(r, model.Int(1), false)
	}
}

func (p *lpParser) readSigns(coef model.Decimal) model.Decimal {
	for ; p.token == signToken; p.advance() {
		if p.text[0] == '-' {
			coef = coef.Neg()
		}
	}
	return coef
}

// readTerm reads signs, then a product of a number and variables, or a bracket.
func (p *lpParser) readTerm(r *row, coef model.Decimal, bracketed bool) {
	coef = p.readSigns(coef)
	if p.token == numberToken {
		coef = coef.Mul(p.number(p.text))
		p.advance()
		if p.at('*') {
			p.advance()
		} else if p.token != nameToken && (!p.at('[') || p.first) || p.right && p.first {
			p.add(r, model.One, model.One, coef)
			return
		}
	}
	if p.at('[') && !bracketed {
		p.readBracket(r, coef)
		return
	}
	i, j := p.readProduct(bracketed)
	p.add(r, i, j, coef)
}

func (p *lpParser) readVariable() model.Var {
	if p.token != nameToken {
		p.expected("a variable")
	}
	if p.text[len(p.text)-1] == ';' {
		p.token, p.text = markToken, []byte(";")
		p.expected("a variable")
	}
	if is(p.text, "nan", "inf", "infinity") {
		p.fail("%s is not a finite number", quote(p.text))
	}
	v := p.column(p.text)
	p.advance()
	return v
}

// readProduct also takes "x y" inside brackets, which SCIP reads as a product.
func (p *lpParser) readProduct(bracketed bool) (i, j model.Var) {
	factors := make([]model.Lit, 0, 4)
	for {
		factor := p.readVariable().Lit(true)
		for range p.readPower() {
			factors = append(factors, factor)
		}
		p.limit(len(factors), maxFactors, "factors in a product")
		if p.at('*') {
			p.advance()
		} else if !bracketed || p.token != nameToken {
			break
		}
	}
	if len(factors) > 2 {
		return p.product(factors), model.One
	}
	return factors[0].Var(), append(factors, model.True)[1].Var()
}

// readPower returns 1 where no power follows.
func (p *lpParser) readPower() int {
	if p.at('*') && bytes.HasPrefix(p.rest, []byte("*")) { // as in Python
		p.advance()
	} else if !p.at('^') {
		return 1
	}
	p.advance()
	power, err := strconv.Atoi(string(p.text))
	if p.token != numberToken || err != nil || power < 1 {
		p.expected("a whole power from 1 up")
	}
	p.limit(power, maxFactors, "factors in a product")
	p.advance()
	return power
}

func (p *lpParser) readBracket(r *row, coef model.Decimal) {
	start := len(r.terms)
	p.advance()
	for first := true; !p.at(']'); first = false {
		if !first && p.token != signToken {
			p.expected("+, - or ]")
		}
		p.readTerm(r, coef, true)
	}
	if p.advance(); !p.at('/') {
		if r == &p.objective {
			p.warnOnce("divisor", "no \"/ 2\" follows this bracket, so its terms count at face value")
		}
		return
	}
	if p.advance(); p.token != numberToken || p.number(p.text).String() != "2" {
		p.expected("the divisor 2")
	}
	p.advance()
	for k := start; k < len(r.terms); k++ {
		r.terms[k].Coef = r.terms[k].Coef.Half()
	}
}
