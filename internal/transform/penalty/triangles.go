package penalty

// Each product of a row with three or more variables lies in a triangle of
// products. By standout.go, the rows that count hold the heaviest product, or a good
// share of them all by weight. So a sample tells that most sparse models have none.
// Nor is a large model searched that falls into tiny components, which take less work to solve.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

const (
	// Models with fewer terms are searched without a sample.
	leastSampledTerms   = 4096
	sampledProducts     = 128
	largestTiny         = 20 // variables of a component
	fewestTriangles     = 4
	ticksPerSampledTerm = 5 * ticksPerLook // one look in each pass over the terms
)

// mayHaveRows reports whether the heaviest product, or several of a sample, lie in a triangle.
func mayHaveRows(m *model.Model, work *budget.Budget) bool {
	if len(m.Objective) < leastSampledTerms || len(m.Objective) > sampledProducts*m.Len() {
		return true
	}
	work.Spend(ticksPerSampledTerm * int64(len(m.Objective)))
	if hasOnlyTinyComponents(m) {
		return false
	}
	sample := sampleByWeight(m.Objective)
	sampled, neighbours := make([]bool, m.Len()), map[model.Var][]model.Var{}
	for _, t := range sample {
		sampled[t.I], sampled[t.J] = true, true
	}
	for _, t := range m.Objective { // they are sorted, and so each list comes to be
		if t.I != t.J && sampled[t.I] {
			neighbours[t.I] = append(neighbours[t.I], t.J)
		}
		if t.I != t.J && sampled[t.J] {
			neighbours[t.J] = append(neighbours[t.J], t.I)
		}
	}
	triangles := 0
	for at, t := range sample {
		closes := func(v model.Var) bool {
			_, found := slices.BinarySearch(neighbours[t.J], v)
			return found
		}
		if !slices.ContainsFunc(neighbours[t.I], closes) {
			continue
		}
		triangles++
		if at == 0 || triangles == fewestTriangles {
			return true
		}
	}
	return false
}

func hasOnlyTinyComponents(m *model.Model) bool {
	sets, sizes := unionfind.New(m.Len()), make([]int, m.Len())
	for _, t := range m.Objective {
		sets.Join(t.I, t.J)
	}
	for v := range model.Var(m.Len()) {
		sizes[sets.Root(v)]++
	}
	return len(m.Rows) == 0 && slices.Max(sizes) <= largestTiny
}

// sampleByWeight returns the heaviest product, and then products at even steps of their total weight.
func sampleByWeight(terms []model.Term) []model.Term {
	var heaviest model.Term
	var weight float64
	for _, t := range terms {
		if t.I == t.J {
			continue
		}
		weight += math.Abs(float64(t.Coef))
		if abs(t.Coef) > abs(heaviest.Coef) {
			heaviest = t
		}
	}
	if weight == 0 {
		return nil
	}
	sample, passed := []model.Term{heaviest}, 0.0
	for _, t := range terms {
		if t.I != t.J {
			passed += math.Abs(float64(t.Coef))
		}
		if t.I != t.J && passed*sampledProducts >= weight*float64(len(sample)) {
			sample = append(sample, t)
		}
	}
	return sample
}
