package proof

import (
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/internal/testkit"
	"uqp-presolve.example/uqp/model"
)

func TestAGateRecordOnARoundedObjectiveHasItsLoss(t *testing.T) {
	// Rounding hides the gain of x2, so that the record may set it to 0, which no optimum does.
	m := &model.Model{Names: testkit.Names(2)}
	var sum model.Sum
	for v, text := range []string{"1e30", "-1e-30"} {
		coef, err := model.ParseDecimal([]byte(text))
		require.NoError(t, err)
		sum.Add(model.Var(v), model.Var(v), coef)
	}
	m.SetObjective(&sum, false)
	for _, undo := range [][]mapRecord{nil, {{Var: 1, Values: []bool{false}}}} {
		c := newChecker(t.Context(), m)
		c.records = &mapRecords{Undo: undo}
		c.expectOutputs()
		require.NoError(t, c.records.fault)
		outcome, err := c.close(Footer{Exact: true, Remaining: 2, Reduced: m.Fingerprint()})
		require.NoError(t, err)
		require.Equal(t, len(undo), outcome.Loss.Sign())
	}
}
