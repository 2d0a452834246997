package fixation

// The editor's work on the lists of edges.

import (
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/model"
)

func (ed *editor) buildGraph(n int, terms []model.Term) {
	ed.graph = graph{vertices: memory.Scattered[vertex](n), alive: n}
	degrees := ed.places
	var far int64
	for _, t := range terms {
		if t.I != t.J {
			degrees[t.I]++
			degrees[t.J]++
		}
		if t.J-t.I > budget.Nearby {
			far++
		}
	}
	arena := memory.Scattered[edge](2 * model.CountProducts(terms))
	ed.cost = newCosts(cachedReach + budget.Miss(far, int64(len(arena)/2)))
	for v, degree := range degrees {
		ed.vertices[v] = vertex{edges: arena[:0:degree], waitsFor: noRule}
		arena = arena[degree:]
	}
	clear(degrees)
	for _, t := range terms {
		ed.vertices[t.I].field += t.Coef
		ed.vertices[t.J].field += t.Coef
		if t.I == t.J {
			ed.constant += 2 * t.Coef
		} else {
			ed.constant += t.Coef
			ed.connect(t.I, t.J, t.Coef)
		}
	}
}

func (ed *editor) connect(u, v model.Var, weight int64) {
	a, b := &ed.vertices[u], &ed.vertices[v]
	atU, atV := int32(len(a.edges)), int32(len(b.edges))
	a.edges = append(a.edges, edge{v, atV, weight})
	b.edges = append(b.edges, edge{u, atU, weight})
	a.mass += abs(weight)
	b.mass += abs(weight)
	ed.products++
	ed.indexHubEdge(u, v, atU)
	ed.indexHubEdge(v, u, atV)
}

// unlist takes one end of an edge out of the list of u.
func (ed *editor) unlist(u model.Var, at int32) {
	x := &ed.vertices[u]
	last := int32(len(x.edges) - 1)
	x.mass -= abs(x.edges[at].weight)
	if x.hub {
		delete(ed.hubEdges, [2]model.Var{u, x.edges[at].to})
	}
	if at != last {
		ed.place(u, at, x.edges[last])
	}
	x.edges = x.edges[:last]
}

func (ed *editor) place(u model.Var, at int32, e edge) {
	ed.vertices[u].edges[at] = e
	ed.vertices[e.to].edges[e.back].back = at
	ed.indexHubEdge(u, e.to, at)
}

// reweigh adds to the weight of an edge of u, and removes it when that makes it 0.
func (ed *editor) reweigh(u model.Var, at int32, by int64) {
	e := ed.vertices[u].edges[at]
	weight := e.weight + by
	if weight == 0 {
		ed.unlist(e.to, e.back)
		ed.unlist(u, at)
		ed.products--
		return
	}
	a, b := &ed.vertices[u], &ed.vertices[e.to]
	a.edges[at].weight = weight
	b.edges[e.back].weight = weight
	a.mass += abs(weight) - abs(e.weight)
	b.mass += abs(weight) - abs(e.weight)
}

// add adds w times the spins of two literals to the energy.
func (ed *editor) add(a, b model.Lit, w int64) {
	u, v := min(a.Var(), b.Var()), max(a.Var(), b.Var())
	w *= spinOf(a) * spinOf(b)
	switch {
	case w == 0:
	case u == v:
		ed.constant += w
	case u == model.One:
		ed.vertices[v].field += w
	default:
		ed.addToEdge(u, v, w)
	}
}

func (ed *editor) addToEdge(u, v model.Var, w int64) {
	if min(len(ed.vertices[u].edges), len(ed.vertices[v].edges)) > hubDegree {
		ed.promoteToHub(u)
		ed.promoteToHub(v)
	}
	end, at := ed.find(u, v)
	if at < 0 {
		ed.connect(u, v, w)
		return
	}
	// An edge that is used again and again moves to the front of a long list.
	if at > crowdedDegree {
		edges := ed.vertices[end].edges
		early, late := edges[at/2], edges[at]
		ed.place(end, at, early)
		at /= 2
		ed.place(end, at, late)
	}
	ed.reweigh(end, at, w)
}

// remove takes v out of the graph, and returns the edges and the field that it had.
func (ed *editor) remove(v model.Var) ([]edge, int64) {
	x := &ed.vertices[v]
	edges, field := x.edges, x.field
	ed.prefetch(edges)
	for at := range edges {
		ed.unlist(edges[at].to, edges[at].back)
	}
	x.edges, x.field, x.mass = nil, 0, 0
	x.gone = true
	ed.alive--
	ed.products -= len(edges)
	return edges, field
}

// fewEdges is the degree up to which searching for each edge beats marking the neighbours.
const fewEdges = 4

// merge substitutes a literal for v, and returns the edges that v had.
func (ed *editor) merge(v model.Var, to model.Lit) []edge {
	edges, field := ed.remove(v)
	ed.add(to, model.True, field)
	u := to.Var()
	if u == model.One || len(edges) <= fewEdges || len(ed.vertices[u].edges) > crowdedDegree*len(edges) {
		for _, e := range edges {
			ed.add(to, e.to.Lit(true), e.weight)
		}
		return edges
	}
	// Note where each neighbour lists u. Those places stay put while u's own list changes.
	for _, e := range ed.vertices[u].edges {
		ed.places[e.to] = e.back + 1
	}
	for _, e := range edges {
		w, at := e.weight*spinOf(to), ed.places[e.to]-1
		switch {
		case e.to == u:
			ed.constant += w
		case at < 0:
			ed.connect(u, e.to, w)
		default:
			ed.places[e.to] = 0
			ed.reweigh(e.to, at, w)
		}
	}
	for _, e := range ed.vertices[u].edges {
		ed.places[e.to] = 0
	}
	return edges
}

// Removing a common neighbour of two variables changes the edge between them.
// Where both have very long lists, searching those each time would be quadratic,
// so the edges between such hubs are indexed.

// hubDegree is the degree above which a variable can be a hub.
const hubDegree = 1024

// promoteToHub makes v a hub if its degree is also above twice the root of the
// number of edges. So a dense graph has no hubs, and the index stays smaller than the graph.
func (ed *editor) promoteToHub(v model.Var) {
	x := &ed.vertices[v]
	if degree := int64(len(x.edges)); x.hub || degree*degree <= 4*int64(ed.products) {
		return
	}
	x.hub = true
	if ed.hubEdges == nil {
		ed.hubEdges = map[[2]model.Var]int32{}
	}
	for at, e := range x.edges {
		ed.indexHubEdge(v, e.to, int32(at))
		ed.indexHubEdge(e.to, v, e.back)
	}
}

// indexHubEdge notes the place of v in the list of u, if both are hubs.
func (ed *editor) indexHubEdge(u, v model.Var, at int32) {
	if ed.vertices[u].hub && ed.vertices[v].hub {
		ed.hubEdges[[2]model.Var{u, v}] = at
	}
}
