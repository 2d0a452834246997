package simplex

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
)

var inf = math.Inf(1)

// program is the plain statement of an LP, against which solutions are checked.
type program struct {
	cost, lower, upper []float64
	rows               []Row
	point              []float64 // feasible, unless a row was made to miss it
}

func small(rng *rand.Rand, span int) float64 { return float64(rng.IntN(2*span+1) - span) }

// randomProgram has small integers throughout and many rows through one point,
// so it is degenerate in the primal and in the dual.
func randomProgram(rng *rand.Rand, n, m int, boxed bool) *program {
	p := &program{}
	for range n {
		x := small(rng, 2)
		lower, upper := x-float64(rng.IntN(3)), x+float64(rng.IntN(3))
		if !boxed && rng.IntN(4) == 0 {
			lower = -inf
		}
		if !boxed && rng.IntN(4) == 0 {
			upper = inf
		}
		p.cost, p.point = append(p.cost, small(rng, 3)), append(p.point, x)
		p.lower, p.upper = append(p.lower, lower), append(p.upper, upper)
	}
	for range m {
		p.rows = append(p.rows, p.randomRow(rng, rng.IntN(2*m) == 0))
	}
	return p
}

func (p *program) randomRow(rng *rand.Rand, miss bool) Row {
	var r Row
	n := len(p.cost)
	for _, j := range rng.Perm(n)[:1+rng.IntN(min(n, 7))] {
		r.Index, r.Value = append(r.Index, int32(j)), append(r.Value, small(rng, 3))
	}
	at := activity(r, p.point)
	if miss {
		at += small(rng, 12)
	}
	room := float64(rng.IntN(2))
	sides := [][2]float64{{at, at}, {at - room, at + 1}, {-inf, at + room}, {-inf, at + room}, {at - room, inf}, {at - room, inf}}[rng.IntN(6)]
	r.Lower, r.Upper = sides[0], sides[1]
	return r
}

func activity(r Row, x []float64) float64 {
	sum := 0.0
	for k, j := range r.Index {
		sum += r.Value[k] * x[j]
	}
	return sum
}

func (p *program) load() *LP {
	lp := New(p.cost, p.lower, p.upper)
	for _, r := range p.rows {
		lp.AddRow(r)
	}
	return lp
}

// requireOptimal checks feasibility and complementary slackness, which prove optimality.
func (p *program) requireOptimal(t *testing.T, lp *LP) {
	t.Helper()
	const tolerance = 1e-5
	check := func(value, lower, upper, price float64) {
		if value < lower-tolerance || value > upper+tolerance ||
			price > tolerance && value > lower+tolerance || price < -tolerance && value < upper-tolerance {
			t.Fatalf("value %g in [%g, %g] has price %g", value, lower, upper, price)
		}
	}
	x, reduced := lp.Values(nil), slices.Clone(p.cost)
	for i, r := range p.rows {
		check(activity(r, x), r.Lower, r.Upper, lp.Dual(i))
		require.InDelta(t, activity(r, x), -lp.Value(lp.n+i), tolerance)
		for k, j := range r.Index {
			reduced[j] -= lp.Dual(i) * r.Value[k]
		}
	}
	for j := range x {
		check(x[j], p.lower[j], p.upper[j], reduced[j])
		require.InDelta(t, reduced[j], lp.ReducedCost(j), tolerance)
	}
}

func TestLargerProgramsMeetTheOptimalityConditions(t *testing.T) {
	solved := 0
	for seed := range 40 {
		p := randomProgram(testkit.Rand(seed), 100+5*seed, 300-5*seed, seed%2 == 0)
		lp := p.load()
		status := lp.Solve(testkit.Unlimited(), NoCutoff)
		require.NotEqual(t, Stopped, status, "seed %d", seed)
		if status == Optimal {
			p.requireOptimal(t, lp)
			solved++
		}
	}
	require.Greater(t, solved, 15)
}

// change makes one random edit to both forms of the program.
func (p *program) change(rng *rand.Rand, lp *LP) {
	j := rng.IntN(len(p.cost))
	switch rng.IntN(5) {
	case 0:
		p.cost[j] = small(rng, 5)
		lp.SetCost(j, p.cost[j])
	case 1:
		p.lower[j] = p.point[j] - float64(rng.IntN(4)-rng.IntN(8)/7)
		p.upper[j] = max(p.lower[j], p.point[j]+float64(rng.IntN(3)))
		lp.SetBounds(j, p.lower[j], p.upper[j])
	case 2:
		p.rows = append(p.rows, p.randomRow(rng, false))
		lp.AddRow(p.rows[len(p.rows)-1])
	case 3:
		var kept []Row
		lp.DropRows(func(i int) bool {
			if rng.IntN(12) == 0 {
				return true
			}
			kept = append(kept, p.rows[i])
			return false
		})
		p.rows = kept
	case 4:
		if j < len(p.rows) {
			p.rows[j].Upper++
			lp.SetBounds(lp.n+j, -p.rows[j].Upper, -p.rows[j].Lower)
		}
	}
}

func TestWarmStartsAgreeWithColdOnes(t *testing.T) {
	for seed := range 100 {
		rng := testkit.Rand(seed)
		p := randomProgram(rng, 15, 15, seed%2 == 0)
		lp := p.load()
		saved := lp.Basis()
		for range 30 {
			p.change(rng, lp)
			switch rng.IntN(8) {
			case 0:
				saved = lp.Basis()
			case 1:
				lp.SetBasis(saved)
			case 2:
				lp = lp.Clone()
			case 3:
				lp.Solve(budget.New(context.Background(), 4000), NoCutoff)
			}
			status := lp.Solve(testkit.Unlimited(), NoCutoff)
			require.Equal(t, p.load().Solve(testkit.Unlimited(), NoCutoff), status, "seed %d", seed)
			if status == Optimal {
				p.requireOptimal(t, lp)
			}
		}
	}
}

func TestAnInheritedBasisSavesThePivots(t *testing.T) {
	var cold, warm int64
	for seed := range 50 {
		p := randomProgram(testkit.Rand(seed), 30, 20, true)
		old := p.load()
		if old.Solve(testkit.Unlimited(), NoCutoff) != Optimal {
			continue
		}
		p.rows = p.rows[1:]
		lp := p.load()
		lp.Inherit(old, arrays.Indices[int](30), arrays.Indices[int](20)[1:])
		require.Equal(t, Optimal, lp.Solve(testkit.Unlimited(), NoCutoff))
		p.requireOptimal(t, lp)
		cold, warm = cold+old.pivots, warm+lp.pivots
	}
	require.Less(t, 2*warm, cold)
}

func TestBoundsHoldAtEveryStop(t *testing.T) {
	for seed := range 200 {
		rng := testkit.Rand(seed)
		p := randomProgram(rng, 20, 20, true)
		lp := p.load()
		if lp.Solve(testkit.Unlimited(), NoCutoff) != Optimal {
			continue
		}
		optimum, reduced := lp.Objective(), make([]float64, 20)
		bound := lp.SafeBound(reduced)
		require.InDelta(t, optimum, bound, 1e-6)

		early := p.load()
		early.Solve(budget.New(context.Background(), rng.Int64N(20000)), NoCutoff)
		require.LessOrEqual(t, early.SafeBound(nil), optimum+1e-9)
		require.Equal(t, Cutoff, early.Solve(testkit.Unlimited(), optimum-0.5))
		require.Greater(t, early.SafeBound(nil), optimum-0.5)
		require.Equal(t, Optimal, early.Solve(testkit.Unlimited(), optimum+1e-6))

		for j, r := range reduced[:5] {
			far := p.upper[j]
			if r < 0 {
				far = p.lower[j]
			}
			moved, want := lp.Clone(), inf
			if moved.SetBounds(j, far, far); moved.Solve(testkit.Unlimited(), NoCutoff) == Optimal {
				want = moved.Objective()
				require.InDelta(t, want, lp.Probe(testkit.Unlimited(), j, far, far, NoCutoff, 1000), 1e-6)
			}
			require.LessOrEqual(t, bound+math.Abs(r)*(p.upper[j]-p.lower[j]), want+1e-9)
			require.LessOrEqual(t, lp.Probe(testkit.Unlimited(), j, far, far, NoCutoff, 1), want+1e-9)
			p.requireOptimal(t, lp)
		}
	}
}

func TestScalingLeavesTheOptimum(t *testing.T) {
	for seed := range 300 {
		rng := testkit.Rand(seed)
		p := randomProgram(rng, 12, 12, seed%2 == 0)
		plain := p.load()
		want := plain.Solve(testkit.Unlimited(), NoCutoff)
		for i, r := range p.rows {
			by := math.Pow(10, float64(rng.IntN(12)))
			for k := range r.Value {
				r.Value[k] *= by
			}
			p.rows[i].Lower, p.rows[i].Upper = r.Lower*by, r.Upper*by
		}
		for j := range p.cost {
			p.cost[j] *= 1e15
		}
		lp := p.load()
		require.Equal(t, want, lp.Solve(testkit.Unlimited(), NoCutoff), "seed %d", seed)
		if want == Optimal {
			require.InDelta(t, plain.Objective(), lp.Objective()/1e15, 1e-6)
		}
	}
}

func TestProgramsWithoutRowsOrColumns(t *testing.T) {
	lp := New([]float64{1, -2}, []float64{-1, 0}, []float64{1, 3})
	require.Equal(t, Optimal, lp.Solve(testkit.Unlimited(), NoCutoff))
	require.Equal(t, -7.0, lp.Objective())
	lp.SetBounds(0, 2, 1)
	require.Equal(t, Infeasible, lp.Solve(testkit.Unlimited(), NoCutoff))

	lp = New(nil, nil, nil)
	require.Equal(t, Optimal, lp.Solve(testkit.Unlimited(), NoCutoff))
	lp.AddRow(Row{Lower: 1, Upper: inf})
	require.Equal(t, Infeasible, lp.Solve(testkit.Unlimited(), NoCutoff))
}

// Clone returns an independent copy of the program and its basis.
func (lp *LP) Clone() *LP {
	c := &LP{
		n: lp.n, rowID: slices.Clone(lp.rowID), nextID: lp.nextID, cost: slices.Clone(lp.cost),
		scale: slices.Clone(lp.scale), costScale: lp.costScale, scaled: lp.scaled,
	}
	for _, row := range lp.rows {
		c.rows = append(c.rows, slices.Clone(row))
	}
	c.iterate.copyFrom(&lp.iterate)
	c.factored = false
	return c
}
