package sweep

// The order of a sweep. A potential that rises from one end of the graph to the other
// says roughly when each vertex is due: it is a distance, smoothed over the edges,
// which tends to the Fiedler vector. A greedy pass follows it, but takes at once any
// vertex that does not widen the front. Later attempts start from other ends, or from
// the best order so far. No order can make a sweep wrong, only slow.

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/spin"
)

const (
	// The search gets one part in orderShare of the work of the sweep.
	orderShare = 16
	// An order that is wider than mostWidth by up to mendable may still lead to one that fits.
	mendable = 6
	// No order is tried where the mean number of vertices at one distance passes mostLevel.
	mostLevel = 3 * mostWidth
	// A hub has over hubFactor times the mean degree. It would make all distances short, so it has no part in them.
	hubFactor = 5
	// The rounds of smoothing, and the ranks that one more open vertex is worth.
	usualSmoothing = 24
	usualCaution   = 8.0

	ticksPerArc       = 2
	ticksPerVertex    = 150
	ticksPerCandidate = 2
)

// order is a sequence in which to eliminate the vertices.
type order struct {
	vertices []int32
	width    int     // the most that are open at a time
	entries  float64 // of the tables of all steps
}

// orderer searches for the order with the fewest entries.
type orderer struct {
	*graph
	rng      *rand.Rand
	hub      []bool
	attempts int
	spent    int64
	best     order // without vertices, while none is within mendable of fitting
	ticks    int64 // of a sweep in that order
}

func newOrderer(g *graph, seed uint64) *orderer {
	o := &orderer{graph: g, rng: rand.New(rand.NewPCG(seed, 0x53ee9)), hub: make([]bool, len(g.arcs))}
	for v, arcs := range g.arcs {
		o.hub[v] = len(arcs)*len(g.arcs) > hubFactor*2*g.edges
	}
	o.hub[spin.Reference] = true // its few edges may join any places
	o.best.entries = math.Inf(1)
	return o
}

// wants reports whether another attempt is worth while, if they may take some ticks in all.
func (o *orderer) wants(most int64) bool {
	return o.attempts == 0 || o.spent < min(most, o.ticks/orderShare)
}

// attempt tries one more order. Only a cancellation interrupts it.
func (o *orderer) attempt(outer *budget.Budget) {
	work := budget.New(outer.Context(), budget.Unlimited)
	o.attempts++
	if found := o.another(work); found.vertices != nil {
		ticks := found.entries*entryTicks(entryBytes(o.graph, found)) + ticksPerStep*float64(len(found.vertices))
		o.best, o.ticks = found, int64(ticks)
	}
	o.spent += work.Used()
	outer.Spend(work.Used())
}

// another returns an order that is no worse than the best, or one without vertices.
func (o *orderer) another(work *budget.Budget) order {
	rounds, caution := usualSmoothing, usualCaution
	if o.attempts > 2 {
		rounds, caution = int(usualSmoothing*math.Exp2(2-6*o.rng.Float64())), usualCaution*math.Exp2(4-6*o.rng.Float64())
	}
	potential, pieces := o.distances(work)
	if potential == nil {
		return order{}
	}
	if o.best.vertices != nil && o.attempts%2 == 0 {
		o.follow(potential)
		rounds /= 4
	}
	o.smooth(potential, rounds, work)
	var due []int32
	for _, piece := range pieces {
		slices.SortFunc(piece, func(u, v int32) int { return cmp.Or(cmp.Compare(potential[u], potential[v]), cmp.Compare(u, v)) })
		due = append(due, piece...)
	}
	work.Spend(ticksPerVertex * int64(len(due)))
	return newGreedy(o, due, caution).run(o.best.entries, work)
}

// follow sets the potential to the places in the best order, forwards or backwards, with some noise.
func (o *orderer) follow(potential []float64) {
	direction, noise := float64(1-2*o.rng.IntN(2)), float64(o.best.width)*o.rng.Float64()
	for place, v := range o.best.vertices {
		potential[v] = direction*float64(place) + noise*o.rng.Float64()
	}
}

// distances returns how much nearer each vertex is to one end of its piece than to the other, and
// the pieces that the hubs leave, with each hub last as its own. It returns nil if the graph is too compact.
func (o *orderer) distances(work *budget.Budget) (potential []float64, pieces [][]int32) {
	n := len(o.arcs)
	var searches [3][]int32
	for k := range searches {
		searches[k] = make([]int32, n)
	}
	work.Spend(int64(len(searches)) * 2 * ticksPerArc * int64(n+2*o.edges))
	potential = make([]float64, n)
	first, levels, otherEnd := o.rng.IntN(n), 0, 1.0
	if o.attempts > 2 {
		otherEnd = float64(o.rng.IntN(3)) / 2
	}
	for k := range n {
		v := int32((first + k) % n)
		if o.hub[v] || searches[0][v] > 0 {
			continue
		}
		piece := []int32{v}
		for _, level := range searches {
			piece = o.spread(piece[len(piece)-1], level)
		}
		for _, u := range piece {
			potential[u] = float64(searches[1][u]) - otherEnd*float64(searches[2][u])
		}
		levels += int(searches[2][piece[len(piece)-1]])
		pieces = append(pieces, piece)
	}
	for v, hub := range o.hub {
		if hub {
			pieces = append(pieces, []int32{int32(v)})
			levels++
		}
	}
	if n > mostLevel*levels {
		return nil, nil
	}
	return potential, pieces
}

// spread numbers the levels around a vertex from 1, and returns the vertices in that order.
func (o *orderer) spread(from int32, level []int32) []int32 {
	reached := []int32{from}
	level[from] = 1
	for k := 0; k < len(reached); k++ {
		v := reached[k]
		for _, a := range o.arcs[v] {
			if level[a.to] == 0 && !o.hub[a.to] {
				level[a.to] = level[v] + 1
				reached = append(reached, a.to)
			}
		}
	}
	return reached
}

// smooth moves each potential half way to the mean of its neighbours, for some rounds.
func (o *orderer) smooth(potential []float64, rounds int, work *budget.Budget) {
	before := make([]float64, len(potential))
	for ; rounds > 0 && !work.Exhausted(); rounds-- {
		copy(before, potential)
		for v, arcs := range o.arcs {
			sum, count := 0.0, 0
			for _, a := range arcs {
				if !o.hub[a.to] {
					sum += before[a.to]
					count++
				}
			}
			if count > 0 {
				potential[v] = (before[v] + sum/float64(count)) / 2
			}
		}
		work.Spend(ticksPerArc * int64(len(o.arcs)+o.edges))
	}
}

// state is how far a sweep has come at a vertex.
type state uint8

const (
	unseen state = iota
	open         // a neighbour is gone, so the table depends on it
	gone
)

// greedy builds one order.
type greedy struct {
	*orderer
	due        []int32 // by potential
	rank       []int32 // the place of each vertex in that
	caution    float64
	state      []state
	unseen     []int32 // how many of each vertex's neighbours are
	listed     []bool
	candidates []int32 // the open vertices and their neighbours, and the first that is due
	width      int
}

func newGreedy(o *orderer, due []int32, caution float64) *greedy {
	n := len(due)
	g := &greedy{orderer: o, due: due, caution: caution, rank: make([]int32, n), state: make([]state, n), unseen: make([]int32, n), listed: make([]bool, n)}
	for place, v := range due {
		g.rank[v], g.unseen[v] = int32(place), int32(len(o.arcs[v]))
	}
	return g
}

// run returns the order, unless it is far too wide or has more than some entries.
func (g *greedy) run(mostEntries float64, work *budget.Budget) (found order) {
	for range len(g.due) {
		v := g.take()
		work.Spend(ticksPerCandidate*int64(len(g.candidates)) + 8*ticksPerArc*int64(len(g.arcs[v])))
		width := g.eliminate(v)
		found.vertices, found.width = append(found.vertices, v), max(found.width, width)
		found.entries += math.Ldexp(1, width-1)
		if width > mostWidth+mendable || found.entries > mostEntries || work.Exhausted() {
			return order{}
		}
	}
	return found
}

// take removes the next vertex from the candidates.
func (g *greedy) take() int32 {
	for g.state[g.due[0]] == gone {
		g.due = g.due[1:]
	}
	g.list(g.due[0])
	best, least := 0, math.Inf(1)
	for k, v := range g.candidates {
		growth := g.unseen[v]
		if g.state[v] == open {
			growth--
		}
		score := float64(g.rank[v]) + g.caution*float64(growth)
		if growth <= 0 {
			score = float64(growth) - float64(g.state[v])/2 - 1/float64(g.rank[v]+4)
		}
		if score < least {
			best, least = k, score
		}
	}
	v := g.candidates[best]
	g.candidates = slices.Delete(g.candidates, best, best+1)
	return v
}

func (g *greedy) list(v int32) {
	if !g.listed[v] {
		g.listed[v] = true
		g.candidates = append(g.candidates, v)
	}
}

// eliminate returns the slots that the step of v needs. It can leave its own to a neighbour.
func (g *greedy) eliminate(v int32) (slots int) {
	g.see(v)
	slots = g.width
	g.state[v] = gone
	g.width--
	for _, a := range g.arcs[v] {
		g.see(a.to)
	}
	return max(slots, g.width)
}

// see opens v if it is unseen.
func (g *greedy) see(v int32) {
	if g.state[v] != unseen {
		return
	}
	g.state[v] = open
	g.width++
	g.list(v)
	for _, a := range g.arcs[v] {
		g.unseen[a.to]--
		if !g.hub[v] {
			g.list(a.to)
		}
	}
}
