package testkit

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/model"
)

// Assignment returns a model that puts each of the items in one of the places.
// With permutation set, each place also takes one item. Some variables are
// complemented, as they are after presolve.
func Assignment(rng *rand.Rand, items, places int, permutation bool) *model.Model {
	m, one := Unconstrained(rng, items*places), model.Int(1)
	lits := make([]model.Lit, items*places)
	for k, v := range rng.Perm(len(lits)) {
		lits[k] = model.Var(v).Lit(rng.IntN(8) > 0 || min(items, places) < 3)
	}
	addLine := func(first, stride, count int) {
		line := make([]model.Lit, count)
		for k := range line {
			line[k] = lits[first+k*stride]
		}
		addOnes(m, &one, &one, line...)
	}
	for i := range items {
		if addLine(i*places, 1, places); permutation {
			addLine(i, places, items)
		}
	}
	return m
}

// Magnified returns m with an objective that nearly fills [model.Headroom], in
// which what were ties now differ in the last digits.
func Magnified(rng *rand.Rand, m *model.Model) *model.Model {
	mass := int64(1)
	for _, t := range m.Objective {
		mass += max(t.Coef, -t.Coef) + 1
	}
	big := *m
	big.Objective = nil
	for _, t := range m.Objective {
		t.Coef = t.Coef*(model.Headroom/mass) + rng.Int64N(5) - 2
		big.Objective = append(big.Objective, t)
	}
	return &big
}

// Bins returns a model that puts each item into one bin. A bin has a capacity, and costs for its items and their pairs.
func Bins(rng *rand.Rand, items, bins int) *model.Model {
	m, one := &model.Model{Names: Names(items * bins)}, model.Int(1)
	var cost model.Sum
	for bin := range bins {
		var load model.Sum
		for item := range items {
			v := model.Var(item*bins + bin)
			load.Add(v, v, generate.Uniform(rng, 1, 4))
			for u := model.Var(bin); u <= v; u += model.Var(bins) {
				cost.Add(u, v, generate.Uniform(rng, -3, 3))
			}
		}
		m.AddRow("", &load, nil, new(generate.Uniform(rng, 2, 2*items)))
	}
	for item := range items {
		var lits []model.Lit
		for bin := range bins {
			lits = append(lits, model.Var(item*bins+bin).Lit(true))
		}
		addOnes(m, &one, &one, lits...)
	}
	m.SetObjective(&cost, false)
	return m
}
