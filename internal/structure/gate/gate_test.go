package gate_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// requireLeast checks that a polynomial is the least objective over the variables that it lacks, and that Expand reaches that.
func requireLeast(t *testing.T, m *model.Model, r *gate.Reduced, keepsRows bool) {
	least := slices.Repeat([]int64{math.MaxInt64}, 1<<len(r.Vars))
	index := func(y []bool) (at int) {
		for k, value := range y {
			if value {
				at |= 1 << k
			}
		}
		return at
	}
	for x := range testkit.Points(m.Len()) {
		if at := index(r.Project(x)); !keepsRows || m.Violated(x) == nil {
			least[at] = min(least[at], model.Evaluate(m.Objective, x))
		}
	}
	floor, ceiling := r.Range()
	for y := range testkit.Points(len(r.Vars)) {
		value, x := r.Polynomial.At(y), r.Expand(y)
		require.True(t, floor <= value && value <= ceiling)
		if least[index(y)] == math.MaxInt64 {
			require.Greater(t, value, r.Ceiling)
		} else if value != least[index(y)] || value != model.Evaluate(m.Objective, x) || keepsRows && m.Violated(x) != nil {
			t.Fatalf("the polynomial is %d at %v, and the model %d", value, y, least[index(y)])
		}
	}
}

func TestMinimizingOutIsExactAtAnyPrice(t *testing.T) {
	found := 0
	for seed := range 300 {
		m := testkit.Circuit(testkit.Rand(seed), 6+seed%6)
		c := gate.Find(m, testkit.Unlimited())
		requireLeast(t, m, gate.Smallest(m, c), true)
		if c == nil {
			continue
		}
		found++
		requireLeast(t, m, c.Lean, false)
		for y := range testkit.Points(len(c.Lean.Vars)) {
			sum := c.Quadratic.At(c.WithProducts(slices.Clone(y)))
			add := func(weight int64, lits []model.Lit) {
				if !model.Fixation(lits).Holds(y) {
					sum += weight
				}
			}
			for _, clause := range c.Clauses {
				add(clause.Weight, clause.Lits)
			}
			for _, parity := range c.Parities {
				for _, lits := range parity.Costly() {
					add(parity.Weight, lits)
				}
			}
			require.Equal(t, c.Lean.Polynomial.At(y), sum)
		}
	}
	require.Greater(t, found, 150)
}

func qubo(n int, sum *model.Sum) *model.Model {
	m := &model.Model{Names: testkit.Names(n)}
	m.SetObjective(sum, false)
	return m
}

func TestClausesComeBackFromTheirProductVariables(t *testing.T) {
	const n, count = 40, 60
	rng := testkit.Rand(1)
	var sum model.Sum
	var want []gate.Clause
	for k := range model.Var(count) {
		vars, out := rng.Perm(n)[:3], (n + k).Lit(true)
		var lits []model.Lit
		for _, v := range vars {
			lits = append(lits, model.Var(v).Lit(rng.IntN(2) == 0))
		}
		testkit.AddAnd(&sum, 8, lits[0], lits[1], out)
		sum.AddLits(out, lits[2], model.Int(1))
		want = append(want, gate.Clause{Lits: slices.Sorted(slices.Values(lits)), Weight: 1})
	}
	c := gate.Find(qubo(n+count, &sum), testkit.Unlimited())
	require.Equal(t, count, c.Minimized)
	require.ElementsMatch(t, want, c.Clauses)
	require.Zero(t, c.Quadratic.Degree())
}

func TestAddersShowButSlackBitsAndPlainModelsDoNot(t *testing.T) {
	x := func(v model.Var) model.Lit { return v.Lit(true) }
	var adder, cover model.Sum
	testkit.AddAdder(&adder, 5, x(0), x(1), x(2), x(3), x(4))
	require.Equal(t, 1, gate.Find(qubo(5, &adder), testkit.Unlimited()).Count)
	testkit.AddAdder(&cover, 5, x(0), x(1), x(2), x(3), x(4).Not())
	for v, weight := range []int64{-1, -2, 1, 1, -1} { // the sum less 1 is squared, so one input must hold
		cover.Add(model.Var(v), model.Var(v), model.Int(-10*weight))
	}
	require.Zero(t, gate.Find(qubo(5, &cover), testkit.Unlimited()).Count)
	for seed := range 200 {
		require.True(t, gate.Shaping(testkit.Unconstrained(testkit.Rand(seed), 20+seed%40)) == nil, seed)
	}
}

// The products have rising prices, so each could be minimized out before the one that it feeds.
func TestAnOutputWaitsForTheGateThatItFeeds(t *testing.T) {
	const inputs = 9
	var sum model.Sum
	out := model.Var(0).Lit(true)
	for k := model.Var(1); k < inputs-1; k++ {
		next := (inputs + k - 1).Lit(true)
		testkit.AddAnd(&sum, 3<<(3*(inputs-k)), out, k.Lit(true), next)
		out = next
	}
	sum.AddLits(out, model.Var(inputs-1).Lit(true), model.Int(-1))
	c := gate.Find(qubo(2*inputs-2, &sum), testkit.Unlimited())
	require.Len(t, c.Lean.Vars, inputs)
	require.Len(t, c.Clauses, 1)
}

func TestTheSquareOfARowWithProductsComesBack(t *testing.T) {
	for seed := range 10 {
		m := testkit.SquaredProducts(testkit.Rand(seed))
		c := gate.Find(m, testkit.Unlimited())
		require.Len(t, c.Products, 2, seed)
		require.Empty(t, c.Clauses, seed)
		for y := range testkit.Points(len(c.Lean.Vars)) {
			require.Equal(t, c.Lean.Polynomial.At(y), c.Quadratic.At(c.WithProducts(slices.Clone(y))))
		}
	}
}
