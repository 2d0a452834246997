package cycle

// The cuts hold everywhere, and so does the row that the duals make of them. The reason for
// a closed node is a few of the edges that it has decided: those which that row weighs most.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/model"
)

// whyClosed explains that the last solve leaves the node no point below the cutoff.
func (p *program) whyClosed(node *bound.Node, cutoff int64) bound.Why {
	return func() bound.Reason {
		ones := slices.Repeat([]float64{1}, len(p.ends))
		edges, enough := bound.ClosingColumns(p.lp, ones, math.IsInf(p.bound, 1), p.limit(cutoff))
		if !enough {
			return bound.Reason{Ties: node.Ties}
		}
		return bound.Reason{Ties: arrays.Map(edges, func(e model.Lit) model.Tie { return p.tie(int(e.Var()), e.Positive()) })}
	}
}
