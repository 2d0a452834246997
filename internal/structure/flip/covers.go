package flip

// A minimal cover S of a condition's items overflows its capacity, so
//
//	the product of the move and the literals of S = 0
//
// wherever the condition holds (Gueye and Michelon 2007, propositions 2.5 and 3.2).

import (
	"iter"

	"uqp-presolve.example/uqp/cover"
	"uqp-presolve.example/uqp/model"
)

// The default caps on the fixations of one condition.
const (
	// LongestFixation is in literals. A longer one cuts off next to nothing.
	LongestFixation = 8
	// FixationsEach is the paper's cap: its dense models of n variables have 100 n fixations.
	FixationsEach = 50
)

// Fixations yields at most count fixations of at most longest literals, shortest
// first. Each is a new slice that starts with the move. A knapsack row is a
// condition without a move, and yields the empty fixation if it cannot hold.
func (c *Condition) Fixations(longest, count int) iter.Seq[model.Fixation] {
	return func(yield func(model.Fixation) bool) {
		weights := make([]int64, len(c.Items))
		for k, item := range c.Items {
			weights[k] = item.Weight
		}
		for positions := range cover.Minimal(weights, c.Capacity, longest-len(c.Move), count) {
			f := append(make(model.Fixation, 0, len(c.Move)+len(positions)), c.Move...)
			for _, k := range positions {
				f = append(f, c.Items[k].Lit)
			}
			if !yield(f) {
				return
			}
		}
	}
}
