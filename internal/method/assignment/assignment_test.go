package assignment

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/stat/combin"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/bound/boundtest"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// matrices returns weights of pairs, most of which have symmetries.
func matrices(rng *rand.Rand, size int) []func(p, q int) int {
	kinds, noise := arrays.Map(rng.Perm(size), func(p int) int { return p % 3 }), rng.Perm(size*size+9)
	apart := func(p, q int) int { return max(p-q, q-p) }
	return []func(p, q int) int{
		func(p, q int) int { return apart(p/2, q/2) + apart(p%2, q%2) },
		func(p, q int) int { return (p - q + size) % size },
		func(p, q int) int { return bits.OnesCount(uint(p ^ q)) },
		func(p, q int) int { return noise[kinds[p]*3+kinds[q]] % 4 },
		func(p, q int) int { return noise[p*size+q]%5 - 1 },
		func(p, q int) int { return noise[min(p, q)*size+max(p, q)] % 6 / 4 },
	}
}

// quadraticAssignment has the variable i size + j for item i in place j.
func quadraticAssignment(size int, flow, distance func(p, q int) int) *model.Model {
	m := &model.Model{Names: testkit.Names(size * size), Scale: model.IdentityScale()}
	for i := range size {
		var item, place []model.Term
		for j := range size {
			item, place = append(item, boundtest.Linear(i*size+j, 1)), append(place, boundtest.Linear(j*size+i, 1))
			for b := range size * size {
				m.Objective = append(m.Objective, boundtest.Product(i*size+j, b, int64(flow(i, b/size)*distance(j, b%size))))
			}
		}
		boundtest.AddRow(m, 1, 1, item...)
		boundtest.AddRow(m, 1, 1, place...)
	}
	m.Objective = model.Normalize(m.Objective)
	return m
}

func drawn(rng *rand.Rand, size int) *model.Model {
	flows, distances := matrices(rng, size), matrices(rng, size)
	return quadraticAssignment(size, flows[rng.IntN(len(flows))], distances[rng.IntN(len(distances))])
}

func relaxationOf(t *testing.T, m *model.Model, leastSplit int) *Bound {
	b, err := New(&bound.Problem{Model: m})
	require.NoError(t, err)
	b.leastSplit = leastSplit
	return b
}

func TestAudit(t *testing.T) {
	for seed := range 24 {
		rng := testkit.Rand(seed)
		m := []*model.Model{boundtest.Disguised(rng, drawn(rng, 4), 4), testkit.Assignment(rng, 4, 4, true)}[seed%2]
		if seed%3 == 0 {
			m = testkit.Magnified(rng, m)
		}
		boundtest.Audit(t, m, relaxationOf(t, m, 3+seed%4/2*2), rng)
	}
}

func TestACertifiedTableMakesNoPermutationDearer(t *testing.T) {
	for seed := range 60 {
		rng, size := testkit.Rand(seed), 2+seed%5
		m := []*model.Model{drawn(rng, size), testkit.Assignment(rng, size, size, true)}[seed%2]
		w, s, work := newWhole(&bound.Problem{Model: m}, testkit.Unlimited()), relaxationOf(t, m, 0).splitting, testkit.Unlimited()
		s.load(w.costs, w.unit, basisOf(w.distances, w.costs.places, work), nil, work)
		if seed%3 == 0 { // the bound must not rest on convergence
			for at := range s.state {
				s.state[at] = float32(rng.NormFloat64())
			}
			s.pass(0)
		}
		for _, certified := range []*table{s.certify(work), s.round(work)} {
			for _, places := range combin.Permutations(size, size) {
				for i := range places {
					places[i] += i * size
				}
				require.LessOrEqual(t, certified.contract(places).constant, w.costs.contract(places).constant)
			}
		}
	}
}

// follow checks that some optimum survives in each node that holds one, and returns the number of nodes.
func follow(t *testing.T, b *Bound, ties []model.Tie, from bound.Node, optimum int64, optima [][]bool) (nodes int) {
	within := func(ties []model.Tie) [][]bool {
		return slices.DeleteFunc(slices.Clone(optima), func(x []bool) bool {
			return slices.ContainsFunc(ties, func(tie model.Tie) bool { return !tie.Holds(x) })
		})
	}
	classes := bound.NewClasses(len(optima[0]))
	for _, tie := range ties {
		require.True(t, classes.Add(tie))
	}
	from.Ties, from.Image = classes.Ties, classes.Image
	result := b.Solve(&from, bound.Discard(optimum+1), testkit.Unlimited())
	require.LessOrEqual(t, result.Bound, optimum)
	require.Len(t, within(result.Ties), len(optima))
	for _, child := range result.Open {
		if inside := within(child.Ties); len(inside) > 0 {
			require.LessOrEqual(t, child.Bound, optimum)
			below := bound.Node{Depth: from.Depth + 1, Bound: result.Bound, Warm: result.Warm}
			nodes += follow(t, b, slices.Concat(ties, result.Ties, child.Ties), below, optimum, inside)
		}
	}
	require.True(t, nodes > 0 || result.Bound == bound.NoBound, "every optimum is lost")
	return nodes + 1
}

// optimaOf enumerates the permutations that keep the ties.
func optimaOf(m *model.Model, size int, ties []model.Tie) (optimum int64, optima [][]bool) {
	optimum = bound.Infinite
	for _, places := range combin.Permutations(size, size) {
		x := make([]bool, size*size)
		for i, j := range places {
			x[i*size+j] = true
		}
		value := model.Evaluate(m.Objective, x)
		if value > optimum || slices.ContainsFunc(ties, func(tie model.Tie) bool { return !tie.Holds(x) }) {
			continue
		} else if value < optimum {
			optimum, optima = value, nil
		}
		optima = append(optima, x)
	}
	return optimum, optima
}

func TestSymmetriesKeepAnOptimumOfEveryNode(t *testing.T) {
	for seed := range 300 {
		rng, size := testkit.Rand(seed), 4+seed%3
		m := drawn(rng, size)
		var ties []model.Tie
		for _, v := range rng.Perm(m.Len())[:rng.IntN(4)] {
			ties = append(ties, bound.Fix(model.Var(v).Lit(false)))
		}
		if seed%10 == 0 {
			ties = append(ties, model.Tie{Var: model.Var(size + 1), To: model.Var(0).Lit(len(ties) > 0)})
		}
		if optimum, optima := optimaOf(m, size, ties); optima != nil {
			follow(t, relaxationOf(t, m, 3+seed%5), ties, bound.Node{}, optimum, optima)
		}
	}
}

func TestOrbitsAreThoseOfTheGrid(t *testing.T) {
	kinds := matrices(testkit.Rand(1), 8)
	w := newWhole(&bound.Problem{Model: quadraticAssignment(8, kinds[4], kinds[0])}, testkit.Unlimited())
	all, none := arrays.Indices[int](8), make([]uint64, 8)
	require.Equal(t, []int{0, 0, 2, 2, 2, 2, 0, 0}, w.placeColours.orbits(all, none, testkit.Unlimited()))
	require.Equal(t, all, w.itemColours.orbits(all, none, testkit.Unlimited()))
	require.Equal(t, all[:7], w.placeColours.orbits(all[1:], none, testkit.Unlimited()))
	require.Equal(t, []int{0, 0, 2, 2, 4, 4, 6, 6}, w.placeColours.orbits(all, []uint64{1, 1, 0, 0, 0, 0, 0, 0}, testkit.Unlimited()))
}

func TestTheSplittingClosesMuchOfTheGapOfTheAscent(t *testing.T) {
	kinds := matrices(testkit.Rand(1), 14)
	m := quadraticAssignment(14, kinds[5], kinds[0])
	root := func(leastSplit int) int64 {
		return relaxationOf(t, m, leastSplit).Solve(bound.NewClasses(m.Len()).Node(), bound.Discard(bound.Infinite), budget.New(t.Context(), budget.Second)).Bound
	}
	require.Greater(t, float64(root(leastSplit)), 1.1*float64(root(mostItems)))
}
