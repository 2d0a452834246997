package feasible

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// alone runs one engine, and checks what it reports.
func alone(t *testing.T, build func(*Search, *budget.Budget) engine, m *model.Model, work int64) (x []bool, value int64) {
	s, all := NewLayout(m).newSearch(1, nil), ticks(work)
	s.prepare(all)
	e := build(s, all)
	for turn := 0; e != nil && turn < 100; turn++ {
		e.run(all.Sub(work / 20))
	}
	x, value = s.result()
	if x != nil {
		require.Nil(t, m.Violated(x))
		require.Equal(t, model.Evaluate(m.Objective, x), value)
	}
	return x, value
}

func TestEveryEngineReportsFeasiblePointsAndTheirValues(t *testing.T) {
	for seed := range 100 {
		m := sample(seed)
		if seed%3 == 0 {
			m = testkit.Magnified(testkit.Rand(seed), m)
		}
		for _, r := range recipes() {
			alone(t, r.build, m, budget.Millisecond/4)
		}
	}
}

// addRow adds lower <= the sum of the literals <= upper.
func addRow(m *model.Model, lower, upper int64, lits ...model.Lit) {
	var row model.Sum
	for _, l := range lits {
		row.AddLits(l, model.True, model.Int(1))
	}
	low, high := model.Int(lower), model.Int(upper)
	m.AddRow("", &row, &low, &high)
}

func withRandomObjective(rng *rand.Rand, n int) *model.Model {
	m := &model.Model{Names: testkit.Names(n)}
	var objective model.Sum
	for range 3 * n {
		objective.Add(model.Var(rng.IntN(n)), model.Var(rng.IntN(n)), model.Int(rng.Int64N(9)-4))
	}
	m.SetObjective(&objective, false)
	return m
}

// triples returns a model over the pairs of six items, with rows for each triple.
func triples(rng *rand.Rand, rows func(m *model.Model, ab, bc, ac model.Lit)) *model.Model {
	const items = 6
	m := withRandomObjective(rng, items*(items-1)/2)
	pair := func(a, b int) model.Lit { return model.Var(b*(b-1)/2 + a).Lit(true) }
	for c := range items {
		for b := range c {
			for a := range b {
				rows(m, pair(a, b), pair(b, c), pair(a, c))
			}
		}
	}
	return m
}

func ordering(rng *rand.Rand) *model.Model {
	return triples(rng, func(m *model.Model, ab, bc, ac model.Lit) { addRow(m, 1, 2, ab, bc, ac.Not()) })
}

func clustering(rng *rand.Rand) *model.Model {
	return triples(rng, func(m *model.Model, ab, bc, ac model.Lit) {
		addRow(m, 0, 2, ab, bc, ac.Not())
		addRow(m, 0, 2, ab, bc.Not(), ac)
		addRow(m, 0, 2, ab.Not(), bc, ac)
	})
}

// path returns the paths from the first to the last of six nodes in a row.
func path(rng *rand.Rand) *model.Model {
	const nodes = 6
	m := withRandomObjective(rng, nodes*(nodes-1)/2)
	for at := range nodes - 1 {
		var lits []model.Lit
		for other := range nodes {
			if a, b := min(at, other), max(at, other); a != b {
				lits = append(lits, model.Var(b*(b-1)/2+a).Lit(at == a))
			}
		}
		addRow(m, int64(max(at, 1)), int64(max(at, 1)), lits...)
	}
	return m
}

func TestChainsReachTheOptimaOfStructuredModels(t *testing.T) {
	permutation := func(rng *rand.Rand) *model.Model { return testkit.Assignment(rng, 4, 4, true) }
	for kind, generate := range []func(*rand.Rand) *model.Model{ordering, clustering, path, permutation} {
		for seed := range 5 {
			m := generate(testkit.Rand(seed))
			optimum, _ := testkit.Optima(m)
			_, value := alone(t, newAnnealer, m, 3*budget.Millisecond)
			require.Equal(t, optimum, value, "kind %d, seed %d", kind, seed)
		}
	}
}

// partition returns a set partitioning problem with a planted solution.
func partition(rng *rand.Rand, elements, sets int) *model.Model {
	const size = 4
	m, rows := withRandomObjective(rng, sets), make([][]model.Lit, elements)
	planted := rng.Perm(elements)
	for k, v := range rng.Perm(sets) {
		members := rng.Perm(elements)[:2+rng.IntN(size)]
		if k < elements/size {
			members = planted[k*size:][:size]
		}
		for _, e := range members {
			rows[e] = append(rows[e], model.Var(v).Lit(true))
		}
	}
	for _, lits := range rows {
		addRow(m, 1, 1, lits...)
	}
	return m
}

func TestPartitionsAreFoundSoon(t *testing.T) {
	for seed := range 10 {
		m := partition(testkit.Rand(seed), 40, 240)
		require.NotNil(t, Find(m, make([]bool, m.Len()), 1, ticks(5*budget.Millisecond)), "seed %d", seed)
	}
}

func TestLPDiveFindsAPartition(t *testing.T) {
	for seed := range 3 {
		x, _ := alone(t, newLPDive, partition(testkit.Rand(seed), 24, 120), 30*budget.Millisecond)
		require.NotNil(t, x, "seed %d", seed)
	}
}

// A covering is a packing of complements, so both have a corner.
func TestALargePackingOrCoveringBeatsItsGreedyPoint(t *testing.T) {
	for _, sign := range []int64{1, -1} {
		rng, m := testkit.Rand(1), &model.Model{Names: testkit.Names(leastLarge), Scale: model.IdentityScale()}
		for v := range model.Var(m.Len()) {
			m.Objective = append(m.Objective, model.Term{I: v, J: v, Coef: -sign * (1 + rng.Int64N(100))})
		}
		for range m.Len() / 4 {
			row := model.Row{Lower: model.NoLower, Upper: sign * 300}
			for _, v := range rng.Perm(m.Len())[:20] {
				row.Terms = append(row.Terms, model.Term{I: model.Var(v), J: model.Var(v), Coef: sign * (1 + rng.Int64N(100))})
			}
			row.Terms = model.Normalize(row.Terms)
			m.Rows = append(m.Rows, row)
		}
		greedy := Greedy(m, ticks(0))
		require.Nil(t, m.Violated(greedy))
		for v := range greedy {
			greedy[v] = !greedy[v]
			require.True(t, greedy[v] != (sign > 0) || m.Violated(greedy) != nil, "one more flip would fit")
			greedy[v] = !greedy[v]
		}
		_, value := alone(t, newPacking, m, 4*budget.Millisecond)
		require.Less(t, value, model.Evaluate(m.Objective, greedy))
	}
}

func TestSwapsFindTheBestPermutation(t *testing.T) {
	const n = fewestSwapped
	for seed := range 4 {
		m := testkit.Assignment(testkit.Rand(seed), n, n, true)
		s, work := NewLayout(m).newSearch(1, nil), ticks(5*budget.Millisecond)
		s.prepare(work)
		cells, x, least := s.shape.Cells(), make([]bool, n*n), int64(math.MaxInt64)
		var place func(item int, taken uint)
		place = func(item int, taken uint) {
			if item == n {
				least = min(least, model.Evaluate(m.Objective, x))
				if s.best == nil {
					s.offer(x, work)
				}
			}
			for p := 0; item < n && p < n; p++ {
				if taken>>p&1 == 0 {
					for at, v := range cells[item*n:][:n] {
						x[v] = (at == p) == s.shape.Lit[v].Positive()
					}
					place(item+1, taken|1<<p)
				}
			}
		}
		place(0, 0)
		newSwaps(s, work).run(work)
		_, value := s.result()
		require.Equal(t, least, value, seed)
	}
}

// Each customer is cheap at one of three facilities. Its cheapest one of all is often another, which is not worth opening.
func TestGreedyPassesWeighFixedCharges(t *testing.T) {
	const facilities, customers, cheap = 20, leastLarge / 20, 3
	rng, m := testkit.Rand(1), &model.Model{Names: testkit.Names(facilities * (1 + customers)), Scale: model.IdentityScale()}
	for f := range facilities {
		m.Objective = append(m.Objective, boundtest.Linear(f, 100))
	}
	for c := range customers {
		var choices []model.Term
		for f := range facilities {
			v, cost := facilities*(1+c)+f, 1+rng.Int64N(60)
			if f == c%cheap {
				cost = 2
			}
			m.Objective, choices = append(m.Objective, boundtest.Linear(v, cost)), append(choices, boundtest.Linear(v, 1))
			boundtest.AddRow(m, model.NoLower, 0, boundtest.Linear(v, 1), boundtest.Linear(f, -1))
		}
		boundtest.AddRow(m, 1, 1, choices...)
	}
	x := Greedy(m, ticks(0))
	require.Nil(t, m.Violated(x))
	require.LessOrEqual(t, model.Evaluate(m.Objective, x), int64(100*cheap+2*customers))
}

func TestGreedyPassesNeedNoFeasibleCorner(t *testing.T) {
	const jobs, machines = leastLarge / 5, 5
	for _, side := range []int64{1, model.NoUpper} { // each job once, or a few at least once
		rng, m := testkit.Rand(1), &model.Model{Names: testkit.Names(jobs * machines), Scale: model.IdentityScale()}
		loads, total := make([][]model.Term, jobs), int64(0)
		for job := range jobs {
			var choices []model.Term
			for machine := range machines {
				v, cost, load := job*machines+machine, -1-rng.Int64N(100), job/machines*machines+machine
				m.Objective, choices = append(m.Objective, boundtest.Linear(v, cost)), append(choices, boundtest.Linear(v, 1))
				loads[load] = append(loads[load], boundtest.Linear(v, 1+rng.Int64N(9)))
				total += cost
			}
			if side == 1 || job%20 == 0 {
				boundtest.AddRow(m, 1, side, choices...)
			}
		}
		for _, terms := range loads {
			boundtest.AddRow(m, model.NoLower, 14, terms...)
		}
		x := Greedy(m, ticks(0))
		require.NotNil(t, x)
		require.Nil(t, m.Violated(x))
		require.Less(t, float64(model.Evaluate(m.Objective, x)), 1.3*float64(total)/machines, "it must beat a random choice")
	}
}
