package sdp

import (
	"math"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/numeric/dense"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/spin"
	"uqp-presolve.example/uqp/model"
)

// signed is a vertex or its negative: twice the vertex, plus 1 if negated.
type signed int32

func sign(vertex int32, positive bool) signed {
	if positive {
		return signed(2 * vertex)
	}
	return signed(2*vertex + 1)
}

func (s signed) vertex() int32   { return int32(s >> 1) }
func (s signed) unit() int64     { return int64(1 - 2*(s&1)) }
func (s signed) weight() float32 { return float32(1 - 2*(s&1)) }

// under returns what s becomes when each vertex u turns into to[u].
func (s signed) under(to []signed) signed { return to[s>>1] ^ s&1 }

// problem is the objective of a node in spin form, over one vertex for each
// class of variables. Vertex 0 is the reference.
type problem struct {
	model *model.Model
	graph *spin.Graph // of the whole model
	grain int64       // two values of the objective differ by a multiple of it
	scale float64     // from energies to the units of the solver

	n, padded int
	vars      []model.Var // the representative of each vertex
	place     []signed    // what each vertex of graph has become

	// The energy is constant plus the sum of weights[u*padded+v] s_u s_v over u < v.
	constant int64
	weights  []int64
	mass     float64 // the sum of the scaled absolute weights

	// The scaled energy is s'Cs, and C is held in whichever form is faster.
	full   []float32
	sparse dense.Sparse
	norms  []float32 // of the rows of C
}

func newProblem(m *model.Model) problem {
	p := problem{model: m, graph: spin.FromTerms(m.Len(), m.Objective), grain: model.Granularity(m.Objective)}
	p.place = make([]signed, p.graph.N)
	return p
}

// signedOf returns the vertex of the node that a literal of the model stands for.
func (p *problem) signedOf(l model.Lit) signed { return p.place[l.Var()+1] ^ signed(l&1) }

// merger says that the spins u < v are the same, or opposite.
type merger struct {
	u, v int32
	same bool
}

func (p *problem) tie(m merger) model.Tie {
	return model.Tie{Var: p.vars[m.v], To: p.vars[m.u].Lit(m.same)}
}

// merge sets up the node whose variables have the given image.
func (p *problem) merge(image []model.Lit) {
	p.vars = append(p.vars[:0], model.One)
	for v, l := range image {
		if l.Var() == model.Var(v) {
			p.place[v+1] = sign(int32(len(p.vars)), true)
			p.vars = append(p.vars, model.Var(v))
		} else {
			p.place[v+1] = p.signedOf(l)
		}
	}
	p.n, p.padded = len(p.vars), dense.Pad(len(p.vars), dense.Block)
	p.constant, p.weights = p.graph.Constant, arrays.Zeroed(p.weights, p.padded*p.padded)
	for _, e := range p.graph.Edges {
		a, b := p.place[e.U], p.place[e.V]
		if u, v, w := int(a>>1), int(b>>1), e.W*(a^b).unit(); u == v {
			p.constant += w
		} else {
			p.weights[u*p.padded+v] += w
			p.weights[v*p.padded+u] += w
		}
	}
	p.chooseScale()
	p.scaleCosts()
}

// chooseScale gives the rows of C a root mean square norm of rowNorm. Strong
// fields make a model easier, so they hardly count.
func (p *problem) chooseScale() {
	var squares float64
	for u := range p.n {
		for _, w := range p.weights[u*p.padded:][u:p.n] {
			squares += float64(w) * float64(w)
		}
		if u == 0 {
			squares /= float64(p.n)
		}
	}
	p.setScale(squares)
}

// setScale takes the sum of the squared weights.
func (p *problem) setScale(squares float64) {
	p.scale = 1
	if squares > 0 {
		p.scale = rowNorm / math.Sqrt(squares/2/float64(p.n))
	}
}

func (p *problem) scaleCosts() {
	p.full, p.norms = dense.Zeros(p.full, p.padded*p.n), arrays.Zeroed(p.norms, p.n)
	p.sparse.Entries, p.sparse.Ends, p.mass = p.sparse.Entries[:0], p.sparse.Ends[:0], 0
	for u := range p.n {
		var squares float64
		for v, w := range p.weights[u*p.padded:][:p.n] {
			if w != 0 {
				c := float64(w) * p.scale / 2
				p.full[u*p.n+v] = float32(c)
				p.sparse.Entries = append(p.sparse.Entries, dense.Entry{Row: int32(v), Weight: float32(c)})
				p.mass += math.Abs(c)
				squares += c * c
			}
		}
		p.sparse.Ends = append(p.sparse.Ends, int32(len(p.sparse.Entries)))
		p.norms[u] = float32(math.Sqrt(squares))
	}
}

// multiply adds C V to G, and returns the number of row operations that this is worth.
func (p *problem) multiply(thin dense.Thin, g, v []float32) int {
	if cost := 5 * len(p.sparse.Entries) / 2; cost < p.padded*p.n || p.full == nil {
		thin.Gather(g, &p.sparse, v)
		return cost
	}
	thin.Multiply(g, p.full, v, p.padded, p.n, thin.Rank)
	return p.padded * p.n
}

// target returns a limit on s'Cs at a point whose value is below the cutoff.
func (p *problem) target(cutoff int64) float64 {
	if cutoff > model.Headroom {
		return 1.01*p.mass + 1
	}
	below := integer.RoundUp(cutoff, p.grain) - p.grain
	return float64(4*below-p.constant) * p.scale
}

// value turns a safe lower bound on s'Cs into one on the objective.
func (p *problem) value(bound float64) int64 {
	const limit = 16 * model.Headroom
	energy := p.constant + int64(math.Ceil(max(-limit, min(limit, bound/p.scale))))
	return integer.RoundUp(energy, 4*p.grain) / 4
}
