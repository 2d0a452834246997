package partition

// The checker knows no prices. It is told the blocks, and runs a dynamic program over
// them whose state is the elements that are covered so far.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// mostProvedElements keeps that program within a minute or so.
const mostProvedElements = 22

// stages returns the variables of each piece, with its leader first. The longest come first, since a leader is in no shorter piece.
func (d *decomposition) stages(leaders []int) (stages [][]model.Var) {
	for k, p := range d.pieces {
		items := slices.Clone(p.items)
		if at := slices.IndexFunc(items, func(i item) bool { return i.element == leaders[k] }); at > 0 {
			items[0], items[at] = items[at], items[0]
		}
		stages = append(stages, arrays.Map(items, func(i item) model.Var { return i.lit.Var() }))
	}
	slices.SortStableFunc(stages, func(a, b []model.Var) int { return len(b) - len(a) })
	return stages
}

// reason explains any bound up to the optimum.
func (l *layout) reason() bound.Reason {
	return bound.Reason{Evidence: &bound.Evidence{By: "stages", Certificate: map[string][][]model.Var{"stages": l.stages}, IsGlobal: true}}
}
