package stable

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/propagate"
)

const (
	// One product in strayShare may be no conflict. Presolve leaves a few such
	// where it has merged variables.
	strayShare = 10
	// The rows may expand into this many pairs for each of their terms, and mostEdges in all.
	edgesPerTerm = 100
	mostEdges    = 1 << 24

	readTicks = 4 // for a term or an edge, in one pass
)

// graph is a model read as a weighted stable set. Vertex v is chosen when x_v
// equals side, so a vertex cover is read as its complement.
type graph struct {
	side       bool
	weight     []int64 // by how much choosing a vertex lowers the objective
	neighbours heuristic.Lists[int32]
}

// read returns the graph of a model, or nil if it has none. Every row must say
// that at most one of some vertices is chosen, and nearly every product must cost
// at least the weight of its lighter end, so that dropping that end never loses.
func read(n int, objective []model.Term, rows []model.Row, side bool, work *budget.Budget) *graph {
	cliques, ok := readRows(rows, side, work)
	if !ok {
		return nil
	}
	g := &graph{side: side, weight: make([]int64, n)}
	products := g.readWeights(objective, work)
	if products+len(cliques) == 0 || !g.mostlyConflicts(objective, products, work) {
		return nil
	}
	g.neighbours = heuristic.NewLists[int32](n)
	g.eachEdge(objective, cliques, work, func(u, v int32) {
		g.neighbours.Count(u, 1)
		g.neighbours.Count(v, 1)
	})
	g.neighbours.Allocate()
	g.eachEdge(objective, cliques, work, func(u, v int32) {
		g.neighbours.Add(u, v)
		g.neighbours.Add(v, u)
	})
	if len(cliques) > 0 {
		g.dropRepeats(work)
	}
	if heuristic.Cancelled(work) {
		return nil
	}
	return g
}

// readRows returns the vertices of each row that can be broken.
func readRows(rows []model.Row, side bool, work *budget.Budget) (cliques [][]int32, ok bool) {
	terms, edges := 0, 0
	for r := range rows {
		row := &rows[r]
		work.Spend(10 * readTicks * int64(len(row.Terms)))
		if !row.Linear() || row.Exact != nil || heuristic.Cancelled(work) {
			return nil, false
		}
		for _, half := range [2]struct{ sign, limit, none int64 }{{1, row.Upper, model.NoUpper}, {-1, row.Lower, model.NoLower}} {
			if half.limit == half.none {
				continue
			}
			items, capacity := propagate.Knapsack(row.Terms, half.sign, half.sign*half.limit)
			clique, ok := atMostOne(items, capacity, side)
			if !ok {
				return nil, false
			}
			cliques = append(cliques, clique)
			terms += len(clique)
			edges += len(clique) * (len(clique) - 1) / 2
		}
	}
	return cliques, edges <= min(edgesPerTerm*terms, mostEdges)
}

// atMostOne returns the vertices of a knapsack that holds any one of them and no
// two. A knapsack that holds everything has none.
func atMostOne(items []propagate.Item, capacity int64, side bool) (clique []int32, ok bool) {
	var total int64
	for _, item := range items {
		total += item.Weight
	}
	if total <= capacity {
		return nil, true
	}
	slices.SortFunc(items, func(a, b propagate.Item) int { return cmp.Compare(a.Weight, b.Weight) })
	if len(items) < 2 || items[0].Weight+items[1].Weight <= capacity {
		return nil, false
	}
	for _, item := range items {
		if item.Lit.Positive() != side || item.Weight > capacity {
			return nil, false
		}
		clique = append(clique, int32(item.Lit.Var()))
	}
	return clique, true
}

// readWeights returns the number of products.
func (g *graph) readWeights(objective []model.Term, work *budget.Budget) (products int) {
	for terms := range heuristic.Batches(objective, readTicks/2, work) {
		for _, t := range terms {
			switch {
			case t.I == t.J && g.side:
				g.weight[t.I] -= t.Coef
			case t.I == t.J:
				g.weight[t.I] += t.Coef
			case g.side:
				products++
			default:
				products++
				g.weight[t.I] += t.Coef
				g.weight[t.J] += t.Coef
			}
		}
	}
	return products
}

func (g *graph) conflict(t model.Term) bool {
	lighter := min(g.weight[t.I], g.weight[t.J])
	return t.I != t.J && lighter > 0 && t.Coef >= lighter
}

func (g *graph) mostlyConflicts(objective []model.Term, products int, work *budget.Budget) bool {
	strays := 0
	for terms := range heuristic.Batches(objective, readTicks/2, work) {
		for _, t := range terms {
			if t.I != t.J && !g.conflict(t) {
				strays++
			}
		}
		if strays*strayShare > products {
			return false
		}
	}
	return true
}

func (g *graph) eachEdge(objective []model.Term, cliques [][]int32, work *budget.Budget, visit func(u, v int32)) {
	for terms := range heuristic.Batches(objective, 2*readTicks, work) {
		for _, t := range terms {
			if g.conflict(t) {
				visit(int32(t.I), int32(t.J))
			}
		}
	}
	for _, clique := range cliques {
		if heuristic.Cancelled(work) {
			return
		}
		for k, u := range clique {
			for _, v := range clique[:k] {
				visit(u, v)
			}
		}
		work.Spend(readTicks * int64(len(clique)*len(clique)))
	}
}

// dropRepeats keeps each neighbour once, as rows may overlap.
func (g *graph) dropRepeats(work *budget.Budget) {
	n := len(g.weight)
	distinct, seenBy := heuristic.NewLists[int32](n), make([]int32, n)
	kept := make([][]int32, n)
	for v := int32(0); int(v) < n && !heuristic.Cancelled(work); v++ {
		all := g.neighbours.Of(v)
		kept[v] = all[:0]
		for _, u := range all {
			if seenBy[u] != v+1 {
				seenBy[u] = v + 1
				kept[v] = append(kept[v], u)
			}
		}
		distinct.Count(v, len(kept[v]))
		work.Spend(readTicks * int64(len(all)+1))
	}
	distinct.Allocate()
	for v := int32(0); int(v) < n && !heuristic.Cancelled(work); v++ {
		for _, u := range kept[v] {
			distinct.Add(v, u)
		}
		work.Spend(readTicks * int64(len(kept[v])))
	}
	g.neighbours = distinct
}
