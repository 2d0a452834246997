package feasible

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/model"
)

// frame follows the counting rows, whose coefficients are 1 and -1. They carry
// the combinatorial structure of a model: choices, flows, orders, partitions.
type frame struct {
	rows    []countingRow
	lits    [][]model.Lit               // by row; each that holds adds 1 to its level
	entries heuristic.Lists[frameEntry] // by variable
}

// countingRow holds when its level is between 0 and its span.
type countingRow struct{ level, span int32 }

func (r countingRow) broken() bool { return uint32(r.level) > uint32(r.span) }

type frameEntry struct{ row, sign int32 }

// counting reports whether the row belongs to the frame.
func counting(row *model.Row) bool {
	return row.Exact == nil && !slices.ContainsFunc(row.Terms, func(t model.Term) bool { return t.I != t.J || t.Coef != 1 && t.Coef != -1 })
}

// newFrame returns the frame at the point of zeros. It is nil if a row can never
// hold, and after a cancellation.
func newFrame(n int, rows []*model.Row, work *budget.Budget) *frame {
	f := &frame{entries: heuristic.NewLists[frameEntry](n)}
	for _, row := range rows {
		var negative int64
		lits := make([]model.Lit, len(row.Terms))
		for k, t := range row.Terms {
			lits[k] = t.I.Lit(t.Coef > 0)
			negative += min(t.Coef, 0)
			f.entries.Count(int32(t.I), 1)
		}
		lower, upper := max(row.Lower, negative), min(row.Upper, negative+int64(len(lits)))
		work.Spend(indexTicks * int64(len(lits)+5))
		if lower > upper || heuristic.Cancelled(work) {
			return nil
		}
		f.rows = append(f.rows, countingRow{level: int32(-lower), span: int32(upper - lower)})
		f.lits = append(f.lits, lits)
	}
	f.entries.Allocate()
	for r, row := range rows {
		for _, t := range row.Terms {
			f.entries.Add(int32(t.I), frameEntry{int32(r), int32(t.Coef)})
		}
		work.Spend(indexTicks * int64(len(row.Terms)))
		if heuristic.Cancelled(work) {
			return nil
		}
	}
	return f
}

// shift changes x_v by the direction, and appends its rows that are then broken.
func (f *frame) shift(v model.Var, direction int32, broken []int32) []int32 {
	rows := f.rows
	for _, e := range f.entries.Of(int32(v)) {
		row := &rows[e.row]
		row.level += direction * e.sign
		if row.broken() {
			broken = append(broken, e.row)
		}
	}
	return broken
}

// unshift takes back a shift.
func (f *frame) unshift(v model.Var, direction int32) {
	rows := f.rows
	for _, e := range f.entries.Of(int32(v)) {
		rows[e.row].level -= direction * e.sign
	}
}

// damage returns by how much a shift would raise the total violation.
func (f *frame) damage(v model.Var, direction int32) int32 {
	var sum int32
	rows := f.rows
	for _, e := range f.entries.Of(int32(v)) {
		row := rows[e.row]
		after := row.level + direction*e.sign
		sum += max(-after, after-row.span, 0) - max(-row.level, row.level-row.span, 0)
	}
	return sum
}

func (f *frame) degree(v model.Var) int64 { return int64(len(f.entries.Of(int32(v)))) }
