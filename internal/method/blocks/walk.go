package blocks

import (
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/method/depthfirst"
	"uqp-presolve.example/uqp/model"
)

// walk is the [depthfirst.Space] of the choices of a block within a node.
type walk struct {
	forced      []model.Var // the members whose literal holds throughout the node
	forcedPairs int64       // the products among those
	free        []model.Var
	withForced  []int64   // by free member: its products with the forced ones
	pair        [][]int64 // among the free members
	leastPair   []int64   // by free member: the least of its products with later ones, or 0
	leastOfAll  int64     // of those
	least, most int       // of the free members

	limit     int64            // only choices that cost less are visited
	visit     func(cost int64) // may lower the limit
	chosen    []model.Var
	costs     [][]int64  // by depth: what each free member would add
	branches  [][]branch // by depth, the last first
	work      *budget.Budget
	isStopped bool // the work has run out
}

// newWalk restricts a block to the node with some image, in which lits are the literals of the variables.
func newWalk(b *block, lits, image []model.Lit, work *budget.Budget) *walk {
	w := &walk{work: work}
	var forced, free []int
	for at, v := range b.members {
		if image[v] >= 0 {
			free, w.free = append(free, at), append(w.free, v)
		} else if image[v].If(lits[v].Positive()) == model.True {
			forced, w.forced = append(forced, at), append(w.forced, v)
		}
	}
	for k, i := range forced {
		for _, j := range forced[:k] {
			w.forcedPairs += b.pair[i][j]
		}
	}
	for k, i := range free {
		withForced := arrays.Sum(arrays.At(b.pair[i], forced))
		pair := arrays.At(b.pair[i], free)
		w.withForced, w.pair, w.leastPair = append(w.withForced, withForced), append(w.pair, pair), append(w.leastPair, slices.Min(pair[k:]))
		w.leastOfAll = min(w.leastOfAll, w.leastPair[k])
	}
	w.least, w.most = b.least-len(forced), b.most-len(forced)
	w.costs = arrays.Matrix[int64](max(0, w.most), len(free))
	w.branches = make([][]branch, max(0, w.most))
	work.Spend(int64(budget.Add * len(b.members) * len(b.members)))
	return w
}

// run visits the choices that cost less than a limit, where own has the cost of each
// variable's literal. It reports whether it got through before the work ran out.
func (w *walk) run(own []int64, limit int64, visit func(cost int64)) bool {
	w.limit, w.visit, w.chosen = limit, visit, append(w.chosen[:0], w.forced...)
	cost := w.forcedPairs
	for _, v := range w.forced {
		cost += own[v]
	}
	if w.least <= 0 && 0 <= w.most && cost < limit {
		visit(cost)
	}
	if w.most <= 0 || len(w.free) == 0 {
		return true
	}
	for at, v := range w.free {
		w.costs[0][at] = own[v] + w.withForced[at]
	}
	w.isStopped = false
	depthfirst.Exhaust(w, w.expand(0, 0, cost), w.work)
	return !w.isStopped
}

// branch adds a free member to a choice.
type branch struct {
	at          int
	cost, bound int64 // of that choice, and of those that extend it
}

// expand visits the choices that add a member from some place on to one of depth members. It returns how many are worth extending.
func (w *walk) expand(depth, from int, cost int64) int {
	costs, branches, further := w.costs[depth], w.branches[depth][:0], int64(w.most-depth-1)
	w.work.Spend(ticksPerLevel + ticksPerMember*int64(len(costs)-from))
	for at := from; at < len(costs) && depth+1 >= w.least; at++ {
		if with := cost + costs[at]; with < w.limit {
			w.chosen = append(w.chosen[:len(w.forced)+depth], w.free[at])
			w.visit(with)
		}
	}
	var floor int64 // the least of the later costs, or 0
	for at := len(costs) - 1; at >= from && further > 0; at-- {
		with := cost + costs[at]
		if bound := with + further*(floor+w.leastPair[at]) + further*(further-1)/2*w.leastOfAll; bound < w.limit {
			branches = append(branches, branch{at, with, bound})
		}
		floor = min(floor, costs[at])
	}
	w.branches[depth] = branches
	return len(branches)
}

// Enter implements [depthfirst.Space].
func (w *walk) Enter(depth, k int) int {
	b, costs := w.branches[depth][len(w.branches[depth])-1-k], w.costs[depth]
	w.isStopped = w.isStopped || depth+2 < w.most && w.work.Exhausted()
	if w.isStopped {
		return depthfirst.Exhausted
	} else if b.bound >= w.limit {
		return 0
	}
	for later, next, pair := b.at+1, w.costs[depth+1], w.pair[b.at]; later < len(costs); later++ {
		next[later] = costs[later] + pair[later]
	}
	w.chosen = append(w.chosen[:len(w.forced)+depth], w.free[b.at])
	return w.expand(depth+1, b.at+1, b.cost)
}

// Leave implements [depthfirst.Space].
func (*walk) Leave(int) {}
