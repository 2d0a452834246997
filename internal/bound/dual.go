package bound

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/model"
)

// A dual solution of a linear program is one row that holds at every improving point:
//
//	objective >= Constant + the sum of the weights of the literals that hold.
//
// So the literals that hold in a node are the reason for its bound, and those that would
// take the sum to the cutoff are false. The weights are shrunk a little, so that
// no sum of them in floating point exceeds the true one.

// shrink allows for the rounding in a sum of up to 2^22 weights.
const shrink = 1 - 0x1p-30

// DualRow is such a row. It is the evidence of a linear bound.
type DualRow struct {
	Constant float64
	Items    []DualItem
	// Refutes says that the row speaks of 0 in place of the objective, and so holds at every feasible point.
	Refutes bool
}

// DualItem is a literal with its weight.
type DualItem struct {
	Lit    model.Lit
	Weight float64
}

// Add enters the safe reduced cost of a variable.
func (r *DualRow) Add(v model.Var, reduced float64) {
	if reduced != 0 {
		r.Items = append(r.Items, DualItem{v.Lit(reduced > 0), math.Abs(reduced) * shrink})
	}
}

// Room returns the most weight that a point can have whose value is at most limit.
func (r *DualRow) Room(limit int64) float64 {
	if r.Refutes {
		return -r.Constant
	}
	return math.Nextafter(math.Nextafter(float64(limit), math.Inf(1))-r.Constant, math.Inf(1))
}

// Bound returns the least value of a point that has the given weight.
func (r *DualRow) Bound(weight float64) int64 {
	return Ceil(math.Nextafter(r.Constant+weight, math.Inf(-1)))
}

// Cover appends to f the heaviest literals that hold, as few as exceed the room together with the
// given weight. Where all of them do not, it appends all and returns false. It reorders the items.
func (r *DualRow) Cover(f model.Fixation, holds func(model.Lit) bool, weight, room float64) (model.Fixation, bool) {
	held := r.Items[:0]
	for k, item := range r.Items {
		if holds(item.Lit) {
			r.Items[k] = r.Items[len(held)]
			held = append(held, item)
		}
	}
	slices.SortFunc(held, func(a, b DualItem) int { return cmp.Or(cmp.Compare(b.Weight, a.Weight), int(a.Lit-b.Lit)) })
	for k := 0; k < len(held) && weight <= room; k++ {
		f, weight = append(f, held[k].Lit), weight+held[k].Weight
	}
	return f, weight > room
}

// ClosingColumns returns a few of the fixed columns of a program, as literals, by which its last solve leaves no value of at
// most limit, or refutes it. It returns false if all of them do not. The columns lie between 0 and upper.
func ClosingColumns(lp *simplex.LP, upper []float64, refuted bool, limit int64) (model.Fixation, bool) {
	reduced := make([]float64, len(upper))
	row := &DualRow{Constant: lp.SafeRow(upper, reduced, refuted), Refutes: refuted}
	for column, cost := range reduced {
		row.Add(model.Var(column), cost)
	}
	holds := func(l model.Lit) bool {
		lower, upper := lp.Bounds(int(l.Var()))
		return lower == upper && l.Positive() == (lower == 1)
	}
	return row.Cover(nil, holds, 0, row.Room(limit))
}
