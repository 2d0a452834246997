package fixation

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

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
	places   []int32 // scratch, all 0 between uses
	miss     int64   // ticks for reaching a vertex, which grow as the graph leaves the cache
	fetched  int64   // keeps the reads of fetch from being optimized away

	// between has the place of each edge between two hubs in the list of the first.
	between map[[2]model.Var]int32
}

type vertex struct {
	edges   []edge
	field   int64
	mass    int64 // sum of |weight| over the edges
	gone    bool
	hub     bool
	touched bool  // since its component was last made
	stage   uint8 // the rule that it waits for
	locks   locks
}

// edge is stored at both ends. back is its place at the other one.
type edge struct {
	to     model.Var
	back   int32
	weight int64
}

// crowded is the degree above which the rules that walk outwards stop at a vertex.
const crowded = 32

// distant is the cost of reaching a vertex from which it pays to fetch ahead.
const distant = 24

func abs(v int64) int64 { return max(v, -v) }

// spinOf returns the spin of a variable at which its literal l holds.
func spinOf(l model.Lit) int64 { return 1 - 2*int64(l&1) }

func newGraph(n int, terms []model.Term) graph {
	g := graph{vertices: make([]vertex, n), alive: n, places: make([]int32, n), miss: 8}
	var far int64
	for _, t := range terms {
		if t.I != t.J {
			g.places[t.I]++
			g.places[t.J]++
		}
		if t.J-t.I > budget.Nearby {
			far++
		}
	}
	arena := make([]edge, 2*model.CountProducts(terms))
	g.miss += budget.Miss(far, int64(len(arena)/2))
	for v, degree := range g.places {
		g.vertices[v].edges, arena = arena[:0:degree], arena[degree:]
		g.vertices[v].stage = idle
	}
	clear(g.places)
	for _, t := range terms {
		g.vertices[t.I].field += t.Coef
		g.vertices[t.J].field += t.Coef
		if g.constant += t.Coef; t.I == t.J {
			g.constant += t.Coef
		} else {
			g.connect(t.I, t.J, t.Coef)
		}
	}
	return g
}

func (g *graph) connect(u, v model.Var, weight int64) {
	a, b := &g.vertices[u], &g.vertices[v]
	a.edges, b.edges = append(a.edges, edge{v, int32(len(b.edges)), weight}), append(b.edges, edge{u, int32(len(a.edges)), weight})
	a.mass, b.mass = a.mass+abs(weight), b.mass+abs(weight)
	g.products++
	g.index(u, v, int32(len(a.edges)-1))
	g.index(v, u, int32(len(b.edges)-1))
}

// unlist takes one end of an edge out of the list of u.
func (g *graph) unlist(u model.Var, at int32) {
	x := &g.vertices[u]
	last := int32(len(x.edges) - 1)
	if x.mass -= abs(x.edges[at].weight); x.hub {
		delete(g.between, [2]model.Var{u, x.edges[at].to})
	}
	if at != last {
		g.place(u, at, x.edges[last])
	}
	x.edges = x.edges[:last]
}

func (g *graph) place(u model.Var, at int32, e edge) {
	g.vertices[u].edges[at] = e
	g.vertices[e.to].edges[e.back].back = at
	g.index(u, e.to, at)
}

// reweigh adds to the weight of an edge of u, and removes it when that makes it 0.
func (g *graph) reweigh(u model.Var, at int32, by int64) {
	e := g.vertices[u].edges[at]
	if e.weight+by == 0 {
		g.unlist(e.to, e.back)
		g.unlist(u, at)
		g.products--
		return
	}
	a, b := &g.vertices[u], &g.vertices[e.to]
	a.edges[at].weight, b.edges[e.back].weight = e.weight+by, e.weight+by
	a.mass, b.mass = a.mass+abs(e.weight+by)-abs(e.weight), b.mass+abs(e.weight+by)-abs(e.weight)
}

// find looks for an edge in the shorter list. It returns that end, and the
// place there or -1.
func (g *graph) find(u, v model.Var) (end model.Var, at int32) {
	if len(g.vertices[u].edges) > len(g.vertices[v].edges) {
		u, v = v, u
	}
	if g.isHub(u) && g.isHub(v) {
		if at, ok := g.between[[2]model.Var{u, v}]; ok {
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

// weight returns the weight between two variables, which is 0 without an edge.
func (g *graph) weight(u, v model.Var) int64 {
	if end, at := g.find(u, v); at >= 0 {
		return g.vertices[end].edges[at].weight
	}
	return 0
}

// add adds w times the spins of two literals to the energy.
func (g *graph) add(a, b model.Lit, w int64) {
	u, v := min(a.Var(), b.Var()), max(a.Var(), b.Var())
	switch w *= spinOf(a) * spinOf(b); {
	case w == 0:
	case u == v:
		g.constant += w
	case u == model.One:
		g.vertices[v].field += w
	default:
		end, at := g.find(u, v)
		if at < 0 {
			g.connect(u, v, w)
			return
		}
		// An edge between hubs that is used again and again moves to the front.
		if edges := g.vertices[end].edges; at > crowded {
			early, late := edges[at/2], edges[at]
			g.place(end, at, early)
			at /= 2
			g.place(end, at, late)
		}
		g.reweigh(end, at, w)
	}
}

// fetch reads the vertices beyond some edges, and then their lists. The reads of
// each loop overlap, which those of the code that follows would not.
func (g *graph) fetch(edges []edge) {
	if g.miss < distant || len(edges) > crowded {
		return
	}
	var sum int64
	for _, e := range edges {
		sum += g.vertices[e.to].mass
	}
	for _, e := range edges {
		list := g.vertices[e.to].edges
		sum += list[0].weight + list[len(list)-1].weight
	}
	g.fetched = sum
}

// remove takes v out of the graph, and returns the edges and the field that it had.
func (g *graph) remove(v model.Var) ([]edge, int64) {
	x := &g.vertices[v]
	edges, field := x.edges, x.field
	g.fetch(edges)
	for at := range edges {
		g.unlist(edges[at].to, edges[at].back)
	}
	x.edges, x.field, x.mass, x.gone = nil, 0, 0, true
	g.alive--
	g.products -= len(edges)
	return edges, field
}

// merge substitutes a literal for v, and returns the edges that v had.
func (g *graph) merge(v model.Var, to model.Lit) []edge {
	edges, field := g.remove(v)
	g.add(to, model.True, field)
	u := to.Var()
	if u == model.One || len(edges) <= 4 || len(g.vertices[u].edges) > crowded*len(edges) {
		for _, e := range edges {
			g.add(to, e.to.Lit(true), e.weight)
		}
		return edges
	}
	// Note where each neighbour lists u. Those places stay put while u's own list changes.
	for _, e := range g.vertices[u].edges {
		g.places[e.to] = e.back + 1
	}
	for _, e := range edges {
		switch w, at := e.weight*spinOf(to), g.places[e.to]-1; {
		case e.to == u:
			g.constant += w
		case at < 0:
			g.connect(u, e.to, w)
		default:
			g.places[e.to] = 0
			g.reweigh(e.to, at, w)
		}
	}
	for _, e := range g.vertices[u].edges {
		g.places[e.to] = 0
	}
	return edges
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
