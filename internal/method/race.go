package method

// Where the structure of a problem leaves the best method in doubt, several
// race. They take turns by the work that they have done, so the race costs a
// small factor at worst. Those that trail in the gap get ever less, and are
// dropped in the end.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// leastTurn is the least work after which a node may be interrupted for a rival.
	leastTurn = 20 * budget.Millisecond
	// A trial of up to wholeTrial is one turn. A root loses more by the interruption than the race gains.
	wholeTrial = 150 * budget.Millisecond
	// A tree's gap starts to count after the first of this many stages of its trial.
	trialStages = 3
	// trialLag is the most that a tree lags during its trial. Its first bounds say little.
	trialLag = 6
	// A tree with a share loses nothing by an interruption. Its turn is one part in so many of its work so far.
	sharedTurns = 4
	// fadedLag is that of a tree that has faded.
	fadedLag = 4
	// A root that has proved nothing by the end of its trial may yet close the gap at once.
	// It lags by at most silentLag until it has had silentTrials.
	silentLag    = 2
	silentTrials = 4
	// rootedRatio is the most by which the gap of a tree counts as wider than that of a rival that stays at its root.
	rootedRatio = 2
	// hopelessLag drops a tree that has had its trial.
	hopelessLag = 100
)

// Tree is the search of a problem by one method. It embeds its [Entrant].
type Tree interface {
	entrant() *Entrant
	// Bound returns the least bound of the nodes that are not closed.
	Bound() int64
	// HasOpen reports whether a node is waiting for a worker.
	HasOpen() bool
}

func (e *Entrant) entrant() *Entrant { return e }

func (e *Entrant) hasFaded() bool { return e.Fade > 0 && e.Spent > e.Fade }

// Shares returns for how many rivals it counts at present. The heuristics are one of those.
func (e *Entrant) Shares() int64 {
	if e.hasFaded() {
		return 1
	}
	return max(1, e.Share)
}

// Race is the trees of one problem at one moment.
type Race[T Tree] struct {
	Trees []T
	Limit int64 // the least bound that closes a node
}

// due orders the trees for their turns.
func (r Race[T]) due(t T) float64 {
	e := t.entrant()
	if e.Forecasts {
		return float64(e.Delay)
	}
	early, late := e.Spent, int64(0)
	if e.hasFaded() {
		early, late = e.Fade, e.Spent-e.Fade
	}
	if late > 0 && !r.leads(t) {
		late *= fadedLag
	}
	due := float64(e.Delay) + float64(early/max(1, e.Share)/max(1, e.Workers)+late)*r.lag(t)
	if e.Share == 0 && r.hasShares() {
		due += float64(max(0, e.Trial/trialStages-wholeTrial)) // it cannot keep its first turn short, so it pays beforehand
	}
	return due
}

// hasShares reports whether a tree has been promised a share, which long turns would undo.
func (r Race[T]) hasShares() bool {
	return slices.ContainsFunc(r.Trees, func(t T) bool { return t.entrant().Share > 0 && !t.entrant().hasFaded() })
}

// leads reports whether the bound of t is better than that of every rival.
func (r Race[T]) leads(t T) bool {
	return !slices.ContainsFunc(r.Trees, func(rival T) bool { return rival.entrant() != t.entrant() && rival.Bound() >= t.Bound() })
}

// lag returns how many times less work t gets than the rival with the least gap.
// It is the ratio of their gaps, to the power of the stages of its trial that t has had.
func (r Race[T]) lag(t T) float64 {
	e := t.entrant()
	if e.Trial == 0 || trialStages*e.Spent < e.Trial || e.StaysAtRoot && t.Bound() == e.FirstBound {
		return 1
	}
	gap := func(t T) float64 { return float64(max(1, r.Limit-t.Bound())) }
	own := gap(t)
	least := own
	for _, rival := range r.Trees {
		if rival.entrant().StaysAtRoot {
			least = min(least, max(gap(rival), own/rootedRatio))
		} else if rival.entrant().Trial > 0 {
			least = min(least, gap(rival))
		}
	}
	if e.Spent >= e.Trial && e.Spent < silentTrials*e.Trial && t.Bound() == e.FirstBound {
		return min(silentLag, own/least)
	}
	if e.Spent < e.Trial {
		return min(trialLag, math.Pow(own/least, float64(trialStages*e.Spent)/float64(e.Trial)))
	}
	return min(hopelessLag, math.Pow(own/least, trialStages))
}

// Next returns the tree with open nodes whose turn it is, and whether there is one.
func (r Race[T]) Next() (next T, found bool) {
	for _, t := range r.Trees {
		if t.HasOpen() && (!found || r.due(t) < r.due(next)) {
			next, found = t, true
		}
	}
	return next, found
}

// RivalIsDue reports whether another tree is waiting whose turn comes before that of t.
func (r Race[T]) RivalIsDue(t T) bool {
	next, found := r.Next()
	return found && r.due(next) < r.due(t)
}

// Turn returns the work that t may put into its next node.
func (r Race[T]) Turn(t T) int64 {
	e := t.entrant()
	switch {
	case e.Forecasts:
		return bound.Short // an idle worker may take it before it is due
	case len(r.Trees) == 1 && e.Trial > 0 && !e.Reports:
		return max(bound.Short, e.Spent)
	case len(r.Trees) == 1:
		return budget.Unlimited
	}
	ticks := max(leastTurn, e.Spent, e.Trial/trialStages, min(e.Trial, wholeTrial))
	if e.Share > 0 {
		ticks = max(leastTurn, e.Spent/sharedTurns)
	} else if r.hasShares() && e.Trial/trialStages <= wholeTrial {
		ticks = max(2*leastTurn, e.Spent)
	}
	if e.Limit > 0 {
		ticks = min(ticks, e.Limit-e.Spent)
	}
	for _, rival := range r.Trees {
		if rival.entrant().Forecasts && rival.HasOpen() {
			ticks = min(ticks, max(wholeTrial, rival.entrant().Delay-int64(r.due(t))))
		}
	}
	return ticks
}

// Loser returns a tree that has reached its limit or lost its trial, and whether there is one. The last tree never loses.
func (r Race[T]) Loser() (loser T, found bool) {
	for _, t := range r.Trees {
		e := t.entrant()
		if len(r.Trees) > 1 && (e.Limit > 0 && e.Spent >= e.Limit || e.Spent >= e.Trial && r.lag(t) == hopelessLag) {
			return t, true
		}
	}
	return loser, false
}
