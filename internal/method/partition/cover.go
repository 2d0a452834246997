package partition

// The search for partitions among listed clusters. It covers the lowest element
// that is left, and ends where the priced costs so far plus h of the rest reach
// the limit, or where the same elements were left before at no greater cost.

import (
	"cmp"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/method/depthfirst"
)

const (
	sortTicks   = 200
	lookupTicks = 50
)

// The table of visits has at most 2 to this power entries, and overwrites.
const visitBits = 21

type visit struct {
	left set
	cost int64
}

// level is what some chosen clusters leave, with their costs and the clusters that may come next.
type level struct {
	left          set
	priced, value int64
	next          []*cluster
}

// cover is the [depthfirst.Space] of the partitions.
type cover struct {
	*layout
	*pricing
	clusters [][][]cluster // by lowest element and size, cheapest first
	visits   []visit
	chosen   []cluster
	levels   []level
	work     *budget.Budget

	sink  bound.Sink
	limit int64 // on the value
	under int64 // on the priced costs
}

func newCover(l *layout, p *pricing, clusters []cluster, work *budget.Budget) *cover {
	c := &cover{layout: l, pricing: p, clusters: arrays.Matrix[[]cluster](l.elements, l.elements+1), work: work}
	c.levels = make([]level, l.elements)
	c.visits = make([]visit, 1<<min(visitBits, 4+bits.Len(uint(len(clusters)))))
	for _, t := range clusters {
		list := &c.clusters[t.members.first()][t.members.size()]
		*list = append(*list, t)
	}
	for _, list := range slices.Concat(c.clusters...) {
		if work.Exhausted() {
			break
		}
		slices.SortFunc(list, func(a, b cluster) int { return cmp.Compare(a.priced, b.priced) })
		work.Spend(int64(sortTicks * len(list)))
	}
	return c
}

// run offers the best partition whose value is below the limit, unless the work runs out.
func (c *cover) run(limit int64, sink bound.Sink) {
	c.sink, c.limit = sink, limit
	c.readCutoff()
	depthfirst.Exhaust(c, c.expand(0, 1<<c.elements-1, 0, c.constant), c.work)
}

func (c *cover) readCutoff() {
	c.limit = min(c.limit, c.sink.Cutoff())
	c.under = c.room(c.layout, c.limit)
}

// expand returns the number of clusters that may come next after depth chosen ones.
func (c *cover) expand(depth int, left set, priced, value int64) int {
	if left == 0 {
		c.arrive(value)
		return 0
	}
	seen := &c.visits[uint64(left)*0x9e3779b97f4a7c15>>(64-visitBits)&uint64(len(c.visits)-1)]
	c.work.Spend(lookupTicks)
	if seen.left == left && seen.cost <= value || c.work.Exhausted() {
		return 0
	}
	*seen = visit{left, value}
	count, next := left.size(), c.levels[depth].next[:0]
	for size := count; size > 0; size-- {
		floor, list := priced+c.rest[count-size], c.clusters[left.first()][size]
		at := 0
		for ; at < len(list) && floor+list[at].priced < c.under; at++ {
			if list[at].members&^left == 0 {
				next = append(next, &list[at])
			}
		}
		c.work.Spend(int64(budget.Gather + budget.Add*at))
	}
	c.levels[depth] = level{left, priced, value, next}
	return len(next)
}

// Enter implements [depthfirst.Space].
func (c *cover) Enter(depth, k int) int {
	l := &c.levels[depth]
	t := l.next[k]
	left, priced := l.left&^t.members, l.priced+t.priced
	if priced+c.rest[left.size()] >= c.under { // the limit has fallen
		return 0
	}
	c.chosen = append(c.chosen[:depth], *t)
	return c.expand(depth+1, left, priced, l.value+t.exact)
}

// Leave implements [depthfirst.Space].
func (*cover) Leave(int) {}

func (c *cover) arrive(value int64) {
	if value >= c.limit {
		return
	}
	x := slices.Clone(c.empty)
	for _, t := range c.chosen {
		c.mark(x, t)
	}
	c.sink.Offer(x)
	c.readCutoff()
}
