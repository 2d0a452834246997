// Package consistency bounds models with disjoint assignment rows by soft arc
// consistency: dual ascent on level-1 RLT, over just the pairs of rows that
// share a product. The schedule is sequential tree-reweighted message passing.
//
// A slot is an assignment row, or a variable with its two values. A point costs
// a constant, plus a cost for each slot's value, plus one for each link between
// two slots. Moving the same amount between a value and all its pairs in a link
// changes no total. The moves keep every cost at 0 or more, so the constant is
// a bound, and a value's cost is what choosing it adds. All of it is in
// integers. A pass reads each pair of live values once. Rows of two variables
// forbid pairs, and other rows are left to the tree. Links that are nearly a
// tree are solved outright, by eliminating the slots.
package consistency

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/model"
)

const (
	// Sweeps go on while one closes at least this share of the gap.
	rootProgress = 0.002
	nodeProgress = 0.1
	mostSweeps   = 200
	// One node in this many offers its point even if that is no improvement, for the tree to polish.
	offerEvery = 128

	nodeTicks = 200
)

// Bound is the relaxation.
type Bound struct {
	*network // nil before the first node
	problem  *bound.Problem
	analysis *structure.Analysis
	now      *costs
	live     [][]int // by slot: the values that an improving point may take
	limit    int64   // such a point costs less
	nodes    int
	whole    *elimination // nil before the first node

	scratch []int64
	work    *budget.Budget
}

// costs is the state of the moves.
type costs struct {
	constant int64
	own      []int64 // by value
	// moved has for each end of each link, by value, what has gone from its pairs to the value.
	moved []int64
}

// Bytes implements [bound.Warm].
func (c *costs) Bytes() int { return 8 * (len(c.own) + len(c.moved)) }

// New returns the relaxation, if the model has an assignment row and its links fit in memory.
func New(p *bound.Problem) (*Bound, error) {
	a := p.Structure()
	if a.Slots().Assigned == 0 {
		return nil, errors.New("method assignment needs a permutation, a partition or other assignment rows in every component: use auto")
	}
	if a.Links() == nil {
		return nil, errors.New("the assignment rows of a component have too many pairs of variables for method assignment: use auto")
	}
	return &Bound{problem: p, analysis: a, live: make([][]int, a.Slots().Len()), scratch: make([]int64, len(a.Slots().Lits))}, p.RefuseCoarseGrid()
}

// Fit enters the method where most variables are in assignment rows. If those are densely linked, they must be long too.
func Fit(p *bound.Problem) bound.Fit {
	const fewValues = 6
	a := p.Structure()
	if !a.Linked() || a.DenselyLinked() && a.Slots().Assigned <= fewValues*len(a.Shape().Groups) {
		return bound.Fit{}
	}
	return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: bound.Short, Delay: bound.Brief}}
}

// Solve implements [bound.Relaxation]. It ignores merges, which it never makes.
func (b *Bound) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	b.work = work
	if b.whole == nil {
		b.network = newNetwork(b.problem, work)
		b.whole = b.newElimination(work)
	}
	if b.problem.Proves {
		return b.prove(node, sink)
	}
	b.eliminateIfDue(sink)
	before := work.Used()
	defer func() { b.whole.due -= work.Used() - before }()
	if b.whole.floor >= sink.Cutoff() {
		return bound.Result{Bound: b.whole.floor, Why: bound.Everywhere}
	}
	if !b.enter(node) || !b.climb(node.Depth == 0, sink) {
		return bound.Result{Bound: sink.Cutoff()}
	}
	b.propose(sink)
	result := bound.Result{Bound: max(b.whole.floor, b.grid.Bound(b.now.constant)), Warm: b.now}
	for s := range b.slots {
		for k, l := range b.Values(s) {
			if node.Image[l.Var()] >= 0 && !slices.Contains(b.live[s], k) {
				result.Ties = append(result.Ties, bound.Fix(l.Not()))
			}
		}
	}
	if !work.Exhausted() {
		result.Open = b.branch()
	}
	return result
}

// enter sets up the node, and reports whether every slot has a value.
func (b *Bound) enter(node *bound.Node) bool {
	from, ok := node.Warm.(*costs)
	if !ok {
		from = &b.start
	}
	b.now = &costs{from.constant, slices.Clone(from.own), slices.Clone(from.moved)}
	b.work.Spend(int64(nodeTicks + budget.Visit*len(from.own) + budget.Add*len(from.moved)))
	for s := range b.slots {
		b.live[s] = b.live[s][:0]
		for k, l := range b.Values(s) {
			if node.Image[l.Var()].If(l.Positive()) != model.False {
				b.live[s] = append(b.live[s], k)
			}
		}
		if len(b.live[s]) == 0 {
			return false
		}
	}
	return true
}

// climb sweeps while that pays, and reports whether the node stays open.
func (b *Bound) climb(root bool, sink bound.Sink) bool {
	progress := nodeProgress
	if root {
		progress = rootProgress
	}
	for sweep := range mostSweeps {
		before := b.now.constant
		b.limit = b.grid.Limit(sink.Cutoff())
		if !b.pass(1) || !b.pass(-1) {
			return false
		}
		if root {
			sink.Raise(b.grid.Bound(b.now.constant), nil)
		}
		if b.work.Exhausted() || b.now.constant >= b.limit || sweep > 0 && float64(b.now.constant-before) < progress*float64(b.limit-b.now.constant) {
			break
		}
	}
	return true
}

// pass takes the slots in one direction. Each gathers from the links behind it,
// gives its least cost to the constant, and shares the rest among the links ahead.
func (b *Bound) pass(direction int) bool {
	for at := range b.slots {
		s := at
		if direction < 0 {
			s = len(b.slots) - 1 - at
		}
		slot, behind, ahead := &b.slots[s], 0, 0
		for k := range slot.ends {
			// A settled slot has handed over all its pairs once the others have gathered.
			switch e := &slot.ends[k]; {
			case (s-e.other)*direction > 0:
				b.gather(s, e)
				behind += min(1, len(b.live[e.other])-1)
			case len(b.live[e.other]) > 1:
				ahead++
			}
		}
		if !b.settle(s) {
			return false
		}
		if ahead > 0 && len(b.live[s]) > 1 {
			b.share(s, direction, max(behind, ahead))
		}
	}
	return true
}

// gather moves the least cost of each value's pairs in a link to the value.
func (b *Bound) gather(s int, e *end) {
	slot, others := &b.slots[s], b.live[e.other]
	own, mine, theirs := b.now.own[slot.first:], b.now.moved[e.mine:], b.now.moved[e.theirs:]
	for _, a := range b.live[s] {
		row := e.row(a)
		least := row[others[0]] - theirs[others[0]]
		for _, k := range others[1:] {
			least = min(least, row[k]-theirs[k])
		}
		own[a] += least - mine[a]
		mine[a] = least
	}
	b.work.Spend(int64(budget.Visit + len(b.live[s])*(budget.Scatter+len(others))))
}

// settle moves the least cost of a slot to the constant, drops the values that
// would reach the limit, and reports whether any is left.
func (b *Bound) settle(s int) bool {
	own := b.now.own[b.slots[s].first:]
	least := own[b.live[s][0]]
	for _, a := range b.live[s] {
		least = min(least, own[a])
	}
	b.now.constant += least
	kept := b.live[s][:0]
	for _, a := range b.live[s] {
		own[a] -= least
		if b.now.constant+own[a] < b.limit || b.problem.Proves {
			kept = append(kept, a)
		}
	}
	b.live[s] = kept
	return len(kept) > 0
}

// share moves one of the given number of shares of each value's cost to each open link ahead.
func (b *Bound) share(s, direction, shares int) {
	slot := &b.slots[s]
	own := b.now.own[slot.first:]
	for _, a := range b.live[s] {
		b.scratch[a] = own[a] / int64(shares)
	}
	for k := range slot.ends {
		if e := &slot.ends[k]; (e.other-s)*direction > 0 && len(b.live[e.other]) > 1 {
			mine := b.now.moved[e.mine:]
			for _, a := range b.live[s] {
				own[a] -= b.scratch[a]
				mine[a] -= b.scratch[a]
			}
		}
	}
	b.work.Spend(int64(len(b.live[s]) * (budget.Branch + len(slot.ends))))
}

// propose gives each slot in turn its cheapest value, given those before it.
func (b *Bound) propose(sink bound.Sink) {
	choice, total := make([]int, len(b.slots)), b.now.constant
	for s, slot := range b.slots {
		var least int64
		for at, a := range b.live[s] {
			cost := b.now.own[slot.first+a]
			for k := range slot.ends {
				if e := &slot.ends[k]; e.other < s {
					cost += b.now.pair(e, a, choice[e.other])
				}
			}
			if at == 0 || cost < least {
				choice[s], least = a, cost
			}
		}
		total = min(total+least, b.limit)
		b.work.Spend(int64(budget.Add * len(b.live[s]) * len(slot.ends)))
	}
	b.nodes++
	due := b.nodes%offerEvery == 1
	if total >= b.limit && !due {
		return
	}
	x := b.point(choice)
	if due || b.analysis.Model.Violated(x) == nil {
		b.work.Spend(int64(budget.Add * len(b.analysis.Model.Objective)))
		sink.Offer(x)
	}
}

// point returns the point in which each slot has the chosen value.
func (b *Bound) point(choice []int) []bool {
	x := make([]bool, b.analysis.Model.Len())
	for s, slot := range b.slots {
		b.Choose(x, slot.first+choice[s])
	}
	b.work.Spend(int64(budget.Branch * len(x)))
	return x
}

// pair returns what is left of the cost of a value with one at the other end of a link.
func (c *costs) pair(e *end, a, other int) int64 {
	return e.row(a)[other] - c.moved[e.mine+a] - c.moved[e.theirs+other]
}
