package testkit

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/model"
)

// AddAnd adds the penalty of out = a b.
func AddAnd(sum *model.Sum, price int64, a, b, out model.Lit) {
	sum.AddLits(a, b, model.Int(price))
	sum.AddLits(a, out, model.Int(-2*price))
	sum.AddLits(b, out, model.Int(-2*price))
	sum.AddLits(out, out, model.Int(3*price))
}

// AddAdder adds the penalty of low + 2 carry = the number of inputs that hold.
func AddAdder(sum *model.Sum, price int64, low, carry model.Lit, inputs ...model.Lit) {
	addSquaredSum(sum, price, append([]model.Lit{low, carry}, inputs...), []int64{-1, -2, 1, 1, 1})
}

func addSquaredSum(sum *model.Sum, price int64, lits []model.Lit, weights []int64) {
	for i, a := range lits {
		for j, b := range lits {
			sum.AddLits(a, b, model.Int(price*weights[i]*weights[j]))
		}
	}
}

// Circuit returns a model of n >= 6 shuffled variables, most of which are outputs of gates and adders. A
// small objective lies on top. Many prices are too low. Some models have squared rows, and some have rows, among them those of products.
func Circuit(rng *rand.Rand, n int) *model.Model {
	m, order := &model.Model{Names: Names(n)}, rng.Perm(n)
	complements, prices := pick(rng, 0, 0.3), pick(rng, []int64{1}, []int64{3}, []int64{40}, []int64{2, 9, 100}, []int64{1 << 36})
	lit := func(at int) model.Lit { return model.Var(order[at]).Lit(rng.Float64() >= complements) }
	inRows, zero, one := rng.IntN(8) == 0, model.Int(0), model.Int(1)
	var sum model.Sum
	switch kind := rng.IntN(5); {
	case kind == 0 && n > 10: // an inequality, whose slack bits are the last three
		n -= 3
		addSquaredSum(&sum, pick(rng, prices...), []model.Lit{lit(0), lit(1), lit(2), lit(4), lit(n), lit(n + 1), lit(n + 2), model.True}, []int64{3, 5, 4, 3, 1, 2, 4, -7})
	case kind == 1:
		addSquaredSum(&sum, pick[int64](rng, 2, 500), []model.Lit{model.True, lit(0), lit(1), lit(2), lit(n - 1), lit(4)}, []int64{-1 - rng.Int64N(2), 1, 1, 1, 1, 1})
	}
	for next := 3 + rng.IntN(2); next < n; next++ {
		from, price := rng.Perm(next), pick(rng, prices...)
		a, b, c, out := lit(from[0]), lit(from[1]), lit(from[2]), lit(next)
		switch kind := rng.IntN(8); {
		case inRows:
			addOnes(m, &one, nil, a, out.Not())
			addOnes(m, &one, nil, b, out.Not())
			addOnes(m, &one, nil, a.Not(), b.Not(), out)
		case kind == 0:
			AddAdder(&sum, price, c, out, a, b)
		case kind <= 2 && next+1 < n:
			next++
			AddAdder(&sum, price, out, lit(next), []model.Lit{a, b, c}[:1+kind]...)
		default:
			AddAnd(&sum, price, a, b, out)
		}
	}
	span := pick(rng, 1, 1, 3, 20)
	for range rng.IntN(n) {
		sum.AddLits(lit(rng.IntN(n)), lit(rng.IntN(n)), generate.Uniform(rng, -span, span))
	}
	m.SetObjective(&sum, false)
	if rng.IntN(6) == 0 {
		addOnes(m, pick(rng, &zero, &one), &one, lit(0), lit(1), lit(2), lit(3), lit(4))
	}
	return m
}

// LongParities returns two parities of four to seven literals, as rows or as penalties whose price may be too low.
// Each has two carries for the pairs, and perhaps one with a cost for the remainder.
func LongParities(rng *rand.Rand, asRows bool) *model.Model {
	const counted, carries = 7, 3
	m := &model.Model{Names: Names(counted + 2*carries)}
	var sum model.Sum
	for first := model.Var(counted); int(first) < m.Len(); first += carries {
		lits := []model.Lit{first.Lit(true), (first + 1).Lit(rng.IntN(4) > 0), model.True}
		weights := []int64{-2, -4, -rng.Int64N(2)}
		if rng.IntN(2) == 0 {
			lits[2], weights[2] = (first + 2).Lit(true), -1
			sum.AddLits(lits[2], lits[2], generate.Uniform(rng, -4, 4))
		}
		for _, v := range rng.Perm(counted)[:4+rng.IntN(4)] {
			lits, weights = append(lits, model.Var(v).Lit(rng.IntN(3) > 0)), append(weights, 1)
		}
		if !asRows {
			addSquaredSum(&sum, pick[int64](rng, 1, 2, 30), lits, weights)
			continue
		}
		var row model.Sum
		for at, l := range lits {
			row.AddLits(l, l, model.Int(weights[at]))
		}
		m.AddRow("", &row, new(model.Int(0)), new(model.Int(0)))
	}
	for range rng.IntN(counted) {
		sum.Add(model.Var(rng.IntN(counted)), model.Var(rng.IntN(counted)), generate.Uniform(rng, -3, 3))
	}
	m.SetObjective(&sum, false)
	return m
}

// SquaredProducts returns the penalty of a row that has two products, a variable and two slack bits. Its price may be too low.
func SquaredProducts(rng *rand.Rand) *model.Model {
	const items = 5
	x := func(v model.Var) model.Lit { return v.Lit(true) }
	m, sum := &model.Model{Names: Names(items + 4)}, new(model.Sum)
	AddAnd(sum, 10_000, x(0), x(1), x(items))
	AddAnd(sum, 10_000, x(2), x(3), x(items+1))
	lits := []model.Lit{x(items), x(items + 1), x(4), x(items + 2), x(items + 3), model.True}
	addSquaredSum(sum, pick[int64](rng, 1, 20), lits, []int64{2 + rng.Int64N(3), pick[int64](rng, -2, 3), 1 + rng.Int64N(3), 1, 2, -3})
	for v := range model.Var(items) {
		sum.Add(v, v, generate.Uniform(rng, -9, 2))
	}
	m.SetObjective(sum, false)
	return m
}
