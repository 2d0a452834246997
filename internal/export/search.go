package export

// The searches for a warm start.

import (
	"context"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/transform/carried"
	"uqp-presolve.example/uqp/model"
)

const (
	// startTicks bounds each search for a start. A solver gains far more than that from a good one.
	startTicks = 100 * budget.Millisecond
	// startTermTicks bounds it for each term of a small model.
	startTermTicks = 50_000
)

// BetterStart searches on from the start of a binary model with rows, for which a quick presolve has had
// little time. It returns a better point, or nil.
func BetterStart(ctx context.Context, m *model.Model, form string, start []bool) []bool {
	if start == nil || m.Len() == 0 || m.Carried != nil || len(m.Rows) == 0 || form != MILP && form != Integer {
		return nil
	}
	found := feasible.Find(m, start, 0, budget.New(ctx, min(startTicks, startTermTicks*int64(len(m.Objective)))))
	if found == nil || model.Evaluate(m.Objective, found) >= model.Evaluate(m.Objective, start) {
		return nil
	}
	return found
}

// MixedStart looks for a point of a program that carries columns. The program may be nil.
func MixedStart(ctx context.Context, p *model.Program, form string) (point []bool, values []model.Decimal, found bool) {
	if p == nil || p.Carried == nil || !IsLinear(form) {
		return nil, nil, false
	}
	return carried.Dive(p, budget.New(ctx, startTicks))
}
