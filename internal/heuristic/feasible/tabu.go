package feasible

// Tabu search (Glover 1989) with moves that keep the cardinality and assignment
// rows: swaps within a row, and exchanges within a permutation. Any other row is
// priced into the objective. A step looks at every variable, which suits small
// and dense models.

import (
	"math"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	weightStep  = 1.15 // the factor by which a weight moves in one step
	polishSteps = 8    // fruitless steps after which a polish ends
	// It also ends after polishTurns shortest turns. A large model, whose steps are slow, gets longestPolish or a few turns.
	polishTurns, fewestPolishTurns = 30, 3
	longestPolish                  = 30 * budget.Millisecond

	moveTicks  = 100
	groupTicks = 30
)

type tabuSearch struct {
	point
	search *Search
	rng    *rand.Rand
	cells  []model.Var // nil unless the groups form a permutation
	loose  []model.Var // the variables in no group
	place  []model.Var // what holds in each column of a permutation

	clock       int64
	until       []int64 // a variable is tabu before this time
	move        move
	restartAt   int64
	restarts    int
	sawFeasible bool // since the last restart
}

func (s *Search) tabuSearch() *tabuSearch {
	if s.tabu != nil {
		return s.tabu
	}
	s.tabu = &tabuSearch{point: newPoint(s.Layout, s.ungrouped), search: s, rng: s.rng, cells: s.shape.Cells(), until: make([]int64, len(s.linear))}
	for v, g := range s.shape.GroupOf {
		if g < 0 {
			s.tabu.loose = append(s.tabu.loose, model.Var(v))
		}
	}
	return s.tabu
}

func (s *tabuSearch) run(work *budget.Budget) {
	for !work.Exhausted() && !s.search.Refuted() {
		if s.clock >= s.restartAt {
			s.restart(work)
			continue
		}
		improved := s.step(work)
		if improved {
			s.restartAt = s.clock + s.patience()
		}
	}
}

func (s *tabuSearch) polish(x []bool, work *budget.Budget) {
	turn := s.search.shortestTurn()
	work = work.Sub(min(polishTurns*turn, max(longestPolish, fewestPolishTurns*turn)))
	if !s.jump(x, work) {
		return
	}
	low, left := int64(math.MaxInt64), polishSteps+2*len(s.broken.Members)+len(s.x)/4
	for ; left > 0 && !work.Exhausted(); left-- {
		if s.feasible() && s.value < low {
			low, left = s.value, polishSteps
		}
		s.step(work)
	}
	s.restartAt = s.clock + s.patience()
}

func (s *tabuSearch) patience() int64 { return int64(50 + 2*len(s.x)) }

// jump moves to x and fills the groups. If a cancellation cuts that short, it
// returns false and leaves a restart due.
func (s *tabuSearch) jump(x []bool, work *budget.Budget) bool {
	s.restartAt = s.clock
	clear(s.until)
	s.resetWeights()
	if !s.moveTo(x, work) || !s.fillGroups(work) {
		return false
	}
	s.restartAt += s.patience()
	s.record(work)
	return true
}

// restart shakes the best point, by turns gently and beyond recognition. If the
// last stretch saw no feasible point, a dive looks for one near the result.
func (s *tabuSearch) restart(work *budget.Budget) {
	s.restarts++
	x := slices.Clone(s.x)
	copy(x, s.search.best)
	s.shake(x, [4]float64{0.1, 1, 0.2, 0.4}[s.restarts%4])
	work.Spend(int64(budget.Append + budget.Visit*len(x)))
	if s.restarts > 1 && !s.sawFeasible {
		s.search.satisfy(x, work)
	}
	s.sawFeasible = false
	s.jump(x, work)
}

// shake moves about the given share of the ones to other variables.
func (s *tabuSearch) shake(x []bool, share float64) {
	ones := 0
	for _, v := range s.loose {
		if x[v] {
			ones++
		}
	}
	zeros := len(s.loose) - ones
	flips := share * float64(1+min(ones, zeros)) * 0.7 // of each kind
	for _, v := range s.loose {
		peers := zeros
		if x[v] {
			peers = ones
		}
		if s.rng.Float64()*float64(1+peers) < flips {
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
func (s *tabuSearch) step(work *budget.Budget) bool {
	s.pickMove()
	s.clock++
	for _, v := range s.move.flips[:s.move.count] {
		s.flip(v)
		s.until[v] = s.clock + s.tenure(v)
	}
	s.reweigh(weightStep)
	s.ticks += int64(moveTicks + budget.Add*len(s.x) + groupTicks*len(s.shape.Groups))
	s.charge(work)
	return s.record(work)
}

// tenure is for how many steps v stays as it now is. It is short on the side
// of a group that has few members.
func (s *tabuSearch) tenure(v model.Var) int64 {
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

func (s *tabuSearch) record(work *budget.Budget) bool {
	s.sawFeasible = s.sawFeasible || s.feasible()
	return s.search.record(&s.point, work)
}
