package bnb

// Where the structure of a component leaves the best method in doubt, several
// race. They take turns by the work that they have done, so the race costs a
// small factor at worst, and those that fall behind are dropped.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
)

// leastTurn is the least work after which a node may be interrupted for a rival.
const leastTurn = 20 * budget.Millisecond

// entrant is a method with the terms on which it races.
type entrant struct {
	method Method
	// delay is the work that the others do before it starts.
	delay int64
	// limit, unless zero, is the work after which it leaves.
	limit int64
	// fade, unless zero, is the work after which it gets a quarter of a share.
	fade int64
	// trial, unless zero, is the work after which it is judged by its gap. That
	// suits a relaxation that works on the least bound, and no depth-first search.
	trial int64
}

// due orders the trees for their turns.
func (t *tree) due() int64 {
	if t.fade > 0 && t.spent > t.fade {
		return t.delay + t.fade + 4*(t.spent-t.fade)
	}
	return t.delay + t.spent
}

// next returns the tree with open nodes whose turn it is, or nil.
func (c *component) next() *tree {
	var next *tree
	for _, t := range c.trees {
		if !t.open.empty() && (next == nil || t.due() < next.due()) {
			next = t
		}
	}
	return next
}

// owes reports whether a rival of t is waiting for its turn.
func (c *component) owes(t *tree) bool {
	next := c.next()
	return next != nil && next.due() < t.due()
}

// turn returns the work that t may put into its next node.
func (c *component) turn(t *tree) int64 {
	if len(c.trees) == 1 {
		return budget.Unlimited
	}
	ticks := max(leastTurn, t.spent, t.trial/2)
	if t.limit > 0 {
		ticks = min(ticks, t.limit-t.spent)
	}
	return ticks
}

// judge drops the trees that have reached their limit or lost their trial.
func (c *component) judge() {
	for _, t := range slices.Clone(c.trees) {
		spent := t.limit > 0 && t.spent >= t.limit && len(c.trees) > 1
		if spent || slices.ContainsFunc(c.trees, func(rival *tree) bool { return c.beats(rival, t) }) {
			c.drop(t)
		}
	}
}

// beats reports whether t has had its trial and as much work as its rival, and
// has the wider gap by a margin that shrinks from a factor of 2 as it goes on.
func (c *component) beats(rival, t *tree) bool {
	if t.trial == 0 || rival.trial == 0 || t.spent < max(t.trial, rival.spent) {
		return false
	}
	gap := func(t *tree) float64 { return float64(c.limit() - min(t.bound(), c.limit())) }
	return gap(t) > gap(rival)*(1+float64(t.trial)/float64(t.spent))
}

func (c *component) drop(t *tree) {
	t.out = true
	t.open.discard()
	c.trees = slices.DeleteFunc(c.trees, func(other *tree) bool { return other == t })
}
