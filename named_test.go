package uqp_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp"
	"uqp-presolve.example/uqp/model"
)

func TestNewQUBO(t *testing.T) {
	m, err := uqp.NewQUBO([]uqp.Entry{{I: 2, J: 0, Value: 0.1}, {I: 0, J: 2, Value: 0.2}, {I: 1, J: 1, Value: -1e-3}})
	require.NoError(t, err)
	require.Equal(t, []string{"x0", "x1", "x2"}, m.Names)
	require.Equal(t, big.NewRat(299, 1000), m.Value([]bool{true, true, true}))

	for message, entry := range map[string]uqp.Entry{"from 0 to 1": {I: 0, J: 2, Value: 1}, "(-1, 0)": {I: -1, J: 0, Value: 1}, "NaN": {I: 0, J: 0, Value: math.NaN()}} {
		_, err = uqp.NewQUBO([]uqp.Entry{entry}, "a", "b")
		require.ErrorContains(t, err, message)
	}
	_, err = uqp.NewQUBO([]uqp.Entry{{I: math.MaxInt, J: 0, Value: 1}})
	require.ErrorContains(t, err, "entry 0")
	_, err = uqp.NewQUBO(nil, "a", "a")
	require.ErrorContains(t, err, "taken")
}

func TestSpinsPrintAsSpins(t *testing.T) {
	m := &model.Model{Names: []string{"s", "t", "odd one"}, Spin: true}
	var energy model.Sum
	energy.AddSpins(0, 1, model.Int(1))
	energy.AddSpins(2, model.One, model.Int(1))
	m.SetObjective(&energy, false)
	var derived []string
	o := uqp.Options{Only: []string{"hansen", "pair"}, KeepAll: true, Derive: func(_ string, f uqp.Fixation) { derived = append(derived, f.String()) }}
	r, err := uqp.Presolve(t.Context(), m, o)
	require.NoError(t, err)
	require.Equal(t, `[t = -s "odd one" = -1]`, fmt.Sprint(r.NamedTies()))
	require.ElementsMatch(t, []string{`"odd one" = -1`, "(1 + s) (1 + t) = 0", "(1 - s) (1 - t) = 0"}, derived)
}
