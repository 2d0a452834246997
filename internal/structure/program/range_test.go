package program

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestWideTellsPenaltiesFromLongNumbers(t *testing.T) {
	rng := testkit.Rand(1)
	const huge = 1_000_000_000_000
	cost := func() int64 { return 1 + rng.Int64N(100) }
	for name, c := range map[string]struct {
		wide bool
		coef func(k int64) int64
	}{
		"small":                    {false, func(int64) int64 { return cost() }},
		"small times a huge unit":  {false, func(int64) int64 { return huge * cost() }},
		"long and evenly spread":   {false, func(int64) int64 { return rng.Int64N(2*huge) - huge }},
		"rounding noise":           {false, func(k int64) int64 { return 10_000*huge*(1+k%3) + k%2 }},
		"one penalty":              {true, func(k int64) int64 { return cost() + huge*(1-min(k, 1)) }},
		"one cost among penalties": {true, func(k int64) int64 { return 1 + huge*min(k, 1) }},
		"costs within penalties":   {true, func(int64) int64 { return huge + cost() }},
		"one reward among costs":   {true, func(k int64) int64 { return rng.Int64N(huge)*min(k, 1) - 1 }},
	} {
		var terms []model.Term
		for k := range int64(500) {
			terms = append(terms, model.Term{Coef: c.coef(k)})
		}
		require.Equal(t, c.wide, WideObjective(terms, 1e4), name)
	}
	require.False(t, WideObjective(nil, 1e4))
}
