package bnb

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/relax"
	"uqp-presolve.example/uqp/model"
)

// domain holds the ties of the node that a worker is in.
type domain struct {
	*relax.Classes
	weight []int64
	at     *path // its ties are the first shared of Ties
	shared int
	dirty  bool // Ties may hold more than at, or be contradictory
}

func newDomain(p *relax.Problem) *domain {
	return &domain{Classes: relax.NewClasses(p.Model.Len()), weight: weights(p.Model)}
}

// enter moves to n, and reports whether it may hold an optimum.
func (d *domain) enter(n *node, work *budget.Budget) bool {
	if d.dirty || d.at != n.parent {
		d.Reset()
		d.replay(n.parent)
		d.at, d.shared = n.parent, len(d.Ties)
		work.Spend(int64(4*len(d.Image) + 20*len(d.Ties)))
	}
	return d.impose(n.ties, work)
}

func (d *domain) replay(p *path) {
	if p != nil {
		d.replay(p.before)
		for _, t := range p.ties {
			d.Add(t)
		}
	}
}

// impose adds ties, and reports whether they are consistent.
func (d *domain) impose(ties []model.Tie, work *budget.Budget) bool {
	d.dirty = true
	work.Spend(int64(20 * len(ties)))
	for _, t := range ties {
		if !d.Add(t) {
			return false
		}
	}
	return true
}

// implies reports whether all the ties hold already.
func (d *domain) implies(ties []model.Tie) bool {
	return !slices.ContainsFunc(ties, func(t model.Tie) bool { return d.Image[t.Var] != d.Of(t.To) })
}

// path returns the present ties in a form that children can keep.
func (d *domain) path() *path {
	if len(d.Ties) > d.shared {
		d.at, d.shared = &path{before: d.at, ties: slices.Clone(d.Ties[d.shared:])}, len(d.Ties)
	}
	d.dirty = false
	return d.at
}

// split branches on the free variable with the largest coefficients.
func (d *domain) split(bound int64) []relax.Part {
	best := model.One
	for v := range model.Var(len(d.Image)) {
		if d.Image[v] == v.Lit(true) && (best == model.One || d.weight[v] > d.weight[best]) {
			best = v
		}
	}
	return []relax.Part{
		{Ties: []model.Tie{{Var: best, To: model.True}}, Bound: bound},
		{Ties: []model.Tie{{Var: best, To: model.False}}, Bound: bound},
	}
}

// point returns the one point of a domain without free variables.
func (d *domain) point() []bool {
	x := make([]bool, len(d.Image))
	for v, l := range d.Image {
		x[v] = l == model.True
	}
	return x
}
