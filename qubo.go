package uqp

import (
	"fmt"
	"math"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// Entry is Value times x_I x_J, with variables counted from 0. On the diagonal it is linear.
type Entry struct {
	I, J  int
	Value float64
}

// mostUnnamed is the most variables that NewQUBO makes up names for. An index
// beyond it is far more likely a slip than a wish for gigabytes.
const mostUnnamed = 1 << 26

// NewQUBO returns the model that minimizes the sum of the entries. They may come
// in any order and from both triangles, and repeats add up. A value stands for
// its shortest decimal, so 0.1 is exactly a tenth.
//
// The names are those of the variables, in order. Without any they are x0, x1 and
// so on, up to the highest in an entry.
func NewQUBO(entries []Entry, names ...string) (*model.Model, error) {
	limit := len(names)
	if limit == 0 {
		limit = mostUnnamed
	}
	var sum model.Sum
	var digits []byte
	highest := -1
	for k, e := range entries {
		if min(e.I, e.J) < 0 || max(e.I, e.J) >= limit {
			return nil, fmt.Errorf("entry %d is at (%d, %d), but variables are counted from 0 to %d", k, e.I, e.J, limit-1)
		}
		if math.IsNaN(e.Value) || math.IsInf(e.Value, 0) {
			return nil, fmt.Errorf("entry %d is %v", k, e.Value)
		}
		digits = strconv.AppendFloat(digits[:0], e.Value, 'g', -1, 64)
		value, err := model.ParseDecimal(digits)
		if err != nil {
			return nil, fmt.Errorf("entry %d: %w", k, err)
		}
		sum.Add(model.Var(e.I), model.Var(e.J), value)
		highest = max(highest, e.I, e.J)
	}
	m := &model.Model{}
	taken := make(map[string]bool, len(names))
	for v, name := range names {
		if name == "" || taken[name] {
			return nil, fmt.Errorf("the name %q of variable %d is empty or taken", name, v)
		}
		taken[name] = true
		m.Names = append(m.Names, name)
	}
	for v := len(names); v <= highest; v++ {
		m.Names = append(m.Names, "x"+strconv.Itoa(v))
	}
	m.SetObjective(&sum, false)
	return m, nil
}
