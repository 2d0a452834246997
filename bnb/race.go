package bnb

// Where the structure of a component leaves the best method in doubt, several
// race. They take turns by the work that they have done, so the race costs a
// small factor at worst. Those that trail in the gap get ever less, and are
// dropped in the end.

import (
	"math"
	"slices"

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
	// hopelessLag drops a tree that has had its trial.
	hopelessLag = 100
)

// entrant is a method with the terms on which it races.
type entrant struct {
	method Method
	// delay is the work that the others do before it starts.
	delay int64
	// limit, unless zero, is the work after which it leaves.
	limit int64
	// fade, unless zero, is the work after which it gets a quarter of a share.
	fade int64
	// trial, unless zero, is the work after which its gap may drop it. That
	// suits a relaxation that works on the least bound, and no depth-first search.
	trial int64
	// certain says that it knows about how much work will end the search. It sets its own delay, and then has every turn.
	certain bool
}

// due orders the trees for their turns.
func (c *component) due(t *tree) float64 {
	if t.certain {
		return float64(t.delay)
	}
	spent := t.spent
	if t.fade > 0 && spent > t.fade {
		spent = t.fade + 4*(spent-t.fade)
	}
	return float64(t.delay) + float64(spent)*c.lag(t)
}

// lag returns how many times less work t gets than the rival with the least gap.
// It is the ratio of their gaps, to the power of the stages of its trial that t has had.
func (c *component) lag(t *tree) float64 {
	if t.trial == 0 || trialStages*t.spent < t.trial {
		return 1
	}
	gap := func(t *tree) float64 { return float64(max(1, c.limit()-t.bound())) }
	own := gap(t)
	least := own
	for _, rival := range c.trees {
		if rival.trial > 0 {
			least = min(least, gap(rival))
		}
	}
	if t.spent < t.trial {
		return min(trialLag, math.Pow(own/least, float64(trialStages*t.spent)/float64(t.trial)))
	}
	return min(hopelessLag, math.Pow(own/least, trialStages))
}

// next returns the tree with open nodes whose turn it is, or nil.
func (c *component) next() *tree {
	var next *tree
	for _, t := range c.trees {
		if !t.open.empty() && (next == nil || c.due(t) < c.due(next)) {
			next = t
		}
	}
	return next
}

// owes reports whether a rival of t is waiting for its turn.
func (c *component) owes(t *tree) bool {
	next := c.next()
	return next != nil && c.due(next) < c.due(t)
}

// turn returns the work that t may put into its next node.
func (c *component) turn(t *tree) int64 {
	if t.certain {
		return short // an idle worker may take it before it is due
	}
	if len(c.trees) == 1 {
		if t.trial > 0 && t.method != SDP { // a long solve of an LP would keep the heuristics waiting
			return max(short, t.spent)
		}
		return budget.Unlimited
	}
	ticks := max(leastTurn, t.spent, t.trial/trialStages, min(t.trial, wholeTrial))
	if t.limit > 0 {
		ticks = min(ticks, t.limit-t.spent)
	}
	for _, rival := range c.trees {
		if rival.certain && !rival.open.empty() {
			ticks = min(ticks, max(wholeTrial, rival.delay-int64(c.due(t))))
		}
	}
	return ticks
}

// judge drops the trees that have reached their limit or lost their trial.
func (c *component) judge() {
	if c.heuristics != nil {
		c.heuristics.noteGap(c.bound, c.limit())
	}
	for _, t := range slices.Clone(c.trees) {
		spent := t.limit > 0 && t.spent >= t.limit && len(c.trees) > 1
		if spent || t.spent >= t.trial && c.lag(t) == hopelessLag {
			c.drop(t)
		}
	}
}

func (c *component) drop(t *tree) {
	t.out = true
	t.open.discard()
	c.trees = slices.DeleteFunc(c.trees, func(other *tree) bool { return other == t })
}
