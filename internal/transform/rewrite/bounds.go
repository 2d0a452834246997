package rewrite

// Bounds that the rows imply: a term lies between the sides of its row less the
// span of the other terms. This keeps every feasible point.

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// polishPasses limits the passes that only move finite bounds, which need not end.
const polishPasses = 4

// impliedBounds returns an interval for each column. A bit keeps its own, for presolve to explain.
func (r *rewriter) impliedBounds() []interval {
	bounds := make([]interval, len(r.columns))
	for v := range bounds {
		if c := &r.columns[v]; c.continuous {
			bounds[v] = c.widened(c.width)
		} else {
			bounds[v] = c.interval
		}
	}
	isOpen := func(t term) bool { return len(t.factors) > 0 && !r.columns[t.factors[0].Var()].isBit() }
	rows := slices.DeleteFunc(slices.Clone(r.rows), func(w *row) bool { return !slices.ContainsFunc(w.terms, isOpen) })
	for passes := 0; passes < polishPasses && !r.isOutOfWork(); passes++ {
		moved := false
		for _, w := range rows {
			r.propagate(w, bounds, func(v model.Var, to interval) {
				old := bounds[v]
				to = old.meet(to)
				if to.isEmpty() { // nothing is feasible, so any one value will do, and the rows show it later
					to = only(greater(old.lower, lesser(old.upper, whole(0))))
				}
				if old.within(to) {
					return
				}
				if to.lower.isFinite() != old.lower.isFinite() || to.upper.isFinite() != old.upper.isFinite() {
					passes = 0
				}
				bounds[v], moved = to, true
			})
		}
		if !moved {
			break
		}
		slices.Reverse(rows)
	}
	return bounds
}

// propagate offers the bounds that one row puts on its linear columns, and on integers that it squares.
func (r *rewriter) propagate(w *row, bounds []interval, offer func(model.Var, interval)) {
	r.work += len(w.terms)
	spans := make([]interval, len(w.terms))
	after := make([]interval, len(w.terms)+1)
	for k, t := range slices.Backward(w.terms) {
		spans[k] = t.span(func(v model.Var) interval { return bounds[v] })
		after[k] = after[k+1].plus(spans[k])
	}
	var before interval
	for k, t := range w.terms {
		others := before.plus(after[k+1])
		before = before.plus(spans[k])
		if len(t.factors) == 0 || r.columns[t.factors[0].Var()].isBit() {
			continue
		}
		v := t.factors[0].Var()
		to := w.widened(w.width).plus(others.scaled(whole(-1))).scaled(t.coef.inverse())
		switch integer := !r.columns[v].continuous; {
		case len(t.factors) == 1 && integer:
			offer(v, withoutHuge(to.rounded()))
		case len(t.factors) == 1:
			offer(v, withoutHuge(interval{to.lower.floor(), to.upper.ceil()})) // fractions would grow with each pass
		case len(t.factors) == 2 && t.factors[1] == t.factors[0] && integer && to.upper.isFinite():
			root := greater(to.upper, whole(0)).squareRoot()
			offer(v, withoutHuge(interval{root.neg(), root}))
		}
	}
}

// withoutHuge forgets a bound with so many digits that they could grow without end.
func withoutHuge(a interval) interval {
	const mostBits = 128
	for _, sign := range []int{-1, 1} {
		if wide := a.side(sign).wide; wide != nil && wide.Num().BitLen() > mostBits {
			*a.side(sign) = infinity(sign)
		}
	}
	return a
}

// tighten gives the integers their implied bounds. It reports whether one now fits in bits, or is fixed.
func (r *rewriter) tighten() (closed bool) {
	isGeneral := func(c column) bool { return !c.gone && !c.carried && !c.continuous && !c.isBit() }
	if !slices.ContainsFunc(r.columns, isGeneral) {
		return false
	}
	r.note("bound", nil)
	for v, to := range r.impliedBounds() {
		if c := &r.columns[v]; isGeneral(*c) {
			wasOpen := !c.fitsInBits()
			r.narrow(model.Var(v), to)
			closed = closed || wasOpen && c.fitsInBits() || c.isPoint()
		}
	}
	return closed
}
