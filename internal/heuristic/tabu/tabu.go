// Package tabu finds good points of an unconstrained objective by single flips.
//
// It keeps, for each variable, the change in value that flipping it would
// cause, and updates the neighbours after each flip. Small models get a tabu
// search with restarts, which scans all variables at each move. Large or
// sparse ones get simulated annealing, whose moves cost only a degree.
package tabu

import (
	"math"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	scanLimit    = 600 // variables up to which a move may scan them all
	sparseDegree = 12  // below which annealing takes over from a search that does not settle
)

// Walker searches one objective. It is not safe for concurrent use.
type Walker struct {
	terms []model.Term
	first []int // where the neighbours of each variable start
	arcs  []arc
	x     []bool
	slope []int64 // c_i + sum q_ij x_j
	sign  []int64 // 1 - 2 x_i, so that a flip changes the value by sign times slope
	value int64
	ticks int64
	queue []model.Var
}

type arc struct {
	to   model.Var
	coef int64
}

// New prepares the search of a sum of terms over n variables.
func New(n int, terms []model.Term) *Walker {
	w := &Walker{terms: terms, first: make([]int, n+2), x: make([]bool, n), slope: make([]int64, n), sign: make([]int64, n)}
	for _, t := range terms {
		if t.I != t.J {
			w.first[t.I+2]++
			w.first[t.J+2]++
		}
	}
	for v := range n {
		w.first[v+2] += w.first[v+1]
	}
	w.arcs = make([]arc, w.first[n+1])
	for _, t := range terms {
		if t.I != t.J {
			w.arcs[w.first[t.I+1]], w.arcs[w.first[t.J+1]] = arc{t.J, t.Coef}, arc{t.I, t.Coef}
			w.first[t.I+1]++
			w.first[t.J+1]++
		}
	}
	return w
}

func (w *Walker) neighbours(v model.Var) []arc { return w.arcs[w.first[v]:w.first[v+1]] }

func (w *Walker) load(x []bool) {
	copy(w.x, x)
	clear(w.slope)
	for _, t := range w.terms {
		if t.I == t.J || x[t.J] {
			w.slope[t.I] += t.Coef
		}
		if t.I != t.J && x[t.I] {
			w.slope[t.J] += t.Coef
		}
	}
	for v, one := range x {
		if w.sign[v] = 1; one {
			w.sign[v] = -1
		}
	}
	w.value = model.Evaluate(w.terms, x)
	w.ticks += 10 * int64(len(w.terms))
}

func (w *Walker) change(v model.Var) int64 { return w.sign[v] * w.slope[v] }

func (w *Walker) flip(v model.Var) {
	sign, slope := w.sign[v], w.slope
	w.value += sign * slope[v]
	w.x[v], w.sign[v] = !w.x[v], -sign
	arcs := w.neighbours(v)
	for _, a := range arcs {
		slope[a.to] += sign * a.coef
	}
	w.ticks += 10 + int64(len(arcs))
}

// Descend moves x to a local minimum and returns its value.
func (w *Walker) Descend(x []bool) int64 {
	w.load(x)
	w.descend()
	copy(x, w.x)
	return w.value
}

// descendRounds stops the descent on the contrived objectives that make it exponential.
const descendRounds = 1000

func (w *Walker) descend() {
	w.queue = w.queue[:0]
	for v := range w.x {
		w.queue = append(w.queue, model.Var(v))
	}
	for flips := descendRounds * len(w.x); len(w.queue) > 0 && flips > 0; {
		v := w.queue[len(w.queue)-1]
		if w.queue = w.queue[:len(w.queue)-1]; w.change(v) >= 0 {
			continue
		}
		w.flip(v)
		flips--
		for _, a := range w.neighbours(v) {
			// Only a neighbour that this flip made improving is not queued yet.
			if now := w.change(a.to); now < 0 && now+w.sign[a.to]*w.sign[v]*a.coef >= 0 {
				w.queue = append(w.queue, a.to)
			}
		}
	}
}

// Improve replaces x by the best point that it finds, and returns its value. It
// ends with the budget, or sooner when it keeps coming back to the same value.
func (w *Walker) Improve(x []bool, rng *rand.Rand, work *budget.Budget) int64 {
	best := w.Descend(x)
	if len(x) <= scanLimit {
		share := work
		if len(w.arcs) < sparseDegree*len(x) {
			share = work.Sub(work.Left() / 3)
		}
		if w.restart(x, &best, rng, share) {
			return best
		}
	}
	for runs := 0; runs < annealRuns && work.Left() > shortestCooling*w.sweepTicks() && !work.Exhausted(); runs++ {
		if w.anneal(rng, work); w.value < best {
			best = w.value
			copy(x, w.x)
		}
	}
	return best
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
		reached := w.walk(x, best, expires, rng)
		if *best < before {
			repeats = 0
		} else if reached == *best {
			repeats++
		}
		w.load(x)
		for range len(x)/3 + 1 {
			w.flip(model.Var(rng.IntN(len(x))))
		}
		work.Spend(w.ticks)
		w.ticks = 0
	}
	return true
}

// walk runs one tabu search from the current point until it stalls. It updates
// the best point and value, and returns the least value that it met.
func (w *Walker) walk(x []bool, best *int64, expires []int32, rng *rand.Rand) int64 {
	n := len(x)
	clear(expires)
	reached := w.value
	spread := int32(min(n/2, 10+n/8) + 1)
	for move, idle := int32(1), 0; idle < 5*n; move, idle = move+1, idle+1 {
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
		w.ticks += 60 + int64(n)
		expires[pick] = move + 1 + rng.Int32N(spread)
		if w.value < reached {
			reached, idle = w.value, 0
		}
		if w.value < *best {
			*best = w.value
			copy(x, w.x)
		}
	}
	return reached
}
