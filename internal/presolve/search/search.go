// Package search takes the backbone of the points that improve on an incumbent.
//
// It is a depth-first search in which three propagators run to a fixed point at
// each node: the rows, the flip conditions of the variables that are in no row,
// and the roof dual against the incumbent's value. Without rows, the strong
// persistencies of the roof dual are assigned too. All of these hold at every
// optimum that is better than the incumbent. So a literal of the incumbent that
// holds at each leaf left open holds at some optimum: at the incumbent if that
// is optimal, and at every optimum if it is not.
//
// The branch that disagrees with the incumbent goes first, so that a search cut
// short has still settled the variables at the top of its tree. With rows it stops
// once it has settled some without branching, since new prices will do better.
package search

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/method/depthfirst"
	"uqp-presolve.example/uqp/internal/presolve/roof"
	"uqp-presolve.example/uqp/internal/structure/flip"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

// The leaves of a tree.
const (
	closed = model.False
	open   = model.True
)

const (
	leafTermTicks  = 2 // evaluating a term at a leaf
	candidateTicks = 4 // a variable to branch on, besides one tick for each arc
)

// Options steer a search.
type Options struct {
	KeepAll bool // points as good as the incumbent count as improving
	Record  bool // return the tree
}

// Result is what a search proved.
type Result struct {
	// Point is the best one known. When it is nil and the search is Complete,
	// the model is infeasible.
	Point    []bool
	Complete bool
	Backbone []model.Lit
	// Tree is in preorder. A branch is the literal of its first child, a closed
	// leaf is model.False and an open one model.True.
	Tree []model.Lit
	// Prices are the factor on the objective, then one multiplier for each row.
	Prices []int64
}

type searcher struct {
	Result
	Options
	m       *model.Model
	work    *budget.Budget
	solver  *propagate.Solver
	network *roof.Network
	synced  int     // literals of the trail that the network has
	step    int64   // by which a point must beat the incumbent
	target  int64   // the highest value that improves
	ruled   []bool  // by literal: some open leaf does not have it
	done    float64 // share of the tree that is closed, were it balanced
	trial   int64   // work after which the search must show progress
	shaved  bool    // a variable was settled without branching
	x       []bool

	decisions []decision
	branches  []model.Lit // by depth: the literal of the first child
}

// Run searches m. The incumbent is feasible or nil.
func Run(m *model.Model, incumbent []bool, o Options, work *budget.Budget) Result {
	n := m.Len()
	s := &searcher{
		Options: o, m: m, work: work, solver: propagate.New(n, nil), target: math.MaxInt64,
		ruled: make([]bool, 2*n), x: make([]bool, n),
	}
	s.Complete = true
	if !o.KeepAll {
		s.step = model.Granularity(m.Objective)
	}
	if incumbent != nil {
		s.accept(incumbent)
	}
	s.Prices = price(m, s.target, work)
	s.network = roof.New(priced(m, s.Prices))
	s.constrain()
	s.trial = work.Used() + work.Left()/trialShare
	if _, refuted := s.solver.Refuted(); refuted || !s.settle() || !s.shave() {
		s.emit(closed)
	} else {
		s.Complete = len(m.Rows) == 0 || !s.shaved || len(s.solver.Trail()) == n
		s.trial = work.Used() + work.Left()/trialShare
		depthfirst.Exhaust(s, s.expand(0), work)
	}
	for v, value := range s.Point {
		if l := model.Var(v).Lit(value); !s.ruled[l] {
			s.Backbone = append(s.Backbone, l)
		}
	}
	return s.Result
}

func (s *searcher) constrain() {
	for i := range s.m.Rows {
		s.solver.AddModelRow(&s.m.Rows[i])
	}
	for c := range flip.Singles(s.m) {
		s.solver.AddRow(c.Lifted(c.Excess()))
	}
}

func (s *searcher) accept(x []bool) {
	s.Point, s.target = slices.Clone(x), model.Evaluate(s.m.Objective, x)-s.step
}

func (s *searcher) emit(token model.Lit) {
	if s.Record {
		s.Tree = append(s.Tree, token)
	}
}

// limit is the target in the energy of the network.
func (s *searcher) limit() int64 {
	if s.Point == nil {
		return roof.NoLimit
	}
	return 4 * s.Prices[0] * s.target
}

// settle alternates flow and propagation, and returns false when the node closes.
func (s *searcher) settle() bool {
	for {
		for _, l := range s.solver.Trail()[s.synced:] {
			s.network.Assign(l, s.work)
		}
		s.synced = len(s.solver.Trail())
		s.work.Spend(s.solver.Ticks())
		strong, _ := s.network.Saturate(s.limit(), s.work)
		if s.network.Bound() > s.limit() {
			return false
		}
		if len(strong) == 0 || len(s.m.Rows) > 0 {
			return true
		}
		if !s.solver.Assume(strong...) {
			return false
		}
	}
}

func (s *searcher) assume(l model.Lit) bool {
	return s.solver.Assume(l) && s.settle()
}

// decision is a level of the search, with what it takes to undo it.
type decision struct{ level, synced int }

// decide opens a level in which l holds, and reports whether the node stays open.
func (s *searcher) decide(l model.Lit) bool {
	s.decisions = append(s.decisions, decision{s.solver.Level(), s.synced})
	s.network.Mark()
	return s.assume(l)
}

func (s *searcher) undo() {
	last := s.decisions[len(s.decisions)-1]
	s.decisions = s.decisions[:len(s.decisions)-1]
	s.network.Undo()
	s.solver.Backtrack(last.level)
	s.synced = last.synced
}

func (s *searcher) isRefuted(l model.Lit) bool {
	defer s.undo()
	return !s.decide(l)
}

// shave settles each variable for which leaving the incumbent closes the node
// at once. It returns false when that closes the root.
func (s *searcher) shave() bool {
	for progress := s.Point != nil; progress; {
		progress = false
		for v, value := range s.Point {
			l := model.Var(v).Lit(value)
			if s.work.Used() > s.trial || s.work.Exhausted() {
				return true
			}
			if s.solver.Value(l) != propagate.Unknown || !s.isRefuted(l.Not()) {
				continue
			}
			s.emit(l.Not())
			s.emit(closed)
			progress, s.shaved, s.trial = true, true, s.work.Used()+s.work.Left()/trialShare
			if !s.assume(l) {
				return false
			}
		}
	}
	return true
}

// A search that has used this share of its work gives up unless it is on course
// to finish within it.
const trialShare = 16

func (s *searcher) givesUp() bool {
	used := float64(s.work.Used())
	return !s.Complete || s.work.Exhausted() ||
		s.work.Used() > s.trial && used > s.done*(used+float64(s.work.Left()))
}

// expand returns the number of branches of a settled node, which is 0 at a leaf.
func (s *searcher) expand(depth int) int {
	switch {
	case len(s.solver.Trail()) == s.m.Len():
		s.done += math.Ldexp(1, -depth)
		s.leaf()
		return 0
	case s.givesUp():
		s.Complete = false
		s.leaveOpen()
		return 0
	}
	s.branches = append(s.branches[:depth], s.branch())
	s.emit(s.branches[depth])
	return 2
}

// Enter implements [depthfirst.Space].
func (s *searcher) Enter(depth, k int) int {
	if s.decide(s.branches[depth].If(k == 0)) {
		return s.expand(depth + 1)
	}
	s.emit(closed)
	s.done += math.Ldexp(1, -depth-1)
	return 0
}

// Leave implements [depthfirst.Space].
func (s *searcher) Leave(int) { s.undo() }

func (s *searcher) leaf() {
	for _, l := range s.solver.Trail() {
		s.x[l.Var()] = l.Positive()
	}
	s.work.Spend(leafTermTicks * int64(len(s.m.Objective)))
	value := model.Evaluate(s.m.Objective, s.x)
	if value > s.target || s.m.Violated(s.x) != nil {
		s.emit(closed)
		return
	}
	if s.accept(s.x); s.KeepAll {
		s.leaveOpen()
	} else {
		s.emit(closed)
	}
}

func (s *searcher) leaveOpen() {
	s.emit(open)
	for l := range model.Lit(len(s.ruled)) {
		s.ruled[l] = s.ruled[l] || s.solver.Value(l) != propagate.Yes
	}
}

// branch picks the variable that sets the most flow free on both sides.
func (s *searcher) branch() model.Lit {
	best, most := model.True, -1.0
	for v := range model.Var(s.m.Len()) {
		if s.network.Assigned(v) {
			continue
		}
		one, zero, arcs := s.network.Pull(v)
		s.work.Spend(candidateTicks + int64(arcs))
		costOne, costZero := s.network.Cost(v.Lit(true)), s.network.Cost(v.Lit(false))
		l := v.Lit(costOne <= costZero)
		if s.Point != nil {
			l = v.Lit(!s.Point[v])
		}
		if s.network.Bound()+max(costOne, costZero) > s.limit() {
			return v.Lit(costOne > costZero)
		}
		if score := (1 + float64(one) + 2*float64(costOne)) * (1 + float64(zero) + 2*float64(costZero)); score > most {
			best, most = l, score
		}
	}
	return best
}
