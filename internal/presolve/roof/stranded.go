package roof

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// Stranded returns strong persistencies from a flow that is not maximal yet.
//
// They are the literals within reach of an excess that can reach no deficit. No
// later flow enters them, since it could not leave. On a large network most
// such literals are cut off in the first phases, long before the last excess
// has trickled across the rest. The slice belongs to the network.
func (n *Network) Stranded(work *budget.Budget) []model.Lit {
	const drains = -1 // the depth of a node that reaches a deficit
	var drained []model.Lit
	for node := range model.Lit(len(n.excess)) {
		if n.excess[node] < 0 && !n.assigned[node.Var()] {
			n.depth[node], drained = drains, append(drained, node)
		}
	}
	for at := 0; at < len(drained); at++ {
		side, list := drained[at]&1, n.leaving(drained[at].Var())
		for k := range list {
			a := &list[k]
			if from := a.head ^ side; a.residual[side] < a.total && n.depth[from] == 0 && !n.assigned[from.Var()] {
				n.depth[from], drained = drains, append(drained, from)
			}
		}
		work.Spend(n.scanTicks(len(list)))
	}
	n.layOut(budget.Unlimited)
	clear(n.depth)
	work.Spend(n.ticks)
	n.ticks = 0
	return n.reached
}
