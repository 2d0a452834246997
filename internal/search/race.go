package search

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/portfolio"
	"uqp-presolve.example/uqp/internal/method"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/search/frontier"
	"uqp-presolve.example/uqp/model"
)

// race is the search of a leaf of the frontier. Each of its trees covers all that
// it answers for, they share the incumbent, and the first to end ends them all.
//
// Its values are those of the leaf's objective divided by its granularity, so that rounding a bound up gains all that it can.
type race struct {
	scheduler *scheduler
	leaf      *frontier.Subproblem
	problem   bound.Problem
	unit      int64 // of its objective in that of the leaf
	ceiling   int64 // no point has a greater value

	cutoff     atomic.Int64 // the value of the best point
	target     atomic.Int64 // points of this value or more need not be found. It never rises
	lessons    lessons
	heuristics *portfolio.Portfolio // nil when they are off
	ctx        context.Context      // ends with the race
	finish     context.CancelFunc

	// The scheduler's lock guards the rest.
	aimedAt frontier.Value // the target of the leaf when target was last worked out
	bound   int64
	floor   int64  // from which earlier runs gave up nodes for a gap, or bound.Infinite
	method  string // of the tree that proved the bound
	root    root
	trees   []*tree
	solvers []*solver // by worker
	planted bool      // it has been given its trees
}

// root is the best that a relaxation has proved before any branching.
type root struct {
	bound int64
	size  bound.Size
}

// tree is the search of a leaf by one method.
type tree struct {
	method.Entrant
	open   open
	active []*node // what workers have taken
	out    bool    // it has left the race
	// hasLost says that neither a bound nor a checkpoint rests on its nodes.
	hasLost bool
	// rooted is set once its relaxation has finished at the root. Only the worker that holds the root uses it.
	rooted bool
}

// HasOpen implements [method.Tree].
func (t *tree) HasOpen() bool { return !t.open.empty() }

// Bound implements [method.Tree].
func (t *tree) Bound() int64 {
	bound := t.open.bound()
	for _, n := range t.active {
		bound = min(bound, n.bound)
	}
	return bound
}

func newRace(s *scheduler, leaf *frontier.Subproblem) *race {
	m := &model.Model{Names: leaf.Model.Names, Objective: leaf.Model.Objective, Rows: leaf.Model.Rows, Scale: model.IdentityScale()}
	r := &race{scheduler: s, leaf: leaf, unit: model.Granularity(m.Objective), floor: bound.Infinite, root: root{bound: bound.NoBound}}
	r.problem = bound.Problem{Model: m, Fixations: leaf.Fixations, Seed: s.options.Seed, Branch: s.options.Branch}
	if s.options.Proof != nil {
		r.problem.Fixations, r.problem.Proves = nil, true
		r.problem.OpenLemmas = func() func([]byte, int64) { return s.options.Proof.Lemmas(leaf.FirstVar()) }
	}
	if r.unit > 1 {
		m.Objective = slices.Clone(m.Objective)
		for k := range m.Objective {
			m.Objective[k].Coef /= r.unit
		}
	}
	for _, t := range m.Objective {
		r.ceiling += max(t.Coef, 0)
	}
	r.bound = max(r.fromLeaf(leaf.Bound.Internal(leaf.Model)), frontier.TrivialBound(m))
	r.cutoff.Store(r.fromLeaf(leaf.Value.Internal(leaf.Model)))
	r.target.Store(r.cutoff.Load())
	r.ctx, r.finish = context.WithCancel(s.ctx)
	return r
}

// fromLeaf rounds a bound of the leaf up to one of the race.
func (r *race) fromLeaf(value int64) int64 {
	if value > r.ceiling*r.unit {
		return bound.Infinite
	}
	return -integer.FloorDiv(-value, r.unit)
}

// toLeaf is the inverse of fromLeaf.
func (r *race) toLeaf(value int64) int64 {
	if value > r.ceiling {
		return bound.Infinite
	}
	return max(value, bound.NoBound/r.unit) * r.unit
}

// limit is the least bound that closes a node.
func (r *race) limit() int64 { return min(r.target.Load(), r.ceiling+1) }

// startRace gives a leaf a first point and then its trees. It holds the lock except during the first.
func startRace(s *scheduler, leaf *frontier.Subproblem) {
	r, start := newRace(s, leaf), leaf.Point
	if start == nil {
		start = leaf.Start
	}
	leaf.Race = r
	work := budget.New(r.ctx, (s.mostWork-s.work)/2)
	s.mutex.Unlock()
	r.findFirstPoint(start, work)
	s.mutex.Lock()
	s.charge(leaf, work.Used())
	if leaf.Race == frontier.Race(r) {
		r.aim()
		r.plant()
		r.update()
	}
}

func (r *race) findFirstPoint(start []bool, work *budget.Budget) {
	switch r.scheduler.options.Heuristics {
	case AllHeuristics:
		r.heuristics = portfolio.New(&r.problem, solveNeighbourhood)
	case LocalSearch:
		r.heuristics = portfolio.New(&r.problem, nil)
	default:
		return
	}
	r.accept(make([]bool, r.problem.Model.Len()))
	r.accept(r.heuristics.Begin(start, work))
}

// entrants returns the methods to race.
func (r *race) entrants() []method.Entrant {
	r.problem.Start = r.leaf.Point
	return method.Entrants(&r.problem, cmp.Or(r.scheduler.options.Method, method.Auto))
}

func (r *race) addTree(e method.Entrant, nodes ...*node) {
	t := &tree{Entrant: e, open: newOpen(&r.scheduler.memory)}
	t.open.closed = func(nodes ...*node) { r.endTraces(t, nodes...) }
	r.trees = append(r.trees, t)
	r.addNodes(t, nodes)
	t.FirstBound = t.Bound()
}

func (r *race) addNodes(t *tree, nodes []*node) {
	for _, n := range slices.Backward(nodes) {
		t.open.push(n)
	}
	r.scheduler.findWorkers(len(nodes))
}

func (r *race) standings() method.Race[*tree] {
	return method.Race[*tree]{Trees: r.trees, Limit: r.limit()}
}

// WantsWorker implements [frontier.Race].
func (r *race) WantsWorker() bool { return slices.ContainsFunc(r.trees, (*tree).HasOpen) }

// Stop implements [frontier.Race].
func (r *race) Stop() {
	for len(r.trees) > 0 {
		r.drop(r.trees[0])
	}
	r.finish()
	r.scheduler.noteRace(r)
}

// putAside ends the race, and leaves what is open to its leaf.
func (r *race) putAside() {
	r.leaf.Race, r.leaf.Rest = nil, r.Rest()
	r.Stop()
}

func (r *race) drop(t *tree) {
	t.out = true
	t.hasLost = t.Bound() < r.bound && (r.scheduler.ctx.Err() == nil || r.bound >= r.limit())
	t.open.discard()
	r.endTraces(t, t.active...)
	r.trees = slices.DeleteFunc(r.trees, func(other *tree) bool { return other == t })
}

// accept makes a copy of x the incumbent if it is feasible and better. It takes the lock.
func (r *race) accept(x []bool) {
	if x == nil {
		return
	}
	s, m := r.scheduler, r.problem.Model
	value := model.Evaluate(m.Objective, x)
	if value >= r.cutoff.Load() || m.Violated(x) != nil {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r.cutoff.Store(min(value, r.cutoff.Load()))
	r.target.Store(min(value, r.target.Load()))
	s.frontier.Offer(r.leaf, slices.Clone(x))
	r.update()
}

// aim lowers the target to that of the leaf.
func (r *race) aim() {
	if target := r.scheduler.frontier.Target(r.leaf); target != r.aimedAt {
		r.aimedAt = target
		r.target.Store(min(r.target.Load(), r.fromLeaf(target.Internal(r.leaf.Model))))
	}
}

// update passes the bound on, and ends the race when that settles it. The bound of a
// leaf that is shared with other parts is no bound of the model, and stays here.
func (r *race) update() {
	s, leaf := r.scheduler, r.leaf
	defer s.review()
	if leaf.Race != frontier.Race(r) || !r.planted {
		return
	}
	r.aim()
	before := r.bound
	for _, t := range r.trees {
		if bound := min(t.Bound(), r.limit()); bound > r.bound {
			r.bound, r.method = bound, t.Name
		}
	}
	hasEnded := r.bound >= r.limit()
	if hasEnded {
		r.putAside()
	}
	if leaf.Shared == 0 && (hasEnded || r.bound > before) {
		s.frontier.Raise(leaf, frontier.FromInternal(leaf.Model, r.toLeaf(min(r.bound, r.floor))))
	}
}

// dive solves the node whose turn it is, and then one child after another.
func (r *race) dive(worker int) {
	t, _ := r.standings().Next()
	n := t.open.pop(r.limit())
	if n == nil {
		r.update()
		return
	}
	for len(r.solvers) <= worker {
		r.solvers = append(r.solvers, nil)
	}
	if r.solvers[worker] == nil {
		r.solvers[worker] = newSolver(r, r.scheduler.mostWork-r.scheduler.work)
	}
	t.active = append(t.active, n)
	for w := r.solvers[worker]; n != nil && !t.out; {
		n = r.advance(w, t, n)
	}
	r.endTraces(t, n)
}

// advance solves the active node n and opens its children. It returns the one
// to dive into, unless it is another's turn or the subtree is broad.
func (r *race) advance(w *solver, t *tree, n *node) (next *node) {
	s, before, lent := r.scheduler, w.work.Used(), w.lent
	turn, _ := s.frontier.Turn(r.leaf)
	turn = min(turn, r.standings().Turn(t), s.mostWork-s.work)
	w.shares = t.Shares()
	s.mutex.Unlock()
	children, err := w.visit(t, n, turn)
	s.mutex.Lock()
	s.nodes, w.nodes = s.nodes+w.nodes, 0
	s.charge(r.leaf, w.work.Used()-before)
	t.Spent += w.work.Used() - before - (w.lent - lent)
	t.Delay = max(t.Delay, w.wait)
	if r.problem.Proves && !slices.Contains(children, n) {
		r.handDown(n, children)
		r.endTraces(t, n)
	}
	switch {
	case t.out:
		r.endTraces(t, children...)
		return nil
	case err != nil && len(r.trees) > 1:
		r.drop(t)
		return nil
	case err != nil:
		s.fail(err)
		return nil
	}
	at := slices.Index(t.active, n)
	t.active = slices.Delete(t.active, at, at+1)
	if w.final {
		t.open.discard()
	}
	if len(children) > 0 && !w.broad && r.mayDive(t, children) {
		next, children = children[0], children[1:]
		t.active = append(t.active, next)
	}
	r.addNodes(t, children)
	r.update()
	r.judge()
	s.stopWhenWide()
	return next
}

// mayDive reports whether t keeps its turn. Its new children count for its bound, which the standings go by.
func (r *race) mayDive(t *tree, children []*node) bool {
	defer func(active []*node) { t.active = active }(t.active)
	t.active = slices.Concat(t.active, children)
	_, isDue := r.scheduler.frontier.Turn(r.leaf)
	return isDue && r.ctx.Err() == nil && r.scheduler.options.Parts == 0 && !r.standings().RivalIsDue(t)
}

// judge drops the trees that have lost the race.
func (r *race) judge() {
	if r.heuristics != nil {
		r.heuristics.NoteGap(r.bound, r.limit())
	}
	for t, found := r.standings().Loser(); found; t, found = r.standings().Loser() {
		r.drop(t)
	}
}

// noteRoot records what a relaxation has proved at the root of its tree. It takes the lock.
func (r *race) noteRoot(relaxation bound.Relaxation, proved int64) {
	now := root{bound: proved}
	if linear, ok := relaxation.(bound.Linear); ok {
		now.size = linear.Size()
	}
	s := r.scheduler
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if proved >= r.root.bound && !s.refined {
		r.root, s.root.Value, s.rooted = now, s.frontier.Root.Value, true
		r.leaf.SetRootBound(frontier.FromInternal(r.leaf.Model, r.toLeaf(proved)))
	}
}
