package format

// A polynomial as a dict whose keys have any number of labels, as in dimod's
// BinaryPolynomial, OpenJij and qubovert.

import (
	"fmt"

	"uqp-presolve.example/uqp/format/internal/literal"
	"uqp-presolve.example/uqp/model"
)

type monomial struct {
	factors []model.Var
	coef    model.Decimal
}

// readHigher takes a term that is no cell of a matrix.
func (p *pythonParser) readHigher(key literal.Value, labels []literal.Value, value literal.Value) {
	if p.isGraph() {
		p.fail("an edge has two labels, and this key has %d", len(labels))
	}
	p.limit(len(labels), maxFactors, "factors in a product")
	t := monomial{coef: p.numberIn(p.at(value))}
	for _, label := range labels {
		label.Line = key.Line
		t.factors = append(t.factors, p.byKey(label))
	}
	if p.higherPlaces == nil {
		p.higherPlaces = map[string]int{}
	}
	place := fmt.Sprint(t.factors)
	if at, repeated := p.higherPlaces[place]; repeated {
		p.warnOnce("twice", repeatedKeyWarning)
		p.higher[at] = t
		return
	}
	p.admitTerm()
	p.higherPlaces[place], p.higher = len(p.higher), append(p.higher, t)
}

// polynomialModel finishes a dict that had such terms.
func (p *pythonParser) polynomialModel(found parts, spin bool) *model.Model {
	if found.linear.Kind != literal.None {
		p.failAt(int(found.linear.Line), "a polynomial has all its terms in one dict; give a linear term a key such as (0,)")
	}
	if found.vartype.Kind == literal.None && p.options.Vartype == "" && p.remarks.vartype == "" {
		p.warnOnceAt(0, "polynomial", "the polynomial was read over bits; for spins use --vartype spin")
	}
	d := newDraft(p.source)
	names, rank := p.close()
	for _, name := range names {
		d.columns = append(d.columns, column{name: name, kind: binaryKind})
		if spin {
			d.columns[len(d.columns)-1].kind = spinKind
		}
	}
	if found.offset.Kind != literal.None {
		d.add(&d.objective, model.One, model.One, p.numberIn(found.offset))
	}
	for at, t := range p.cells {
		if t.I == t.J && !p.squares.has(model.Var(at)) {
			d.add(&d.objective, rank(t.I), model.One, t.Coef)
		} else {
			d.add(&d.objective, rank(t.I), rank(t.J), t.Coef)
		}
	}
	for _, t := range p.higher {
		var factors []model.Lit
		for _, v := range t.factors {
			factors = append(factors, rank(v).Lit(true))
		}
		if factors == nil {
			d.add(&d.objective, model.One, model.One, t.coef)
		} else {
			d.add(&d.objective, d.product(factors), model.One, t.coef)
		}
	}
	p.line = 0
	return d.finish()
}
