package cutgen

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/structure/clique"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// randomSpace returns some products and cliques, and the number of columns.
func randomSpace(rng *rand.Rand, n int) (Space, int) {
	var space Space
	next := model.Var(n)
	for i := range model.Var(n) {
		for j := range i {
			if i < 4 || rng.IntN(2) == 0 {
				space.Products, next = append(space.Products, Product{j, i, next}), next+1
			}
		}
	}
	space.Cliques = []Clique{{[]model.Var{0, 1, 2, 3}, model.One}}
	for range 3 {
		q := Clique{Column: next}
		for _, v := range rng.Perm(n)[:2+rng.IntN(n-1)] {
			q.Members = append(q.Members, model.Var(v))
		}
		space.Cliques, next = append(space.Cliques, q), next+1
	}
	return space, int(next)
}

// excess returns the left side of the cut, less its right, at a binary point.
func excess(c *Cut, space Space, columns int, x []bool) int64 {
	values := make([]int64, columns)
	for v, one := range x {
		if one {
			values[v] = 1
		}
	}
	for _, p := range space.Products {
		values[p.Column] = values[p.I] * values[p.J]
	}
	for _, q := range space.Cliques[1:] {
		ones := slices.DeleteFunc(slices.Clone(q.Members), func(v model.Var) bool { return !x[v] })
		values[q.Column] = int64(clique.Pairs(len(ones)))
	}
	total := -c.Upper
	for _, t := range c.Terms {
		total += t.Coef * values[t.I]
	}
	return total
}

func TestCutsAreViolatedAndValid(t *testing.T) {
	const n = 7
	counts := map[Family]int{}
	for seed := range 90 {
		rng := testkit.Rand(seed)
		m := []*model.Model{testkit.Unconstrained(rng, n), testkit.Constrained(rng, n)}[seed%2]
		if seed%5 == 0 {
			m = testkit.Magnified(rng, m)
		}
		_, optima := testkit.Optima(m)
		_, feasible := testkit.Optima(&model.Model{Names: m.Names, Rows: m.Rows})
		space, columns := randomSpace(rng, n)
		point := make([]float64, columns)
		for k := range point {
			point[k] = rng.Float64()
		}
		s, err := New(t.Context(), m, space, Options{})
		require.NoError(t, err)
		cuts, err := s.Fork().Separate(t.Context(), point, Request{})
		require.NoError(t, err)
		for _, c := range cuts {
			counts[c.Family]++
			require.Positive(t, c.Depth(point))
			kept := feasible
			if c.Family&(FixationCuts|LiftingCuts|LinkingCuts) != 0 {
				kept = optima
			}
			if at := slices.IndexFunc(kept, func(x []bool) bool { return excess(c, space, columns, x) > 0 }); at >= 0 {
				t.Fatalf("seed %d: cut %+v removes %v", seed, c, kept[at])
			}
		}
	}
	require.Len(t, counts, 10, "every family is tried")
}

// In x1 (-3 + 4 x2 + 4 x3), the slope of x1 reaches 5, but only 1 if x2 x3 = 0.
func TestFixationsTightenALiftingCut(t *testing.T) {
	m := &model.Model{Names: testkit.Names(3), Objective: []model.Term{{I: 0, J: 0, Coef: -3}, {I: 0, J: 1, Coef: 4}, {I: 0, J: 2, Coef: 4}}}
	first := func(fixations ...*Cut) *Cut { return liftingCuts(m, fixations, testkit.Unlimited())[0] }
	loose, tight := first(), first(fixationCut(model.Fixation{model.Var(1).Lit(true), model.Var(2).Lit(true)}))
	require.Equal(t, []int64{5, 8}, []int64{loose.Terms[0].Coef, loose.Upper})
	require.Equal(t, []int64{1, 4}, []int64{tight.Terms[0].Coef, tight.Upper})
}

func TestSlipsAreErrors(t *testing.T) {
	m := &model.Model{Names: testkit.Names(3)}
	for message, space := range map[string]Space{
		"not two of the 3": {Products: []Product{{0, 3, 3}}},
		"has two columns":  {Products: []Product{{0, 1, 3}, {1, 0, 4}}},
		"column 2 is used": {Products: []Product{{0, 1, 2}}},
		"column 3 is used": {Products: []Product{{0, 1, 3}}, Cliques: []Clique{{[]model.Var{0, 1, 2}, 3}}},
		"is not a set":     {Cliques: []Clique{{[]model.Var{0, 1, 0}, 3}}},
		"one of its pairs": {Cliques: []Clique{{[]model.Var{0, 1, 2}, model.One}}},
	} {
		_, err := New(t.Context(), m, space, Options{})
		require.ErrorContains(t, err, message)
	}
	_, err := New(t.Context(), m, Space{}, Options{Fixations: []model.Fixation{{model.Var(3).Lit(true)}}})
	require.ErrorContains(t, err, "a fixation names")

	s, err := New(t.Context(), m, Space{Products: []Product{{0, 1, 3}}}, Options{})
	require.NoError(t, err)
	_, err = s.Separate(t.Context(), make([]float64, 3), Request{})
	require.ErrorContains(t, err, "4 columns")
	_, err = s.Separate(t.Context(), []float64{0, math.NaN(), 0, 0}, Request{})
	require.ErrorContains(t, err, "column 1")

	m.Objective = []model.Term{{I: 1, J: 3, Coef: 1}}
	_, err = New(t.Context(), m, Space{}, Options{})
	require.ErrorContains(t, err, "3 Names")
}
