package parity

// The cheapest terms to break. A state is the set of the checks that the terms broken so far have toggled.
// Each term keeps the state, or toggles the checks that hold it at its cost. The path ends at the checks that fail.

import (
	"math"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// The states of all terms together are at most exactStates if that takes in every check, and otherwise boundStates.
	exactStates = 1 << 28
	boundStates = 1 << 22
	mostChecks  = 22
	stateTicks  = 2
	unreached   = math.MaxInt64 / 2
)

// chosenChecks returns as many checks as the states allow. Failed ones come first, since the others alone cost nothing.
func (e *Engine) chosenChecks() []set {
	var failed, passed []set
	for _, check := range e.checks {
		if check.sharesOdd(e.odd) {
			failed = append(failed, check)
		} else {
			passed = append(passed, check)
		}
	}
	if len(failed) == 0 {
		return nil
	}
	all := slices.Concat(failed, passed)
	if len(all) <= mostChecks && len(e.terms)<<len(all) <= exactStates {
		return all
	}
	return all[:min(len(all), bits.Len(uint(boundStates/len(e.terms))))]
}

// cheapestBreak returns the terms to break so that the chosen checks pass, and their cost. It is not ok after a cancellation.
func (e *Engine) cheapestBreak(work *budget.Budget) (broken set, cost int64, ok bool) {
	checks, toggles, state := e.chosenChecks(), make([]int, len(e.terms)), 0
	for at, check := range checks {
		if check.sharesOdd(e.odd) {
			state |= 1 << at
		}
		for k := range toggles {
			if check.has(k) {
				toggles[k] |= 1 << at
			}
		}
	}
	costs, next := slices.Repeat([]int64{unreached}, 1<<len(checks)), make([]int64, 1<<len(checks))
	costs[0] = 0
	breaks := make([]set, len(e.terms)) // by term: the states that are best reached by breaking it
	for k, toggle := range toggles {
		if work.Exhausted() {
			return nil, 0, false
		} else if toggle == 0 {
			continue
		}
		price := e.terms[k].Weight
		breaks[k] = newSet(len(costs))
		for to, kept := range costs {
			next[to] = min(kept, costs[to^toggle]+price)
			breaks[k][to/64] |= uint64(next[to]-kept) >> 63 << (to % 64)
		}
		costs, next = next, costs
		work.Spend(stateTicks * int64(len(costs)))
	}
	broken, cost = newSet(len(e.terms)), costs[state]
	for k, toggle := range slices.Backward(toggles) {
		if toggle != 0 && breaks[k].has(state) {
			broken.toggle(k)
			state ^= toggle
		}
	}
	return broken, cost, true
}
