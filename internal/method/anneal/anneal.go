// Package anneal finds good points of large sparse models without rows. It proves nothing.
//
// Each round cools 32 replicas at once, in the lanes of vector registers, and recombines the
// best of them. Its result is then recombined with those of earlier rounds and with the incumbent.
// Rounds grow with the work so far, since annealing gains from cooling slowly.
package anneal

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sync"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/spin"
)

const (
	// Tabu search does as well on fewer variables, or where a variable has more products.
	fewestVariables = 300
	mostDegree      = 48

	// largeShare is its share of a large model, where a proof is seldom in reach.
	largeShare = 2

	// A round is planned for leastRound, or roundPercent of the work so far. Its first cooling takes one part in coolingShare.
	leastRound   = 20 * budget.Millisecond
	roundPercent = 60
	coolingShare = 4
	// eliteSize is how many results of earlier rounds are kept.
	eliteSize = 12

	// Once its work exceeds patience times that of its last improvement, and leastTrial, the rivals get idleLag times as much.
	patience   = 12
	leastTrial = 150 * budget.Millisecond
	idleLag    = 7
)

// Fit lets the method join once the race has not ended quickly. Single flips get nowhere among gates.
func Fit(p *bound.Problem) bound.Fit {
	n := p.Model.Len()
	if len(p.Model.Rows) > 0 || n < fewestVariables || 2*p.Structure().Products() > mostDegree*n || p.Structure().Circuit() != nil {
		return bound.Fit{}
	}
	if p.IsLargeSparse() {
		return bound.Fit{Role: bound.Beside, Terms: bound.Terms{Share: largeShare, Delay: bound.Brief, Fade: 8 * bound.Long}}
	}
	return bound.Fit{Role: bound.Beside, Terms: bound.Terms{Delay: bound.Short / 2, Fade: 8 * bound.Long}}
}

// population is what the workers of a race have in common.
type population struct {
	mutex   sync.Mutex
	elite   []valued // the latest last
	used    int64    // by the rounds that have ended
	planned int64    // for those that have not
	foundAt int64
}

// valued is spins that are never changed, with their energy.
type valued struct {
	spins  []bool
	energy int64
}

// Search is the annealing of one worker.
type Search struct {
	*population
	recombiner
	graph *spin.Graph
}

// New returns a search whose random numbers differ from those of the other workers.
func New(p *bound.Problem) *Search {
	s := &Search{population: bound.Shared[population](p), graph: spin.FromTerms(p.Model.Len(), p.Model.Objective)}
	s.rng = rand.New(rand.NewPCG(p.Seed, p.NextStream()))
	return s
}

// Solve implements [bound.Relaxation]. It searches the whole model, whichever node it is given.
func (s *Search) Solve(_ *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	for !work.Exhausted() {
		ticks := s.beginRound()
		s.work, s.sweeps = work.Overdraft(), int(max(fewestSweeps, ticks/coolingShare/sweepTicks(s.graph)))
		x := point(s.round(sink))
		isBetter := s.graph.Energy(x)/4 < sink.Cutoff()
		s.endRound(ticks, s.work.Used(), isBetter)
		if isBetter {
			sink.Offer(x)
		}
	}
	return bound.Result{Bound: bound.NoBound, Wait: idleLag * s.idle(), Broad: true}
}

// beginRound returns the work to plan for. The rounds of other workers count, so that two make the same rounds as one would.
func (p *population) beginRound() int64 {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	ticks := max(leastRound, (p.used+min(p.planned, p.used))/100*roundPercent)
	p.planned += ticks
	return ticks
}

func (p *population) endRound(planned, used int64, hasImproved bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.planned -= planned
	p.used += used
	if hasImproved {
		p.foundAt = p.used
	}
}

// idle returns the work that is beyond its patience.
func (p *population) idle() int64 {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return max(0, p.used-max(leastTrial, patience*p.foundAt))
}

// join adds the result of a round to the elite, and returns the others that stay.
func (p *population) join(fresh valued) []valued {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	others := slices.Clone(p.elite)
	if len(others) == eliteSize {
		worst := slices.MaxFunc(others, func(a, b valued) int { return cmp.Compare(a.energy, b.energy) })
		others = slices.DeleteFunc(others, func(other valued) bool { return &other.spins[0] == &worst.spins[0] })
	}
	p.elite = append(slices.Clip(others), fresh)
	return others
}

// round returns spins that are no worse than the incumbent.
func (s *Search) round(sink bound.Sink) []bool {
	fresh := s.improve(s.graph, nil)
	others, incumbent := s.join(valued{fresh, s.graph.Energy(point(fresh))}), sink.Best()
	if incumbent == nil {
		return fresh
	}
	parents := [][]bool{append([]bool{true}, incumbent...), fresh}
	for _, k := range s.rng.Perm(len(others)) {
		parents = append(parents, others[k].spins)
	}
	return s.recombine(s.graph, packed(parents), lanesInOrder(len(parents)))
}

// point returns the variables at some spins, which include the reference.
func point(spins []bool) []bool {
	x := make([]bool, len(spins)-1)
	for v := range x {
		x[v] = spins[v+1] == spins[spin.Reference]
	}
	return x
}
