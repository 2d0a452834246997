package anneal

// Recombination by contraction (Houdayer and Martin 1999).
//
// Join the ends of each edge on whose sign some parents all agree. The classes are the
// vertices of a smaller graph, which holds each parent and every way to combine what they
// found in different places. That graph is annealed and recombined in turn, until nothing is left.

import (
	"cmp"
	"math/bits"
	"math/rand/v2"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/internal/structure/unionfind"
	"uqp-presolve.example/uqp/model"
)

// shrink is the most of its vertices that a graph keeps. The more parents, the more it keeps.
const shrink = 0.6

const (
	// A graph is cooled for at most so many sweeps for each of its vertices.
	sweepsPerVertex = 40
	fewestSweeps    = 20

	joinTicks   = 8   // for an edge, in finding the classes
	mergeTicks  = 100 // for an edge between two classes
	energyTicks = 20  // for an edge, in all the lanes
)

// replicas has a word for each vertex, with a bit for its spin in each lane.
type replicas []uint32

func packed(spins [][]bool) replicas {
	words := make(replicas, len(spins[0]))
	for lane, own := range spins {
		words.put(lane, own)
	}
	return words
}

func (r replicas) put(lane int, spins []bool) {
	for v, up := range spins {
		r[v] &^= 1 << lane
		if up {
			r[v] |= 1 << lane
		}
	}
}

func (r replicas) spins(lane int) []bool {
	spins := make([]bool, len(r))
	for v, word := range r {
		spins[v] = word>>lane&1 == 1
	}
	return spins
}

func lanesInOrder(count int) []int {
	order := make([]int, count)
	for lane := range order {
		order[lane] = lane
	}
	return order
}

// ranked returns the lanes by rising energy.
func (r replicas) ranked(g *spin.Graph) []int {
	var broken [lanes]int64
	for _, e := range g.Edges {
		word := r[e.U] ^ r[e.V]
		if e.W > 0 {
			word = ^word
		}
		for ; word != 0; word &= word - 1 {
			broken[bits.TrailingZeros32(word)] += max(e.W, -e.W)
		}
	}
	order := lanesInOrder(lanes)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(broken[b], broken[a]) })
	slices.Reverse(order) // so that a tie goes against the start, and the search drifts
	return order
}

type recombiner struct {
	rng    *rand.Rand
	sweeps int // of each cooling
	work   *budget.Budget
	credit int64 // the work that narrow subgraphs may still take
}

// improve returns spins of g that are no worse than the start, which may be nil.
func (r *recombiner) improve(g *spin.Graph, start []bool) []bool {
	if g.N <= smallGraph {
		if whole := r.narrowSubgraph(g); whole.count == g.N {
			spins := make([]bool, g.N)
			copy(spins, start)
			r.solveExactly(g, whole, spins)
			return spins
		}
	}
	before := r.work.Used()
	cooled := cool(g, min(r.sweeps, sweepsPerVertex*g.N), r.rng, r.work)
	r.credit += (r.work.Used() - before) / polishShare
	if start != nil {
		cooled.put(0, start)
	}
	order := cooled.ranked(g)
	r.work.Spend(energyTicks * int64(len(g.Edges)))
	if at := slices.Index(order, 0); start != nil && at > 1 { // it may still be the best somewhere
		order = slices.Insert(slices.Delete(order, at, at+1), 1, 0)
	}
	return r.recombine(g, cooled, order)
}

// recombine takes as many of the lanes, in their order, as let g shrink. It returns spins that are no worse than the first.
func (r *recombiner) recombine(g *spin.Graph, parents replicas, order []int) []bool {
	first, low, high := parents.spins(order[0]), min(2, len(order)), len(order)
	for low < high {
		if middle := (low + high + 1) / 2; float64(r.classes(g, parents, order[:middle]).count) <= shrink*float64(g.N) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	classes := r.classes(g, parents, order[:low])
	smaller := classes.contract(g, first)
	r.work.Spend(mergeTicks * int64(len(smaller.Edges)))
	if len(smaller.Edges) == 0 || smaller.N == g.N || r.work.Cancelled() {
		return first
	}
	flipped := r.improve(smaller, make([]bool, smaller.N))
	for v := range first {
		first[v] = first[v] != flipped[classes.of[v]]
	}
	r.polish(g, first)
	return first
}

// partition numbers the classes of the vertices from 0.
type partition struct {
	of    []int32
	count int
}

func (r *recombiner) classes(g *spin.Graph, parents replicas, chosen []int) partition {
	var mask uint32
	for _, lane := range chosen {
		mask |= 1 << lane
	}
	sets := unionfind.New(g.N)
	for _, e := range g.Edges {
		if differs := (parents[e.U] ^ parents[e.V]) & mask; differs == 0 || differs == mask {
			sets.Join(model.Var(e.U), model.Var(e.V))
		}
	}
	r.work.Spend(joinTicks * int64(len(g.Edges)))
	p := partition{of: make([]int32, g.N)}
	for v, root := range sets.Roots() {
		p.of[v] = p.of[root]
		if int(root) == v {
			p.of[v] = int32(p.count)
			p.count++
		}
	}
	return p
}

// contract returns the graph of the classes, in which equal spins stand for the given ones.
func (p partition) contract(g *spin.Graph, spins []bool) *spin.Graph {
	var between []model.Term
	for _, e := range g.Edges {
		u, v := model.Var(p.of[e.U]), model.Var(p.of[e.V])
		if spins[e.U] != spins[e.V] {
			e.W = -e.W
		}
		if u != v {
			between = append(between, model.Term{I: min(u, v), J: max(u, v), Coef: e.W})
		}
	}
	smaller := &spin.Graph{N: p.count}
	for _, t := range model.Normalize(between) {
		smaller.Edges = append(smaller.Edges, spin.Edge{U: int32(t.I), V: int32(t.J), W: t.Coef})
	}
	return smaller
}
