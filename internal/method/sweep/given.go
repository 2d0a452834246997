package sweep

import (
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/spin"
)

// Minimize returns spins of least energy, or nil after a cancellation or where memory is short. It eliminates
// the vertices from the last to the first, which must keep at most width of them open, the one that goes included.
func Minimize(energy *spin.Graph, width int, outer *budget.Budget) []bool {
	g, work := &graph{}, outer.Overdraft()
	g.link(energy)
	vertices := arrays.Map(arrays.Indices[int32](energy.N), func(k int32) int32 { return int32(energy.N) - 1 - k })
	r := newRunner(newPlan(g, order{vertices: vertices, width: width}, usualPageBytes))
	work.Spend(int64(ticksPerStep*energy.N + budget.Search*len(energy.Edges)))
	if r.makeStack() != nil {
		return nil
	}
	if spins, finished := r.trace(work); finished {
		return spins
	}
	return nil
}
