// Package conflict reads a model as a weighted stable set problem, plus whatever
// does not fit that shape.
//
// Each variable becomes one vertex, which stands for it or for its complement.
// Over the vertices y the objective is a constant - sum w_v y_v + sum q_uv y_u y_v.
// Two vertices are neighbours if a row or a fixation forbids them together, or if
// one yields to the other. Vertex v yields to u when dropping v breaks no row and
//
//	q_uv >= w_v + the sum of -q_tv over the negative products of v,
//
// for then dropping v from a point with both costs nothing. If the inequality is
// strict, no optimum has both. If it is a tie, some may, and what holds is this:
// from any optimum, dropping vertices that yield leads to a stable optimum.
package conflict

import (
	"errors"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// maxPairs limits the pairs that the cliques of the rows may spell out.
const maxPairs = 1 << 24

// The reasons for which a model has no graph.
var (
	ErrFewConflicts = errors.New("its variables are not mainly linked by conflicts")
	ErrTooLarge     = errors.New("its rows forbid too many pairs to list")
)

// Product is what taking one vertex takes from the weight of another.
type Product struct {
	With int32
	Coef int64
}

// Graph is the conflict graph of a model. Vertex v belongs to variable v.
type Graph struct {
	Lit    []model.Lit // true where the vertex is taken
	Weight []int64
	// Neighbours are sorted. Where v is held at 1, each of its neighbours that
	// is not in Soft[v] is 0 at every optimum, or yields to v.
	Neighbours [][]int32
	// Soft has the products of pairs that are not neighbours, at both ends. It also has,
	// at v, a product by which v yields to u with a tie while u does not yield to v.
	Soft [][]Product
	// Plain marks the vertices that are in no soft product and in no row beyond the graph.
	Plain []bool
	// Cliques are those of three or more vertices that the rows state.
	Cliques [][]int32

	Edges        int
	SoftProducts int // between vertices that are not neighbours
	OtherRows    int // that a stable set may break
}

// New returns the graph of m, given fixations that hold at every optimum. It fails
// unless there are edges, and at least as many as soft products. The time is about
// linear in the terms and the edges.
func New(m *model.Model, fixations []model.Fixation) (*Graph, error) {
	n := m.Len()
	b := &builder{
		Graph:  &Graph{Lit: chooseLiterals(m), Weight: make([]int64, n), Soft: make([][]Product, n), Plain: slices.Repeat([]bool{true}, n)},
		needed: make([]bool, n),
	}
	for r := range m.Rows {
		b.addRow(&m.Rows[r])
	}
	if b.spelled > maxPairs {
		return nil, ErrTooLarge
	}
	for _, f := range fixations {
		if len(f) == 2 && f[0].Var() != f[1].Var() && b.isVertex(f[0]) && b.isVertex(f[1]) {
			b.pairs = append(b.pairs, [2]int32{int32(f[0].Var()), int32(f[1].Var())})
		}
	}
	b.link()
	soft := b.addObjective(m.Objective)
	if b.Edges == 0 || b.Edges < b.SoftProducts {
		return nil, ErrFewConflicts
	}
	for _, t := range soft {
		b.addSoft(t.I, t.J, t.Coef)
		b.addSoft(t.J, t.I, t.Coef)
	}
	return b.Graph, nil
}

// Adjacent reports whether u and v are neighbours.
func (g *Graph) Adjacent(u, v int32) bool {
	_, found := slices.BinarySearch(g.Neighbours[u], v)
	return found
}

type builder struct {
	*Graph
	needed  []bool     // dropping the vertex may break a row
	pairs   [][2]int32 // the edges beside those of Cliques
	spelled int        // the pairs within Cliques, and those of rows in pairs
}

func (b *builder) isVertex(l model.Lit) bool { return l >= 0 && b.Lit[l.Var()] == l }

// addObjective sets the weights, adds the edges of heavy products, and returns
// the products of pairs that are not neighbours.
func (b *builder) addObjective(objective []model.Term) (soft []model.Term) {
	products := b.orient(objective)
	most := slices.Clone(b.Weight)
	for _, t := range products {
		most[t.I] -= min(t.Coef, 0)
		most[t.J] -= min(t.Coef, 0)
	}
	yields := func(v model.Var, coef int64) bool { return !b.needed[v] && coef > 0 && coef >= most[v] }
	soft, before := products[:0], len(b.pairs)
	for _, t := range products {
		v, u := t.I, t.J
		if !yields(v, t.Coef) {
			v, u = u, v
		}
		if !yields(v, t.Coef) {
			soft = append(soft, t)
			continue
		}
		b.pairs = append(b.pairs, [2]int32{int32(u), int32(v)})
		if t.Coef == most[v] && !yields(u, t.Coef) {
			b.addSoft(v, u, t.Coef)
		}
	}
	b.SoftProducts = len(soft)
	if len(b.pairs) > before && b.Edges+len(b.pairs)-before >= len(soft) {
		b.link()
	}
	return soft
}

// orient sets the weights, and returns the products over the vertices that the
// edges so far do not make zero.
func (b *builder) orient(objective []model.Term) []model.Term {
	products := make([]model.Term, 0, len(objective))
	for _, t := range objective {
		i, j := sign(b.Lit[t.I]), sign(b.Lit[t.J])
		if t.I == t.J {
			b.Weight[t.I] -= i * t.Coef
			continue
		}
		if j < 0 {
			b.Weight[t.I] -= i * t.Coef
		}
		if i < 0 {
			b.Weight[t.J] -= j * t.Coef
		}
		if !b.Adjacent(int32(t.I), int32(t.J)) {
			products = append(products, model.Term{I: t.I, J: t.J, Coef: i * j * t.Coef})
		}
	}
	return products
}

func (b *builder) addSoft(at, with model.Var, coef int64) {
	b.Soft[at] = append(b.Soft[at], Product{int32(with), coef})
	b.Plain[at], b.Plain[with] = false, false
}

// link makes Neighbours from the pairs and the cliques.
func (b *builder) link() {
	n := len(b.Lit)
	direct, cliquesOf := make([][]int32, n), make([][]int32, n)
	for _, p := range b.pairs {
		direct[p[0]] = append(direct[p[0]], p[1])
		direct[p[1]] = append(direct[p[1]], p[0])
	}
	for c, members := range b.Cliques {
		for _, v := range members {
			cliquesOf[v] = append(cliquesOf[v], int32(c))
		}
	}
	b.Neighbours, b.Edges = make([][]int32, n), 0
	for v := range int32(n) { // appending v in rising order leaves each list sorted
		join := func(others []int32) {
			for _, u := range others {
				if list := b.Neighbours[u]; u != v && (len(list) == 0 || list[len(list)-1] != v) {
					b.Neighbours[u] = append(list, v)
					b.Edges++
				}
			}
		}
		join(direct[v])
		for _, c := range cliquesOf[v] {
			join(b.Cliques[c])
		}
	}
	b.Edges /= 2
}
