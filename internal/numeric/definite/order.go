package definite

// The order of elimination is by approximate minimum degree, on a graph in which each eliminated
// vertex stands for the clique of its neighbours. It therefore takes no more memory than the factor.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/budget"
)

const (
	// A vertex with hubDegree times the root of the order is taken to meet all others, and goes last.
	hubDegree = 10
	// The rest is one dense front once every vertex meets one in so many of it.
	denseShare = 4
)

// eliminator finds the fronts, which name vertices and not yet their places.
type eliminator struct {
	neighbours [][]int32 // by vertex: those that no clique joins it to
	cliques    [][]int32 // by vertex: the pivots in whose cliques it lies
	members    [][]int32 // by pivot: its clique, or nil once another contains that
	degree     []int     // by vertex: a bound on its neighbours, or -1 once it is gone
	byDegree   [][]int32 // with outdated items
	least      int       // no vertex has a lower degree
	hubs       []int32
	left       int // the vertices that are neither gone nor hubs

	pivot   int32   // the present one
	inside  []int32 // by vertex: the last pivot whose clique it joined
	counted []int32 // by pivot: the last one for which outside was set
	outside []int   // by pivot: its members that are not in the present clique
	work    *budget.Budget
}

func newEliminator(m *Matrix, work *budget.Budget) *eliminator {
	n := len(m.Rows)
	e := &eliminator{
		neighbours: make([][]int32, n), cliques: make([][]int32, n), members: make([][]int32, n), byDegree: make([][]int32, n),
		degree: make([]int, n), outside: make([]int, n), inside: slices.Repeat([]int32{-1}, n), counted: slices.Repeat([]int32{-1}, n), work: work,
	}
	for v, row := range m.Rows {
		if float64(len(row)) > hubDegree*math.Sqrt(float64(n)) {
			e.hubs, e.degree[v] = append(e.hubs, int32(v)), -1
			continue
		}
		e.neighbours[v] = arrays.Map(row, func(entry Entry) int32 { return entry.Column })
		e.setDegree(int32(v), len(row))
		e.left++
	}
	work.Spend(budget.Gather * m.Entries())
	return e
}

func (e *eliminator) isGone(v int32) bool { return e.degree[v] < 0 }

func (e *eliminator) setDegree(v int32, degree int) {
	e.degree[v], e.least = degree, min(e.least, degree)
	e.byDegree[degree] = append(e.byDegree[degree], v)
}

// next returns the pivots of a front and its boundary, which is empty for the last.
func (e *eliminator) next() (pivots, boundary []int32) {
	for denseShare*e.least < e.left {
		waiting := e.byDegree[e.least]
		if len(waiting) == 0 {
			e.least++
			continue
		}
		e.pivot, e.byDegree[e.least] = waiting[len(waiting)-1], waiting[:len(waiting)-1]
		if e.degree[e.pivot] == e.least {
			pivots = e.eliminate()
			return pivots, slices.Concat(e.members[e.pivot], e.hubs)
		}
	}
	for v := range int32(len(e.degree)) {
		if !e.isGone(v) {
			pivots = append(pivots, v)
		}
	}
	return append(pivots, e.hubs...), nil
}

// eliminate makes the clique of the pivot. It returns the pivot and those members that meet nothing else, which go with it.
func (e *eliminator) eliminate() []int32 {
	pivots, clique := []int32{e.pivot}, e.gather()
	e.countOutside(clique)
	var staying []int32
	for _, v := range clique {
		if e.degree[v] = e.prune(v); e.degree[v] == 0 {
			pivots, e.degree[v] = append(pivots, v), -1
		} else {
			staying = append(staying, v)
		}
	}
	e.members[e.pivot] = staying
	e.left -= len(pivots)
	for _, v := range staying {
		e.cliques[v] = append(e.cliques[v], e.pivot)
		e.setDegree(v, min(e.left, e.degree[v]+len(staying))-1)
	}
	return pivots
}

// gather returns all that the pivot meets, and ends it and its cliques.
func (e *eliminator) gather() (clique []int32) {
	join := func(vertices []int32) {
		for _, v := range vertices {
			if !e.isGone(v) && e.inside[v] != e.pivot {
				clique, e.inside[v] = append(clique, v), e.pivot
			}
		}
		e.work.Spend(int64(budget.Visit + budget.Gather*len(vertices)))
	}
	e.degree[e.pivot] = -1
	join(e.neighbours[e.pivot])
	for _, earlier := range e.cliques[e.pivot] {
		join(e.members[earlier])
		e.members[earlier] = nil
	}
	return clique
}

func (e *eliminator) countOutside(clique []int32) {
	for _, v := range clique {
		for _, earlier := range e.cliques[v] {
			if e.counted[earlier] != e.pivot {
				e.counted[earlier], e.outside[earlier] = e.pivot, len(e.members[earlier])
			}
			e.outside[earlier]--
		}
	}
}

// prune drops from the lists of v what the present clique covers, and returns a bound on its neighbours outside that.
func (e *eliminator) prune(v int32) (degree int) {
	e.work.Spend(int64(budget.Search + budget.Scatter*(len(e.cliques[v])+len(e.neighbours[v]))))
	e.neighbours[v] = slices.DeleteFunc(e.neighbours[v], func(u int32) bool { return e.isGone(u) || e.inside[u] == e.pivot })
	e.cliques[v] = slices.DeleteFunc(e.cliques[v], func(earlier int32) bool { return e.outside[earlier] <= 0 })
	for _, earlier := range e.cliques[v] {
		degree += e.outside[earlier]
	}
	return degree + len(e.neighbours[v])
}
