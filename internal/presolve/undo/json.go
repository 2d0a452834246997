package undo

import (
	"bytes"
	"encoding/json"
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/transform/penalty"
	"uqp-presolve.example/uqp/model"
)

// mapJSON is a Stack in a file. docs/reference/map.md describes it.
type mapJSON struct {
	Variables int         `json:"variables"`
	Kept      []model.Var `json:"kept"`
	Undo      []undoJSON  `json:"undo"`
}

type undoJSON struct {
	Var    model.Var   `json:"var,omitempty"`
	Given  []model.Var `json:"given,omitempty"`
	Table  uint8       `json:"table,omitempty"`
	Values []bool      `json:"values,omitempty"`
	Inner  []model.Lit `json:"inner,omitempty"`
	Outer  []model.Lit `json:"outer,omitempty"`

	Items   []model.Lit `json:"items,omitempty"`
	Slack   []model.Lit `json:"slack,omitempty"`
	Weights []int64     `json:"weights,omitempty"` // of the items and then of the slack bits
	Side    int64       `json:"side,omitempty"`
}

// joint returns the record as a jointUndo, or nil when it restores one variable by a table.
func (r *undoJSON) joint() jointUndo {
	if len(r.Inner) > 0 {
		return &balance{r.Inner, r.Outer}
	}
	if len(r.Values) > 0 && len(r.Values) == 1<<len(r.Given) {
		return &gateOutput{r.Var, r.Given, r.Values}
	}
	if len(r.Slack) == 0 || len(r.Weights) != len(r.Items)+len(r.Slack) {
		return nil
	}
	var items []penalty.Item
	for at, l := range slices.Concat(r.Items, r.Slack) {
		items = append(items, penalty.Item{Lit: l, Weight: r.Weights[at]})
	}
	return &slackBits{penalty.Row{Items: items[:len(r.Items)], Slack: items[len(r.Items):], Side: r.Side}}
}

// MarshalJSON implements json.Marshaler.
func (s *Stack) MarshalJSON() ([]byte, error) {
	out := mapJSON{s.Variables, append([]model.Var{}, s.Kept...), make([]undoJSON, len(s.Records))}
	for k := range s.Records {
		if u := &s.Records[k]; u.joint != nil {
			out.Undo[k] = u.joint.json()
		} else {
			out.Undo[k] = undoJSON{Var: u.v, Given: u.given[:u.arity], Table: u.table}
		}
	}
	return json.Marshal(out)
}

// UnmarshalJSON implements json.Unmarshaler. It accepts only a map that gives
// every variable one value, from variables that have theirs already.
func (s *Stack) UnmarshalJSON(text []byte) error {
	var in mapJSON
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&in); err != nil {
		return err
	}
	broken := errors.New("its records do not restore each variable once")
	if in.Variables < 0 || in.Variables > len(text) {
		return broken
	}
	known, count, sound := make([]bool, in.Variables), 0, true
	use := func(v model.Var, defines bool) {
		sound = sound && v >= 0 && int(v) < len(known) && known[v] != defines
		if sound && defines {
			known[v] = true
			count++
		}
	}
	for _, v := range in.Kept {
		use(v, true)
	}
	records := make([]Record, len(in.Undo))
	for k, r := range slices.Backward(in.Undo) {
		for _, v := range r.Given {
			use(v, false)
		}
		if joint := r.joint(); joint != nil {
			given, restored := joint.variables()
			for _, l := range given {
				use(l.Var(), false)
			}
			for _, l := range restored {
				// A model without rows keeps its slack bits, and they are set anew all the same.
				_, isKept := slices.BinarySearch(in.Kept, l.Var())
				use(l.Var(), !isKept || len(r.Inner)+len(r.Values) > 0)
			}
			records[k].joint = joint
			continue
		}
		use(r.Var, true)
		records[k] = OfTable(r.Var, r.Given, r.Table)
		sound = sound && len(r.Given) <= 3 && len(r.Outer)+len(r.Slack)+len(r.Values) == 0
	}
	if !sound || count != in.Variables {
		return broken
	}
	*s = Stack{in.Variables, in.Kept, records}
	return nil
}
