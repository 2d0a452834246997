// Package enumerate tries every point of a polynomial in a few dozen variables.
//
// The first few variables are inner: a vector holds one number for each of their patterns. The polynomial is
// then one in the outer variables, with vectors as coefficients. Where the last of those is 0, its terms drop out.
// Where it is 1, each is added to the term that lacks it. The terms grow few as the variables do, so a point costs
// about four additions whatever their number, and 16 of those are one instruction where the values fit in 16 bits.
package enumerate

import (
	"errors"
	"fmt"
	"math"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/structure/polynomial"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostVars take some hours.
	mostVars = 48
	// The checker takes some minutes for mostProvedVars, in tables over tabledVars.
	mostProvedVars = 35
	tabledVars     = 18
	// slice is the work between two looks at the cutoff.
	slice = 5 * budget.Millisecond
)

// walker goes through the points of a polynomial whose values are from 0 up.
type walker interface {
	// next returns the next point whose value is below a limit. It is nil if there is none, or the work has run out.
	next(limit int64, work *budget.Budget) (y []bool, value int64)
	ended() bool
}

// form is a polynomial as it is enumerated: a value of the model is least + unit times one of terms.
type form struct {
	*gate.Reduced
	terms       polynomial.Polynomial
	vars        int // the last is left out, and 0, where complementing all keeps every value
	least, unit int64
	span        int64 // no value of terms is greater
}

func newForm(problem *bound.Problem) (*form, error) {
	r, limit := problem.Polynomial(), mostVars
	if problem.Proves {
		limit = mostProvedVars
	}
	if r == nil {
		return nil, errors.New("the enumerate method takes only short rows and linear equations, with moderate coefficients")
	}
	f, p := &form{Reduced: r, vars: len(r.Vars)}, r.Polynomial
	if f.vars > limit {
		return nil, fmt.Errorf("the enumerate method takes at most %d variables, and a component has %d", limit, f.vars)
	}
	if spins := r.Spins(); f.vars > 0 && spins != nil && spins.IsEven() {
		f.vars--
		p = p.Given([]model.Var{model.Var(f.vars)}, 0)
	}
	for _, t := range p {
		if t.Degree() > 0 {
			f.unit = model.GCD(f.unit, t.Coef)
			f.terms = append(f.terms, t)
		}
	}
	f.unit = max(1, f.unit)
	for k := range f.terms {
		f.terms[k].Coef /= f.unit
	}
	least, most := r.Range()
	atZero := p.At(make([]bool, len(r.Vars)))
	lift := (atZero - least) / f.unit
	f.terms = append(f.terms, polynomial.Term{Coef: lift})
	f.least = atZero - lift*f.unit
	f.span = (most - f.least) / f.unit
	return f, nil
}

// laneBytes returns the size of the numbers that hold every value less any other.
func (f *form) laneBytes() int {
	switch {
	case f.span < math.MaxInt16:
		return 2
	case f.span < math.MaxInt32:
		return 4
	}
	return 8
}

func (f *form) newWalker() walker {
	switch f.laneBytes() {
	case 2:
		return newLevels(f.terms, f.vars, kernels[int16]()[0])
	case 4:
		return newLevels(f.terms, f.vars, kernels[int32]()[0])
	}
	return newLevels(f.terms, f.vars, kernels[int64]()[0])
}

// Engine is the method.
type Engine struct {
	*form
	problem *bound.Problem
	walker  walker
	best    int64 // of the points that it has found, in the units of terms, or else above them all
}

// New returns the method, unless the model has too many variables or long rows.
func New(p *bound.Problem) (*Engine, error) {
	f, err := newForm(p)
	if err != nil {
		return nil, err
	}
	return &Engine{form: f, problem: p, walker: f.newWalker(), best: f.span + 1}, nil
}

// Fit enters the method where product variables hide a small polynomial. It knows its work, and its rivals first get a share of that.
func Fit(p *bound.Problem) bound.Fit {
	if p.Structure().Circuit() == nil {
		return bound.Fit{}
	}
	f, err := newForm(p)
	if err != nil {
		return bound.Fit{}
	}
	ticks := math.Ldexp(float64(f.laneBytes())*leafTicks(), f.vars) / (vectorBytes << leafVars)
	return bound.Fit{Role: bound.Beside, Terms: bound.Terms{Delay: bound.PolynomialDelay(int64(ticks))}}
}

// Run implements [bound.Engine].
func (e *Engine) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	for !e.walker.ended() && !work.Exhausted() {
		greatest := min(sink.Cutoff()-1, e.Ceiling, e.least+e.unit*(e.best-1)) // that improves
		if greatest < e.least {
			return e.closed(sink)
		}
		if y, value := e.walker.next(integer.FloorDiv(greatest-e.least, e.unit)+1, work.Sub(slice)); y != nil {
			e.best = value
			sink.Offer(e.Expand(append(y, make([]bool, len(e.Vars)-len(y))...)))
		}
		sink.Raise(e.least, bound.Everywhere)
	}
	if e.walker.ended() {
		return e.closed(sink)
	}
	return bound.Result{Bound: e.least}
}

// closed is the result once no better point is left.
func (e *Engine) closed(sink bound.Sink) bound.Result {
	proved, order := sink.Cutoff(), arrays.Indices[model.Var](len(e.Vars))
	if e.best <= e.span {
		proved = min(proved, e.least+e.unit*e.best)
	} else if proved-1 > e.Ceiling {
		return e.problem.Refuted()
	}
	if least, _ := e.Range(); least >= proved {
		order = nil
	}
	return bound.Result{Bound: proved, Why: bound.ByPolynomial(e.Reduced, order, max(0, len(order)-tabledVars))}
}
