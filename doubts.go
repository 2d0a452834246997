package uqp

// What postsolve has to say about a solver's answer.

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/format"
	"uqp-presolve.example/uqp/model"
)

// knowledge is what a map keeps of a presolve to judge an answer by. A map of version 1 has none.
type knowledge struct {
	Best json.Number `json:"best,omitempty"` // the objective of the best point known
	Loss json.Number `json:"loss,omitempty"` // of the written model, by rounding
	// Repriced has the recovered rows that the written model prices otherwise than the original.
	Repriced []repricedRow `json:"repriced,omitempty"`
}

// repricedRow is a linear row over the variables of the original.
type repricedRow struct {
	Name         string      `json:"name"`
	Variables    []model.Var `json:"variables"`
	Coefficients []int64     `json:"coefficients"`
	Lower        *int64      `json:"lower,omitempty"`
	Upper        *int64      `json:"upper,omitempty"`
}

func (e *Export) knowledge() (k knowledge) {
	r := e.reduction
	if r.Best != nil {
		k.Best = json.Number(model.Spell(r.Best.Objective))
	}
	if loss := e.Loss(); loss.Sign() > 0 {
		k.Loss = json.Number(model.Spell(loss))
	}
	for _, row := range r.Recovered {
		// A row that is written as a row cannot be broken.
		if row.Price.Cmp(row.LeastPrice) == 0 || len(e.Model.Rows) > 0 && row.Proved {
			continue
		}
		made := repricedRow{Name: row.Name}
		for _, t := range row.Terms {
			made.Variables, made.Coefficients = append(made.Variables, t.I), append(made.Coefficients, t.Coef)
		}
		if row.Lower != model.NoLower {
			made.Lower = &row.Lower
		}
		if row.Upper != model.NoUpper {
			made.Upper = &row.Upper
		}
		k.Repriced = append(k.Repriced, made)
	}
	return k
}

func (k *knowledge) validate(variables int) error {
	for _, number := range []json.Number{k.Best, k.Loss} {
		if number != "" && rational(number) == nil {
			return fmt.Errorf("%.40s is out of range", number)
		}
	}
	for _, row := range k.Repriced {
		if len(row.Variables) != len(row.Coefficients) || slices.ContainsFunc(row.Variables, func(v model.Var) bool { return v < 0 || int(v) >= variables }) {
			return errors.New("a repriced row is not over its variables")
		}
	}
	return nil
}

func (row *repricedRow) holds(x []bool) bool {
	var sum int64
	for at, v := range row.Variables {
		if x[v] {
			sum += row.Coefficients[at]
		}
	}
	return (row.Lower == nil || sum >= *row.Lower) && (row.Upper == nil || sum <= *row.Upper)
}

// doubts returns the warnings about an answer, which maps back to s.
func (m *Map) doubts(original *model.Model, answer format.Answer, s *Solution) (warnings []string) {
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	loss := rational(m.known.Loss)
	differs := func(other *big.Rat) bool { return loss == nil || distance(other, s.Objective).Cmp(loss) > 0 }
	broken := slices.IndexFunc(m.known.Repriced, func(row repricedRow) bool { return !row.holds(s.Point) })
	switch {
	case broken >= 0:
		add("the point breaks the row %s, which was a penalty and which every optimum keeps; "+
			"the written model charges less for that than the original, in which the point is worth %s", m.known.Repriced[broken].Name, model.Spell(s.Objective))
	case !answer.Contradicts(s.Objective) || !differs(answer.Objective):
	case original.Rewriting != nil && m.changesKept(answer.Point, s.Point):
		add("the file states the objective %s, but its point is worth %s with the added bits at their best values", model.Spell(answer.Objective), model.Spell(s.Objective))
	case m.changesKept(answer.Point, s.Point):
		add("the file states the objective %s, but its point is worth %s with the slack bits at their best values", model.Spell(answer.Objective), model.Spell(s.Objective))
	default:
		add("the file states the objective %s, but its point is worth %s; the solver may have met numerical trouble, or solved another file",
			model.Spell(answer.Objective), model.Spell(s.Objective))
	}
	if best := rational(m.known.Best); best != nil && best.Cmp(s.Objective)*original.Scale.Unit.Sign() < 0 && differs(best) {
		add("the point is not optimal: it is worth %s, and presolve knew a better one of %s", model.Spell(s.Objective), m.known.Best)
	}
	return warnings
}

// changesKept reports whether mapping a point back has set any of its own variables anew.
func (m *Map) changesKept(point, expanded []bool) bool {
	for at, v := range m.undo.Kept() {
		if point[at] != expanded[v] {
			return true
		}
	}
	return false
}
