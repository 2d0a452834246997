package feasible

// Packings and coverings: models with a corner that satisfies every row, or nearly every one,
// from which each flip uses up some room.
//
// A large one is annealed by single flips, which cost a few rows each whatever its size.
// A row that is d beyond its side costs its weight times
//
//	credit max(d, -reach) + (1 - credit) max(d, 0) + (toll reach if d > 0).
//
// The credit pays a flip for the room that it frees, so that half of a swap is no high barrier. The toll
// keeps rows from being broken by a little, which is dear to mend. The weight rises while the row is broken and
// sinks while it holds. Each cooling ends with a greedy pass at those weights.

import (
	"math"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	firstPasses  = 10 // over all variables, in the first cooling
	passesGrowth = 4
	mostPasses   = 20_000

	// The temperature falls between these shares of the typical gain of a flip.
	packingHottest, packingColdest = 0.11, 0.03
	// The share of the passes in which a row is broken falls between these.
	mostBroken, leastBroken = 0.025, 0.0015
	// So does the credit, and the toll rises.
	firstCredit, lastCredit = 0.5, 0.2
	firstToll, lastToll     = 0.22, 0.43
	reachInTerms            = 2 // typical coefficients of the row

	// The first weights are this many times what would make a typical flip neutral.
	firstWeight = 1.3
	// A weight moves by a factor of up to e to this power, over the square root of the passes.
	weightDrift = 0.3
	// A cooling begins with this share of the last one's weights.
	weightKept = 0.85

	// A flip that would cost frozenCost times the temperature is tried again only after frozenPasses.
	frozenCost   = 10
	frozenPasses = 6

	drawTicks = 10
)

type packing struct {
	*greedy
	reach []int64 // by row
	stake float64 // the typical gain of a flip that is in doubt
	// Of the cooling: its length, the passes made, and the next variable.
	passes, pass, next int
	heat, credit, toll float64
	rests              []uint8 // passes that each variable sits out
}

// newPacking makes the greedy passes. A large packing also gets an engine, and its first cooling whatever the budget.
func newPacking(s *Search, work *budget.Budget) engine {
	g := s.passGreedily(work)
	if g == nil || len(g.x) < leastLarge {
		return nil
	}
	p := &packing{greedy: g, passes: firstPasses, rests: make([]uint8, len(g.x))}
	p.stake = p.typicalStake()
	p.weigh(firstWeight * p.stake / p.slope)
	for _, price := range p.price {
		p.reach = append(p.reach, int64(min(math.Round(reachInTerms*p.slope/price), model.Headroom)))
	}
	for first := work.Overdraft(); p.passes == firstPasses && !first.Exhausted(); {
		p.advance(first)
	}
	return p
}

// typicalStake returns the root of the mean squared gain of the variables that have the rarer value.
// In a covering those are the cheap ones, and the dear ones never matter.
func (p *packing) typicalStake() float64 {
	var squares, count [2]float64
	for v := range model.Var(len(p.x)) {
		side := max(0, p.direction(v))
		squares[side] += p.gain(v) * p.gain(v)
		count[side]++
	}
	if count[1] < count[0] {
		return math.Sqrt((squares[1] + 1) / (count[1] + 1))
	}
	return math.Sqrt((squares[0] + 1) / (count[0] + 1))
}

func (p *packing) run(work *budget.Budget) {
	for !work.Exhausted() {
		p.advance(work)
	}
}

// advance tries the flips of a stretch of variables.
func (p *packing) advance(work *budget.Budget) {
	const stretch = 1024
	if p.next == 0 {
		p.beginPass(work)
	}
	end := min(p.next+stretch, len(p.x))
	for v := p.next; v < end; v++ {
		p.propose(model.Var(v))
	}
	p.next = end % len(p.x)
	p.charge(work)
}

// softCost returns the change of the objective and of the costs of the rows when v flips.
func (p *packing) softCost(v model.Var) float64 {
	d, slopes := p.direction(v), p.slopesOf(v)
	cost := float64(d * p.gradient[v])
	for _, s := range slopes {
		row, reach := &p.state[s.row], p.reach[s.row]
		before, after := row.excess(0), row.excess(d*s.coef)
		near, beyond := max(after, -reach)-max(before, -reach), max(after, 0)-max(before, 0)
		crossed := (-before>>63 - -after>>63) * (reach - reachInTerms) // a row of ones cannot be broken by a little
		cost += row.weight * (p.credit*float64(near-beyond) + float64(beyond) + p.toll*float64(crossed))
	}
	p.ticks += int64(budget.Visit + budget.Scatter*len(slopes))
	return cost
}

func (p *packing) propose(v model.Var) {
	p.ticks++
	if p.rests[v] > 0 {
		p.rests[v]--
		return
	}
	p.ticks += drawTicks
	switch cost := p.softCost(v); {
	case cost > frozenCost*p.heat:
		p.rests[v] = frozenPasses
	case cost <= 0 || cost < p.heat*p.search.rng.ExpFloat64():
		p.flip(v)
	}
}

// beginPass sets the temperature and the weights, and ends a cooling that has had its passes.
func (p *packing) beginPass(work *budget.Budget) {
	if p.pass == p.passes {
		p.complete(work)
		for r := range p.state {
			p.state[r].weight *= weightKept
		}
		p.pass, p.passes = 0, min(p.passes*passesGrowth, mostPasses)
	}
	p.pass++
	progress := float64(p.pass) / float64(p.passes)
	between := func(first, last float64) float64 { return first * math.Pow(last/first, progress) }
	p.heat, p.credit, p.toll = p.stake*between(packingHottest, packingColdest), between(firstCredit, lastCredit), between(firstToll, lastToll)
	brokenShare, drift := between(mostBroken, leastBroken), weightDrift/math.Sqrt(float64(p.passes))
	rise, fall := math.Exp(drift*(1-brokenShare)), math.Exp(-drift*brokenShare)
	for r, price := range p.price {
		row := &p.state[r]
		if row.violation(0) > 0 {
			row.weight = min(row.weight*rise, price*weightRange)
		} else {
			row.weight = max(row.weight*fall, price/weightRange)
		}
	}
	p.ticks += budget.Branch * int64(len(p.price))
}
