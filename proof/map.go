package proof

// The check of a map. Its records must follow the steps that remove variables, one
// for one, and restore each variable to the value that the step's argument assumes. The outputs of gates
// may follow, which a written polynomial is without. Each has its own argument, in the reduced model.

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// ErrMap is wrapped by the error for a map that a log does not lead to.
var ErrMap = errors.New("the map is not the one that the log leads to")

// mapRecords is the key "reduction" of a map, less the records that have been checked.
type mapRecords struct {
	Variables int         `json:"variables"`
	Kept      []model.Var `json:"kept"`
	Undo      []mapRecord `json:"undo"`

	outputs map[model.Var]bool
	fault   error // the first one; it is reported once the log itself is known to hold
}

type mapRecord struct {
	Var   model.Var   `json:"var"`
	Given []model.Var `json:"given"`
	Table uint8       `json:"table"`

	Values []bool `json:"values"`

	Inner []model.Lit `json:"inner"`
	Outer []model.Lit `json:"outer"`

	Items   []model.Lit `json:"items"`
	Slack   []model.Lit `json:"slack"`
	Weights []int64     `json:"weights"`
	Side    int64       `json:"side"`
}

func readMapRecords(text json.RawMessage) (*mapRecords, error) {
	if text == nil {
		return nil, nil
	}
	records := new(mapRecords)
	if err := json.Unmarshal(text, records); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrMap, err)
	}
	return records, nil
}

// expect takes so many records, which restore v among others, and passes them to a test.
func (c *checker) expect(count int, v model.Var, right func([]mapRecord) bool) {
	m := c.records
	if m == nil || m.fault != nil {
		return
	}
	if len(m.Undo) < count || !right(m.Undo[:count]) {
		m.fault = fmt.Errorf("%w: it does not restore %s as the log says", ErrMap, c.name(v))
		return
	}
	m.Undo = m.Undo[count:]
}

// valueAt returns what a record with a table makes of v, given the values of some
// variables. It fails for a record of any other kind, or one that reads any other variable.
func (r *mapRecord) valueAt(v model.Var, values map[model.Var]bool) (value, ok bool) {
	row := 0
	ok = r.Var == v && len(r.Given) <= 3 && len(r.Inner)+len(r.Slack)+len(r.Values) == 0
	for k, given := range r.Given {
		one, known := values[given]
		ok = ok && known
		if one {
			row |= 1 << k
		}
	}
	return ok && r.Table>>row&1 == 1, ok
}

func (c *checker) expectTie(v model.Var, to model.Lit) {
	c.expect(1, v, func(records []mapRecord) bool {
		if to < 0 {
			value, ok := records[0].valueAt(v, nil)
			return ok && value == (to == model.True)
		}
		whenTrue, ok := records[0].valueAt(v, valuesOf(to))
		whenFalse, _ := records[0].valueAt(v, valuesOf(to.Not()))
		return ok && whenTrue && !whenFalse
	})
}

// expectTable checks that the records reach the least energy for each pattern of the window.
func (c *checker) expectTable(s *Step, border [3]model.Lit, links [][]link, least [4]int64) {
	c.expect(len(s.Eliminate), s.Eliminate[0].Var(), func(records []mapRecord) bool {
		for pattern := range 1 << len(s.Window) {
			values := map[model.Var]bool{}
			for k, l := range s.Window {
				values[l.Var()] = pattern>>k&1 == 1
			}
			spins := make([]int64, 0, len(border)+len(records))
			for _, l := range border {
				spins = append(spins, model.True.If(l == model.True || values[l.Var()] == l.Positive()).Sign())
			}
			for at, l := range s.Eliminate {
				value, ok := records[at].valueAt(l.Var(), values)
				if !ok {
					return false
				}
				spins = append(spins, model.True.If(value).Sign())
			}
			// The least energies are listed for a first spin of 1, and do not change when all are flipped.
			if energyOf(links, spins) != least[(1-spins[0]*spins[1])/2+(1-spins[0]*spins[2])] {
				return false
			}
		}
		return true
	})
}

func (c *checker) expectClique(s *Step) {
	same := func(a, b []model.Lit) bool {
		return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
	}
	c.expect(1, s.Eliminate[0].Var(), func(records []mapRecord) bool {
		return same(records[0].Inner, s.Eliminate) && same(records[0].Outer, s.Window)
	})
}

func (c *checker) expectSlack(s *Step, p *Penalty) {
	c.expect(1, s.Eliminate[0].Var(), func(records []mapRecord) bool {
		r := &records[0]
		return len(r.Inner)+len(r.Values) == 0 && slices.Equal(r.Slack, s.Eliminate) && slices.Equal(slices.Concat(r.Items, r.Slack), p.Literals) &&
			slices.Equal(r.Weights, p.Weights) && r.Side == p.Side
	})
}

// expectOutputs takes the records of gates, once the log has ended.
func (c *checker) expectOutputs() {
	m := c.records
	if m == nil {
		return
	}
	c.minimized, m.outputs = nil, map[model.Var]bool{}
	for m.fault == nil && len(m.Undo) > 0 && len(m.Undo[0].Values) > 0 {
		if err := c.output(&m.Undo[0]); err != nil {
			m.fault = fmt.Errorf("%w: the record of a gate is wrong: %w", ErrMap, err)
		}
		m.outputs[m.Undo[0].Var], m.Undo = true, m.Undo[1:]
	}
}

// output checks that the values of a record are the best ones, or for a variable of some row the only feasible ones.
func (c *checker) output(r *mapRecord) error {
	scope := append(slices.Clone(r.Given), r.Var)
	isGone := func(v model.Var) bool { return v < 0 || int(v) >= len(c.gone) || c.gone[v] || c.records.outputs[v] }
	isRepeated := len(slices.Compact(slices.Sorted(slices.Values(scope)))) < len(scope)
	if len(r.Given) > maxInputs || len(r.Values) != 1<<len(r.Given) || len(r.Inner) > 0 || isRepeated || slices.ContainsFunc(scope, isGone) {
		return errors.New("it needs distinct variables of the reduced model, and a value for each pattern of its inputs")
	}
	rows := c.rowsOf(r.Var.Lit(true))
	step := &Step{Minimize: []model.Lit{r.Var.Lit(true)}, KeepsAll: true}
	for _, v := range r.Given {
		step.Window = append(step.Window, v.Lit(true))
	}
	for pattern, value := range r.Values {
		wrong := map[model.Var]bool{r.Var: !value}
		for at, v := range r.Given {
			wrong[v] = pattern>>at&1 == 1
		}
		if len(rows) > 0 && !slices.ContainsFunc(rows, func(i int) bool { return isBrokenBy(&c.current(i).Row, wrong) }) {
			return fmt.Errorf("no row rules out the other value of %s", c.name(r.Var))
		}
		step.Numbers = append(step.Numbers, map[bool]int64{true: 2}[value])
	}
	if len(rows) > 0 {
		return nil
	}
	return c.gate(step)
}

// isBrokenBy reports whether a row has only variables with values, and fails at those.
func isBrokenBy(r *model.Row, values map[model.Var]bool) bool {
	var sum int64
	for _, t := range r.Terms {
		first, hasFirst := values[t.I]
		second, hasSecond := values[t.J]
		if !hasFirst || !hasSecond {
			return false
		} else if first && second {
			sum += t.Coef
		}
	}
	return r.Exact == nil && (sum < r.Lower || sum > r.Upper)
}

// close checks that no record is left, and that the map keeps one of the lists of variables.
func (m *mapRecords) close(variables int, kept ...[]model.Var) error {
	isKept := func(list []model.Var) bool {
		return slices.Equal(slices.DeleteFunc(list, func(v model.Var) bool { return m.outputs[v] }), m.Kept)
	}
	switch {
	case m == nil:
		return nil
	case m.fault != nil:
		return m.fault
	case len(m.Undo) > 0:
		return fmt.Errorf("%w: it restores variables that the log does not remove", ErrMap)
	case m.Variables != variables || !slices.ContainsFunc(kept, isKept):
		return fmt.Errorf("%w: it keeps other variables than the log leaves", ErrMap)
	}
	return nil
}

// alive returns the variables that are in the model.
func (c *checker) alive() (vars []model.Var) {
	for v, gone := range c.gone {
		if !gone {
			vars = append(vars, model.Var(v))
		}
	}
	return vars
}
