// Package parity minimizes a sum of parities by Gaussian elimination.
//
// Each term is free where the number of ones among its variables is odd, or else even. That is a
// linear equation over two elements, which may be broken at a cost. If all of them can hold, any
// solution is optimal. Otherwise elimination leaves checks: sets of terms whose variables cancel, and of
// which an odd number, or else an even one, must be broken. The terms that are broken can be any set that passes
// all checks. With d checks the cheapest is a shortest path through 2^d states (checks.go). If there are
// too many checks, the first ones give a bound.
package parity

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/memory"
	"uqp-presolve.example/uqp/internal/numeric/integer"
	"uqp-presolve.example/uqp/internal/structure/gate"
)

const (
	// The method races where there are at most so many terms for each variable, and at most mostTerms.
	termsPerVariable = 8
	mostTerms        = 40_000
	wordTicks        = 1
)

// set is a set of small numbers.
type set []uint64

func newSet(size int) set { return make(set, (size+63)/64) }

func (s set) has(k int) bool { return s[k/64]>>(k%64)&1 == 1 }

func (s set) toggle(k int) { s[k/64] ^= 1 << (k % 64) }

func (s set) add(other set) {
	for k, word := range other {
		s[k] ^= word
	}
}

// firstFrom returns the least member, where there is none below from, or -1.
func (s set) firstFrom(from int) int {
	for k := from / 64; k < len(s); k++ {
		if s[k] != 0 {
			return 64*k + bits.TrailingZeros64(s[k])
		}
	}
	return -1
}

// sharesOdd reports whether two sets have an odd number of members in common.
func (s set) sharesOdd(other set) bool {
	var all uint64
	for k, word := range s {
		all ^= word & other[k]
	}
	return bits.OnesCount64(all)%2 == 1
}

// equation is the sum of those of some terms.
type equation struct{ vars, terms set }

// Engine is the method.
type Engine struct {
	sum    *gate.Parities
	proves bool
	terms  []gate.Parity // the heaviest first
	odd    set           // the terms that are least at an odd number of ones

	added  int        // the terms that have been eliminated
	pivots []equation // by their least variable
	checks []set      // the terms of each
	proved int64
	ended  bool
	found  int64 // the value of its point, once it has ended
}

// New returns the method, unless the model has too many terms, or rows that are no parities.
func New(p *bound.Problem) (e *Engine, err error) {
	sum := p.Structure().Parities()
	if sum == nil && len(p.Model.Rows) > 0 {
		return nil, errors.New("the parity method takes no rows but parities with their carries")
	} else if r := p.Structure().Polynomial; sum == nil && r() != nil {
		sum = r().Parities(p.Model)
	}
	if sum == nil || len(sum.Terms) > mostTerms {
		return nil, errors.New("a component has too many terms for the parity method, or too large ones")
	} else if p.Proves && sum.Of == nil {
		return nil, errors.New("the parity method gives no proof for parities with carries")
	}
	e = &Engine{sum: sum, proves: p.Proves, terms: slices.Clone(sum.Terms), pivots: make([]equation, sum.Variables)}
	slices.SortStableFunc(e.terms, func(a, b gate.Parity) int { return cmp.Compare(b.Weight, a.Weight) })
	e.odd, e.proved = newSet(len(e.terms)), e.boundAt(0)
	for k, t := range e.terms {
		if !t.Odd {
			e.odd.toggle(k)
		}
	}
	return e, memory.Claim(int64(len(e.terms))*int64(len(e.terms)+sum.Variables)/8, func() {})
}

// boundAt returns the least value at which the terms have some cost.
func (e *Engine) boundAt(cost int64) int64 { return -integer.FloorDiv(-e.sum.Floor-cost, e.sum.Scale) }

// Fit enters the method where most of the higher terms are parities, and the terms are few.
func Fit(p *bound.Problem) bound.Fit {
	if sum := p.Structure().Parities(); sum == nil || p.Proves && sum.Of == nil || len(sum.Terms) > min(mostTerms, termsPerVariable*sum.Variables) {
		return bound.Fit{}
	}
	return bound.Fit{Role: bound.Beside}
}

// Run implements [bound.Engine].
func (e *Engine) Run(sink bound.Sink, work *budget.Budget) bound.Result {
	for ; e.added < len(e.terms) && !work.Exhausted(); e.added++ {
		e.eliminate(e.added, work)
	}
	if e.added == len(e.terms) && !e.ended {
		broken, cost, ok := e.cheapestBreak(work.Overdraft())
		if !ok {
			return bound.Result{Bound: e.proved}
		}
		e.ended, e.proved = true, e.boundAt(cost)
		x := e.sum.Expand(e.point(broken))
		if e.found = e.sum.Value(x); e.found <= e.sum.Ceiling {
			sink.Offer(x)
		} else if e.proved > e.sum.Ceiling {
			e.proved = bound.Infinite
		}
	}
	why := bound.Why(bound.Everywhere)
	if e.proves { // the checker knows no checks
		e.proved, why = e.boundAt(0), bound.ByPolynomial(e.sum.Of, nil, 0)
	}
	sink.Raise(e.proved, why)
	if e.ended && e.proved < min(e.found, sink.Cutoff()) {
		return bound.Result{Err: errors.New("the parities of a component contradict each other in too many ways for the parity method")}
	}
	return bound.Result{Bound: e.proved, Why: why}
}

// eliminate reduces the equation of a term by the pivots, and keeps it as a pivot or as a check.
func (e *Engine) eliminate(term int, work *budget.Budget) {
	q := equation{newSet(len(e.pivots)), newSet(len(e.terms))}
	q.terms.toggle(term)
	for _, v := range e.terms[term].Vars {
		q.vars.toggle(int(v))
	}
	for v := q.vars.firstFrom(0); v >= 0; v = q.vars.firstFrom(v) {
		pivot := &e.pivots[v]
		if pivot.vars == nil {
			*pivot = q
			return
		}
		q.vars[v/64:].add(pivot.vars[v/64:])
		q.terms.add(pivot.terms[:term/64+1])
		work.Spend(wordTicks * int64(len(q.vars)+len(q.terms)))
	}
	e.checks = append(e.checks, q.terms)
}

// point returns one at which the terms of the pivots are least, but for the broken ones.
func (e *Engine) point(broken set) []bool {
	wanted, ones := slices.Clone(e.odd), newSet(len(e.pivots))
	wanted.add(broken)
	y := make([]bool, len(e.pivots))
	for v, pivot := range slices.Backward(e.pivots) {
		if pivot.vars != nil && pivot.terms.sharesOdd(wanted) != pivot.vars.sharesOdd(ones) {
			ones.toggle(v)
			y[v] = true
		}
	}
	return y
}
