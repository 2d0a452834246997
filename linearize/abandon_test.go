package linearize

import (
	"context"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/generate"
	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

// tripwire is a context that ends at a given poll, and notes the memory used by
// then. Memory measures the building of a form, which no budget is charged for.
type tripwire struct {
	context.Context
	polls int
	bytes uint64
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

func (w *tripwire) Err() error {
	w.polls--
	if w.polls == 0 {
		w.bytes = allocated()
	}
	if w.polls <= 0 {
		return context.Canceled
	}
	return nil
}

// chain has two long assignment rows and few products, so that its forms rlt,
// positive and compact are hundreds of times its size.
func chain(n int) *model.Model {
	m := &model.Model{Names: testkit.Names(n), Rows: []model.Row{{Lower: 1, Upper: 1}, {Lower: 1, Upper: 1}}}
	for v := range model.Var(n) {
		m.Rows[v%2].Terms = append(m.Rows[v%2].Terms, model.Term{I: v, J: v, Coef: 1})
		if v > 0 {
			m.Objective = append(m.Objective, model.Term{I: v - 1, J: v, Coef: int64(2*(v%7) - 7)})
		}
	}
	return m
}

func TestCancelledFormsEndInLinearWork(t *testing.T) {
	const allowedBytes = 400 * lateEntries
	dense, long := generate.Knapsack(testkit.Rand(1), 100, 1), chain(1400)
	for _, c := range []struct {
		form string
		m    *model.Model
	}{
		{"rlt", long}, {"compact", long}, {"milp", long}, {"positive", chain(440)},
		{"milp", dense}, {"glover", dense}, {"clef", dense}, {"clef++", dense},
	} {
		for _, polls := range []int{1, 20, 150} {
			w := &tripwire{Context: context.Background(), polls: polls}
			p, err := Build(w, c.form, c.m, Options{})
			require.NoError(t, err)
			if w.polls <= 0 {
				require.Less(t, allocated()-w.bytes, uint64(allowedBytes), "%s at poll %d", c.form, polls)
			}
			require.LessOrEqual(t, len(p.Columns), c.m.Len()+len(c.m.Objective), c.form)
		}
	}
}

// Wherever a form is abandoned, none of its unfinished rows is left.
func TestAbandonedFormsAreStillEquivalent(t *testing.T) {
	for seed := range 30 {
		m, options := randomCase(seed)
		for _, f := range forms() {
			b := newBuilder(&tripwire{Context: context.Background(), polls: 1 + seed%9}, m, options)
			b.late = lateEntries
			if p, err := b.build(f); err == nil {
				requireEquivalent(t, f.name, m, p)
			} else {
				require.ErrorContains(t, err, "needs assignment rows")
			}
		}
	}
}
