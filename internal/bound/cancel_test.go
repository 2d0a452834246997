package bound_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/method/assignment"
	"uqp-presolve.example/uqp/internal/method/consistency"
	"uqp-presolve.example/uqp/internal/method/cp"
	"uqp-presolve.example/uqp/internal/method/edgeclique"
	"uqp-presolve.example/uqp/internal/method/knapsack"
	"uqp-presolve.example/uqp/internal/method/milp"
	"uqp-presolve.example/uqp/internal/method/partition"
	"uqp-presolve.example/uqp/internal/method/quick"
	"uqp-presolve.example/uqp/internal/method/sdp"
	"uqp-presolve.example/uqp/internal/method/sweep"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// countdown is a context that ends at a given poll, and notes the work done by then.
type countdown struct {
	context.Context
	work      *budget.Budget
	polls     int
	cancelled int64
}

func (c *countdown) Err() error {
	c.polls--
	if c.polls == 0 {
		c.cancelled = c.work.Used()
	}
	if c.polls > 0 {
		return nil
	}
	return context.Canceled
}

// parity has a linear objective and a row that no point satisfies, though no prefix shows it.
func parity(n int) *model.Model {
	m := &model.Model{Names: testkit.Names(n), Rows: []model.Row{{Lower: int64(n) | 1, Upper: int64(n) | 1}}}
	for v := range model.Var(n) {
		m.Objective = append(m.Objective, model.Term{I: v, J: v, Coef: 1})
		m.Rows[0].Terms = append(m.Rows[0].Terms, model.Term{I: v, J: v, Coef: 2})
	}
	return m
}

func relaxation[R bound.Relaxation](build func(*bound.Problem) (R, error)) func(*bound.Problem) (bound.Relaxation, error) {
	return func(p *bound.Problem) (bound.Relaxation, error) { return build(p) }
}

func engine[E bound.Engine](build func(*bound.Problem) (E, error)) func(*bound.Problem) (bound.Relaxation, error) {
	return func(p *bound.Problem) (bound.Relaxation, error) {
		e, err := build(p)
		return bound.FromEngine(e), err
	}
}

func TestLittleWorkFollowsACancellation(t *testing.T) {
	const allowed = 25 * budget.Millisecond
	rng := testkit.Rand(1)
	for name, c := range map[string]struct {
		build func(*bound.Problem) (bound.Relaxation, error)
		model *model.Model
	}{
		"cp without products": {relaxation(cp.New), parity(80)},
		"cp with rows":        {relaxation(cp.New), generate.QCQP(rng, 200, 0.5)},
		"sdp":                 {relaxation(sdp.New), generate.KCluster(rng, 700, 0.05)},
		"assignment":          {relaxation(assignment.New), testkit.Assignment(rng, 26, 26, true)},
		"consistency":         {relaxation(consistency.New), generate.Tasks(rng, 800, 0.05)},
		"cp on paths":         {relaxation(cp.New), boundtest.Paths(rng, 100, 500)},
		"edgeclique":          {relaxation(edgeclique.New), boundtest.Conflicting(rng, 300)},
		"partition":           {engine(partition.New), boundtest.ByBlocks(rng, 30, 8, false)},
		"quick":               {func(p *bound.Problem) (bound.Relaxation, error) { return quick.New(p), nil }, generate.Bisection(rng, 1500, 0.01)},
		"sdp with a fit":      {relaxation(sdp.New), generate.MaxCut(rng, 500, 0.02)},
		"sdp without X":       {engine(sdp.NewLarge), generate.MaxCut(rng, 1000, 0.005)},
		"milp":                {func(p *bound.Problem) (bound.Relaxation, error) { return milp.New(p), nil }, generate.Partition(rng, 300, 1)},
		"sweep":               {engine(sweep.New), generate.Timetable(rng, 44, 1)},
		"knapsack":            {relaxation(knapsack.New), generate.Knapsack(rng, 3000, 0.01)},
	} {
		for _, polls := range []int{1, 5, 20, 60} {
			t.Run(fmt.Sprint(name, "/", polls), func(t *testing.T) {
				r, err := c.build(&bound.Problem{Model: c.model})
				require.NoError(t, err)
				ctx := &countdown{Context: context.Background(), polls: polls}
				ctx.work = budget.New(ctx, budget.Unlimited)
				for node := bound.NewClasses(c.model.Len()).Node(); ctx.polls > 0; {
					node.Warm = r.Solve(node, bound.Discard(bound.Infinite), ctx.work).Warm
				}
				require.Less(t, ctx.work.Used()-ctx.cancelled, allowed)
			})
		}
	}
}
