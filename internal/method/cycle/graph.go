// Package cycle is the linear relaxation over the edges of the spin graph.
//
// Variable y_e is 1 when the two ends of edge e differ. With r the reference,
//
//	x_i = 1 - y_ir    and    2 x_i x_j = 2 - y_ir - y_jr - y_ij,
//
// so twice the objective and twice each row are linear in y with integer
// coefficients. Odd-cycle and clique cuts, found as needed, tie the edges
// together. The bound is strong on sparse graphs and weak on dense ones.
package cycle

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/model"
)

// graph is a model in terms of edges.
type graph struct {
	model    *model.Model
	vertices int
	ends     [][2]int32 // sorted
	incident [][]int32  // the edges at each vertex
	adjacent [][]int32  // their other ends, in order
	// Twice the objective is 2 constant + cost'y, and changes in steps of 2 grain.
	cost            []int64
	constant, grain int64
	mass            float64   // the sum of the absolute costs
	ease            []float64 // the weights of the norm in which the depth of a cut is measured
}

// doubled returns the edges and the constant k for which twice the sum of the terms is 2k - sum of W y.
// It costs nothing for the variables that the terms lack.
func doubled(terms []model.Term) (edges []spin.Edge, k int64) {
	var fields []model.Term
	var products []spin.Edge
	for _, t := range terms {
		k += t.Coef
		fields = append(fields, model.Term{I: t.I, J: t.I, Coef: t.Coef}, model.Term{I: t.J, J: t.J, Coef: t.Coef})
		if t.I != t.J {
			products = append(products, spin.Edge{U: int32(t.I + 1), V: int32(t.J + 1), W: t.Coef})
		}
	}
	for _, t := range model.Normalize(fields) {
		edges = append(edges, spin.Edge{U: spin.Reference, V: int32(t.I + 1), W: t.Coef})
	}
	return append(edges, products...), k
}

func compareEnds(a, b [2]int32) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }

// newGraph returns nil when the context of the work ends first.
func newGraph(m *model.Model, b *budget.Budget) *graph {
	if b.Cancelled() {
		return nil
	}
	g := &graph{model: m, vertices: m.Len() + 1, grain: model.Granularity(m.Objective)}
	edges, constant := doubled(m.Objective)
	g.ends = arrays.Map(edges, func(e spin.Edge) [2]int32 { return [2]int32{e.U, e.V} })
	for i := 0; i < len(m.Rows) && !b.Cancelled(); i++ {
		for _, t := range m.Rows[i].Terms {
			u, v := int32(t.I+1), int32(t.J+1)
			if g.ends = append(g.ends, [2]int32{spin.Reference, u}); u != v {
				g.ends = append(g.ends, [2]int32{spin.Reference, v}, [2]int32{u, v})
			}
		}
	}
	slices.SortFunc(g.ends, compareEnds)
	g.ends = slices.Compact(g.ends)
	g.constant, g.cost, g.incident = constant, make([]int64, len(g.ends)), make([][]int32, g.vertices)
	g.adjacent = make([][]int32, g.vertices)
	for e, ends := range g.ends {
		if b.Cancelled() {
			return nil
		}
		for side, v := range ends {
			g.incident[v], g.adjacent[v] = append(g.incident[v], int32(e)), append(g.adjacent[v], ends[1-side])
		}
	}
	for _, e := range edges {
		if b.Cancelled() {
			return nil
		}
		g.cost[g.edge(e.U, e.V)] = -e.W
		g.mass += math.Abs(float64(e.W))
	}
	g.ease = ease(g.cost, g.mass)
	return g
}

// ease falls with the cost of an edge, so that the cuts on costly edges come
// first. Where costs span orders of magnitude, that saves most of the pivots.
func ease(cost []int64, mass float64) []float64 {
	out := make([]float64, len(cost))
	for e, c := range cost {
		relative := math.Abs(float64(c))*float64(len(cost))/max(mass, 1) + 0.02
		out[e] = 1 / (relative * math.Sqrt(relative))
	}
	return out
}

// edge returns the edge between u and v, or -1.
func (g *graph) edge(u, v int32) int32 {
	if k, ok := slices.BinarySearch(g.adjacent[u], v); ok {
		return g.incident[u][k]
	}
	return -1
}

// across returns the other end of edge e.
func (g *graph) across(e, v int32) int32 { return g.ends[e][0] ^ g.ends[e][1] ^ v }

// tie returns the statement that edge e has the given value.
func (g *graph) tie(e int, differ bool) model.Tie {
	return model.Tie{Var: model.Var(g.ends[e][1] - 1), To: model.Var(g.ends[e][0] - 1).Lit(!differ)}
}

// row returns twice a row of the model.
func (g *graph) row(r *model.Row) simplex.Row {
	edges, k := doubled(r.Terms)
	out := simplex.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	for _, e := range edges {
		out.Index, out.Value = append(out.Index, g.edge(e.U, e.V)), append(out.Value, float64(-e.W))
	}
	if r.Lower != model.NoLower {
		out.Lower = 2 * float64(r.Lower-k)
	}
	if r.Upper != model.NoUpper {
		out.Upper = 2 * float64(r.Upper-k)
	}
	return out
}

// limit returns the value of cost'y above which no point is better than best.
func (g *graph) limit(best int64) int64 {
	return 2 * (integer.RoundUp(best, g.grain) - g.grain - g.constant)
}
