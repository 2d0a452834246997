// Package clef bounds nodes by a linearization that is tightened with cuts.
//
// CLEF, the cliques-edges linearization, has a column for each negative product
// and one for each clique of positive products. CLEF++ adds fixation, lifting
// and linking cuts (Gueye and Michelon 2007, section 6) and odd cycles. RLT has
// a column for every product, and multiplies the model's rows by its variables.
// Only the model's rows are in the LP from the start. Even the rows that define
// a column come when they are violated and go when they have been slack for long.
package clef

import (
	"math"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/cutgen"
	"uqp-presolve.example/uqp/internal/numeric/simplex"
	"uqp-presolve.example/uqp/model"
)

// Form is a linearization with its cuts.
type Form int

// The forms.
const (
	CLEF Form = iota
	CLEFPlus
	RLT
)

// defining are the cuts without which a whole point could have a wrong value.
const defining = cutgen.EnvelopeCuts | cutgen.CliqueCuts

func (f Form) families() cutgen.Family {
	switch f {
	case CLEFPlus:
		return defining | cutgen.OddCycleCuts | cutgen.RLTCuts | cutgen.FixationCuts | cutgen.LiftingCuts | cutgen.LinkingCuts
	case RLT:
		return defining | cutgen.OddCycleCuts | cutgen.RLTCuts
	}
	return defining
}

const (
	// Cutting stops when the last few rounds closed less than this share of the gap.
	rootProgress = 0.01
	nodeProgress = 0.15
	lookBack     = 3
	mostRounds   = 500
)

// LP is the relaxation.
type LP struct {
	problem *bound.Problem
	form    Form
	rule    Rule

	*layout
	lp        *simplex.LP
	separator *cutgen.Separator
	pool      cutgen.Pool
	point     []float64
	reduced   []float64
	last      *warm
}

// warm is the cuts that held a node's bound.
type warm struct {
	layout *layout
	cuts   []*cutgen.Cut
}

// Bytes counts some of the cuts themselves, which many nodes share.
func (w *warm) Bytes() int { return 48 * len(w.cuts) }

// New returns the relaxation. The work of building it is done at its first node.
func New(p *bound.Problem, form Form, rule Rule) *LP { return &LP{problem: p, form: form, rule: rule} }

// Solve implements [bound.Relaxation]. It ignores merges, which it never makes.
func (r *LP) Solve(node *bound.Node, search bound.Search, work *budget.Budget) bound.Result {
	if !r.enter(node, work) {
		return bound.Result{Bound: bound.NoBound}
	}
	proved := r.cut(node, search, work)
	r.last = &warm{r.layout, r.pool.Binding()}
	result := bound.Result{Bound: proved, Warm: r.last}
	if proved < search.Cutoff() && !cancelled(work) {
		result.Ties = r.fix(node, search.Cutoff())
		result.Children = r.branch(node, search.Cutoff(), work)
	}
	return result
}

// enter sets the LP to the node, unless the search ends before the LP is built.
func (r *LP) enter(node *bound.Node, work *budget.Budget) bool {
	inherited, _ := node.Warm.(*warm)
	if r.layout == nil {
		if inherited != nil {
			r.layout = inherited.layout
		} else if r.layout = newLayout(r.problem, r.form, work); r.layout == nil {
			return false
		}
		r.lp, r.separator, r.reduced = r.newLP(), r.layout.separator.Fork(), make([]float64, len(r.cost))
	}
	if inherited != nil && inherited != r.last && inherited.layout == r.layout {
		r.add(inherited.cuts, work)
	}
	for v, l := range node.Image {
		r.lp.SetBounds(v, indicator(l == model.True), indicator(l != model.False))
	}
	for _, p := range r.Products {
		a, b := node.Image[p.I], node.Image[p.J]
		r.lp.SetBounds(int(p.Column), indicator(a == model.True && b == model.True), indicator(a != model.False && b != model.False))
	}
	work.Spend(int64(10 * len(r.cost)))
	return true
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// add makes rows of the cuts, and returns how many were new.
func (r *LP) add(cuts []*cutgen.Cut, work *budget.Budget) (added int) {
	for _, c := range cuts {
		if cancelled(work) {
			break
		}
		if r.pool.Activate(c) {
			r.lp.AddRow(simplex.FromTerms(c.Terms, model.NoLower, c.Upper))
			added++
		}
	}
	return added
}

// cut solves and separates in turn, and returns the bound. It leaves the LP solved.
func (r *LP) cut(node *bound.Node, search bound.Search, work *budget.Budget) int64 {
	proved, values := bound.NoBound, []float64(nil)
	for round := 0; ; round++ {
		status := r.lp.Solve(work, float64(search.Cutoff()-1))
		if status == simplex.Infeasible {
			return bound.Infinite
		}
		proved, r.point = max(proved, bound.Ceil(r.lp.SafeBound(nil))), r.lp.Values(r.point)
		if status != simplex.Optimal || round == mostRounds {
			return proved
		}
		search.Raise(proved)
		r.age()
		added := r.add(r.separator.Separate(r.point, defining, math.MaxInt, work), work)
		if added <= len(node.Image)/2 && r.form != CLEF {
			values = append(values, r.lp.Objective())
			if !stalled(values, node.Depth, search.Cutoff()) {
				added += r.strengthen(work)
			}
		}
		if added == 0 || node.Depth == 0 {
			search.Offer(r.rounded())
		}
		if added == 0 || proved >= search.Cutoff() || cancelled(work) {
			return proved
		}
	}
}

func (r *LP) age() {
	first := len(r.rows)
	drop := r.pool.Age(func(cut int) bool { return r.lp.Binding(first + cut) })
	r.lp.DropRows(func(row int) bool { return row >= first && drop[row-first] })
}

// strengthen adds a round of cuts, from the pool if it has enough.
func (r *LP) strengthen(work *budget.Budget) int {
	limit := 50 + len(r.cost)/4
	added := r.add(r.pool.Violated(r.point, limit, work), work)
	if added < limit/2 {
		added += r.add(r.separator.Separate(r.point, ^defining, limit-added, work), work)
	}
	return added
}

// stalled reports whether the values of the rounds have stopped rising.
func stalled(values []float64, depth int, cutoff int64) bool {
	last := len(values) - 1
	if last < lookBack {
		return false
	}
	share, gap := nodeProgress, float64(cutoff)-values[last]
	if depth == 0 {
		share = rootProgress
	}
	if cutoff == bound.Infinite {
		gap = 1 + math.Abs(values[last])/10
	}
	return values[last]-values[last-lookBack] < share*gap
}

func (r *LP) rounded() []bool {
	x := make([]bool, r.problem.Model.Len())
	for v := range x {
		x[v] = r.point[v] > 0.5
	}
	return x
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
	for _, p := range r.Products {
		if r.reduced[p.Column] < 0 && stays(p.Column) {
			ties = append(ties, model.Tie{Var: p.I, To: model.True}, model.Tie{Var: p.J, To: model.True})
		}
	}
	return ties
}
