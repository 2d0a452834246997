package cycle

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/model"
)

// Relaxation bounds the nodes of a tree search.
type Relaxation struct {
	*program      // nil before the first node
	problem       *bound.Problem
	last          *warm // the state that the program is in
	history       history
	leastAscended int // the edges from which a root begins by dual ascent
}

// warm is the binding cuts of a node, with their basis.
type warm struct {
	cuts  []*Cut
	basis *simplex.Basis
}

// Bytes leaves out the cuts themselves, which many nodes share.
func (w *warm) Bytes() int { return 8*len(w.cuts) + w.basis.Bytes() }

// New returns the relaxation for one worker. The work of building it is done at its first node.
func New(problem *bound.Problem) *Relaxation {
	return &Relaxation{problem: problem, leastAscended: fewestAscended}
}

// Fit enters the method for a model without rows that is sparse or large. It leads up to a mean degree of leadingDegree.
// With a proof it takes rows too, since no other linear program gives one.
func Fit(p *bound.Problem) bound.Fit {
	const leadingDegree = 5
	n, trial := p.Model.Len(), p.Trial()
	switch {
	case len(p.Model.Rows) > 0 && !p.Proves:
	case n > bound.MostDense:
		return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: trial}}
	case !p.Structure().Sparse():
	case 2*p.Structure().Products() <= leadingDegree*n:
		return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: trial, Fade: 2 * trial}, Lead: trial}
	default:
		return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: trial, Fade: 2 * trial, Delay: p.LinearDelay()}}
	}
	return bound.Fit{}
}

// Size implements [bound.Linear].
func (r *Relaxation) Size() bound.Size {
	if r.program == nil {
		return bound.Size{}
	}
	size := bound.Size{Columns: r.lp.Columns(), Rows: r.lp.Rows(), Cuts: map[string]int{}}
	for _, c := range r.pool.Active(rowPatience) {
		if c.Clique != nil {
			size.Cuts["odd_clique"]++
		} else {
			size.Cuts["odd_cycle"]++
		}
	}
	return size
}

// Solve implements [bound.Relaxation].
func (r *Relaxation) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	if r.program == nil {
		r.program = newProgram(r.problem.Model, work)
		if r.program == nil {
			return bound.Result{Bound: node.Bound}
		}
		r.rounder.seed, r.history = r.problem.Seed, newHistory(len(r.ends))
	}
	r.incumbent = sink
	known := node.Bound
	if a := r.ascentOf(node); a != nil {
		isOver := r.ascend(a, node, sink, work)
		known = max(known, r.value(a.bound))
		if !isOver || r.closed() {
			return bound.Result{Bound: known, Why: bound.Because(node, a.evidence), Warm: a, Broad: true}
		}
		r.add(a.binding())
	}
	parent, _ := node.Warm.(*warm)
	r.enter(node, parent)
	how := nodeEffort()
	if parent == nil {
		how = rootEffort()
	}
	r.tighten(how, work)
	var why bound.Why
	if r.problem.Proves {
		why = bound.Because(node, r.evidence(work))
	}
	result := bound.Result{Bound: max(known, r.value(r.bound)), Why: why, Broad: work.Exhausted() && r.problem.IsLargeSparse()}
	r.last = nil
	if r.closed() {
		cutoff := sink.Cutoff()
		result.Bound = max(result.Bound, cutoff)
		if !r.problem.Proves {
			result.Why = r.whyClosed(node, cutoff)
		}
		return result
	}
	if work.Cancelled() {
		return result
	}
	sink.Raise(result.Bound, why)
	for e := range r.ends {
		if differ, ok := r.forced(e); ok {
			result.Ties = append(result.Ties, r.tie(e, differ))
		}
	}
	r.last = r.save()
	result.Warm = r.last
	r.branch(&result, work)
	return result
}

// ascentOf returns the ascent that a node begins or goes on with, or nil.
func (r *Relaxation) ascentOf(node *bound.Node) *ascent {
	switch {
	case node.Depth > 0 || len(r.model.Rows) > 0 || len(r.ends) < r.leastAscended:
		return nil
	case node.Warm == nil:
		return newAscent(r.graph)
	}
	begun, _ := node.Warm.(*ascent)
	return begun
}

// enter fixes the edges that the node decides, and restores the parent's program.
func (r *Relaxation) enter(node *bound.Node, parent *warm) {
	image := func(vertex int32) model.Lit {
		if vertex == 0 {
			return model.True
		}
		return node.Image[vertex-1]
	}
	for e, ends := range r.ends {
		if u, v := image(ends[0]), image(ends[1]); u.Var() == v.Var() {
			r.fix(e, u != v)
		} else {
			r.lp.SetBounds(e, 0, 1)
		}
	}
	if parent != nil && parent != r.last {
		r.restore(parent)
	}
}

// save drops the cuts that are not binding, and returns the others.
func (p *program) save() *warm {
	p.retire(0)
	return &warm{cuts: p.pool.Active(0), basis: p.lp.Basis()}
}

func (p *program) restore(w *warm) {
	p.retire(-1)
	p.add(w.cuts)
	p.lp.SetBasisByPosition(w.basis)
}

// value turns a bound on cost'y into one on the objective, which is a multiple of the grain.
func (g *graph) value(proved float64) int64 {
	whole := bound.Ceil(proved / 2)
	if whole == bound.NoBound || whole == bound.Infinite {
		return whole
	}
	return integer.RoundUp(whole+g.constant, g.grain)
}

// forced reports whether the reduced cost of a free edge leaves improving points only one value of it.
func (p *program) forced(e int) (differ, ok bool) {
	moved := math.Nextafter(p.bound+math.Abs(p.reduced[e]), math.Inf(-1))
	return p.reduced[e] < 0, moved > p.target() && p.free(e)
}
