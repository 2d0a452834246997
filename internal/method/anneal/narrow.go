package anneal

// Large neighbourhoods that the sweep solves exactly.
//
// A front of open vertices moves through the graph. The one with the fewest new neighbours goes next, and those
// join it. Where it grows too wide, the one with the most drops out and keeps its spin. What the front has passed
// is a subgraph that the sweep solves in that order: most of a torus, cut into strips, or the whole of a small graph.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/method/sweep"
	"uqp-presolve.example/uqp/internal/structure/spin"
)

const (
	// frontWidth makes a step of the sweep take about as long as its share of setting up. Wider fronts gained no more at equal work.
	frontWidth = 11
	// A graph of up to smallGraph vertices may be narrow as a whole, and then needs no annealing.
	smallGraph = 400
	// Subgraphs that gain nothing get one part in so many of the work of annealing.
	polishShare = 16

	frontTicks        = 40   // for an edge
	narrowVertexTicks = 1000 // the least that a vertex takes in all
)

// front chooses one subgraph.
type front struct {
	neighbours heuristic.Lists[int32]
	isSeen     []bool
	unseen     []int // by vertex: its neighbours that are not seen
	open       []int32
	passed     []int32
}

func (f *front) see(v int32) {
	f.isSeen[v] = true
	for _, u := range f.neighbours.Of(v) {
		f.unseen[u]--
	}
}

// take removes the open vertex that has the most unseen neighbours, or the fewest, and returns it.
// The front stays in one piece if, of several equal ones, the oldest is dropped and the newest is passed.
func (f *front) take(isDropped bool) int32 {
	at := 0
	for k, v := range f.open {
		if (f.unseen[v] > f.unseen[f.open[at]]) == isDropped {
			at = k
		}
	}
	v := f.open[at]
	f.open = slices.Delete(f.open, at, at+1)
	return v
}

// advance passes one vertex.
func (f *front) advance() {
	v := f.take(false)
	f.passed = append(f.passed, v)
	for _, u := range f.neighbours.Of(v) {
		if !f.isSeen[u] {
			f.see(u)
			f.open = append(f.open, u)
		}
		if len(f.open) > frontWidth {
			f.take(true)
		}
	}
}

// narrowSubgraph returns classes in the reverse order of a sweep. Class 0 has all that keep their
// spins. The vertex with the most neighbours is always among those, which loses nothing.
func (r *recombiner) narrowSubgraph(g *spin.Graph) partition {
	f := &front{neighbours: heuristic.NewLists[int32](g.N), isSeen: make([]bool, g.N), unseen: make([]int, g.N)}
	for _, e := range g.Edges {
		f.unseen[e.U]++
		f.unseen[e.V]++
	}
	for v, degree := range f.unseen {
		f.neighbours.Count(int32(v), degree)
	}
	f.neighbours.Allocate()
	for _, k := range r.rng.Perm(len(g.Edges)) {
		e := g.Edges[k]
		f.neighbours.Add(e.U, e.V)
		f.neighbours.Add(e.V, e.U)
	}
	f.see(int32(slices.Index(f.unseen, slices.Max(f.unseen))))
	for _, seed := range r.rng.Perm(g.N) {
		if !f.isSeen[seed] {
			f.see(int32(seed))
			f.open = append(f.open, int32(seed))
		}
		for len(f.open) > 0 {
			f.advance()
		}
	}
	p := partition{of: make([]int32, g.N), count: len(f.passed) + 1}
	for k, v := range f.passed {
		p.of[v] = int32(len(f.passed) - k)
	}
	r.work.Spend(int64(frontTicks*len(g.Edges) + budget.Add*frontWidth*g.N))
	return p
}

// solveExactly gives the classes of a narrow subgraph their best spins. It breaks ties at random, so that the search drifts.
func (r *recombiner) solveExactly(g *spin.Graph, p partition, spins []bool) {
	base := slices.Clone(spins)
	for v, class := range p.of {
		base[v] = spins[v] != (class > 0 && r.rng.IntN(2) == 0)
	}
	narrow := p.contract(g, base)
	r.work.Spend(mergeTicks * int64(len(g.Edges)))
	flipped := sweep.Minimize(narrow, frontWidth+2, r.work) // class 0 is open too, and so is the vertex that goes
	for v := 0; v < g.N && flipped != nil; v++ {
		spins[v] = base[v] != (flipped[p.of[v]] != flipped[0])
	}
}

// polish solves narrow subgraphs of g for as long as that lowers the energy, and the credit lasts. A gain costs half.
func (r *recombiner) polish(g *spin.Graph, spins []bool) {
	for gained := true; gained && r.credit >= narrowVertexTicks*int64(g.N) && !r.work.Cancelled(); {
		before, energy := r.work.Used(), g.Energy(point(spins))
		r.solveExactly(g, r.narrowSubgraph(g), spins)
		gained = g.Energy(point(spins)) < energy
		cost := r.work.Used() - before
		if gained {
			cost /= 2
		}
		r.credit -= cost
	}
}
