package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/numeric/stoptest"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

type ballast int

func (b ballast) Bytes() int { return int(b) }

func TestOpenNodesStayWithinTheirMemory(t *testing.T) {
	account := memory{limit: 50_000}
	o, rng, peak, leaves := newOpen(&account), testkit.Rand(1), 0, 0
	o.push(&node{})
	for n := o.pop(bound.Infinite); n != nil; n = o.pop(bound.Infinite) {
		if n.depth == 12 {
			leaves++
			continue
		}
		for range 2 {
			child := &node{depth: n.depth + 1, bound: n.bound + 1 + rng.Int64N(3), warm: ballast(1000)}
			o.push(child)
			require.LessOrEqual(t, o.bound(), child.bound)
		}
		peak = max(peak, account.used)
	}
	require.Equal(t, 1<<12, leaves)
	require.Less(t, peak, account.limit+14*1200)
	require.Zero(t, account.used)
}

func TestASearchThatFillsItsMemoryGetsMoreOnce(t *testing.T) {
	account := memory{limit: 1000, threads: 1}
	o := newOpen(&account)
	o.push(&node{warm: ballast(2000)})
	raised := account.limit
	require.Greater(t, raised, 2000)
	require.LessOrEqual(t, raised, mostMemory)
	o.push(&node{warm: ballast(raised)})
	require.Equal(t, []int{raised, 1, 1}, []int{account.limit, len(o.heap), len(o.stack)})
}

func TestDomainKeepsEveryOptimumThatSatisfiesItsTies(t *testing.T) {
	const n = 8
	for seed := range 200 {
		rng := testkit.Rand(seed)
		m := []*model.Model{testkit.Unconstrained(rng, n), testkit.Constrained(rng, n)}[seed%2]
		_, optima := testkit.Optima(m)
		randomTie := func() model.Tie { return model.Tie{Var: model.Var(rng.IntN(n)), To: model.Lit(rng.IntN(2*n+2) - 2)} }
		learned := &lessons{}
		for range 3 * (seed % 4) {
			reason := []model.Tie{randomTie(), randomTie(), randomTie()}
			if !slices.ContainsFunc(optima, func(x []bool) bool { return reason[0].Holds(x) && reason[1].Holds(x) && reason[2].Holds(x) }) {
				learned.learn(reason)
			}
		}
		d := newDomain(&bound.Problem{Model: m}, learned, testkit.Unlimited())
		var parent *path
		for alive := true; alive && d.Free() > 0; parent = d.path() {
			tie := randomTie()
			d.dirty = rng.IntN(2) == 0 // as after a visit elsewhere
			alive = d.enter(&node{parent: parent, ties: []model.Tie{tie}}, testkit.Unlimited())
			optima = slices.DeleteFunc(optima, func(x []bool) bool { return !tie.Holds(x) })
			for _, x := range optima {
				require.True(t, alive && !slices.ContainsFunc(d.Ties, func(t model.Tie) bool { return !t.Holds(x) }))
			}
			if alive && d.Free() == 0 {
				require.Nil(t, m.Violated(bound.Ones(d.Image)))
			}
		}
	}
}

func TestAReasonWithMergesClosesAndNarrowsOtherNodes(t *testing.T) {
	equal := func(u, v model.Var) model.Tie { return model.Tie{Var: u, To: v.Lit(true)} }
	learned := &lessons{}
	learned.learn([]model.Tie{equal(1, 0), equal(3, 2)})
	d := newDomain(&bound.Problem{Model: &model.Model{Names: testkit.Names(5)}}, learned, testkit.Unlimited())
	require.True(t, d.enter(&node{ties: []model.Tie{equal(4, 0), equal(4, 1)}}, testkit.Unlimited()))
	require.Equal(t, model.Var(2).Lit(false), d.Image[3])
	require.False(t, d.enter(&node{ties: []model.Tie{equal(3, 2), equal(4, 0), equal(4, 1)}}, testkit.Unlimited()))
}

func TestSettingUpADomainAnswersACancellation(t *testing.T) {
	rng := testkit.Rand(1)
	withFixations := &bound.Problem{Model: generate.QUBO(rng, 500, 0.5)}
	for k := range model.Var(60_000) {
		withFixations.Fixations = append(withFixations.Fixations, model.Fixation{(k % 250).Lit(true), (250 + k/250).Lit(true)})
	}
	stoptest.Check(t, []int64{budget.Millisecond, 15 * budget.Millisecond}, func(work *budget.Budget) { newDomain(withFixations, &lessons{}, work) })
	withRows := &bound.Problem{Model: testkit.Copies(generate.Knapsack(rng, 200, 0), 400)}
	stoptest.Check(t, []int64{budget.Millisecond / 4}, func(work *budget.Budget) { newDomain(withRows, &lessons{}, work) })
}
