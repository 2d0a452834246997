package cycle

// effort says when a cutting-plane loop gives up: when its recent rounds have
// closed less than a share of the gap.
type effort struct {
	share float64
	// The recent rounds are at least window many, and hold at least the share recent of
	// the loop's work. That lets a root cross the plateaus of a degenerate program.
	window int
	recent float64
	// paced goes by the budget too: on while little of it is used, and no further if it is too small.
	paced bool
	// rounding is the number of rounds between two tries for a better point.
	rounding int
	// annealing is the share of the work that goes to local search.
	annealing float64
}

func rootEffort() effort {
	return effort{share: 0.05, window: 6, recent: 0.5, rounding: 3, annealing: 0.08}
}
func ascentEffort() effort { return effort{share: 0.05, window: 6, recent: 0.5, rounding: 8} }
func nodeEffort() effort   { return effort{share: 0.15, window: 2, rounding: 8} }
func diveEffort() effort   { return effort{share: 0.1, window: 1, rounding: 4} }

// milestone is the bound after a round, and the work used by then.
type milestone struct {
	bound float64
	work  int64
}

// course is the rounds of a loop, after a first entry with no bound.
type course []milestone

func (c course) gain(since int) float64 { return c[len(c)-1].bound - c[since].bound }
func (c course) work(since int) float64 { return float64(c[len(c)-1].work - c[since].work) }

// hopeless reports whether the work that is left cannot close the gap. The pace
// falls steeply, so it must be ample, and two costly rounds are enough to tell.
func (c course) hopeless(gap float64, left int64) bool {
	last := max(0, len(c)-3)
	return 30*c.work(last) > float64(left) && c.gain(last)*float64(left) < 8*gap*c.work(last)
}

// allowance returns the work for the next solve. On an expander it can grow a hundredfold in one round.
func (how effort) allowance(c course, left int64) int64 {
	if how.paced {
		return max(left/16, 4*int64(c.work(0)))
	}
	return left
}

func (how effort) spent(c course, gap float64, left int64) bool {
	if how.paced && 8*c.work(0) < float64(left) {
		return false
	}
	since := max(0, len(c)-1-how.window)
	for since > 0 && c.work(since) < how.recent*c.work(0) {
		since--
	}
	return c.gain(since) < how.share*gap
}
