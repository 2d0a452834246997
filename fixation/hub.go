package fixation

import "uqp-presolve.example/uqp/model"

// Removing a common neighbour of two variables changes the edge between them.
// Where both have very long lists, searching those each time would be quadratic,
// so the edges between such hubs are indexed.

// hubDegree is the degree above which a variable can be a hub.
const hubDegree = 1024

// isHub reports whether v is a hub, and makes it one if it has come to qualify.
// Its degree must also be above twice the root of the number of edges, so that a
// dense graph has no hubs and the index stays smaller than the graph.
func (g *graph) isHub(v model.Var) bool {
	x := &g.vertices[v]
	if degree := int64(len(x.edges)); x.hub || degree <= hubDegree || degree*degree <= 4*int64(g.products) {
		return x.hub
	}
	if x.hub = true; g.between == nil {
		g.between = map[[2]model.Var]int32{}
	}
	for at, e := range x.edges {
		g.index(v, e.to, int32(at))
		g.index(e.to, v, e.back)
	}
	return true
}

// index notes the place of v in the list of u, if both are hubs.
func (g *graph) index(u, v model.Var, at int32) {
	if g.vertices[u].hub && g.vertices[v].hub {
		g.between[[2]model.Var{u, v}] = at
	}
}
