package stable

import (
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/conflict"
	"uqp-presolve.example/uqp/model"
)

// remainder is the stable set problem that a node leaves.
type remainder struct {
	model *model.Model
	graph *conflict.Graph
	terms int64 // of the objective and the rows

	tree   bound.Search
	found  int64   // the best value offered in this node
	origin []bool  // the point that takes only the vertices fixed at 1
	value  int64   // of origin
	free   []int32 // the vertices that may join them
	isFree []bool
	weight []int64 // what each would gain alone
	point  []bool
}

func newRemainder(m *model.Model, g *conflict.Graph) *remainder {
	n := m.Len()
	r := &remainder{
		model: m, graph: g, terms: int64(len(m.Objective)),
		origin: make([]bool, n), isFree: make([]bool, n), weight: make([]int64, n), point: make([]bool, n),
	}
	for _, row := range m.Rows {
		r.terms += int64(len(row.Terms))
	}
	return r
}

func (r *remainder) enter(node *bound.Node, tree bound.Search, work *budget.Budget) {
	g := r.graph
	r.tree, r.found = tree, bound.Infinite
	copy(r.weight, g.Weight)
	image := func(v int32) model.Lit { return node.Image[v].If(g.Lit[v].Positive()) }
	for v := range int32(len(g.Lit)) {
		r.isFree[v] = image(v) >= 0
		r.origin[v] = (image(v) == model.True) == g.Lit[v].Positive()
	}
	var spared []int32
	for v := range int32(len(g.Lit)) {
		if image(v) != model.True {
			continue
		}
		spared = spared[:0]
		for _, p := range g.Soft[v] {
			r.weight[p.With] -= p.Coef
			if r.isFree[p.With] {
				spared = append(spared, p.With)
			}
		}
		for _, u := range g.Neighbours[v] {
			r.isFree[u] = false
		}
		for _, u := range spared {
			r.isFree[u] = true
		}
		work.Spend(int64(len(g.Neighbours[v]) + 3*len(g.Soft[v])))
	}
	r.free = r.free[:0]
	for v, free := range r.isFree {
		if free {
			r.free = append(r.free, int32(v))
		}
	}
	r.value = model.Evaluate(r.model.Objective, r.origin)
	work.Spend(int64(10*len(g.Lit) + 2*len(r.model.Objective)))
}

// limit is the value that a point of interest stays below.
func (r *remainder) limit() int64 { return min(r.tree.Cutoff(), r.found) }

// offer proposes the origin with more vertices, if that is feasible and better.
func (r *remainder) offer(vertices []int32, work *budget.Budget) {
	copy(r.point, r.origin)
	for _, v := range vertices {
		r.point[v] = r.graph.Lit[v].Positive()
	}
	work.Spend(int64(len(r.point)) + 3*r.terms)
	if value := model.Evaluate(r.model.Objective, r.point); value < r.limit() && r.model.Violated(r.point) == nil {
		r.found = value
		r.tree.Offer(r.point)
	}
}

// bonus returns the share of v in what a product can add to the weights of its
// two vertices. The two shares of a negative product make up all of it.
func bonus(v int32, p conflict.Product) int64 {
	gain := max(0, -p.Coef)
	if v < p.With {
		return gain - gain/2
	}
	return gain / 2
}
