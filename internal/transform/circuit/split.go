// Package circuit restates a model that has gates. [Split] finds the sums that its penalties
// speak of, and [Lift] turns it into rows with a cost for breaking each.
package circuit

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/transform/penalty"
	"uqp-presolve.example/uqp/model"
)

const (
	// variablesPerRemnant limits the heavy products that are taken for remnants of gates. More of them would leave the sides open.
	variablesPerRemnant = 3
	// A row of up to longestRemnant variables may be one too, and is if its level is below one part in lightShare of the greatest.
	longestRemnant = 4
	lightShare     = 8
)

// Penalties are those in the quadratic part of a circuit, over the variables of its lean polynomial and its products.
type Penalties struct {
	Gates []penalty.Row
	Rows  []penalty.Row // that show once the gates are taken out
}

// quadratic returns the quadratic part of a circuit as a model, with its constant. It is nil if its numbers are too large.
func quadratic(c *gate.Circuit) (*model.Model, int64) {
	if c.Quadratic.Mass() > model.Headroom {
		return nil, 0
	}
	terms, constant := c.Quadratic.Quadratic()
	m := &model.Model{Names: make([]string, len(c.Lean.Vars)), Objective: terms, Scale: model.IdentityScale()}
	image := c.Lean.Image()
	for k := range c.Model.Rows {
		m.Rows = append(m.Rows, c.Model.Rows[k].Substitute(image))
	}
	for k := range c.Products {
		addProduct(m, arrays.Map(c.Products[k].Vars(), func(v model.Var) model.Lit { return v.Lit(true) }))
	}
	return m, constant
}

// Split returns the penalties of a circuit. It is a heuristic, as any guess is an identity.
func Split(c *gate.Circuit, work *budget.Budget) (p Penalties) {
	m, _ := quadratic(c)
	if m == nil {
		return p
	}
	p.Gates = rowsOf(c.Patterns)
	fitSides(m, p.Gates, nil, work)
	bare := *m
	if found := penalty.WithRows(m, p.Gates, work); found != nil {
		bare.Objective = found.Rest
	}
	if found := penalty.Find(&bare, work); found != nil {
		p.sortOut(found.Rows)
		bare.Objective = found.Rest
	}
	if len(c.Patterns) > 0 {
		least := slices.MinFunc(c.Patterns, func(a, b gate.Pattern) int { return int(a.Level - b.Level) }).Level
		remnants := gate.NewProducts(m.Len(), bare.Objective, work).Cliques(least - least/4)
		if variablesPerRemnant*len(remnants) <= m.Len() {
			p.Gates = append(p.Gates, rowsOf(remnants)...)
		}
	}
	fitSides(m, p.Gates, p.Rows, work)
	return p
}

// sortOut adds rows to those of p, but to its gates the pairs, and the short ones that have weights or a low level.
func (p *Penalties) sortOut(rows []penalty.Row) {
	var greatest float64
	for _, r := range slices.Concat(p.Gates, rows) {
		greatest = max(greatest, levelOf(&r))
	}
	for _, r := range rows {
		size := len(r.Members())
		if size <= 2 || size <= longestRemnant && len(r.Slack) == 0 && (r.Total() > int64(size) || lightShare*levelOf(&r) < greatest) {
			p.Gates = append(p.Gates, r)
		} else {
			p.Rows = append(p.Rows, r)
		}
	}
}

// rowsOf returns the penalties of some patterns, whose sides are not known yet.
func rowsOf(patterns []gate.Pattern) []penalty.Row {
	rows := make([]penalty.Row, len(patterns))
	for k, p := range patterns {
		for at, l := range p.Lits {
			rows[k].Items = append(rows[k].Items, penalty.Item{Lit: l, Weight: p.Weights[at]})
		}
		rows[k].Above = p.Level
		setCentre(&rows[k], float64(rows[k].Total())/2)
	}
	return rows
}

// RowsBeneath splits the objective of the model itself by the rows that show beneath its gates. It returns nil if there are none.
func RowsBeneath(c *gate.Circuit, work *budget.Budget) *penalty.Found {
	isProduct := func(item penalty.Item) bool { return int(item.Lit.Var()) >= len(c.Lean.Vars) }
	rows := slices.DeleteFunc(Split(c, work).Rows, func(r penalty.Row) bool { return slices.ContainsFunc(r.Members(), isProduct) })
	for k := range rows {
		rows[k] = rows[k].Renumber(c.Lean.Vars)
	}
	found := penalty.WithRows(c.Model, rows, work)
	if found != nil {
		keepSharedSlack(found, c.Model, make([]int, c.Model.Len()))
	}
	return found
}

// keepSharedSlack makes items of the slack bits that have other terms in m, or other uses.
func keepSharedSlack(found *penalty.Found, m *model.Model, uses []int) {
	count := func(terms []model.Term) {
		for _, t := range terms {
			uses[t.I]++
			uses[t.J]++
		}
	}
	count(found.Rest)
	for k := range m.Rows {
		count(m.Rows[k].Terms)
	}
	for k := range found.Rows {
		for _, item := range found.Rows[k].Members() {
			uses[item.Lit.Var()]++
		}
	}
	for k := range found.Rows {
		if r := &found.Rows[k]; slices.ContainsFunc(r.Slack, func(bit penalty.Item) bool { return uses[bit.Lit.Var()] > 1 }) {
			r.Items, r.Slack = r.Members(), nil
		}
	}
}
