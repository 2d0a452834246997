package penalty

// Soft rows as rows with a linear objective. Each side gets new variables, its steps, which are taken
// in order and move it outwards. The first j of them allow some excess R_j, and together they cost
// the penalty of the excess R_(j - 1) + 1.
//
// A point takes the fewest steps that allow its excess. The penalty grows with the excess, so the point pays no more
// than it did. In a light row each step is 1, and it pays just as much. In a heavy one they may grow as 1, 1, 2, 4, ...,
// and it does so up to an excess of 3.

import (
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/model"
)

// mostLightWeight is the greatest total weight of a light row. Every gate is one.
const mostLightWeight = 8

// IsLight reports whether the steps of the row cost just what its penalty does.
func (r *Row) IsLight() bool { return r.Total() <= mostLightWeight }

// Step is a variable that moves a side of a row.
type Step struct {
	Var             model.Var
	row             *Row
	limit, outwards int64 // the last sum that does without it, and the direction of the others
}

// IsNeeded reports whether a point has to take the step.
func (s Step) IsNeeded(x []bool) bool { return s.outwards*(s.row.Sum(x)-s.limit) > 0 }

// AddSteps adds the row to m with its steps, which end the objective. It also returns the least penalty, which they leave out.
func (r *Row) AddSteps(m *model.Model, mayGrow bool) (steps []Step, least int64) {
	linear, offset := Linear(r.Items)
	lower, upper := max(0, min(r.Side-r.Width(), r.Total())), max(0, min(r.Side, r.Total()))
	least = r.Cost(upper)
	for _, side := range [2]struct{ limit, outwards, room int64 }{{upper, 1, r.Total() - upper}, {lower, -1, lower}} {
		row := model.Row{Terms: slices.Clone(linear), Lower: model.NoLower, Upper: side.limit - offset}
		if side.outwards < 0 {
			row.Lower, row.Upper = row.Upper, model.NoUpper
		}
		for allowed, paid := int64(0), least; allowed < side.room; {
			v, limit, width := model.Var(m.Len()), side.limit+side.outwards*allowed, int64(1)
			if mayGrow && !r.IsLight() {
				width = min(max(1, allowed), side.room-allowed)
			}
			cost := r.Cost(limit + side.outwards)
			m.Names = append(m.Names, "step@"+strconv.Itoa(m.Len()))
			m.Objective = append(m.Objective, model.Term{I: v, J: v, Coef: cost - paid})
			if allowed > 0 {
				m.Rows = append(m.Rows, model.Row{Terms: []model.Term{{I: v - 1, J: v - 1, Coef: 1}, {I: v, J: v, Coef: -1}}, Upper: model.NoUpper})
			}
			row.Terms = append(row.Terms, model.Term{I: v, J: v, Coef: -side.outwards * width})
			steps = append(steps, Step{v, r, limit, side.outwards})
			allowed += width
			paid = cost
		}
		if side.room > 0 {
			m.Rows = append(m.Rows, row)
		}
	}
	return steps, least
}

// Elastic returns the model in which some step is taken. Its first variables are the old ones,
// and its optimum is at most the value of each point that breaks a row. It is nil if the numbers get too large.
func (f *Found) Elastic() *model.Model {
	stepped := &model.Model{Names: slices.Clone(f.model.Names), Objective: slices.Clone(f.Rest), Rows: slices.Clone(f.model.Rows)}
	someStep := model.Row{Lower: 1, Upper: model.NoUpper}
	constant := f.Constant
	for k := range f.Rows {
		steps, least := f.Rows[k].AddSteps(stepped, true)
		constant += least
		if least > 0 {
			someStep.Lower = 0 // every point breaks this row
		}
		for _, s := range steps {
			someStep.Terms = append(someStep.Terms, model.Term{I: s.Var, J: s.Var, Coef: 1})
		}
	}
	m := f.variant(model.Normalize(stepped.Objective), constant, append(stepped.Rows, someStep))
	if m != nil {
		m.Names = stepped.Names
	}
	return m
}

// IsMostlyLinear reports whether the rest has no more products than the rows have items.
func (f *Found) IsMostlyLinear() bool {
	items := 0
	for k := range f.Rows {
		items += len(f.Rows[k].Items)
	}
	return model.CountProducts(f.Rest) <= items
}
