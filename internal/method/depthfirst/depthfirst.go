// Package depthfirst is the walk that the depth-first methods share. It searches a node
// for a slice of work, and then yields and gives back as children what is still open.
package depthfirst

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
)

// leastShare keeps children from being tiny. After its slice a walk still finishes
// each level that has taken less than one part in leastShare of it.
const leastShare = 8

// Space is a tree of positions, of which it keeps one for each depth. It offers the points that it meets.
type Space interface {
	// Enter takes branch k at a depth, and returns the number of branches there.
	// It returns Exhausted, and takes none, if that branch and all later ones are pruned.
	Enter(depth, k int) int
	// Leave undoes the branch that was last entered at a depth.
	Leave(depth int)
}

// Resumable is a space that can say what is left of it, so that its walk may yield.
type Resumable interface {
	Space
	// Rest appends children that cover the branches from k on.
	Rest(depth, k int, open []bound.Child) []bound.Child
}

// Exhausted is an answer of [Space.Enter].
const Exhausted = -1

// Walk is one search of a space.
type Walk struct {
	Space Space // it is Resumable, unless LeastSteps is never used up
	Work  *budget.Budget
	Slice int64
	// LeastSteps are taken whatever the work, so that each child is smaller than the node.
	LeastSteps int

	Yielded bool
	Open    []bound.Child
	Done    float64 // after a yield: the share that was searched, if the branches of a level are alike

	end int64
}

// Exhaust searches the given number of branches at depth 0, and never yields.
func Exhaust(space Space, branches int, work *budget.Budget) {
	w := Walk{Space: space, Work: work, LeastSteps: math.MaxInt}
	w.Run(branches)
}

// Run searches the given number of branches at depth 0.
func (w *Walk) Run(branches int) {
	w.end = w.Work.Used() + w.Slice
	w.descend(0, branches)
}

func (w *Walk) descend(depth, branches int) {
	began, done := w.Work.Used(), 0.0
	for k := range branches {
		if w.LeastSteps <= 0 && (w.Yielded || w.due(began)) {
			w.Yielded = true
			w.Open = w.Space.(Resumable).Rest(depth, k, w.Open)
			break
		}
		w.LeastSteps--
		below := w.Space.Enter(depth, k)
		if below == Exhausted {
			break
		} else if below > 0 {
			w.descend(depth+1, below)
		}
		w.Space.Leave(depth)
		if w.Yielded {
			done += w.Done
		} else {
			done++
		}
	}
	if w.Yielded {
		w.Done = done / float64(branches)
	}
}

// due reports whether to leave the rest of a level that began at the given work.
func (w *Walk) due(began int64) bool {
	used := w.Work.Used()
	return w.Work.Exhausted() || used > w.end && used-began > w.Slice/leastShare
}

// Result is that of a walk that has run, whose points were below the cutoff.
func (w *Walk) Result(cutoff int64, warm bound.Warm) bound.Result {
	for _, child := range w.Open {
		cutoff = min(cutoff, child.Bound)
	}
	return bound.Result{Bound: cutoff, Open: w.Open, Warm: warm}
}
