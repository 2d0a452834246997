package stable

// The free vertices of a node are numbered afresh for its search. That shortens the
// bitsets, and sorts the vertices for what is left of the graph: the one with the most
// neighbours goes last, then the one with the most among the others, and so on. Covers
// start from the front, where vertices are hard to place, and branching from the back.

import (
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/conflict"
)

// subgraph is a remainder with its vertices renumbered, and its edges as bitsets.
type subgraph struct {
	vertex  []int32 // of the whole graph
	words   int
	matrix  bitset
	edges   int
	weight  []int64 // what each vertex would add to those taken
	soft    [][]conflict.Product
	plain   []bool
	hasSoft bool

	number []int32 // by vertex of the whole graph
	score  []float32
}

func (g *subgraph) neighbours(v int32) bitset { return g.matrix[int(v)*g.words:][:g.words] }

func (g *subgraph) load(r *remainder, work *budget.Budget) {
	n := len(r.free)
	g.sort(r, work)
	g.words, g.edges, g.hasSoft = wordsFor(n), 0, false
	g.matrix, g.weight = zeroed(g.matrix, n*g.words), zeroed(g.weight, n)
	g.soft, g.plain = zeroed(g.soft, n), zeroed(g.plain, n)
	for v, whole := range g.vertex {
		g.weight[v], g.plain[v] = r.weight[whole], r.graph.Plain[whole]
		row := g.neighbours(int32(v))
		for _, u := range r.graph.Neighbours[whole] {
			if r.isFree[u] {
				row.add(g.number[u])
			}
		}
		g.edges += row.count()
		for _, p := range r.graph.Soft[whole] {
			if r.isFree[p.With] {
				g.soft[v] = append(g.soft[v], conflict.Product{With: g.number[p.With], Coef: p.Coef})
				g.hasSoft = true
			}
		}
		work.Spend(int64(3*len(r.graph.Neighbours[whole]) + 10*len(r.graph.Soft[whole]) + 2*g.words))
	}
	g.edges /= 2
}

// sort numbers the free vertices.
func (g *subgraph) sort(r *remainder, work *budget.Budget) {
	g.vertex = append(g.vertex[:0], r.free...)
	g.number, g.score = zeroed(g.number, len(r.isFree)), zeroed(g.score, len(r.isFree))
	for _, v := range r.free {
		for _, u := range r.graph.Neighbours[v] {
			g.score[u]++
		}
		work.Spend(int64(2 * len(r.graph.Neighbours[v])))
	}
	first := slices.Clone(g.score)
	for last := len(g.vertex) - 1; last >= 0 && !work.Exhausted(); last-- {
		at := last
		for k, v := range g.vertex[:last] {
			if b := g.vertex[at]; g.score[v] > g.score[b] || g.score[v] == g.score[b] && first[v] > first[b] {
				at = k
			}
		}
		g.vertex[at], g.vertex[last] = g.vertex[last], g.vertex[at]
		others := r.graph.Neighbours[g.vertex[last]]
		for _, u := range others {
			g.score[u]--
		}
		work.Spend(int64(2 * (last + len(others))))
	}
	for v, whole := range g.vertex {
		g.number[whole] = int32(v)
	}
}
