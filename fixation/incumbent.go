package fixation

import (
	"context"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/heuristic/tabu"
	"uqp-presolve.example/uqp/model"
)

// incumbent is the best point known. Its components need not be feasible.
type incumbent struct {
	point      []bool
	given      bool // it began as the caller's point
	searchedAt sizeNotes
}

func newIncumbent(n int, start []bool) *incumbent {
	best := &incumbent{point: make([]bool, n), given: start != nil}
	copy(best.point, start)
	return best
}

// incumbent returns the best point known for the part, or nil when none is
// feasible. It searches afresh once the part has shrunk by a third, and only
// descends otherwise.
func (p *part) incumbent(work *budget.Budget) []bool {
	if p.pointAsked {
		return p.point
	}
	p.pointAsked = true
	best, m, x := p.shared.incumbent, p.model(work), make([]bool, len(p.vars))
	for at, v := range p.vars {
		x[at] = best.point[v]
	}
	var ticks int64
	if last := best.searchedAt.of(p.vars[0]); last == 0 || 3*len(p.vars) < 2*last {
		ticks = p.shared.incumbentLimit(p.size)
		p.noteSize(&best.searchedAt)
	}
	work.Spend(descentTermTicks * p.size)
	p.point = improve(work.Context(), m, x, p.random(), ticks)
	return p.point
}

// improve returns a feasible point that is no worse than x, or nil.
func improve(ctx context.Context, m *model.Model, x []bool, rng *rand.Rand, ticks int64) []bool {
	if len(m.Rows) == 0 {
		tabu.New(m.Len(), m.Objective).Improve(x, rng, budget.New(ctx, ticks))
		return x
	}
	if m.Violated(x) != nil {
		return feasible.Find(m, x, rng.Uint64(), budget.New(ctx, max(ticks, ms)))
	}
	if ticks > 0 {
		found := feasible.Find(m, x, rng.Uint64(), budget.New(ctx, ticks))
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
	best, x, searched := s.view.incumbent, make([]bool, len(kept)), true
	for at, v := range kept {
		x[at] = best.point[v]
		searched = searched && best.searchedAt.of(v) > 0
	}
	if len(kept) == 0 || len(s.schedule.entries) == 0 || s.view.treeFollows {
		if m.Violated(x) != nil || len(kept) > 0 && !best.given && !searched {
			return nil
		}
		return x
	}
	var ticks int64
	if !searched {
		ticks = s.view.incumbentLimit(int64(len(kept) + len(m.Objective)))
	}
	if s.view.effort == Fast && len(m.Rows) == 0 {
		ticks = min(ticks, ms/2) // a point is certain without rows, so more is a luxury
	}
	return improve(s.ctx, m, x, rand.New(rand.NewPCG(s.view.seed, 0)), ticks)
}
