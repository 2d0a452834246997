package penalty

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// written is an objective to which squares and products are added.
type written struct {
	variables int
	terms     []model.Term
	squares   []Square
}

func (w *written) fresh(count int) (vars []model.Var) {
	for range count {
		vars = append(vars, model.Var(w.variables))
		w.variables++
	}
	return vars
}

func (w *written) grid(rows, columns int) (byRow, byColumn [][]model.Var) {
	byColumn = make([][]model.Var, columns)
	for range rows {
		byRow = append(byRow, w.fresh(columns))
		for j, v := range byRow[len(byRow)-1] {
			byColumn[j] = append(byColumn[j], v)
		}
	}
	return byRow, byColumn
}

func (w *written) product(u, v model.Var, coef int64) {
	w.terms = append(w.terms, model.Term{I: min(u, v), J: max(u, v), Coef: coef})
}

// square adds price (the sum of the variables - side)^2. Those after the weights weigh 1.
func (w *written) square(price, side int64, vars []model.Var, weights ...int64) {
	s := Square{Side: side, Prices: Prices{price, price}}
	for at, v := range vars {
		s.Terms = append(s.Terms, model.Term{I: v, J: v, Coef: 1})
		if at < len(weights) {
			s.Terms[at].Coef = weights[at]
		}
	}
	s.Terms = model.Normalize(s.Terms)
	w.squares = append(w.squares, s)
}

func (w *written) costs(rng *rand.Rand, vars []model.Var, most int64) {
	for _, v := range vars {
		w.product(v, v, 1+rng.Int64N(most))
	}
}

func (w *written) model() *model.Model {
	terms, _ := AddSquares(w.variables, model.Normalize(w.terms), w.squares, testkit.Unlimited())
	return &model.Model{Names: testkit.Names(w.variables), Scale: model.IdentityScale(), Objective: terms}
}

func roster(consecutive int64) func(*rand.Rand, *written) {
	return func(rng *rand.Rand, w *written) {
		nurses, days := w.grid(9, 24)
		for _, day := range days {
			w.square(30, 3, day)
		}
		for _, own := range nurses {
			w.square(20, 8, own)
			w.costs(rng, own, 9)
			for at := range len(own) - 1 {
				w.product(own[at], own[at+1], consecutive)
			}
		}
	}
}

// chain has steps that each start once, and after the one before.
func chain(rng *rand.Rand, w *written) {
	steps, _ := w.grid(8, 14)
	for k, starts := range steps {
		w.square(44, 1, starts)
		w.costs(rng, starts, 20)
		for t := 0; k > 0 && t < len(starts); t++ {
			for _, early := range starts[:t+1] {
				w.product(steps[k-1][t], early, 44)
			}
		}
	}
}

func sudoku(side int) func(*rand.Rand, *written) {
	return func(_ *rand.Rand, w *written) {
		size, lines := side*side, make([][]model.Var, 4*side*side*side*side)
		for _, v := range w.fresh(size * size * size) {
			i, j, digit := int(v)/size/size, int(v)/size%size, int(v)%size
			for kind, place := range [4]int{i*size + j, i*size + digit, j*size + digit, (i/side*side+j/side)*size + digit} {
				lines[4*place+kind] = append(lines[4*place+kind], v)
			}
		}
		for _, line := range lines {
			w.square(1, 1, line)
		}
	}
}

// knapsacks has three rows over the same items, each with a slack integer that is unary or one-hot.
func knapsacks(isOneHot bool) func(*rand.Rand, *written) {
	return func(rng *rand.Rand, w *written) {
		items := w.fresh(12)
		w.costs(rng, items, 9)
		for range 3 {
			var weights []int64
			for range items {
				weights = append(weights, 2+rng.Int64N(7))
			}
			bits := w.fresh(15)
			for value := int64(0); isOneHot && value < int64(len(bits)); value++ {
				weights = append(weights, value)
			}
			if isOneHot {
				w.square(90, 1, bits)
			}
			w.square(20, 14, slices.Concat(items, bits), weights...)
		}
	}
}

// ordered has three rows that overlap, each with a slack integer in order encoding.
func ordered(strength int64) func(*rand.Rand, *written) {
	return func(rng *rand.Rand, w *written) {
		integer := func(size int) []model.Var {
			bits := w.fresh(size)
			for at := 1; at < size; at++ {
				w.product(bits[at], bits[at], strength)
				w.product(bits[at-1], bits[at], -strength)
			}
			return bits
		}
		items := w.fresh(30)
		w.costs(rng, items, 9)
		for range 3 {
			var vars []model.Var
			var weights []int64
			for _, at := range rng.Perm(len(items))[:12] {
				vars, weights = append(vars, items[at]), append(weights, 1+rng.Int64N(3))
			}
			w.square(40, 8, append(vars, integer(8)...), weights...)
		}
	}
}

func TestRowsShowUnderNoise(t *testing.T) {
	for name, c := range map[string]struct {
		write func(*rand.Rand, *written)
		want  map[Kind]int // but for at-most-one rows
	}{
		"conflicts at the level of a row": {roster(40), map[Kind]int{Cardinality: 33}},
		"dearer conflicts":                {roster(170), map[Kind]int{Cardinality: 33}},
		"rewards inside a row":            {roster(-15), map[Kind]int{Cardinality: 33}},
		"chain":                           {chain, map[Kind]int{OneHot: 8}},
		"small sudoku":                    {sudoku(2), map[Kind]int{OneHot: 64}},
		"sudoku":                          {sudoku(3), map[Kind]int{OneHot: 324}},
		"unary slack":                     {knapsacks(false), map[Kind]int{Inequality: 3}},
		"one-hot slack":                   {knapsacks(true), map[Kind]int{Equation: 3}},
		"a cheap square around dear rows": {func(rng *rand.Rand, w *written) {
			days, _ := w.grid(7, 3)
			w.square(3, 5, slices.Concat(days...))
			for _, shifts := range days {
				w.square(200, 1, shifts)
			}
		}, map[Kind]int{OneHot: 7, Cardinality: 1}},
	} {
		for seed := range 6 {
			rng, w, kinds := testkit.Rand(seed), &written{}, map[Kind]int{}
			c.write(rng, w)
			m := disguised(rng, w.model(), 0)
			found := Find(m, testkit.Unlimited())
			if !assert.True(t, found != nil, "%s, seed %d", name, seed) {
				continue
			}
			for _, r := range found.Rows {
				kinds[r.Kind()]++
			}
			delete(kinds, AtMostOne)
			assert.Equal(t, c.want, kinds, "%s, seed %d", name, seed)
		}
	}
}

func TestRowsShowBeneathAnOrderEncoding(t *testing.T) {
	for seed := range 12 {
		rng, w := testkit.Rand(seed), &written{}
		ordered([]int64{50, 3000}[seed%2])(rng, w)
		rows := Find(disguised(rng, w.model(), 0), testkit.Unlimited()).Rows
		rows = slices.DeleteFunc(rows, func(r Row) bool { return len(r.Items) == 2 })
		require.Len(t, rows, 3, seed)
		for _, r := range rows {
			require.Len(t, r.Members(), 20, seed)
			require.Equal(t, int64(80), r.Above+r.Below, seed)
		}
	}
}

// Putting any row that is found back into the rest makes the products heavier.
func TestEveryRowSimplifies(t *testing.T) {
	productMass := func(terms []model.Term) float64 {
		sum, _ := survey(&model.Model{Names: testkit.Names(64), Objective: terms})
		return sum
	}
	rows := 0
	for seed := range 600 {
		rng := testkit.Rand(seed)
		m := []*model.Model{testkit.Penalized(rng, 12), testkit.Unconstrained(rng, 12)}[seed%2]
		found := Find(m, testkit.Unlimited())
		for k := 0; found != nil && k < len(found.Rows); k++ {
			with, _ := AddSquares(m.Len(), found.Rest, []Square{found.Rows[k].Square(found.Rows[k].Prices)}, testkit.Unlimited())
			require.Greater(t, productMass(with), productMass(found.Rest), "seed %d", seed)
			rows++
		}
	}
	require.Greater(t, rows, 300)
}

// The floor of (the sum of multiples of some divisor - side)^2 is the squared distance from the side to such a multiple.
func TestTheFloorOfASquareKnowsDivisibility(t *testing.T) {
	for seed := range 60 {
		rng, w := testkit.Rand(seed), &written{}
		divisor, vars := 1+int64(seed%6), w.fresh(20)
		var weights []int64
		for range vars {
			weights = append(weights, divisor*(1+rng.Int64N(100_000)))
		}
		side := 4*weights[0] + rng.Int64N(1000)
		w.square(3, side, vars, weights...)
		distance := min(side%divisor, divisor-side%divisor)
		found := FindSoft(w.model(), testkit.Unlimited())
		require.True(t, found != nil, "seed %d", seed)
		require.Equal(t, 3*distance*distance, found.Floor()+3*side*side, "seed %d", seed)
	}
}

// The elastic model rates no point that breaks a row above its value, and those that break them little exactly.
func TestElasticRowsAgainstEnumeration(t *testing.T) {
	tried, exact := 0, 0
	for seed := range 400 {
		m := testkit.Penalized(testkit.Rand(seed), 4)
		found := Find(m, testkit.Unlimited())
		if found == nil || found.Elastic().Len() > 13 {
			continue
		}
		elastic, least := found.Elastic(), map[int64]bool{}
		bound, points := testkit.Optima(elastic)
		for x := range testkit.Points(m.Len()) {
			if m.Violated(x) == nil && slices.ContainsFunc(found.Rows, func(r Row) bool { return !r.Holds(x) }) {
				require.NotEmpty(t, points, "seed %d", seed)
				require.LessOrEqual(t, bound+found.Constant, model.Evaluate(m.Objective, x), "seed %d", seed)
				least[model.Evaluate(m.Objective, x)] = true
			}
		}
		tried++
		if least[bound+found.Constant] {
			exact++
		}
	}
	require.Greater(t, tried, 50)
	require.Greater(t, 2*exact, tried)
}
