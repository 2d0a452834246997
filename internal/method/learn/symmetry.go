package learn

// A symmetry of what is left of the model maps optima to optima. So one optimum is, in a
// fixed order of the variables, lexicographically no less than its image under each symmetry,
// and the search may keep to such points. For interchangeable colours, bins or machines that
// leaves one point of each orbit.
//
// The comparisons hold only under a literal of their own, which the search from above assumes. They would
// make cores long, and a lesson without that literal still holds at every optimum. It is done once, after a while.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/internal/structure/symmetry"
	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

const (
	firstSymmetryWork = 20 * budget.Millisecond // of the search before the first look; it doubles
	symmetryShare     = 2                       // of the work so far, for a look that finds candidates
	longestComparison = 100                     // variables
	orderedOrbits     = longestComparison
	residualTermTicks = 40
)

type symmetries struct {
	ordered    []model.Lit // the literal under which the comparisons hold, once there are any
	lookedAt   int64       // the work of the search at the last look
	asymmetric int         // 1 + the number of free variables when there was none
}

func (e *Engine) breakSymmetryIfDue(work *budget.Budget) {
	if e.ordered != nil || e.NoSymmetry || e.spent < max(firstSymmetryWork, 2*e.lookedAt) {
		return
	}
	e.lookedAt = e.spent
	e.breakSymmetry(work.Overdraft().Sub(e.spent / symmetryShare))
}

func (e *Engine) breakSymmetry(work *budget.Budget) {
	image, free := make([]model.Lit, e.model.Len()), []model.Var(nil)
	for v := range model.Var(len(image)) {
		value := e.solver.Value(v.Lit(true))
		image[v] = model.True.If(value == core.Yes)
		if value == core.Unknown {
			image[v], free = model.Var(len(free)).Lit(true), append(free, v)
		}
	}
	if e.asymmetric == 1+len(free) || slices.ContainsFunc(e.model.Rows, func(r model.Row) bool { return r.Exact != nil }) {
		return
	}
	rest := residual(e.model, image, len(free), work)
	generators, orbits := findGenerators(rest, work)
	if work.Exhausted() {
		return
	}
	if len(generators) == 0 {
		e.asymmetric = 1 + len(free)
		return
	}
	e.ordered = []model.Lit{e.solver.NewVar().Lit(true)}
	order := comparisonOrder(rest, orbits, work)
	for _, g := range generators {
		addComparison(e.solver, e.ordered[0], g, order, free)
	}
}

// residual returns the model over its free variables, without the rows that always hold.
func residual(m *model.Model, image []model.Lit, free int, work *budget.Budget) *model.Model {
	rest, _ := m.Substitute(image, make([]string, free))
	rest.Rows = slices.DeleteFunc(rest.Rows, func(r model.Row) bool {
		work.Spend(residualTermTicks * int64(1+len(r.Terms)))
		least, most := shape.Range(r.Terms)
		return least >= r.Lower && most <= r.Upper
	})
	work.Spend(residualTermTicks * int64(len(m.Objective)))
	return rest
}

// findGenerators maps each variable to the next one of its colour, unless the symmetries so far do that.
// Among interchangeable columns this yields the swaps of neighbours. The orbits are named by a member.
func findGenerators(m *model.Model, work *budget.Budget) (generators [][]model.Lit, orbits []model.Var) {
	colouring, sets := symmetry.New(m, work), unionfind.New(m.Len())
	last := map[uint64]model.Var{}
	for v := model.Var(0); int(v) < m.Len() && !work.Exhausted(); v++ {
		before, found := last[colouring.Of(v)]
		last[colouring.Of(v)] = v
		if !found || sets.Root(before) == sets.Root(v) {
			continue
		}
		image := colouring.Mapping(before, v)
		for from, to := range image {
			sets.Join(model.Var(from), to.Var())
		}
		if image != nil {
			generators = append(generators, image)
		}
	}
	return generators, sets.Roots()
}

// comparisonOrder lists the variables orbit by orbit. The next orbit is the one most tied to those before
// it by short rows and products, and then the one with most weight in rows. In a colouring a clique comes first.
func comparisonOrder(m *model.Model, orbits []model.Var, work *budget.Budget) (order []model.Var) {
	n := m.Len()
	members, partners := make([][]model.Var, n), make([][]model.Var, n)
	ties, weight := make([]int, n), make([]float64, n)
	for v, orbit := range orbits {
		members[orbit] = append(members[orbit], model.Var(v))
	}
	link := func(u, v model.Var) {
		partners[orbits[u]], partners[orbits[v]] = append(partners[orbits[u]], orbits[v]), append(partners[orbits[v]], orbits[u])
	}
	for _, t := range m.Objective {
		link(t.I, t.J)
	}
	for _, r := range m.Rows {
		least, most := shape.Range(r.Terms)
		for k, t := range r.Terms {
			weight[orbits[t.I]] += float64(max(t.Coef, -t.Coef)) / float64(most-least)
			if len(r.Terms) <= longestShared {
				link(t.I, r.Terms[(k+1)%len(r.Terms)].J)
			}
		}
	}
	var left []model.Var
	for orbit := range model.Var(n) {
		if len(members[orbit]) > 1 {
			left = append(left, orbit)
		}
	}
	for taken := 0; len(left) > 0 && taken < orderedOrbits; taken++ {
		next := slices.MaxFunc(left, func(a, b model.Var) int { return cmp.Or(ties[a]-ties[b], cmp.Compare(weight[a], weight[b])) })
		left = slices.DeleteFunc(left, func(orbit model.Var) bool { return orbit == next })
		order = append(order, members[next]...)
		for _, partner := range partners[next] {
			ties[partner]++
		}
		work.Spend(softTicks * int64(len(left)+len(partners[next])))
	}
	for _, orbit := range left {
		order = append(order, members[orbit]...)
	}
	return order
}

// addComparison requires, where a literal holds, that a point is lexicographically at least its image, as far as the first variables that move tell.
func addComparison(s *core.Solver, when model.Lit, image []model.Lit, order, free []model.Var) {
	compared, count := make([]bool, len(image)), 0
	equal := model.Fixation{when} // holds a literal that is true where all before are equal
	for _, v := range order {
		to := image[v].Var()
		if to == v || compared[to] && image[to].Var() == v {
			continue
		}
		compared[v] = true
		own, other := free[v].Lit(true), free[to].Lit(true)
		s.AddFixation(append(slices.Clip(equal), own.Not(), other), 0)
		if count++; count == longestComparison {
			return
		}
		still := s.NewVar().Lit(true)
		s.AddFixation(append(slices.Clip(equal), own.Not(), still.Not()), 0)
		s.AddFixation(append(slices.Clip(equal), other, still.Not()), 0)
		equal = model.Fixation{still}
	}
}
