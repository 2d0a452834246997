// Package clef is the cliques-edges linearization of Gueye and Michelon (2007,
// section 6): its columns, its cut loop and its branching rule. The tree bounds
// its nodes with an [LP], and the written forms take [NewLayout] and [RootCuts].
//
// Only the model's rows are in the program from the start. Even the rows that
// define a column come when they are violated and go when they have been slack
// for long.
package clef

import (
	"math"

	"uqp-presolve.example/uqp/cutgen"
	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/model"
)

// Form is a linearization with its cuts.
type Form int

// The forms.
const (
	CLEF       Form = iota // a column for each negative product and each clique of positive ones
	CLEFPlus               // the paper's CLEF++: CLEF with fixation, lifting and linking cuts
	CLEFCycles             // CLEF++ with odd cycles, and the model's rows times its variables
	RLT                    // a column for every product, with the last two kinds of cut and those of a MILP root
)

const (
	// definingCuts are those without which a whole point could have a wrong value.
	definingCuts = cutgen.EnvelopeCuts | cutgen.CliqueCuts
	paperCuts    = cutgen.FixationCuts | cutgen.LiftingCuts | cutgen.LinkingCuts
	addedCuts    = cutgen.OddCycleCuts | cutgen.RLTCuts
	rowCuts      = cutgen.KnapsackCuts | cutgen.ConflictCuts
)

func (f Form) families() cutgen.Family {
	return definingCuts | [...]cutgen.Family{CLEF: 0, CLEFPlus: paperCuts, CLEFCycles: paperCuts | addedCuts, RLT: addedCuts | rowCuts}[f]
}

// separatorTicks bounds the search for covers and for lifting constants.
const separatorTicks = 2 * budget.Second

// LP is the relaxation.
type LP struct {
	problem *bound.Problem
	form    Form

	layout    *Layout
	lp        *simplex.LP // nil until it is built
	separator Separator
	pool      *bound.Pool[*cutgen.Cut]
	point     []float64
	reduced   []float64
	last      *warm
}

// warm is the cuts that held a node's bound, with what all workers share.
type warm struct {
	layout    *Layout
	separator Separator
	cuts      []*cutgen.Cut
}

// Bytes counts some of the cuts themselves, which many nodes share.
func (w *warm) Bytes() int { return 48 * len(w.cuts) }

// New returns the relaxation. The work of building it is done at its first node.
func New(p *bound.Problem, form Form) *LP { return &LP{problem: p, form: form} }

// FitRLT enters the form [RLT] for a model with rows, unless those are groups that a semidefinite bound takes better.
func FitRLT(p *bound.Problem) bound.Fit {
	if a := p.Structure(); len(p.Model.Rows) == 0 || a.OnlyGroups() && !a.Sparse() && p.Model.Len() <= bound.MostDense {
		return bound.Fit{}
	}
	return bound.Fit{Role: bound.General, Terms: bound.Terms{Trial: p.Trial(), Fade: 2 * p.Trial(), Delay: p.LinearDelay() + p.DenseDelay()}}
}

// Solve implements [bound.Relaxation]. It ignores merges, which it never makes.
func (r *LP) Solve(node *bound.Node, sink bound.Sink, work *budget.Budget) bound.Result {
	inherited, _ := node.Warm.(*warm)
	if r.lp == nil && inherited != nil {
		r.start(inherited.layout, inherited.separator.fork(), work)
	} else if r.lp == nil {
		r.prepare(NewLayout(r.problem.Model, r.form, work), work)
	}
	if r.lp == nil {
		return bound.Result{Bound: bound.NoBound}
	}
	if inherited != nil && inherited != r.last && inherited.layout == r.layout {
		r.add(inherited.cuts, work)
	}
	r.enter(node, work)
	proved := r.cut(node.Depth, sink, work)
	r.last = &warm{r.layout, r.separator, r.pool.Active(0)}
	result := bound.Result{Bound: proved, Warm: r.last}
	if cutoff := sink.Cutoff(); proved >= cutoff {
		result.Why = r.whyClosed(node, proved == bound.Infinite, cutoff)
	} else if !work.Cancelled() {
		result.Ties = r.fix(node, sink.Cutoff())
		result.Children = r.branch(node, sink.Cutoff(), work)
	}
	return result
}

// Size implements [bound.Linear]. The rows that define a column do not count as cuts.
func (r *LP) Size() bound.Size {
	if r.lp == nil {
		return bound.Size{}
	}
	size := bound.Size{Columns: r.lp.Columns(), Rows: r.lp.Rows(), Cuts: map[string]int{}}
	for _, c := range r.pool.Active(slackRounds) {
		if c.Family&definingCuts == 0 {
			size.Cuts[c.Family.String()]++
		}
	}
	return size
}

// prepare builds the separator and the program for a layout, unless the context has ended.
func (r *LP) prepare(l *Layout, work *budget.Budget) {
	if l == nil {
		return
	}
	separator, ok := NewSeparator(r.problem, l.Space, r.form.families(), work.Sub(separatorTicks))
	if ok {
		r.start(l, separator, work)
	}
}

func (r *LP) start(l *Layout, separator Separator, work *budget.Budget) {
	r.layout, r.separator, r.lp = l, separator, l.newLP(work)
	if r.lp != nil {
		r.pool, r.reduced = bound.NewPool[*cutgen.Cut](r.lp), make([]float64, len(l.Cost))
	}
}

// enter sets the bounds of the columns to those of the node.
func (r *LP) enter(node *bound.Node, work *budget.Budget) {
	for v, l := range node.Image {
		r.lp.SetBounds(v, indicator(l == model.True), indicator(l != model.False))
	}
	for _, p := range r.layout.Products {
		a, b := node.Image[p.I], node.Image[p.J]
		r.lp.SetBounds(int(p.Column), indicator(a == model.True && b == model.True), indicator(a != model.False && b != model.False))
	}
	work.Spend(int64(budget.Visit * len(r.layout.Cost)))
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (r *LP) rounded() []bool {
	return arrays.Map(r.point[:r.problem.Model.Len()], func(x float64) bool { return x > 0.5 })
}

// fix returns the variables whose reduced cost keeps them at their bound, and
// the factors of the products that it keeps at 1.
func (r *LP) fix(node *bound.Node, cutoff int64) []model.Tie {
	proved := r.lp.SafeBound(r.reduced)
	stays := func(column model.Var) bool {
		lower, upper := r.lp.Bounds(int(column))
		moved := math.Nextafter(proved+math.Abs(r.reduced[column]), math.Inf(-1))
		return lower < upper && r.reduced[column] != 0 && bound.Ceil(moved) >= cutoff
	}
	var ties []model.Tie
	for v := range model.Var(len(node.Image)) {
		if stays(v) {
			ties = append(ties, model.Tie{Var: v, To: model.True.If(r.reduced[v] < 0)})
		}
	}
	for _, p := range r.layout.Products {
		if r.reduced[p.Column] < 0 && stays(p.Column) {
			ties = append(ties, model.Tie{Var: p.I, To: model.True}, model.Tie{Var: p.J, To: model.True})
		}
	}
	return ties
}
