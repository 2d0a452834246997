// Package quick gives a model of any size a first bound, in about a second of
// work or a few passes over its terms. It is for the user to read while a
// stronger method is still at its root, and never searches.
package quick

import (
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/internal/presolve/roof"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/model"
)

const (
	// From this mean degree on, flows and cycles gain little beside the spectral bound.
	denseDegree = 64
	// The roof dual gets roofWork, plus roofPerEdge for each edge.
	roofWork    = 200 * budget.Millisecond
	roofPerEdge = 1000

	graphTicks   = 40
	networkTicks = 50
)

// Bound is the relaxation.
type Bound struct{ problem *bound.Problem }

// New returns the relaxation.
func New(p *bound.Problem) *Bound { return &Bound{p} }

// Fit gives the method one turn where a root may take seconds to give its first bound.
func Fit(p *bound.Problem) bound.Fit {
	const large = 1000
	switch n := p.Model.Len(); {
	case n >= large:
		return bound.Fit{Role: bound.Beside, Terms: bound.Terms{Limit: 1}}
	case n >= large/2 && len(p.Model.Rows) > 0:
		return bound.Fit{Role: bound.Beside, Terms: bound.Terms{Limit: 1, Delay: 5 * bound.Brief}}
	}
	return bound.Fit{}
}

// Solve bounds the whole model, whatever the node. It has allowances of its own,
// so only a cancellation cuts it short.
func (b *Bound) Solve(_ *bound.Node, sink bound.Sink, turn *budget.Budget) bound.Result {
	work, proved := budget.New(turn.Context(), budget.Unlimited), bound.NoBound
	raise := func(value int64) {
		proved = max(proved, min(value, sink.Cutoff()))
		sink.Raise(proved, bound.Everywhere)
	}
	m, s := b.problem.Model, b.problem.Structure().Shape()
	value, grouped := planes(m, s, work)
	if grouped {
		raise(value)
	}
	if len(m.Rows) > 0 && !work.Exhausted() {
		raise(prices(m, work))
	}
	if model.CountProducts(m.Objective) > 0 && !work.Exhausted() {
		g := newGraph(spin.FromTerms(m.Len(), m.Objective))
		work.Spend(int64(graphTicks * len(g.Edges)))
		if !grouped && (g.N > maxOrder || len(g.arcs.Items) < denseDegree*g.N) {
			raise(valueOf(g.roofDual(work)))
			raise(valueOf(g.packCycles(work)))
		}
		if !b.problem.IsLargeSparse() { // where the semidefinite method has this bound much sooner
			g.addSquares(s.Groups)
			raise(g.spectral(proved, work))
		}
	}
	turn.Spend(work.Used())
	return bound.Result{Bound: proved, Why: bound.Everywhere}
}

// valueOf turns a bound on the energy, which is four times the objective, into one on that.
func valueOf(energy int64) int64 { return (energy + 3) >> 2 }

// roofDual returns a bound on the energy, from as much of a maximum flow as its allowance finds.
// It is the trivial one where few variables have a field, as in Max-Cut.
func (g *graph) roofDual(work *budget.Budget) int64 {
	if fields := len(g.arcs.Of(spin.Reference)); 4*fields < g.N {
		return g.Constant - g.mass
	}
	network := roof.New(g.Graph)
	work.Spend(int64(networkTicks * len(g.Edges)))
	network.Saturate(roof.NoLimit, work.Sub(roofWork+roofPerEdge*int64(len(g.Edges))))
	return network.Bound()
}

// graph is the spin form with the edges at each vertex.
type graph struct {
	*spin.Graph
	arcs heuristic.Lists[dense.Entry] // by vertex: the other end, and the weight in units of the largest
	edge []int32                      // by arc
	mass int64                        // the sum of the absolute weights
	unit float64

	squares     []*square
	memberships [][]member // by vertex
}

func newGraph(from *spin.Graph) *graph {
	g := &graph{Graph: from, arcs: heuristic.NewLists[dense.Entry](from.N), edge: make([]int32, 2*len(from.Edges))}
	g.memberships = make([][]member, g.N)
	for _, e := range g.Edges {
		g.arcs.Count(e.U, 1)
		g.arcs.Count(e.V, 1)
		g.mass += max(e.W, -e.W)
		g.unit = max(g.unit, float64(max(e.W, -e.W)))
	}
	g.arcs.Allocate()
	for k, e := range g.Edges {
		weight := float32(float64(e.W) / g.unit)
		g.edge[g.arcs.Add(e.U, dense.Entry{Row: e.V, Weight: weight})] = int32(k)
		g.edge[g.arcs.Add(e.V, dense.Entry{Row: e.U, Weight: weight})] = int32(k)
	}
	return g
}
