package format

// What a person types, or SymPy prints: a polynomial with no keyword, or an LP
// file that leaves the variables to --vartype.

import (
	"bytes"
	"slices"

	"uqp-presolve.example/uqp/model"
)

var (
	sumOfProducts  = pattern(`^[-+*^.\w\s\[\]]+$`)
	productOfNames = pattern(`[A-Za-z_][\w\[\]]*\s*\*\s*[A-Za-z_]`)
	twoWords       = pattern(`[A-Za-z_]\w*\s+\w`)
)

func isTerms(line []byte) bool {
	line = line[:min(len(line), 200)]
	return sumOfProducts().Match(line) && !twoWords().Match(line)
}

// isBarePolynomial looks at the first lines. Below any title they must all be terms, with some product of names.
func (s *source) isBarePolynomial() bool {
	begun, hasProduct := false, false
	for range maxTitle + 2 {
		line := opening(s.nextLine())
		if len(line) == 0 {
			break
		}
		if opensLP(line) || !isTerms(line) && (begun || bytes.ContainsAny(line, "*=+")) {
			return false
		}
		begun = isTerms(line)
		hasProduct = hasProduct || productOfNames().Match(line)
	}
	return hasProduct && s.since(secondRevision)
}

func (p *lpParser) readPolynomial() *model.Model {
	p.meaning = "the polynomial"
	p.skipTitle(isTerms)
	p.advance()
	p.readSum(&p.objective)
	if p.token != endToken {
		p.fail("%s: as a polynomial, it would need + or - before %s", unknownFormat, quote(p.text))
	}
	if p.options.Vartype == "" {
		p.failAt(0, "a polynomial could be over bits or spins; use --vartype binary or --vartype spin")
	}
	p.declareByFlag()
	return p.finish()
}

// declareByFlag gives the variables of a file without types or bounds the domain of --vartype.
func (p *lpParser) declareByFlag() {
	isDeclared := func(c column) bool { return c.kind != continuous || c.lower != p.zero || c.upper != nil }
	if p.options.Vartype == "" || !p.since(secondRevision) || slices.ContainsFunc(p.columns, isDeclared) {
		return
	}
	for v := range p.columns {
		p.columns[v].kind, p.columns[v].lower = binaryKind, nil
		if p.options.Vartype == "spin" {
			p.columns[v].kind = spinKind
		}
	}
}
