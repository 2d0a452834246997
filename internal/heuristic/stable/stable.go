// Package stable finds heavy stable sets in models that are such problems,
// whether their conflicts are products or rows.
//
// The one move pushes a vertex into the set and evicts its neighbours. Its gain
// is the vertex's weight less theirs, so adding a vertex and swapping one for one
// or for several are the same move. The vertices whose push loses nothing are
// kept in a list, which makes a step cost about the degrees that it touches.
package stable

import (
	"math"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/structure"
	"uqp-presolve.example/uqp/internal/structure/conflict"
	"uqp-presolve.example/uqp/model"
)

const (
	// An evicted vertex is tabu for leastTenure steps and a random part of tenureSpread.
	leastTenure  = 2
	tenureSpread = 6
	freeSample   = 64  // pushes without a loss that a step compares, at most
	lossSample   = 512 // and pushes with one

	// There may be a soft product for every edgesPerSoft edges. Presolve leaves a few where it has merged variables.
	edgesPerSoft = 9
	// ReadTicks is the work of finding the graph, for each term and each edge.
	ReadTicks = 25

	// The spells of the first round have firstSpell steps for each vertex, and
	// those of each later round twice as many, up to longestSpell.
	firstSpell   = 16
	longestSpell = 512

	// A cooling falls geometrically between these multiples of the mean weight.
	hottest       = 0.25
	coldest       = 0.02
	coolingSample = 8 // vertices that one of its steps tries

	// An episode builds a set from one vertex, and ends after so many pushes in a row without a gain.
	// Its vertices then get a penalty, and all penalties fall after every so many episodes.
	episodeSwaps    = 8
	episodesPerFall = 15
	largestEpisode  = 100 // vertices; larger sets take too long to build

	pushArcTicks = 1.5
	stepTicks    = 40
	pushTicks    = 30
)

// spell is a stretch of the search with one temperament. Large sparse graphs need
// long walks on their plateaus; a set that hides among vertices of high degree
// needs many short episodes that avoid the favourites. Weights leave no plateaus,
// and there annealing does best.
type spell struct {
	cooling   bool
	kickEvery int  // steps, on average, between two pushes of a random vertex
	episodic  bool // ties go to the vertex with the least penalty, not the one evicted longest ago
}

var spells = [...]spell{{kickEvery: 300}, {episodic: true}, {cooling: true}, {kickEvery: 4000}, {episodic: true}, {kickEvery: 4000}}

// Search is the state of one search.
type Search struct {
	*conflict.Graph
	variables int
	rng       *rand.Rand
	chosen    []bool
	gain      []int64       // of pushing each vertex; far below 0 for those chosen or useless
	free      heuristic.Set // the vertices with a gain of 0 or more
	size      int           // of the set
	value     int64
	ticks     int64

	clock int64
	until []int64 // a vertex is tabu before this time
	rank  []int64 // of two equal pushes, that of lower rank is made

	spell       spell
	spellCount  int // that have begun
	spellEnd    int64
	heat, decay float64 // of a cooling, and its factor for a step
	episodes    int
	swaps       int // since the last gain

	transversal    *transversal // or nil
	weight         int64        // of every vertex, where a partition is tried
	partitionsLeft int

	best      heuristic.Journal
	bestValue int64
}

// barred is taken from the gain of a vertex that may not be pushed.
const barred = 16 * model.Headroom

// New returns a search of a model, or nil if that is no stable set problem. It is nil
// after a cancellation too. The search ignores the soft products.
func New(a *structure.Analysis, rng *rand.Rand, work *budget.Budget) *Search {
	if work.Cancelled() {
		return nil
	}
	g, err := a.Conflicts()
	work.Spend(ReadTicks * int64(len(a.Model.Objective)))
	if err != nil || work.Cancelled() || g.OtherRows > 0 || edgesPerSoft*g.SoftProducts > g.Edges {
		return nil
	}
	n := len(g.Lit)
	s := &Search{
		Graph: g, variables: a.Model.Len(), rng: rng, chosen: make([]bool, n), gain: make([]int64, n),
		free: heuristic.NewSet(n), until: make([]int64, n), rank: make([]int64, n),
	}
	s.empty()
	if s.weight = commonWeight(g); s.weight > 0 && n <= mostVertices {
		s.partitionsLeft = partitionTrials
	}
	s.best.Save(s.chosen)
	work.Spend(ReadTicks * int64(n+g.Edges))
	return s
}

// empty drops all vertices, and makes none tabu.
func (s *Search) empty() {
	clear(s.chosen)
	clear(s.until)
	s.size, s.value = 0, 0
	for v, weight := range s.Weight {
		s.gain[v] = weight
		if weight <= 0 {
			s.gain[v] = -barred
		}
		s.free.Put(int32(v), weight > 0)
	}
	s.ticks += budget.Branch * int64(len(s.gain))
}

// Run continues the search until the budget is exhausted. It returns the point
// of the heaviest set if that is heavier than before, and otherwise nil.
func (s *Search) Run(work *budget.Budget) []bool {
	before := s.bestValue
	for !work.Exhausted() {
		if s.clock == s.spellEnd {
			s.beginSpell(work)
		}
		s.step()
		for k := 0; k < movesPerPush && s.transversal != nil; k++ {
			s.moveTransversal()
		}
		work.Spend(s.ticks)
		s.ticks = 0
	}
	if s.bestValue == before {
		return nil
	}
	x := make([]bool, s.variables)
	for v := range x {
		x[v] = s.best.Copy[v] == s.Lit[v].Positive()
	}
	work.Spend(int64(len(x)))
	return x
}

func (s *Search) step() {
	s.clock++
	s.ticks += stepTicks
	if v := s.pick(); v >= 0 {
		s.push(v)
	}
	s.noteValue()
}

func (s *Search) noteValue() {
	if s.value > s.bestValue {
		s.bestValue = s.value
		s.best.Save(s.chosen)
	}
}

func (s *Search) beginSpell(work *budget.Budget) {
	if s.partitionsLeft > 0 && s.spellCount > 0 {
		s.tryPartition(work)
	}
	if spells[s.spellCount%len(spells)].episodic && s.size > largestEpisode {
		s.spellCount++
	}
	n := int64(len(s.gain))
	steps := n * int64(min(math.Ldexp(firstSpell, s.spellCount/len(spells)), longestSpell))
	s.spell = spells[s.spellCount%len(spells)]
	s.spellCount++
	s.spellEnd += steps
	s.heat, s.decay = 0, math.Pow(coldest/hottest, 1/float64(steps))
	for _, weight := range s.Weight {
		s.heat += hottest * float64(max(weight, 0)) / float64(n)
	}
	clear(s.rank)
	clear(s.until)
	s.ticks += budget.Gather * n
}

// pick returns the vertex to push, or -1.
func (s *Search) pick() int32 {
	if s.spell.cooling {
		return s.pickByHeat()
	}
	v := s.pickFree()
	switch {
	case v >= 0 && s.gain[v] > 0:
		s.swaps = 0
	case s.spell.episodic:
		if s.swaps++; v < 0 || s.swaps > episodeSwaps {
			return s.nextEpisode()
		}
	case s.rng.IntN(s.spell.kickEvery) == 0:
		return s.pickAny(1)
	case v < 0:
		return s.pickAny(lossSample)
	}
	return v
}

// nextEpisode empties the set, and returns a random vertex or -1.
func (s *Search) nextEpisode() int32 {
	s.episodes++
	for v, isChosen := range s.chosen {
		if isChosen {
			s.best.Note(int32(v))
			s.rank[v]++
		}
		if s.episodes%episodesPerFall == 0 {
			s.rank[v] = max(0, s.rank[v]-1)
		}
	}
	s.empty()
	s.swaps = 0
	return s.pickAny(1)
}

// pickByHeat returns the first of a few vertices whose loss the heat allows, or -1.
func (s *Search) pickByHeat() int32 {
	s.heat *= s.decay
	allowed := -int64(min(s.heat*s.rng.ExpFloat64(), model.Headroom))
	from := s.rng.IntN(len(s.gain))
	for k, gain := range s.gain[from:min(from+coolingSample, len(s.gain))] {
		if gain >= allowed {
			return int32(from + k)
		}
	}
	return -1
}

// pickFree returns the best of some pushes without a loss, or -1. A tabu one must
// lead to a new best set.
func (s *Search) pickFree() int32 {
	members := s.free.Members
	pick, most := int32(-1), int64(-1)
	at, count := s.rng.IntN(len(members)+1), min(len(members), freeSample)
	for range count {
		at++
		if at >= len(members) {
			at = 0
		}
		v := members[at]
		gain := s.gain[v]
		if s.until[v] > s.clock && s.value+gain <= s.bestValue {
			continue
		}
		if gain > most || gain == most && s.rank[v] < s.rank[pick] {
			pick, most = v, gain
		}
	}
	s.ticks += budget.Scatter * int64(count)
	return pick
}

// pickAny returns the best push that is not tabu in a run of vertices, or -1.
func (s *Search) pickAny(sample int) int32 {
	n := len(s.gain)
	pick, most := -1, int64(-barred/2)
	at, count := s.rng.IntN(n), min(n, sample)
	for range count {
		at++
		if at == n {
			at = 0
		}
		gain := s.gain[at]
		if gain >= most && s.until[at] <= s.clock && (gain > most || pick < 0 || s.rank[at] < s.rank[pick]) {
			pick, most = at, gain
		}
	}
	s.ticks += int64(count)
	return int32(pick)
}

func (s *Search) push(v int32) {
	neighbours := s.Neighbours[v]
	for k := 0; s.gain[v] < s.Weight[v]; k++ {
		if u := neighbours[k]; s.chosen[u] {
			s.evict(u)
		}
	}
	s.chosen[v] = true
	s.size++
	s.gain[v] -= barred
	s.free.Put(v, false)
	s.best.Note(v)
	weight, gain := s.Weight[v], s.gain
	s.value += weight
	for _, u := range neighbours {
		before := gain[u]
		gain[u] = before - weight
		if uint64(before) < uint64(weight) { // it has just fallen below 0
			s.free.Put(u, false)
		}
	}
	s.ticks += pushTicks + int64(pushArcTicks*float64(len(neighbours)))
}

func (s *Search) evict(v int32) {
	s.chosen[v] = false
	s.size--
	s.gain[v] += barred
	s.free.Put(v, true)
	s.best.Note(v)
	s.until[v] = s.clock + leastTenure + s.rng.Int64N(tenureSpread)
	if s.spell.episodic {
		s.until[v] = math.MaxInt64
	} else {
		s.rank[v] = s.until[v]
	}
	neighbours, weight, gain := s.Neighbours[v], s.Weight[v], s.gain
	s.value -= weight
	for _, u := range neighbours {
		after := gain[u] + weight
		gain[u] = after
		if uint64(after) < uint64(weight) { // it has just reached 0
			s.free.Put(u, true)
		}
	}
	s.ticks += pushTicks + int64(len(neighbours))
}
