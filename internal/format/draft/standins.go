package draft

// Continuous columns by which a program's writer says something else: the
// objective, or the two sides of a row.

import (
	"slices"
	"strings"

	"uqp-presolve.example/uqp/internal/format/scan"
	"uqp-presolve.example/uqp/internal/transform/rewrite"
	"uqp-presolve.example/uqp/model"
)

// inlineObjective undoes the form "minimize z subject to z >= f(x)", in which
// SCIP and GAMS write a quadratic objective. The free column z must occur in
// the objective and in one row, linearly, and the objective must press it
// against a side of that row.
func (d *Draft) inlineObjective() {
	at := slices.IndexFunc(d.Objective.Terms, func(t model.ExactTerm) bool {
		if t.I == model.One || t.J != model.One {
			return false
		}
		c := d.Columns[t.I]
		return c.Kind == rewrite.Continuous && c.Lower == nil && c.Upper == nil
	})
	if at < 0 {
		return
	}
	z, cost := d.Objective.Terms[at].I, d.Objective.Terms[at].Coef
	home, weight := d.soleRow(z)
	if home == nil {
		return
	}
	side := home.Lower
	if (cost.Sign() == weight.Sign()) == (d.Sense == scan.Maximize) {
		side = home.Upper
	}
	ratio := quotient(&cost, weight)
	empty := home.Lower != nil && home.Upper != nil && scan.Compare(home.Lower, home.Upper) > 0
	if side == nil || ratio == nil || empty || !d.Stated && d.Options.Sense == scan.Maximize {
		return
	}
	rest := slices.DeleteFunc(slices.Clone(home.Terms), func(t model.ExactTerm) bool { return t.I == z })
	rest = slices.Insert(rest, 0, model.ExactTerm{I: model.One, J: model.One, Coef: side.Neg()})
	d.Define(rewrite.Defined{Column: z, Terms: rest, Divisor: weight.Neg()})
	for _, t := range rest {
		d.Add(&d.Objective, t.I, t.J, t.Coef.Mul(*ratio).Neg())
	}
	*home = rewrite.Row{}
	d.Columns[z].Lower, d.Columns[z].Upper = d.Zero, d.Zero
}

// soleRow returns the row that holds z and its coefficient there, when z occurs
// once in the objective, once in that row, and nowhere else.
func (d *Draft) soleRow(z model.Var) (home *rewrite.Row, weight model.Decimal) {
	uses := 0
	for k := -1; k < len(d.Rows); k++ {
		r := &d.Objective
		if k >= 0 {
			r = &d.Rows[k]
		}
		for _, t := range r.Terms {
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
func (d *Draft) restoreRanges() {
	uses := map[model.Var]int{}
	for v, c := range d.Columns {
		named := strings.HasPrefix(c.Name, "~r_") || strings.HasPrefix(c.Name, "Rg")
		if named && c.Kind == rewrite.Continuous && !c.IsFixed() && c.Lower != nil && c.Upper != nil {
			uses[model.Var(v)] = 0
		}
	}
	if len(uses) == 0 {
		return
	}
	for _, r := range append([]rewrite.Row{d.Objective}, d.Rows...) {
		for _, t := range r.Terms {
			for _, v := range []model.Var{t.I, t.J} {
				if count, ok := uses[v]; ok {
					uses[v] = count + 1
				}
			}
		}
	}
	for k := range d.Rows {
		r := &d.Rows[k]
		at := slices.IndexFunc(r.Terms, func(t model.ExactTerm) bool { return t.J == model.One && uses[t.I] == 1 })
		if at < 0 || r.Lower == nil || r.Upper == nil || scan.Compare(r.Lower, r.Upper) != 0 {
			continue
		}
		c, coef := &d.Columns[r.Terms[at].I], r.Terms[at].Coef
		r.Lower, r.Upper = new(r.Lower.Add(coef.Mul(*c.Upper).Neg())), new(r.Lower.Add(coef.Mul(*c.Lower).Neg()))
		if coef.Sign() < 0 {
			r.Lower, r.Upper = r.Upper, r.Lower
		}
		c.Lower, c.Upper, c.CarriesRange = d.Zero, d.Zero, true
	}
}
