package fixation_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// These models are too large to enumerate, and large enough to need cliques
// and probes. The exact check of the log is the judge.
func TestCycleLogsHoldAtEveryScale(t *testing.T) {
	var all []byte
	for seed := range seeds(12) {
		const n = 18
		rng := testkit.Rand(seed)
		var objective, count model.Sum
		span := []int64{1, 100, 1 << 48}[seed%3]
		for u := range model.Var(n) {
			count.Add(u, u, model.Int(1))
			for v := range u {
				if rng.IntN(3) > 0 {
					objective.AddSpins(u, v, model.Int(1+rng.Int64N(span)))
				}
			}
		}
		m, side := &model.Model{Names: testkit.Names(n)}, model.Int(n/3)
		if m.SetObjective(&objective, false); seed%4 == 3 {
			m.AddRow("count", &count, nil, &side)
		}
		r, log := logged(t, m, fixation.Options{Only: []string{"cycle"}, KeepAll: seed%5 == 4, Threads: 1})
		if seed%5 != 4 && len(m.Rows) == 0 {
			require.Zero(t, r.Reduced.Len(), "seed %d", seed)
		}
		all = append(all, log...)
	}
	for _, key := range []string{`"clique":true`, `"assume":`, `"rows":[[`} {
		require.True(t, bytes.Contains(all, []byte(key)), key)
	}
}
