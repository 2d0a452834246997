package search

import (
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// domain holds the ties of the node that a worker is in, closed under the rows,
// the fixations, the flip conditions and the lessons. The propagator knows only fixings, so
// merges pass values from one variable to another outside it.
type domain struct {
	*bound.Classes
	core    *propagate.Solver
	lessons *lessons
	told    int // ties that the core knows
	heard   int // literals of its trail that are in Ties
	learned int // forbidden fixations that the core knows
	lits    []model.Lit
	weight  []int64

	at     *path // its ties are the first shared of Ties
	shared int
	given  int  // the ties after these were derived by the last propagation
	dirty  bool // Ties may hold more than at, or be contradictory
}

// literalTicks is the work of handing one literal to the propagator.
const literalTicks = 100

// newDomain leaves out what comes after the end of its work.
func newDomain(p *bound.Problem, learned *lessons, work *budget.Budget) *domain {
	m := p.Model
	d := &domain{Classes: bound.NewClasses(m.Len()), core: propagate.New(m.Len(), nil), lessons: learned, weight: shape.Weights(m)}
	if p.Proves { // the checker knows none of them
		d.lessons = &lessons{}
	}
	for r := range m.Rows {
		d.core.AddModelRow(&m.Rows[r])
		work.Spend(d.core.Ticks())
		if work.Exhausted() {
			return d
		}
	}
	for _, f := range p.Fixations {
		d.core.AddFixation(f, 0)
		work.Spend(int64(literalTicks * len(f)))
		if work.Exhausted() {
			return d
		}
	}
	for c := range flip.Singles(m) {
		d.core.AddRow(c.Lifted(c.Excess()))
		work.Spend(int64(literalTicks * len(c.Items)))
		if work.Exhausted() {
			break
		}
	}
	return d
}

// enter moves to n, and reports whether it may hold an optimum. Unless that is a step down, it takes in what has been forbidden.
func (d *domain) enter(n *node, work *budget.Budget) bool {
	if d.dirty || d.at != n.parent || n.parent == nil {
		d.Reset()
		d.core.Backtrack(0)
		forbidden := d.lessons.fixations.All()
		for _, f := range forbidden[d.learned:] {
			d.core.AddFixation(f, 0)
			work.Spend(int64(literalTicks * len(f)))
		}
		d.learned = len(forbidden)
		d.replay(n.parent)
		d.at, d.shared, d.told, d.heard = n.parent, len(d.Ties), 0, 0
		work.Spend(int64(budget.Scatter*len(d.Image) + budget.Append*len(d.Ties)))
	}
	if n.saved != nil {
		return d.impose(n.saved.All(), work)
	}
	return d.impose(n.ties, work)
}

func (d *domain) replay(p *path) {
	if p != nil {
		d.replay(p.Before)
		d.addAll(p.Ties)
	}
}

func (d *domain) addAll(ties []model.Tie) bool {
	return !slices.ContainsFunc(ties, func(t model.Tie) bool { return !d.Add(t) })
}

// impose adds ties and what follows from them, and reports whether they are consistent.
func (d *domain) impose(ties []model.Tie, work *budget.Budget) bool {
	d.dirty = true
	defer func() { work.Spend(int64(literalTicks+budget.Append*len(ties)) + d.core.Ticks()) }()
	if !d.addAll(ties) {
		return false
	}
	d.given = len(d.Ties)
	for again := true; again; again = d.told < len(d.Ties) {
		if !d.core.Assume(d.untold()...) {
			return false
		}
		for trail := d.core.Trail(); d.heard < len(trail); d.heard++ {
			if !d.Add(bound.Fix(trail[d.heard])) {
				return false
			}
		}
		if !d.lessons.propagateMerged(d.Classes, work) {
			return false
		}
	}
	return true
}

// untold returns the literals that the ties have fixed since the last call.
func (d *domain) untold() []model.Lit {
	d.lits = d.lits[:0]
	for _, t := range d.Ties[d.told:] {
		for v, more := t.Var, t.To < 0; more; more = v != t.Var {
			d.lits = append(d.lits, v.Lit(d.Image[v] == model.True))
			v = d.Next(v)
		}
	}
	d.told = len(d.Ties)
	return d.lits
}

// implies reports whether all the ties hold already.
func (d *domain) implies(ties []model.Tie) bool {
	return !slices.ContainsFunc(ties, func(t model.Tie) bool { return d.Image[t.Var] != d.Of(t.To) })
}

// path returns the present ties in a form that children can keep.
func (d *domain) path() *path {
	if len(d.Ties) > d.shared {
		d.at, d.shared = &path{Before: d.at, Ties: slices.Clone(d.Ties[d.shared:])}, len(d.Ties)
	}
	d.dirty = false
	return d.at
}

// split branches on the free variable with the largest coefficients.
func (d *domain) split(proved int64) []bound.Child {
	best := model.One
	for v := range model.Var(len(d.Image)) {
		if d.Image[v] == v.Lit(true) && (best == model.One || d.weight[v] > d.weight[best]) {
			best = v
		}
	}
	return []bound.Child{
		{Ties: []model.Tie{{Var: best, To: model.True}}, Bound: proved},
		{Ties: []model.Tie{{Var: best, To: model.False}}, Bound: proved},
	}
}
