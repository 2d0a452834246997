// Package assignment bounds quadratic assignment problems.
//
// A large node solves a semidefinite relaxation roughly (splitting.go), takes the squares that this
// finds out of the costs (squares.go), and bounds the rest in integers by dual ascent (ascent.go). A small
// node has the ascent alone, and so have the nodes below one where that did better. Cells that
// a symmetry maps to one another make one child (symmetry.go). Other rows are left to the tree.
package assignment

import (
	"cmp"
	"errors"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostItems limits the tables of pairs, which grow as the fourth power. The cells of a line also fit the bits of a word.
	mostItems = 64
	// leastSplit is the fewest items of a node for which a splitting pays.
	leastSplit = 12
)

// Sweeps, and rounds of a splitting, go on while one closes at least this share of the gap.
const (
	sweepProgress = 0.08
	rootProgress  = 0.02
	roundProgress = 0.3
	mostRounds    = 300
)

// Bound is the relaxation.
type Bound struct {
	problem    *bound.Problem
	whole      *whole // nil until the first node
	ascent     *ascent
	splitting  splitting
	leastSplit int // at least 3
}

// New returns the relaxation, if the variables are the cells of a permutation.
func New(p *bound.Problem) (*Bound, error) {
	s := p.Structure().Shape()
	if len(s.Groups) > mostItems || s.Cells() == nil || slices.Contains(s.GroupOf, -1) {
		return nil, errors.New("method assignment needs variables that form a permutation of at most 64 items: use auto")
	} else if err := p.RefuseCoarseGrid(); err != nil {
		return nil, err
	}
	return &Bound{problem: p, ascent: newAscent(len(s.Groups)), splitting: splitting{kernels: dense.Best()}, leastSplit: leastSplit}, nil
}

// Fit makes the method special for a permutation. A depth-first search backs it up where there are further rows.
func Fit(p *bound.Problem) bound.Fit {
	if _, err := New(p); err != nil {
		return bound.Fit{}
	}
	backups := p.GridBackups()
	if hasFurtherRows(p) {
		backups[bound.Enumeration] = bound.Terms{Fade: bound.Long}
	}
	return bound.Fit{Role: bound.Special, Terms: bound.Terms{Trial: p.Trial()}, Backups: backups}
}

func hasFurtherRows(p *bound.Problem) bool {
	return len(p.Model.Rows) != 2*len(p.Structure().Shape().Groups)
}

// warm is what a node leaves to its children. It has at most one of table and iterate.
type warm struct {
	shared  *whole // so that other workers need not build it
	table   *table
	iterate *iterate
	// pruned has the cells of the whole that a bound has ruled out. The other dead cells are barred: by a tie, or by the model.
	pruned      []bool
	isSymmetric bool // it may have a symmetry
}

// Bytes implements [bound.Warm].
func (w *warm) Bytes() int {
	switch {
	case w.table != nil:
		return 8 * (len(w.table.pair) + len(w.table.cell))
	case w.iterate != nil:
		return 4 * len(w.iterate.state)
	}
	return len(w.pruned)
}

// visit is the work on one node.
type visit struct {
	*Bound
	warm
	node *bound.Node
	sink bound.Sink
	work *budget.Budget

	barred []bool // by cell of the node
	proved int64  // the best constant of any table
}

// Solve implements [bound.Relaxation]. It ignores merges, which it never makes.
func (b *Bound) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	v := &visit{Bound: b, node: node, sink: sink, work: work, proved: bound.NoBound}
	t := v.enter()
	if t == nil {
		return bound.Result{Bound: bound.Infinite}
	}
	if len(t.items) < 2 {
		return bound.Result{Bound: bound.NoBound} // the rows settle the rest
	}
	if b.problem.Proves {
		return v.prove(t)
	}
	t = v.tighten(t)
	if work.Cancelled() {
		return bound.Result{Bound: bound.NoBound}
	}
	limit := v.limit()
	if v.proved >= limit {
		return bound.Result{Bound: sink.Cutoff()}
	}
	result := bound.Result{Bound: v.whole.grid.Bound(v.proved), Broad: v.iterate != nil}
	if !work.Exhausted() {
		if result.Open = v.branch(t, limit-t.constant); len(result.Open) == 0 {
			return bound.Result{Bound: sink.Cutoff()}
		}
	}
	left := v.warm
	result.Warm = &left
	for a, dead := range t.dead {
		if dead && !v.barred[a] {
			left.pruned[v.whole.cellOf(t, a)] = true
			result.Ties = append(result.Ties, bound.Fix(v.whole.lit(t, a).Not()))
		}
	}
	return result
}

// limit returns a cost that every improving point stays under.
func (v *visit) limit() int64 { return v.whole.grid.Limit(v.sink.Cutoff()) }

func (v *visit) holds(l model.Lit) bool {
	return l == model.True || l >= 0 && v.node.Image[l.Var()] == bound.Fix(l).To
}

// inherit takes over the warm state.
func (v *visit) inherit() {
	if parent, ok := v.node.Warm.(*warm); ok {
		v.warm, v.whole = *parent, parent.shared
		v.pruned = slices.Clone(v.pruned)
	} else {
		if v.whole == nil {
			v.whole = newWhole(v.problem, v.work)
		}
		v.warm = warm{shared: v.whole, pruned: make([]bool, len(v.whole.lits)), isSymmetric: v.whole.itemColours != nil}
	}
	for u, image := range v.node.Image {
		if isMerged := image >= 0 && !v.node.Free(model.Var(u)); isMerged {
			v.isSymmetric = false
		}
	}
}

// enter returns the table of the node, or nil if it chooses two cells in one line.
func (v *visit) enter() *table {
	v.inherit()
	w := v.whole
	from := cmp.Or(v.table, w.costs)
	var chosen []int
	size := len(from.items)
	for a := range from.cell {
		if !v.holds(w.lit(from, a)) {
			continue
		}
		if slices.ContainsFunc(chosen, func(c int) bool { return c/size == a/size || c%size == a%size }) {
			return nil
		}
		chosen = append(chosen, a)
	}
	t := from.contract(chosen)
	v.work.Spend(int64(budget.Add * len(t.pair)))
	v.barred = make([]bool, len(t.cell))
	for a := range t.cell {
		if v.holds(w.lit(t, a).Not()) {
			v.barred[a] = !v.pruned[w.cellOf(t, a)]
			t.kill(a)
		}
	}
	return t
}

// tighten returns the best table that it finds for the node.
func (v *visit) tighten(costs *table) *table {
	var split *table
	if v.table == nil && len(costs.items) >= v.leastSplit {
		split = v.split(costs)
	}
	before := v.proved
	if split != nil {
		hasRisen := v.node.Depth > 0 && v.whole.grid.Bound(before) >= v.node.Bound
		if hasRisen || before >= v.limit() || v.work.Exhausted() {
			return split
		}
	}
	v.climb(costs)
	if split != nil && costs.constant < before {
		return split
	}
	v.table, v.iterate = costs, nil
	return costs
}

// climb sweeps while that pays.
func (v *visit) climb(t *table) {
	for round := range mostRounds {
		before := t.constant
		if !v.ascent.sweep(t, usualShare, v.work) || !v.note(t) {
			return
		}
		if v.work.Exhausted() || round > 0 && float64(t.constant-before) < sweepProgress*float64(v.limit()-t.constant) {
			break
		}
	}
	v.offer(t)
}

// split runs the splitting while that pays, and returns its last table or nil.
func (v *visit) split(costs *table) (t *table) {
	s, w := &v.splitting, v.whole
	s.load(costs, w.unit, basisOf(w.distances, costs.places, v.work), v.iterate, v.work)
	v.iterate = &iterate{costs.items, costs.places, s.state}
	progress := roundProgress
	if v.node.Depth == 0 {
		progress = rootProgress
	}
	for range mostRounds {
		before := v.proved
		if t = s.round(v.work); t == nil || !v.ascent.sweep(t, evenShare, v.work) {
			return nil
		}
		if !v.note(t) {
			return t
		}
		s.exclude(t.dead)
		if v.work.Exhausted() || float64(v.proved-before) < progress*float64(v.limit()-v.proved) {
			break
		}
	}
	v.offer(t)
	return t
}

// note takes the bound of a table that has been swept, and kills the cells that reach the limit. It reports whether the node is still open.
func (v *visit) note(t *table) bool {
	v.proved = max(v.proved, t.constant)
	limit := v.limit()
	if v.proved >= limit {
		return false
	}
	for a, cost := range t.cell {
		if t.constant+cost >= limit && !t.dead[a] && t.moved == nil {
			t.kill(a)
		}
	}
	v.sink.Raise(v.whole.grid.Bound(v.proved), nil)
	return true
}

// offer completes the node by the assignment of the last sweep.
func (v *visit) offer(t *table) {
	x, size := bound.Ones(v.node.Image), len(t.items)
	for a := range t.cell {
		if l := v.whole.lit(t, a); l != model.False {
			x[l.Var()] = l.Positive() == (v.ascent.columnOf[a/size] == a%size)
		}
	}
	v.sink.Offer(x)
}
