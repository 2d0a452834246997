package fixation

import "uqp-presolve.example/uqp/model"

// graph is the shrinking objective. With spins s = 2x - 1, four times its value
// is the energy
//
//	constant + sum field_u s_u + sum over the edges of weight s_u s_v.
//
// The objective stays integral at every point, and so the weights stay integers.
type graph struct {
	vertices []vertex
	constant int64
	alive    int
	products int
	cost     costs
	// margin is twice the loss of a rounded objective, which a flip must gain to hold as that was written.
	margin int64

	// hubEdges has the place of each edge between two hubs in the list of the first.
	hubEdges map[[2]model.Var]int32
}

type vertex struct {
	edges []edge
	field int64
	mass  int64 // sum of |weight| over the edges
	gone  bool
	hub   bool
	locks locks

	// These two are no part of the model. They lie here to share its cache line.
	touched  bool  // the partition's: its terms changed since its component was made
	waitsFor uint8 // the schedule's: the position of the next vertex rule to see it
}

// edge is stored at both ends. back is its place at the other one.
type edge struct {
	to     model.Var
	back   int32
	weight int64
}

// crowdedDegree is the degree above which the rules that walk outwards stop at a vertex.
const crowdedDegree = 32

func abs(v int64) int64 { return max(v, -v) }

// spinOf returns the spin of a variable at which its literal l holds.
func spinOf(l model.Lit) int64 { return 1 - 2*int64(l&1) }

// find looks for an edge in the shorter list. It returns that end, and the
// place there or -1.
func (g *graph) find(u, v model.Var) (end model.Var, at int32) {
	if len(g.vertices[u].edges) > len(g.vertices[v].edges) {
		u, v = v, u
	}
	if g.vertices[u].hub && g.vertices[v].hub {
		if at, ok := g.hubEdges[[2]model.Var{u, v}]; ok {
			return u, at
		}
		return u, -1
	}
	for at, e := range g.vertices[u].edges {
		if e.to == v {
			return u, int32(at)
		}
	}
	return u, -1
}

// findTicks returns the most that find may cost.
func (g *graph) findTicks(u, v model.Var) int64 {
	return times(min(len(g.vertices[u].edges), len(g.vertices[v].edges)), scanEdgeTicks)
}

// weight returns the weight between two variables, which is 0 without an edge.
func (g *graph) weight(u, v model.Var) int64 {
	if end, at := g.find(u, v); at >= 0 {
		return g.vertices[end].edges[at].weight
	}
	return 0
}

// prefetchFrom is the cost of reaching a vertex from which it pays to read ahead.
const prefetchFrom = 24

// prefetch brings the vertices beyond some edges, and their lists, into the cache.
func (g *graph) prefetch(edges []edge) {
	if g.cost.reach >= prefetchFrom && len(edges) <= crowdedDegree {
		g.readAhead(edges)
	}
}

// readAhead has loops whose reads overlap, which those of the code that follows
// would not. Its result only keeps them from being optimized away.
//
//go:noinline
func (g *graph) readAhead(edges []edge) (sum int64) {
	for _, e := range edges {
		sum += g.vertices[e.to].mass
	}
	for _, e := range edges {
		list := g.vertices[e.to].edges
		sum += list[0].weight + list[len(list)-1].weight
	}
	return sum
}

// visitsAhead is how many variables of a wave are brought into the cache together.
const visitsAhead = 32

// prefetchVisits brings some variables into the cache, with their lists and their neighbours.
func (g *graph) prefetchVisits(vars []model.Var) {
	if g.cost.reach >= prefetchFrom {
		g.readVisitsAhead(vars)
	}
}

//go:noinline
func (g *graph) readVisitsAhead(vars []model.Var) (sum int64) {
	for _, v := range vars {
		sum += g.vertices[v].mass
	}
	for _, v := range vars {
		if list := g.vertices[v].edges; len(list) > 0 {
			sum += list[0].weight + list[len(list)-1].weight
		}
	}
	for _, v := range vars {
		list := g.vertices[v].edges
		for _, e := range list[:min(len(list), crowdedDegree)] {
			sum += g.vertices[e.to].mass
		}
	}
	return sum
}

// linear returns the coefficient of x_v in the objective.
func (g *graph) linear(v model.Var) int64 {
	twice := g.vertices[v].field
	for _, e := range g.vertices[v].edges {
		twice -= e.weight
	}
	return twice / 2
}

// valueAtZero returns the objective where every variable that is left is 0.
func (g *graph) valueAtZero() int64 {
	energy := g.constant
	for v := range g.vertices {
		energy -= g.vertices[v].field
		for _, e := range g.vertices[v].edges {
			if int(e.to) > v {
				energy += e.weight
			}
		}
	}
	return energy / 4
}
