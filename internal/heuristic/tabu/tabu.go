// Package tabu finds good points of an unconstrained objective by single flips.
//
// It keeps, for each variable, the change in value that flipping it would
// cause, and updates the neighbours after each flip. Small models get a tabu
// search with restarts, which scans all variables at each move. Large or
// sparse ones get simulated annealing, whose moves cost only a degree. A stable
// set problem goes mostly to the search in package stable.
package tabu

import (
	"math"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/stable"
	"uqp-presolve.example/uqp/model"
)

const (
	scanLimit    = 600 // variables up to which a move may scan them all
	sparseDegree = 12  // below which annealing takes over from a search that does not settle

	leastStableSet   = 40                   // variables below which tabu search does as well
	stableTicks      = 4 * stable.ReadTicks // for each term, the least budget of all calls that repays reading the graph
	smallStableTicks = 4                    // times the cube of the variables, the most that a small graph gets in one call

	moveTicks = 60
)

// Improve replaces x by the best point that it finds, and returns its value. It
// ends with the budget, or sooner when it keeps coming back to the same value.
func (w *Walker) Improve(x []bool, rng *rand.Rand, work *budget.Budget) int64 {
	best := w.Polish(x, work)
	if work.Exhausted() {
		return best
	}
	w.pushVertices(x, &best, rng, work)
	if len(x) <= scanLimit {
		share := work
		if len(w.arcs.Items) < sparseDegree*len(x) {
			share = work.Sub(work.Left() / 3)
		}
		settled := w.restart(x, &best, rng, share)
		if settled {
			return best
		}
	}
	for runs := 0; runs < annealRuns && work.Left() > shortestCooling*w.sweepTicks() && !work.Exhausted(); runs++ {
		w.anneal(rng, work)
		w.keep(x, &best)
	}
	return best
}

// StableSet reports whether a search has found the objective to be a stable set problem.
func (w *Walker) StableSet() bool { return w.stableSet != nil }

// keep replaces x by the current point if that is better.
func (w *Walker) keep(x []bool, best *int64) {
	if w.value < *best {
		*best = w.value
		copy(x, w.x)
	}
}

// pushVertices gives most of the budget to the search for stable sets, if the
// objective is such a problem. Single flips cross its ridges badly.
func (w *Walker) pushVertices(x []bool, best *int64, rng *rand.Rand, work *budget.Budget) {
	n := int64(len(x))
	w.offered = min(w.offered+work.Left(), budget.Unlimited)
	if !w.stableTried && n >= leastStableSet && w.offered > stableTicks*int64(len(w.terms)) {
		w.stableSet = stable.New(w.analysis, rand.New(rand.NewPCG(rng.Uint64(), 0x57ab)), work)
		w.stableTried = !work.Cancelled()
	}
	if w.stableSet == nil {
		return
	}
	ticks := work.Left() - work.Left()/8
	if n <= scanLimit {
		ticks = min(ticks, smallStableTicks*n*n*n)
	}
	found := w.stableSet.Run(work.Sub(ticks))
	if found == nil {
		return
	}
	value := w.Polish(found, work)
	if value < *best {
		*best = value
		copy(x, found)
	}
}

// restart runs tabu searches from around x, and reports whether they ended by
// finding the best value again and again.
func (w *Walker) restart(x []bool, best *int64, rng *rand.Rand, work *budget.Budget) bool {
	expires := make([]int32, len(x))
	for repeats := 0; len(x) > 0 && repeats < 2+len(x)/25; {
		if work.Exhausted() {
			return false
		}
		before := *best
		reached := w.walk(x, best, expires, rng, work)
		if *best < before {
			repeats = 0
		} else if reached == *best {
			repeats++
		}
		if !w.load(x, work) {
			return false
		}
		for range len(x)/3 + 1 {
			w.flip(model.Var(rng.IntN(len(x))))
		}
		w.charge(work)
	}
	return true
}

// walk runs one tabu search from the current point until it stalls. It updates
// the best point and value, and returns the least value that it met.
func (w *Walker) walk(x []bool, best *int64, expires []int32, rng *rand.Rand, work *budget.Budget) int64 {
	n := len(x)
	clear(expires)
	reached := w.value
	spread := int32(min(n/2, 10+n/8) + 1)
	for move, idle := int32(1), 0; idle < 5*n && !work.Cancelled(); move, idle = move+1, idle+1 {
		pick, least, start := 0, int64(math.MaxInt64), rng.IntN(n)
		aspiration := reached - w.value
		for _, span := range [2][2]int{{start, n}, {0, start}} {
			sign, until := w.sign[span[0]:span[1]], expires[span[0]:span[1]]
			for k, slope := range w.slope[span[0]:span[1]] {
				if d := slope * sign[k]; d < least && (until[k] < move || d < aspiration) {
					pick, least = span[0]+k, d
				}
			}
		}
		w.flip(model.Var(pick))
		w.ticks += moveTicks + int64(n)
		expires[pick] = move + 1 + rng.Int32N(spread)
		if w.value < reached {
			reached, idle = w.value, 0
		}
		w.keep(x, best)
		w.charge(work)
	}
	return reached
}
