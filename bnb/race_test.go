package bnb

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestAutoChoosesByStructure(t *testing.T) {
	rng, ring := testkit.Rand(1), &model.Model{Names: testkit.Names(200)}
	for v := range model.Var(199) {
		ring.Objective = append(ring.Objective, model.Term{I: v, J: v + 1, Coef: 1})
	}
	dense := generate.KCluster(rng, 60, 0.5)
	dense.Rows = nil
	for _, c := range []struct {
		model *model.Model
		want  []Method
	}{
		{testkit.Unconstrained(rng, 20), []Method{CP}},
		{ring, []Method{Sweep, Cycle, SDP}},
		{dense, []Method{Sweep, SDP}},
		{generate.KCluster(rng, 60, 0.5), []Method{Sweep, SDP}},
		{generate.Knapsack(rng, 60, 0.5), []Method{Sweep, Knapsack, SDP}},
		{generate.QCQP(rng, 30, 0.5), []Method{Sweep, SDP, CP, RLT}},
		{generate.Tasks(rng, 80, 1), []Method{Sweep, CP, SDP}},
		{generate.Tasks(rng, 80, 0.2), []Method{Sweep, CP, SDP, Assignment}},
		{testkit.Assignment(rng, 9, 9, true), []Method{Sweep, Assignment}},
	} {
		part := &component{problem: bound.Problem{Model: c.model}, vars: make([]model.Var, c.model.Len())}
		var got []Method
		for _, e := range part.entrants(Auto) {
			got = append(got, e.method)
		}
		require.Equal(t, c.want, got)
	}
}

func TestARaceFindsWhatOneMethodFinds(t *testing.T) {
	for seed := range 4 {
		m := generate.QCQP(testkit.Rand(seed), 24, 0.5)
		alone, err := Solve(context.Background(), m, Options{Method: CP, Threads: 1})
		require.NoError(t, err)
		raced, err := Solve(context.Background(), m, Options{Threads: 1 + seed, noHeuristics: true})
		require.NoError(t, err)
		require.Equal(t, []any{Optimal, alone.Value}, []any{raced.Status, raced.Value})
	}
}

func TestTheSweepWinsANarrowGraphAndLeavesAWideOne(t *testing.T) {
	for seed := range 4 {
		m := generate.Timetable(testkit.Rand(seed), 16, 1)
		alone, err := Solve(t.Context(), m, Options{Method: Cycle, Threads: 1})
		require.NoError(t, err)
		raced, err := Solve(t.Context(), m, Options{Threads: 1, noHeuristics: seed%2 == 0})
		require.NoError(t, err)
		require.Equal(t, []any{Optimal, alone.Value, []Method{Sweep}}, []any{raced.Status, raced.Value, raced.Methods})
	}
	wide := generate.MaxCut(testkit.Rand(1), 60, 0.5)
	_, err := Solve(t.Context(), wide, Options{Method: Sweep})
	require.ErrorContains(t, err, "keeps at most 31 open")
	raced, err := Solve(t.Context(), wide, Options{})
	require.NoError(t, err)
	require.Equal(t, []any{Optimal, []Method{SDP}}, []any{raced.Status, raced.Methods})
}

func TestACertainTreeWaitsAndThenHasEveryTurn(t *testing.T) {
	c := &component{}
	for _, e := range []entrant{{certain: true, delay: long}, {trial: 30 * long}} {
		c.trees = append(c.trees, &tree{entrant: e, open: newOpen(&memory{limit: memoryLimit})})
		c.trees[len(c.trees)-1].open.push(&node{})
	}
	certain, rival := c.trees[0], c.trees[1]
	require.Same(t, rival, c.next())
	require.Equal(t, long, c.turn(rival))
	certain.spent, rival.spent = 100*long, long+1
	require.Same(t, certain, c.next())
}

func TestJudgeDropsTheLaggardAndTheSpent(t *testing.T) {
	c := &component{ceiling: 99}
	enter := func(e entrant, spent, bound int64) *tree {
		t := &tree{entrant: e, spent: spent, open: newOpen(&memory{limit: memoryLimit})}
		t.open.push(&node{bound: bound})
		c.trees = append(c.trees, t)
		return t
	}
	c.cutoff.Store(bound.Infinite)
	leader, near := enter(entrant{trial: 10}, 10, 90), enter(entrant{trial: 10}, 10, 85)
	young, depthFirst := enter(entrant{trial: 10}, 9, 0), enter(entrant{}, 50, 0)
	enter(entrant{trial: 10}, 10, 50)
	enter(entrant{limit: 5}, 5, 99)
	c.judge()
	require.Equal(t, []*tree{leader, near, young, depthFirst}, c.trees)
	require.Same(t, leader, c.next())
	require.InDelta(t, 1.5*1.5*1.5, c.lag(near), 1e-9)
	require.InDelta(t, trialLag, c.lag(young), 1e-9)
	near.spent *= 100
	require.InDelta(t, 1.5*1.5*1.5, c.lag(near), 1e-9, "a slight lag must not grow until it drops a tree")
}
