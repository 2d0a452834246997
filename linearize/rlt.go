package linearize

import (
	"fmt"

	"uqp-presolve.example/uqp/internal/structure/program"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// maxEntries is the most coefficients of a form that grows faster than its model.
const maxEntries = 20_000_000

// productEntries is the number of coefficients in the three rows of a product.
const productEntries = 7

// rlt is level 1 of the reformulation-linearization technique of Adams and Sherali
// (Billionnet, Elloumi and Plateau, 2008, section 2.1). It is the classical form
// plus every linear row times every variable, and every linear inequality times
// every complement, with x_j x_j = x_j. It keeps every feasible point.
func (b *builder) rlt() error {
	if err := b.checkRLT(maxEntries); err != nil {
		return err
	}
	b.addRLT()
	return nil
}

func (b *builder) checkRLT(limit int) error {
	entries := productEntries * len(b.objective)
	for _, f := range b.linearSides() {
		entries += 10 * len(f.entries) * b.m.Len()
	}
	if entries > limit {
		return fmt.Errorf("the products of rows and variables need about %d coefficients, and the limit is %d; use milp or glover", entries, limit)
	}
	return nil
}

// side is a side of a linear row, as f >= 0, or an equation, as f = 0.
type side struct {
	affine
	equation bool
}

// linearSides returns the sides of the linear rows of the model that cut the cube.
func (b *builder) linearSides() []side {
	var sides []side
	for _, r := range b.m.Rows {
		if !r.Linear() {
			continue
		}
		least, most := shape.Range(r.Terms)
		entries := program.Expression(r.Terms).Linear
		unit, equation := unitOf(entries), r.Lower == r.Upper
		if r.Upper < most || equation {
			sides = append(sides, side{affine{scaled(-1/unit, entries), float64(r.Upper) / unit}, equation})
		}
		if r.Lower > least && !equation {
			sides = append(sides, side{affine{scaled(1/unit, entries), -float64(r.Lower) / unit}, false})
		}
	}
	return sides
}

// multiple is a row of the program that is a side times a literal.
type multiple struct {
	row int
	side
	by model.Lit
}

// addRLT leaves the form unfinished if it is abandoned.
func (b *builder) addRLT() []multiple {
	b.addCosts(b.objective)
	b.addModelRows()
	var multiples []multiple
	multiply := func(stem string, f side, by model.Lit) {
		multiples = append(multiples, multiple{len(b.Rows), f, by})
		b.addMultiple(stem, f, by)
	}
	for _, f := range b.linearSides() {
		for j := range model.Var(b.m.Len()) {
			if b.abandoned(len(f.entries)) {
				return nil
			}
			multiply("rlt", f, j.Lit(true))
			if !f.equation {
				multiply("rlt", f, j.Lit(false))
			}
		}
	}
	for _, p := range b.products {
		if b.abandoned(productEntries) {
			return nil
		}
		notI, notJ := side{affine: literal(p.i.Lit(false))}, side{affine: literal(p.j.Lit(false))}
		multiply("up", notJ, p.i.Lit(true))
		multiply("up", notI, p.j.Lit(true))
		multiply("low", notJ, p.i.Lit(false))
	}
	return multiples
}

// addMultiple adds a side times a literal as a row.
func (b *builder) addMultiple(stem string, f side, by model.Lit) {
	b.addNonnegative(stem, b.times(f.affine, by))
	if f.equation {
		last := &b.Rows[len(b.Rows)-1]
		last.Upper = last.Lower
	}
}

// times returns f times a literal, with columns for the products.
func (b *builder) times(f affine, by model.Lit) affine {
	j := by.Var()
	product := affine{entries: append(make([]model.Entry, 0, len(f.entries)+1), entry(j, f.constant))}
	for _, e := range f.entries {
		product.entries = append(product.entries, entry(b.column(model.Var(e.Column), j, 0), e.Coef))
	}
	if !by.Positive() {
		product.entries = scaled(-1, product.entries)
		product.add(1, f)
	}
	return product
}
