package format

// The sections of an MPS file that refer to columns: bounds and products.

import (
	"strings"

	"uqp-presolve.example/uqp/model"
)

func (p *mpsParser) readBound(fields [][]byte) string {
	kind, rest := strings.ToUpper(string(fields[0])), fields[1:]
	bare := kind == "BV" || kind == "FR" || kind == "MI" || kind == "PL"
	var number []byte
	if n := len(rest); n == 3 || n == 2 && !bare || n == 2 && p.symbols.has(rest[0]) && !p.symbols.has(rest[1]) {
		rest, number = rest[:n-1], rest[n-1]
	}
	if len(rest) < 1 || len(rest) > 2 || number == nil && !bare || number != nil && !isNumber(number) && !isDigit(number[len(number)-1]) {
		return "expected a type of bound, a set, a column and a number, found " + joined(fields)
	}
	v, ok := p.symbols.find(rest[len(rest)-1])
	if !ok {
		return "the column " + quote(rest[len(rest)-1]) + " is not in COLUMNS"
	}
	if len(rest) == 2 {
		p.checkSet(rest[0])
	}
	var bound *model.Decimal
	if !bare {
		bound = new(p.limitNumber(number))
	}
	p.setBound(&p.columns[v], kind, bound)
	return ""
}

func (p *mpsParser) setBound(c *column, kind string, bound *model.Decimal) {
	if c.upper == p.implied {
		c.upper = nil
	}
	switch kind {
	case "UP", "UI":
		if c.upper = bound; bound.Sign() < 0 && c.lower == p.zero {
			p.fail("solvers disagree on a negative upper bound with no lower bound; give %q one first", c.name)
		}
	case "LO", "LI", "MI":
		c.lower = bound
	case "PL":
		c.upper = nil
	case "FX", "FR":
		c.lower, c.upper = bound, bound
	case "BV":
		c.kind = binaryKind
	case "SC", "SI":
		p.fail("%q is semi-continuous, and variables must be binary", c.name)
	default:
		p.fail("%s is not a type of bound", quote([]byte(kind)))
	}
	if kind == "UI" || kind == "LI" {
		c.kind = max(c.kind, integer)
	}
}

// readProduct takes a column, then one or two pairs of a column and a number.
func (p *mpsParser) readProduct(fields [][]byte) string {
	if len(fields) != 3 && (len(fields) != 5 || !isDigit(fields[4][len(fields[4])-1]) && !isNumber(fields[4])) {
		return "expected two columns and a number, found " + joined(fields)
	}
	var columns [3]model.Var
	for k := range 1 + len(fields)/2 {
		name := fields[max(0, 2*k-1)]
		v, ok := p.symbols.find(name)
		if !ok {
			return "the column " + quote(name) + " is not in COLUMNS"
		}
		columns[k] = v
	}
	for k := 1; 2*k < len(fields); k++ {
		v := p.fortranNumber(fields[2*k])
		if v.Sign() != 0 {
			p.pairs.add(columns[0], columns[k])
		}
		p.add(p.target, columns[0], columns[k], v)
	}
	return ""
}

// closeQuadratic gives the entries of a quadratic section their factors, once it
// is known which triangles were listed.
func (p *mpsParser) closeQuadratic() {
	if p.target == nil {
		return
	}
	one := p.section == "QUADOBJ" || p.section == "QSECTION"
	if p.pairs.pairs > 0 && one == p.pairs.complete() {
		if p.options.Triangles == "" && one {
			p.checkOneTriangle(p.pairs)
		} else if p.options.Triangles == "" {
			p.fail("%s should list each pair as both (i, j) and (j, i), and does not; use --triangles one if an entry stands for both, or --triangles both if it stands for itself", p.section)
		}
		one = p.options.Triangles == "one"
	}
	i, j, repeated := firstRepeat(p.target.terms[p.start:], !one || p.options.Triangles != "")
	if repeated {
		p.warnOfRepeat(0, "in "+p.section+", the pair "+quote([]byte(p.columns[i].name+" "+p.columns[j].name)))
	}
	for k := p.start; k < len(p.target.terms); k++ {
		t := &p.target.terms[k]
		if one && t.I != t.J {
			t.Coef = t.Coef.Add(t.Coef)
		}
		if p.section != "QCMATRIX" {
			t.Coef = t.Coef.Half()
		}
	}
	p.target = nil
}
