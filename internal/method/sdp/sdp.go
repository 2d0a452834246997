// Package sdp bounds a quadratic 0-1 program by its semidefinite relaxation.
//
// In spin form the objective is s'Cs, and the relaxation replaces ss' by a
// positive semidefinite X with a unit diagonal. Following Burer and Monteiro,
// X is VV' for a V of 16 to 80 columns and unit rows. Cuts and the rows of the
// model enter an augmented Lagrangian, which is minimized in float32. None of
// that needs to be accurate: a float64 Cholesky factorization with an error
// margin decides what the multipliers prove.
package sdp

import (
	"fmt"
	"math/rand/v2"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/dense"
)

// MaxVariables is the size of the largest model that a Solver takes. It needs
// about 60 bytes for each pair of variables.
const MaxVariables = bound.MostDense

// Solver is the semidefinite relaxation of one model.
type Solver struct {
	problem
	rows
	pool
	descent
	separator
	certificate
	fitter

	thin dense.Thin
	rng  *rand.Rand
	work *budget.Budget
	// inTree says that the work is a turn of the tree search, and no allowance of presolve.
	inTree  bool
	proves  bool           // the claims of Solve need evidence
	opening *bound.Problem // unless nil, the root begins as a [Large] on it
}

// New returns the relaxation of a model.
func New(p *bound.Problem) (*Solver, error) {
	if n := p.Model.Len(); n > MaxVariables {
		return nil, fmt.Errorf("the semidefinite method takes at most %d variables, but a component has %d", MaxVariables, n)
	}
	s := newSolver(p)
	s.rows = newRows(p.Model)
	if p.IsLargeSparse() {
		s.opening = p
	}
	return s, nil
}

// newSolver returns one that knows no row.
func newSolver(p *bound.Problem) *Solver {
	s := &Solver{problem: newProblem(p.Model), pool: newPool(), proves: p.Proves}
	s.thin.Kernels, s.rng = dense.Best(), rand.New(rand.NewPCG(p.Seed, 0x5d9))
	s.leastFitted, s.relief = fittedOrder, [2]float64{roughRelief, polishedRelief}
	s.history = make([]secant, memory+1)
	return s
}

// Fit enters the method wherever its matrix fits, and as [Large] for a sparse model without rows.
// Without rows it has no trial, unless a linear program may be better.
func Fit(p *bound.Problem) bound.Fit {
	switch {
	case p.Model.Len() > MaxVariables && !p.IsLargeSparse():
		return bound.Fit{}
	case p.Model.Len() > MaxVariables:
		return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: p.Trial(), StaysAtRoot: true}}
	case len(p.Model.Rows) == 0 && !p.Structure().Sparse():
		return bound.Fit{Role: bound.General}
	}
	return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: p.Trial()}}
}

// Solve implements [bound.Relaxation].
func (s *Solver) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	if result, ok := s.openRoot(node, sink, work); ok {
		return result
	}
	s.work, s.inTree = work, true
	s.load(node.Image, s.warmOf(node))
	g := goal{sink: sink, node: node, patience: nodePatience, polishes: nodePolishes, root: node.Depth == 0}
	if s.proves {
		g.caution = caution
	}
	if g.root {
		g.patience = rootPatience
	}
	if !s.constrained() { // rows make the estimate and the incumbent too unsure for these
		g.sparing, g.known = true, node.Bound
	}
	found := s.tighten(g)
	if found.closed {
		return bound.Result{Bound: sink.Cutoff(), Why: bound.Because(node, s.evidence())}
	}
	result := bound.Result{Bound: max(node.Bound, found.bound), Ties: arrays.Map(found.mergers, s.tie), Warm: s.save(), Broad: found.broad}
	if result.Why = bound.Because(node, found.ofMergers); len(result.Ties) == 0 {
		result.Children = bound.Split(s.tie(s.branch()))
	}
	return result
}
