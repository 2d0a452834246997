package fixation_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// addKnapsack adds the row that the first variables weigh at most the capacity.
func addKnapsack(m *model.Model, weights []int64, capacity int64) {
	row := model.Row{Name: "load", Lower: model.NoLower, Upper: capacity}
	for v, weight := range weights {
		row.Terms = append(row.Terms, model.Term{I: model.Var(v), J: model.Var(v), Coef: weight})
	}
	m.Rows = append(m.Rows, row)
}

// Of the slack bits 1, 2, 4 and 8, the last two go: the items of weight up to 4 leave a room of 3.
func TestNarrowExample(t *testing.T) {
	m := &model.Model{Names: testkit.Names(7), Scale: model.IdentityScale()}
	for v := range model.Var(7) {
		m.Objective = append(m.Objective, model.Term{I: v, J: v, Coef: -3 - int64(v)})
	}
	addKnapsack(m, []int64{2, 3, 3, 4, 5, 6, 7}, 15)
	penalized, err := generate.Penalize(m, 50)
	require.NoError(t, err)
	require.Equal(t, 11, penalized.Len())
	r := checkAgainstEnumeration(t, penalized, fixation.Options{Only: []string{"repair"}, Threads: 1})
	require.Equal(t, penalized.Names[:9], r.Reduced.Names)
}

// hiddenKnapsack has items that are mostly worth taking, some products and complements, and at times a second row.
func hiddenKnapsack(t *testing.T, rng *rand.Rand) *model.Model {
	n := 6 + rng.IntN(2)
	m, weights := &model.Model{Names: testkit.Names(n)}, make([]int64, n)
	var objective model.Sum
	for v := range model.Var(n) {
		weights[v] = 1 + rng.Int64N(5)
		objective.Add(v, v, model.Int(1-rng.Int64N(7)))
		objective.Add(v, model.Var(rng.IntN(n)), model.Int(rng.Int64N(3)-1))
	}
	m.SetObjective(&objective, false)
	addKnapsack(m, weights, []int64{7, 7, 9, 12}[rng.IntN(4)])
	if rng.IntN(3) == 0 {
		addKnapsack(m, []int64{1, 1, 1}, 1)
	}
	penalized, err := generate.Penalize(m, 40)
	require.NoError(t, err)
	image := make([]model.Lit, penalized.Len())
	for v := range image {
		image[v] = model.Var(v).Lit(rng.IntN(4) > 0)
	}
	penalized, _ = penalized.Substitute(image, penalized.Names)
	return penalized
}

func TestNarrowAgainstEnumeration(t *testing.T) {
	narrowed := 0
	for seed := range seeds(300) {
		m := hiddenKnapsack(t, testkit.Rand(seed))
		o := fixation.Options{Effort: fixation.Fast, KeepAll: seed%3 == 0, Threads: 1}
		if seed%2 == 0 {
			o.Only = []string{"repair", "hansen"}
		}
		checkAgainstEnumeration(t, m, o)
		if _, log := logged(t, m, o); bytes.Contains(log, []byte(`"narrowed":true`)) {
			narrowed++
		}
	}
	require.Greater(t, narrowed, 30)
}
