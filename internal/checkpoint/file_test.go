package checkpoint

import (
	"bytes"
	"encoding/json"
	"math/big"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"uqp-presolve.example/uqp/fixation"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/checkpoint/frontier"
	"uqp-presolve.example/uqp/model"
)

// everyKey returns a checkpoint of no real search, in which every field of version 1 is set.
func everyKey(t *testing.T) *Checkpoint {
	undo := new(fixation.Map)
	require.NoError(t, json.Unmarshal([]byte(`{"variables":4,"kept":[0,1,3],"undo":[{"var":2,"given":[1],"table":1}]}`), undo))
	tiny, _ := model.DecimalFromRat(big.NewRat(1, 1000))
	pair := []model.Term{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: 2}}
	exact := &model.ExactRow{Terms: []model.ExactTerm{{I: 0, J: 1, Coef: tiny}}, Lower: big.NewRat(-1, 2), Upper: big.NewRat(3, 2)}
	presolved := Presolved{
		Model: &model.Model{
			Names: make([]string, 3), Objective: []model.Term{{I: 0, J: 1, Coef: -7}, {I: 2, J: 2, Coef: 3}},
			Scale: model.Scale{Unit: big.NewRat(-1, 10), Offset: big.NewRat(5, 2)},
			Rows:  []model.Row{{Name: "most", Terms: pair, Lower: model.NoLower, Upper: 3, Exact: exact}, {Name: "least", Terms: pair, Lower: 1, Upper: model.NoUpper}},
		},
		Map: undo, Fixations: []model.Fixation{{1, 2}}, Loss: big.NewRat(1, 100), Provisional: true, Derived: []int{0, 1, 2}, Reason: "a reason",
		Recovered: []fixation.Recovered{{
			Row: model.Row{Name: "found", Terms: pair[:1], Lower: 1, Upper: 1}, Kind: "inequality", Slack: []model.Var{2},
			Price: big.NewRat(9, 1), LeastPrice: big.NewRat(4, 1), Proved: true, Permutation: true,
		}},
	}
	merged := &frontier.Path{Ties: []model.Tie{{Var: 1, To: model.Var(0).Lit(false)}}}
	fixed := &frontier.Path{Before: merged, Ties: []model.Tie{{Var: 0, To: model.True}}}
	racing := []frontier.Tree{{Method: "sdp", Nodes: []frontier.Node{{Path: fixed, Bound: -6, Depth: 2, Warm: &bound.Saved{Data: []byte("warm")}}}}, {Method: "cp", Nodes: []frontier.Node{{Bound: -7}}}}
	return &Checkpoint{
		Name: "keys", Fingerprint: "0123", Methods: []string{"sdp"},
		Problem:  &Problem{Presolved: presolved, Components: [][]model.Var{{0, 1}, {2}}},
		Original: Knowledge{[]bool{true, false, true, false}, big.NewRat(16, 5), Optimal},
		known:    []known{{[]bool{true, false}, 0, -7}, {nil, bound.Infinite, 0}},
		shares:   []share{{[]step{{"A", 2, 3, 40}}, 5, map[int]frontier.Rest{0: {Floor: -1, Trees: racing}}}},
	}
}

// The sample was written once, and must keep its meaning for ever.
func TestEveryKeyOfVersion1KeepsItsMeaning(t *testing.T) {
	want := everyKey(t)
	text, err := os.ReadFile("../../testdata/checkpoint1/keys.checkpoint")
	require.NoError(t, err)
	got, err := Read(bytes.NewReader(text), "keys")
	require.NoError(t, err)
	require.Equal(t, want.Problem.json(), got.Problem.json())
	require.Equal(t, want.Problem.Model.Rows[1], got.Problem.Model.Rows[1])
	require.Equal(t, want.Fingerprint, got.Fingerprint)
	require.Equal(t, []any{want.Original, want.Methods, want.known, want.shares}, []any{got.Original, got.Methods, got.known, got.shares})
}
