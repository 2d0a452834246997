package search

// The reason for a closed node is a set of ties that no improving point has together. Any node of
// any tree that has them all is closed without a bound, and one that has all but one gets the opposite
// of that. So the search leaves a whole subtree whose later branchings had no part in the reason.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	// The most ties of a reason that is kept, without merges and with.
	longestFixation = 8
	longestMerged   = 24
	// recentMerged is how many of the reasons with merges are propagated.
	recentMerged = 2000
)

// lessons is what the trees of a race have learned.
type lessons struct {
	fixations bound.Learned[model.Fixation]
	merged    bound.Learned[[]model.Tie] // the propagator knows no merges, so these are kept apart
}

// learn keeps a reason, if it is short.
func (l *lessons) learn(reason []model.Tie) {
	hasMerge := slices.ContainsFunc(reason, func(t model.Tie) bool { return t.To >= 0 })
	switch {
	case hasMerge && len(reason) <= longestMerged:
		l.merged.Add(slices.Clone(reason))
	case len(reason) > 0 && len(reason) <= longestFixation:
		l.fixations.Add(arrays.Map(reason, func(t model.Tie) model.Lit { return t.Var.Lit(t.To == model.True) }))
	}
}

// propagateMerged adds the ties that the recent reasons with merges imply, and returns false if one of those holds.
func (l *lessons) propagateMerged(c *bound.Classes, work *budget.Budget) bool {
	all := l.merged.All()
	recent := all[max(0, len(all)-recentMerged):]
	work.Spend(budget.Search * int64(len(recent)))
	for _, reason := range recent {
		if last, isDue := lastOpen(c, reason); isDue && !c.Add(model.Tie{Var: last.Var, To: last.To.Not()}) {
			return false
		}
	}
	return true
}

// lastOpen reports whether all the ties hold but for at most one, and returns that one or else the first.
func lastOpen(c *bound.Classes, ties []model.Tie) (last model.Tie, isDue bool) {
	last, open := ties[0], 0
	for _, t := range ties {
		if c.Image[t.Var] != c.Of(t.To) {
			last, open = t, open+1
		}
		if open > 1 {
			return last, false
		}
	}
	return last, true
}
