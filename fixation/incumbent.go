package fixation

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/model"
)

// searchTicks is the work that one search for an incumbent gets. It is apart
// from the allowance of the rule that asks, so that it is the same for all.
func (s *presolver) searchTicks(size int64) int64 {
	ticks := min(15_000*size, 100*ms+300*size)
	switch {
	case s.extent.effort == Max:
		return 5 * ticks
	case s.extent.effort == Fast:
		return min(ticks, ms+100*size)
	case s.BeforeSearch:
		return ticks / 10
	}
	return ticks
}

// incumbent returns the best point known for the part, or nil when none is
// feasible. It searches afresh once the part has shrunk by a third, and only
// descends otherwise.
func (p *part) incumbent(work *budget.Budget) []bool {
	if p.asked {
		return p.point
	}
	p.asked = true
	m, x, ticks := p.model(work), make([]bool, len(p.vars)), int64(0)
	for at, v := range p.vars {
		x[at] = p.s.point[v]
	}
	if last := int(p.s.searchedAt[p.vars[0]]); last == 0 || 3*len(p.vars) < 2*last {
		ticks = p.s.searchTicks(p.size)
		for _, v := range p.vars {
			p.s.searchedAt[v] = int32(len(p.vars))
		}
	}
	work.Spend(50 * p.size)
	p.point = p.s.improve(m, x, p.random(), ticks)
	return p.point
}

// improve returns a feasible point that is no worse than x, or nil.
func (s *presolver) improve(m *model.Model, x []bool, rng *rand.Rand, ticks int64) []bool {
	if len(m.Rows) == 0 {
		tabu.New(m.Len(), m.Objective).Improve(x, rng, budget.New(s.ctx, ticks))
		return x
	}
	if m.Violated(x) != nil {
		return feasible.Find(m, x, rng.Uint64(), budget.New(s.ctx, max(ticks, ms)))
	}
	if ticks > 0 {
		found := feasible.Find(m, x, rng.Uint64(), budget.New(s.ctx, ticks))
		if found != nil && model.Evaluate(m.Objective, found) < model.Evaluate(m.Objective, x) {
			return found
		}
	}
	return x
}

// incumbentLits returns the literals that hold at a point.
func incumbentLits(x []bool) []model.Lit {
	lits := make([]model.Lit, len(x))
	for v, value := range x {
		lits[v] = model.Var(v).Lit(value)
	}
	return lits
}

// finalPoint returns the best point of the reduced model that a last look finds.
func (s *presolver) finalPoint(m *model.Model, kept []model.Var) []bool {
	x, searched := make([]bool, len(kept)), true
	for at, v := range kept {
		x[at], searched = s.point[v], searched && s.searchedAt[v] > 0
	}
	if len(kept) == 0 || len(s.schedule) == 0 || s.BeforeSearch {
		if m.Violated(x) != nil || len(kept) > 0 && s.Start == nil && !searched {
			return nil
		}
		return x
	}
	var ticks int64
	if !searched {
		ticks = s.searchTicks(int64(len(kept) + len(m.Objective)))
	}
	if s.extent.effort == Fast && len(m.Rows) == 0 {
		ticks = min(ticks, ms/2) // a point is certain without rows, so more is a luxury
	}
	return s.improve(m, x, rand.New(rand.NewPCG(s.Seed, 0)), ticks)
}
