package sweep

// The sweep of a polynomial, for a model whose product variables have been minimized out. Those would make
// its graph wide, where the polynomial may be narrow. The order is found as for any graph, with an edge between two
// variables of one term. Each variable then has a table over itself and its open neighbours: the sum of
// the terms and the earlier tables in which it is the first to go. Its best value is kept for the way back.

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostScope makes a table of 256 MB.
	mostScope = 25
	// orderAttempts is the most orders that are tried for a polynomial.
	orderAttempts = 24
	// The work for an entry of a table, and that for each table that is added to it.
	bucketEntryTicks = 10
	mergeEntryTicks  = 2
)

// bucket is the step of one variable.
type bucket struct {
	scope    []model.Var // in the order of their steps, so it comes first itself
	terms    polynomial.Polynomial
	earlier  []*bucket
	least    []int64  // over the rest of the scope, until a later step has taken it
	choosing []uint64 // the patterns of the rest at which 1 is its best value
}

func (b *bucket) ticks() int64 {
	return (bucketEntryTicks + mergeEntryTicks*int64(len(b.earlier))) << len(b.scope)
}

// Higher is the method for a circuit. Where the polynomial is wide, it goes on as an [Engine].
type Higher struct {
	problem   *bound.Problem
	reduced   *gate.Reduced
	quadratic *Engine

	buckets []*bucket // nil until there is an order
	done    int
	sum     int64 // of the constant and the tables without variables
	place   []int // scratch: by variable, in the scope at hand
	table   []int64
}

// NewHigher returns the method, unless the model is no circuit or has long rows.
func NewHigher(p *bound.Problem) (*Higher, error) {
	if p.Structure().Circuit() == nil || p.Polynomial() == nil {
		return nil, errors.New("the model hides no polynomial")
	}
	r := p.Polynomial()
	return &Higher{problem: p, reduced: r, place: make([]int, len(r.Vars))}, nil
}

// Run implements [bound.Engine].
func (h *Higher) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	if h.quadratic != nil {
		return h.quadratic.Run(sink, work)
	}
	floor, _ := h.reduced.Range()
	if h.buckets == nil {
		ticks, err := h.plan(work.Overdraft())
		if work.Context().Err() != nil {
			h.buckets = nil
			return bound.Result{Bound: floor}
		} else if err != nil {
			if h.quadratic, err = New(h.problem); err != nil {
				return bound.Result{Err: err}
			}
			return h.Run(sink, work)
		} else if h.quadratic = h.cheaperSweep(ticks, work.Overdraft()); h.quadratic != nil {
			h.table = nil
			return h.Run(sink, work)
		} else if lead := bound.PolynomialDelay(ticks); lead > 0 {
			return bound.Result{Bound: floor, Wait: lead}
		}
	}
	for ; h.done < len(h.buckets); h.done++ {
		if work.Exhausted() || floor >= sink.Cutoff() {
			return bound.Result{Bound: floor, Why: bound.ByPolynomial(h.reduced, nil, 0)}
		}
		h.step(h.buckets[h.done])
		work.Spend(h.buckets[h.done].ticks())
	}
	if h.sum > h.reduced.Ceiling {
		return h.problem.Refuted()
	}
	sink.Offer(h.point())
	order := arrays.Map(h.buckets, func(b *bucket) model.Var { return b.scope[0] })
	return bound.Result{Bound: h.sum, Why: bound.ByPolynomial(h.reduced, order, 0)}
}

// cheaperSweep returns the sweep of the model as it stands, if a few orders show it to take less than so many ticks.
func (h *Higher) cheaperSweep(ticks int64, work *budget.Budget) *Engine {
	if ticks <= bound.Short {
		return nil
	}
	e, err := New(h.problem)
	for err == nil && e.orderer.hopeful() && e.orderer.attempts < orderAttempts && !work.Exhausted() {
		e.orderer.attempt(work)
	}
	if err != nil || !e.orderer.fits() || e.orderer.ticks >= ticks {
		return nil
	}
	return e
}

// order returns the step of each variable in the best order that is found.
func (h *Higher) order(work *budget.Budget) (steps []int, err error) {
	n, p := len(h.reduced.Vars), h.reduced.Polynomial
	var cut []model.Term // has an edge for each pair, and no field
	for k := range p {
		for at, u := range p[k].Vars() {
			for _, v := range p[k].Vars()[:at] {
				cut = append(cut, model.Term{I: v, J: u, Coef: -2}, model.Term{I: u, J: u, Coef: 1}, model.Term{I: v, J: v, Coef: 1})
			}
		}
	}
	work.Spend(polynomial.TermTicks * int64(len(cut)))
	g, err := newGraph(&model.Model{Names: make([]string, n), Objective: model.Normalize(cut)})
	if err != nil || n == 0 {
		return nil, err
	}
	o := newOrderer(g, h.problem.Seed)
	if h.problem.Proves {
		o.widest = mostScope
	}
	for o.attempts < orderAttempts && (o.hopeful() || o.fits() && o.spent < bucketEntryTicks*int64(o.best.entries)/orderShare) && !work.Exhausted() {
		o.attempt(work)
	}
	if !o.fits() {
		return nil, errWide
	}
	steps = make([]int, n)
	for step, vertex := range o.best.vertices {
		if vertex > 0 {
			steps[vertex-1] = step
		}
	}
	return steps, nil
}

// plan makes the buckets and their table, and returns their work.
func (h *Higher) plan(work *budget.Budget) (ticks int64, err error) {
	steps, err := h.order(work)
	if err != nil {
		return 0, err
	}
	byStep := func(u, v model.Var) int { return cmp.Or(steps[u]-steps[v], int(u-v)) }
	of := make([]*bucket, len(steps))
	for v := range of {
		of[v] = &bucket{scope: []model.Var{model.Var(v)}}
	}
	h.buckets, h.sum = append([]*bucket{}, of...), 0
	slices.SortFunc(h.buckets, func(a, b *bucket) int { return byStep(a.scope[0], b.scope[0]) })
	for _, t := range h.reduced.Polynomial {
		if t.Degree() == 0 {
			h.sum = t.Coef
			continue
		}
		b := of[slices.MinFunc(t.Vars(), byStep)]
		b.terms, b.scope = append(b.terms, t), append(b.scope, t.Vars()...)
	}
	var widest int
	var choices int64
	for _, b := range h.buckets {
		slices.SortFunc(b.scope, byStep)
		if b.scope = slices.Compact(b.scope); len(b.scope) > mostScope {
			return 0, errWide
		} else if len(b.scope) > 1 {
			heir := of[b.scope[1]]
			heir.earlier, heir.scope = append(heir.earlier, b), append(heir.scope, b.scope[1:]...)
		}
		ticks, widest, choices = ticks+b.ticks(), max(widest, len(b.scope)), choices+1<<len(b.scope)/2
	}
	const bytesPerEntry = 24 // in the table, and in the halves that wait for a later step
	return ticks, memory.Claim(bytesPerEntry<<widest+choices/8, func() { h.table = make([]int64, 1<<widest) })
}

func (h *Higher) step(b *bucket) {
	for at, v := range b.scope {
		h.place[v] = at
	}
	table := h.table[:1<<len(b.scope)]
	clear(table)
	for k := range b.terms {
		table[b.terms[k].Mask(h.place)] = b.terms[k].Coef
	}
	polynomial.SumSubsets(table)
	for _, earlier := range b.earlier {
		h.merge(table, earlier)
		b.least, earlier.least = earlier.least, nil
	}
	half := len(table) / 2
	b.least, b.choosing = slices.Grow(b.least[:0], half)[:half], make([]uint64, (half+63)/64)
	for k := range b.least {
		b.least[k] = min(table[2*k], table[2*k+1])
		b.choosing[k/64] |= uint64(table[2*k+1]-table[2*k]) >> 63 << (k % 64)
	}
	if half == 1 {
		h.sum += b.least[0]
	}
}

// merge adds the table that an earlier step has left. From one entry to the next the
// lowest bits change, and so do as many of the lowest bits of the place in that table as it has among them.
func (h *Higher) merge(table []int64, earlier *bucket) {
	var changes [mostScope + 1]int
	for at, v := range earlier.scope[1:] {
		for highest := h.place[v]; highest < len(changes); highest++ {
			changes[highest] |= 1 << at
		}
	}
	from := 0
	for k := range table {
		table[k] += earlier.least[from]
		from ^= changes[bits.TrailingZeros(uint(k+1))]
	}
}

// point returns an optimum, once every step is done.
func (h *Higher) point() []bool {
	y := make([]bool, len(h.buckets))
	for _, b := range slices.Backward(h.buckets) {
		pattern := 0
		for at, v := range b.scope[1:] {
			if y[v] {
				pattern |= 1 << at
			}
		}
		y[b.scope[0]] = b.choosing[pattern/64]>>(pattern%64)&1 == 1
	}
	return h.reduced.Expand(y)
}
