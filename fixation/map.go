package fixation

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/presolve/undo"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/model"
)

// Map leads from a point of the reduced model back to one of the original with
// the same value. Where the reduced model has repriced penalties, that holds for
// the points that pay none of them; their slack bits always get their best values.
type Map struct{ stack undo.Stack }

// Variables returns the number of variables of the original model.
func (m *Map) Variables() int { return m.stack.Variables }

// Kept returns the original variable behind each one of the reduced model.
func (m *Map) Kept() []model.Var { return m.stack.Kept }

// Expand returns the point of the original model for a point of the reduced one.
func (m *Map) Expand(reduced []bool) []bool { return m.stack.Expand(reduced) }

// Fates returns for each original variable the literal that Expand always makes
// it equal to: a constant, a literal of another variable, or itself when it is
// kept or depends on several others.
func (m *Map) Fates() []model.Lit { return m.stack.Fates() }

// Without returns the map from a polynomial that the reduced model was turned into.
func (m *Map) Without(lean *gate.Reduced) *Map {
	stack := undo.Stack{Variables: m.Variables(), Kept: arrays.At(m.Kept(), lean.Vars), Records: slices.Clone(m.stack.Records)}
	for _, g := range lean.Gates {
		stack.Records = append(stack.Records, undo.OfGate(m.Kept()[g.Output], arrays.At(m.Kept(), g.Inputs), g.Values))
	}
	return &Map{stack}
}

// MarshalJSON implements json.Marshaler.
func (m *Map) MarshalJSON() ([]byte, error) { return m.stack.MarshalJSON() }

// UnmarshalJSON implements json.Unmarshaler. It accepts only a map that gives
// every variable one value, from variables that have theirs already.
func (m *Map) UnmarshalJSON(text []byte) error { return m.stack.UnmarshalJSON(text) }
