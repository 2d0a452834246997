// Package feasible finds good feasible points of models with rows.
//
// It is a tabu search (Glover 1989) whose moves keep the cardinality and
// assignment rows: swaps within a row, and exchanges within a permutation. Any
// other row is priced into the objective. Its weight rises while it is violated
// and all weights fall while none is, so the search oscillates about the
// boundary of the feasible set. Results depend on the seed and the budget alone.
package feasible

import (
	"math"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

const (
	weightStep  = 1.15 // the factor by which a weight moves in one step
	weightRange = 1e6  // how far it may move from its start
	polishSteps = 8    // fruitless steps after which a polish ends
)

// Search is the state of one tabu search, for one goroutine.
type Search struct {
	point
	rng   *rand.Rand
	clock int64
	until []int64 // a variable is tabu before this time
	move  move
	place []model.Var // what holds in each column of a permutation

	best        []bool // nil until a feasible point is seen
	bestValue   int64
	restartAt   int64
	restarts    int
	sawFeasible bool              // since the last restart
	core        *propagate.Solver // for dives
}

// Find returns the best feasible point that it meets within the budget, or nil.
// The search begins at start, which may be infeasible or nil.
func Find(m *model.Model, start []bool, seed uint64, work *budget.Budget) []bool {
	s := NewLayout(m).NewSearch(seed)
	if start != nil {
		s.Polish(start, work)
	}
	x, _ := s.Run(work)
	return x
}

// NewSearch returns a search that knows no feasible point.
func (l *Layout) NewSearch(seed uint64) *Search {
	return &Search{point: newPoint(l), rng: rand.New(rand.NewPCG(seed, 0xfea5)), until: make([]int64, len(l.linear))}
}

// Run continues the search until the budget is exhausted. Like [Search.Polish]
// it returns the best point so far, or nil; that slice is never changed.
func (s *Search) Run(work *budget.Budget) ([]bool, int64) {
	for !work.Exhausted() && !s.Refuted() {
		if s.clock >= s.restartAt {
			s.restart(work)
		}
		if s.step(work) {
			s.restartAt = s.clock + s.patience()
		}
	}
	return s.best, s.bestValue
}

// Polish moves the search to x, repairs it and descends from there.
func (s *Search) Polish(x []bool, work *budget.Budget) ([]bool, int64) {
	s.jump(x)
	low, left := int64(math.MaxInt64), polishSteps+2*s.broken+len(s.x)/4
	for ; left > 0 && !work.Exhausted(); left-- {
		if s.broken == 0 && s.value < low {
			low, left = s.value, polishSteps
		}
		s.step(work)
	}
	s.restartAt = s.clock + s.patience()
	return s.best, s.bestValue
}

func (s *Search) patience() int64 { return int64(50 + 2*len(s.x)) }

func (s *Search) jump(x []bool) {
	s.moveTo(x)
	clear(s.until)
	copy(s.weight, s.price)
	s.fillGroups()
	s.record()
}

// restart shakes the best point, by turns gently and beyond recognition. If the
// last stretch saw no feasible point, a dive looks for one near the result.
func (s *Search) restart(work *budget.Budget) {
	s.restarts++
	x := slices.Clone(s.x)
	copy(x, s.best)
	s.shake(x, [4]float64{0.1, 1, 0.2, 0.4}[s.restarts%4])
	if s.restarts > 1 && !s.sawFeasible {
		s.dive(x, work)
	}
	s.sawFeasible = false
	s.jump(x)
	s.restartAt = s.clock + s.patience()
}

// shake moves about the given share of the ones to other variables.
func (s *Search) shake(x []bool, share float64) {
	count := map[bool]float64{true: 1, false: 1}
	for _, v := range s.loose {
		count[x[v]]++
	}
	for _, v := range s.loose {
		if s.rng.Float64()*count[x[v]] < share*min(count[true], count[false])*0.7 {
			x[v] = !x[v]
		}
	}
	for _, group := range s.shape.Groups {
		for _, a := range group.Lits {
			if a.Holds(x) && s.rng.Float64() < share {
				if b := group.Lits[s.rng.IntN(len(group.Lits))]; !b.Holds(x) {
					x[a.Var()], x[b.Var()] = !a.Positive(), b.Positive()
				}
			}
		}
	}
}

// step makes one move, and reports whether it led to a new best point.
func (s *Search) step(work *budget.Budget) bool {
	s.pickMove()
	s.clock++
	for _, v := range s.move.flips[:s.move.count] {
		s.flip(v)
		s.until[v] = s.clock + s.tenure(v)
	}
	s.reweigh()
	improved := s.record()
	work.Spend(s.ticks + int64(100+len(s.x)+2*len(s.rows)))
	s.ticks = 0
	return improved
}

// tenure is for how many steps v stays as it now is. It is short on the side
// of a group that has few members.
func (s *Search) tenure(v model.Var) int64 {
	peers := len(s.loose)
	if g := s.shape.GroupOf[v]; g >= 0 {
		switch group := &s.shape.Groups[g]; {
		case group.Count == 1:
			return int64(2 + s.rng.IntN(min(len(s.shape.Groups), 20)+2))
		case s.shape.Lit[v].Holds(s.x):
			peers = group.Count
		default:
			peers = len(group.Lits) - group.Count
		}
	}
	return int64(1 + peers/100 + s.rng.IntN(1+min(peers/4, 10)))
}

func (s *Search) reweigh() {
	for r, w := range s.weight {
		if s.broken == 0 {
			s.weight[r] = max(w/weightStep, s.price[r]/weightRange)
		} else if s.violation(int32(r), 0) > 0 {
			s.weight[r] = min(w*weightStep, s.price[r]*weightRange)
		}
	}
}

func (s *Search) record() bool {
	s.sawFeasible = s.sawFeasible || s.broken == 0
	if s.broken > 0 || s.best != nil && s.value >= s.bestValue || s.exact && s.model.Violated(s.x) != nil {
		return false
	}
	s.best, s.bestValue = slices.Clone(s.x), s.value
	return true
}
