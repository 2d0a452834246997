package format

// Continuous columns by which a program's writer says something else: the
// objective, or the two sides of a row.

import (
	"slices"
	"strings"

	"uqp-presolve.example/uqp/model"
)

// inlinedColumn is an objective column that is gone. It is the sum of the terms over the divisor.
type inlinedColumn struct {
	column  model.Var
	terms   []triple
	divisor model.Decimal
}

// inlineObjective undoes the form "minimize z subject to z >= f(x)", in which
// SCIP and GAMS write a quadratic objective. The free column z must occur in
// the objective and in one row, linearly, and the objective must press it
// against a side of that row.
func (d *draft) inlineObjective() {
	at := slices.IndexFunc(d.objective.terms, func(t triple) bool {
		if t.I == model.One || t.J != model.One {
			return false
		}
		c := d.columns[t.I]
		return c.kind == continuous && c.lower == nil && c.upper == nil
	})
	if at < 0 {
		return
	}
	z, cost := d.objective.terms[at].I, d.objective.terms[at].Coef
	home, weight := d.soleRow(z)
	if home == nil {
		return
	}
	side := home.lower
	if (cost.Sign() == weight.Sign()) == (d.sense == Maximize) {
		side = home.upper
	}
	ratio := quotient(&cost, weight)
	empty := home.lower != nil && home.upper != nil && compare(home.lower, home.upper) > 0
	if side == nil || ratio == nil || empty || !d.stated && d.options.Sense == Maximize {
		return
	}
	d.add(&d.objective, model.One, model.One, side.Mul(*ratio))
	d.inlined = &inlinedColumn{z, []triple{{I: model.One, J: model.One, Coef: side.Neg()}}, weight.Neg()}
	for _, t := range home.terms {
		if t.I != z {
			d.inlined.terms = append(d.inlined.terms, t)
			d.add(&d.objective, t.I, t.J, t.Coef.Mul(*ratio).Neg())
		}
	}
	*home = row{}
	d.columns[z].lower, d.columns[z].upper = d.zero, d.zero
}

// soleRow returns the row that holds z and its coefficient there, when z occurs
// once in the objective, once in that row, and nowhere else.
func (d *draft) soleRow(z model.Var) (home *row, weight model.Decimal) {
	uses := 0
	for k := -1; k < len(d.rows); k++ {
		r := &d.objective
		if k >= 0 {
			r = &d.rows[k]
		}
		for _, t := range r.terms {
			if t.I != z && t.J != z {
				continue
			}
			if uses++; k >= 0 && t.J == model.One {
				home, weight = r, t.Coef
			}
		}
	}
	if uses != 2 {
		return nil, weight
	}
	return home, weight
}

// restoreRanges undoes the form "a'x + c r = b with l <= r <= u", in which GLPK
// and Gurobi write a range, as b - c u <= a'x <= b - c l. The column r must have
// their kind of name, be continuous, and occur nowhere else.
func (d *draft) restoreRanges() {
	uses := map[model.Var]int{}
	for v, c := range d.columns {
		named := strings.HasPrefix(c.name, "~r_") || strings.HasPrefix(c.name, "Rg")
		if named && c.kind == continuous && !c.isFixed() && c.lower != nil && c.upper != nil {
			uses[model.Var(v)] = 0
		}
	}
	if len(uses) == 0 {
		return
	}
	for _, r := range append([]row{d.objective}, d.rows...) {
		for _, t := range r.terms {
			for _, v := range []model.Var{t.I, t.J} {
				if count, ok := uses[v]; ok {
					uses[v] = count + 1
				}
			}
		}
	}
	for k := range d.rows {
		r := &d.rows[k]
		at := slices.IndexFunc(r.terms, func(t triple) bool { return t.J == model.One && uses[t.I] == 1 })
		if at < 0 || r.lower == nil || r.upper == nil || compare(r.lower, r.upper) != 0 {
			continue
		}
		c, coef := &d.columns[r.terms[at].I], r.terms[at].Coef
		r.lower, r.upper = new(r.lower.Add(coef.Mul(*c.upper).Neg())), new(r.lower.Add(coef.Mul(*c.lower).Neg()))
		if coef.Sign() < 0 {
			r.lower, r.upper = r.upper, r.lower
		}
		c.lower, c.upper, c.carriesRange = d.zero, d.zero, true
	}
}
