package cycle

// The root of a large graph begins by dual ascent, whose passes take time in proportion to the cuts.
//
// Give each cut a'y >= b a multiplier m >= 0, and let the reduced costs be the costs less the sum of m a. Then
//
//	cost'y >= the sum of m b + the sum of the negative reduced costs.
//
// Raising one multiplier at a time would stall at the kinks of that bound. So each edge is drawn to a centre,
// and lies at that centre less its step times its reduced cost, within 0 and 1. A multiplier moves by the
// violation of its cut there, and the centres follow the edges (the proximal point method).
// The multipliers are then rounded, and the bound is worked out in integers.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/proof"
)

const (
	// fewestAscended is the number of edges from which a root begins so.
	fewestAscended = 5000
	// The step of an edge is stepSize over its cost plus stepFloor times the mean cost.
	stepSize, stepFloor = 6, 0.5
	// A round adds a cut for at most one edge in edgesPerCut, and then makes roundPasses.
	edgesPerCut, roundPasses = 5, 30
	// sumBits is the size of the costs together, in the units of the integer multipliers.
	sumBits = 44

	ascentEdgeTicks = 4
)

// priced is a cut with its multiplier.
type priced struct {
	*Cut
	multiplier float64
	stiffness  float64 // the inverse of the sum of its edges' steps
}

// ascent is the warm state of a root whose ascent is not over. Only the worker that holds the root uses it.
type ascent struct {
	*graph
	cuts     []priced
	isPriced map[uint64]bool
	y        []float64 // the centres
	reduced  []float64
	steps    []float64
	places   []float64 // of the edges, before they are kept within 0 and 1

	course   course
	bound    float64 // safe, on cost'y
	evidence *bound.Evidence
}

// Bytes implements [bound.Warm].
func (*ascent) Bytes() int { return 0 }

func newAscent(g *graph) *ascent {
	a := &ascent{graph: g, isPriced: map[uint64]bool{}, course: course{{math.Inf(-1), 0}}, bound: math.Inf(-1)}
	for _, cost := range arrays.Floats(g.cost) {
		step, centre := stepSize/(math.Abs(cost)+stepFloor*g.mass/float64(len(g.cost))), 0.5-math.Copysign(0.5, cost)
		a.y = append(a.y, centre)
		a.steps = append(a.steps, step)
		a.places = append(a.places, centre-step*cost)
	}
	a.reduced = arrays.Floats(g.cost)
	return a
}

// ascend makes rounds, and reports whether they have tailed off before the work ran out.
func (r *Relaxation) ascend(a *ascent, node *bound.Node, sink bound.Sink, work *budget.Budget) bool {
	how := ascentEffort()
	for !work.Exhausted() {
		before := work.Used()
		a.renew(arrays.Map(r.cycles.Separate(a.y, 1+len(a.y)/edgesPerCut, work), cycleCut), work)
		for k := 0; k < roundPasses && !work.Cancelled(); k++ {
			a.pass(work)
			a.recentre(work)
		}
		a.prove(r.problem.Proves, work)
		a.course = append(a.course, milestone{a.bound, int64(a.course.work(0)) + work.Used() - before})
		if len(a.course)%how.rounding == 0 && !work.Cancelled() {
			sink.Offer(r.rounder.round(a.y, a.reduced, work))
		}
		r.bound = a.bound
		sink.Raise(r.value(a.bound), bound.Because(node, a.evidence))
		if r.closed() || how.spent(a.course, r.gap(), work.Left()) {
			return true
		}
	}
	return false
}

// renew replaces the cuts without a multiplier by others.
func (a *ascent) renew(found []*Cut, work *budget.Budget) {
	a.cuts = slices.DeleteFunc(a.cuts, func(c priced) bool {
		if c.multiplier == 0 {
			delete(a.isPriced, c.key)
		}
		return c.multiplier == 0
	})
	for _, c := range found {
		if a.isPriced[c.key] {
			continue
		}
		var steps float64
		for _, e := range c.Index {
			steps += a.steps[e]
		}
		a.cuts, a.isPriced[c.key] = append(a.cuts, priced{Cut: c, stiffness: 1 / steps}), true
	}
	work.Spend(int64(budget.Visit*len(a.cuts) + selectTicks*len(found)))
}

// binding returns the cuts that have a multiplier.
func (a *ascent) binding() (cuts []*Cut) {
	for _, c := range a.cuts {
		if c.multiplier > 0 {
			cuts = append(cuts, c.Cut)
		}
	}
	return cuts
}

// within returns the nearest number from 0 to 1, without a branch.
func within(place float64) float64 { return (math.Abs(place) - math.Abs(place-1) + 1) / 2 }

// pass moves each multiplier once.
func (a *ascent) pass(work *budget.Budget) {
	entries := 0
	for k := range a.cuts {
		c := &a.cuts[k]
		violation, signs := c.Lower, c.Value[:len(c.Index)]
		for at, e := range c.Index {
			violation -= signs[at] * within(a.places[e])
		}
		entries += len(signs)
		change := max(-c.multiplier, violation*c.stiffness)
		if change == 0 {
			continue
		}
		c.multiplier += change
		for at, e := range c.Index {
			a.places[e] += change * signs[at] * a.steps[e]
		}
	}
	work.Spend(int64(budget.Visit*len(a.cuts) + ascentEdgeTicks*entries))
}

// recentre moves the centres to the edges.
func (a *ascent) recentre(work *budget.Budget) {
	for e, place := range a.places {
		a.reduced[e] = (a.y[e] - place) / a.steps[e]
		a.places[e] += within(place) - a.y[e]
		a.y[e] = within(place)
	}
	work.Spend(ascentEdgeTicks * int64(len(a.y)))
}

// prove takes the bound of the rounded multipliers if it is the best.
func (a *ascent) prove(wantsEvidence bool, work *budget.Budget) {
	shift := max(0, sumBits-math.Ilogb(a.mass+1))
	reduced := arrays.Map(a.cost, func(cost int64) int64 { return cost << shift })
	step, unit := proof.CycleStep{Shift: uint8(shift)}, math.Ldexp(1, shift)
	var sum int64
	room := float64(math.MaxInt64 / 4) // for what the cuts add to any sum
	for k, c := range a.cuts {
		multiplier := c.multiplier * unit
		if room -= multiplier * float64(len(c.Index)); !(room > 0) {
			break
		}
		if whole := int64(multiplier); whole > 0 {
			step.Cuts = append(step.Cuts, [2]int64{int64(k), whole})
			sum += whole * int64(c.Lower)
			for at, e := range c.Index {
				reduced[e] -= whole * int64(c.Value[at])
			}
		}
		work.Spend(int64(budget.Visit + budget.Scatter*len(c.Index)))
	}
	for _, cost := range reduced {
		sum += min(0, cost)
	}
	work.Spend(int64(budget.Add * len(reduced)))
	proved := math.Nextafter(float64(sum), math.Inf(-1)) / unit
	if proved <= a.bound {
		return
	}
	a.bound = proved
	if wantsEvidence {
		r := recorder{index: map[*Cut]int64{}}
		for k, use := range step.Cuts {
			step.Cuts[k][0] = r.name(a.graph, a.cuts[use[0]].Cut)
		}
		r.Steps = append(r.Steps, step)
		a.evidence = r.evidence()
		work.Spend(int64(selectTicks * len(step.Cuts)))
	}
}
