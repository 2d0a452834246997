package boundtest

// Random models of the shapes that have a bound of their own.

import (
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// Paths returns a model of the paths through an acyclic graph, which may have
// parallel arcs, dead ends and no path at all.
func Paths(rng *rand.Rand, vertices, arcs int) *model.Model {
	m, rows := testkit.Unconstrained(rng, arcs), make([][]model.Term, vertices)
	for a := range arcs {
		tail := a % (vertices - 1)
		head := min(vertices-1, tail+1+rng.IntN(3))
		rows[tail], rows[head] = append(rows[tail], Linear(a, 1)), append(rows[head], Linear(a, -1))
	}
	supply := make([]int64, vertices)
	supply[rng.IntN(2)], supply[vertices-1-rng.IntN(2)] = 1, -1
	for _, v := range rng.Perm(vertices)[rng.IntN(2):] { // one row may be left out
		sign := 1 - 2*rng.Int64N(2)
		for k := range rows[v] {
			rows[v][k].Coef *= sign
		}
		AddRow(m, sign*supply[v], sign*supply[v], rows[v]...)
	}
	return m
}

// Conflicting returns a model in which some pairs and one triple conflict.
func Conflicting(rng *rand.Rand, n int) *model.Model {
	m, density := testkit.Unconstrained(rng, n), 0.15+rng.Float64()/2
	for i := range n {
		for j := range i {
			if rng.Float64() < density {
				AddRow(m, model.NoLower, 1, Linear(i, 1), Linear(j, 1))
			}
		}
	}
	AddRow(m, -1, model.NoUpper, Linear(0, -1), Linear(1, -1), Linear(2, -1))
	return m
}

// Product returns the term coef x_u x_v.
func Product(u, v int, coef int64) model.Term {
	return model.Term{I: model.Var(min(u, v)), J: model.Var(max(u, v)), Coef: coef}
}

// RandomTerms returns linear terms and products over the variables, mostly positive.
func RandomTerms(rng *rand.Rand, vars []int) (terms []model.Term) {
	for k, u := range vars {
		terms = append(terms, Linear(u, 1+rng.Int64N(3)))
		for _, v := range vars[:k] {
			terms = append(terms, Product(u, v, rng.Int64N(3)-1))
		}
	}
	return terms
}

// ByBlocks assigns n elements to blocks. With leaders, block k is open to the
// elements from k on, if k is in it.
func ByBlocks(rng *rand.Rand, n, blocks int, leaders bool) *model.Model {
	m, rows := &model.Model{Scale: model.IdentityScale()}, make([][]model.Term, n)
	count := 0
	for k := range blocks {
		var vars []int
		for e := range n {
			if !leaders || e >= k {
				vars, rows[e] = append(vars, count), append(rows[e], Linear(count, 1))
				count++
			}
		}
		for _, v := range vars[1:] {
			if leaders {
				AddRow(m, 0, model.NoUpper, Linear(vars[0], 1), Linear(v, -1))
			}
		}
		AddRow(m, rng.Int64N(8)-6, 3+rng.Int64N(5), RandomTerms(rng, vars)...)
		m.Objective = append(m.Objective, RandomTerms(rng, vars)...)
	}
	m.Names, m.Objective = testkit.Names(count), model.Normalize(m.Objective)
	for _, terms := range rows {
		AddRow(m, 1, 1, terms...)
	}
	return m
}
