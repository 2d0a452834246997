package rewrite

// Conditions that are no rows, and the rows that say the same. All rest on one step:
// "f <= u unless y", for a y that is 0 or 1, is
//
//	f - u <= M y    where the bounds of the columns keep f - u below M,
//	(f - u) (1 - y) <= 0    where they do not.
//
// With a new bit for y, that bit is 1 wherever the row is violated, and may be 0
// elsewhere. Each use of it prefers 0, so the feasible points and their least values stay.

import (
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Indicator ties a linear row to a literal of a binary column.
type Indicator struct {
	Row
	When model.Lit
	// With If, the row holds if the literal does. With OnlyIf, it holds only then.
	If, OnlyIf bool
}

// OrderedSet lets at most Width of its members, 1 or 2, be other than 0, and two only if they are neighbours.
type OrderedSet struct {
	Name    string
	Width   int
	Members []model.Var
}

// Extreme makes a column the greatest or the least of some operands. That covers OR, AND and the absolute value.
type Extreme struct {
	Name     string
	Result   model.Var
	Least    bool
	Operands []model.ExactTerm // each a multiple of a column, or a constant
}

// SoftRow may be violated, at a cost of Weight times the violation to the Power 0, 1 or 2.
type SoftRow struct {
	Row
	Weight model.Decimal
	Power  int
}

// Conditions are what a problem says beside its rows.
type Conditions struct {
	Indicators  []Indicator
	OrderedSets []OrderedSet
	Extremes    []Extreme
	SoftRows    []SoftRow      // only in a problem that minimizes
	CostLimit   *model.Decimal // the soft rows must cost less than this together
}

// Count returns the number of conditions.
func (c *Conditions) Count() int {
	return len(c.Indicators) + len(c.OrderedSets) + len(c.Extremes) + len(c.SoftRows)
}

// CostLimitName is the name of the row that limits the cost of the soft rows.
const CostLimitName = "top"

// Named returns a copy in which each condition has a name, by its kind and place if it had none.
func (c Conditions) Named() Conditions {
	c.Extremes = named(c.Extremes, "function", func(e *Extreme) *string { return &e.Name })
	c.Indicators = named(c.Indicators, "indicator", func(i *Indicator) *string { return &i.Name })
	c.OrderedSets = named(c.OrderedSets, "set", func(s *OrderedSet) *string { return &s.Name })
	c.SoftRows = named(c.SoftRows, "soft", func(s *SoftRow) *string { return &s.Name })
	return c
}

func named[T any](list []T, kind string, nameOf func(*T) *string) []T {
	list = slices.Clone(list)
	for k := range list {
		if name := nameOf(&list[k]); *name == "" {
			*name = fmt.Sprint(kind, k+1)
		}
	}
	return list
}

// RestateConditions replaces the conditions by rows and terms.
func (p *Problem) RestateConditions() (err error) {
	defer catchRefusal(&err)
	c := p.Conditions.Named()
	p.Conditions, p.hadConditions = Conditions{}, true
	p.boundResults(c.Extremes)
	for _, e := range c.Extremes {
		p.restateExtreme(e.Name, e)
	}
	for _, i := range c.Indicators {
		p.restateIndicator(i.Name, i)
	}
	for _, s := range c.OrderedSets {
		p.restateSet(s.Name, s)
	}
	var costs []term
	hardRows := len(p.Rows)
	for _, s := range c.SoftRows {
		costs = append(costs, p.violationCost(s.Name, s).scaled(fromDecimal(s.Weight))...)
	}
	cost := normalized(costs)
	if p.Purpose == Optimum {
		p.addCost(cost)
	}
	if c.CostLimit != nil {
		p.requireUnless(CostLimitName, nil, cost, p.beyond(CostLimitName, cost, fromDecimal(*c.CostLimit), -1))
	}
	for k := hardRows; k < len(p.Rows); k++ {
		p.Rows[k].decidesCost = true
	}
	return nil
}

// A longer M is rounded to a whole number, lest its digits pass for those of a computed one.
const shortMBits = 24

// requireUnless keeps f within sides wherever exempt, which is 0 or 1, is 0.
func (p *Problem) requireUnless(name string, exempt, f polynomial, sides interval) {
	reach := p.span(f)
	for _, sign := range []int{-1, 1} {
		side, rowName := *sides.side(sign), name
		excess := reach.side(sign).minus(side)
		if !side.isFinite() || excess.sign() != sign {
			continue
		}
		if sides.isFinite() {
			rowName += map[int]string{-1: "_lower", 1: "_upper"}[sign]
		}
		relief := f.minus(constant(side))
		if excess.bitLength() > shortMBits {
			excess = excess.abs().ceil().times(whole(int64(sign)))
		}
		if excess.isFinite() {
			relief = constant(excess)
		}
		p.require(rowName, f.minus(relief.expanded(exempt)), upTo(side, sign))
	}
}

// violation returns a bit that is 1 wherever f is outside sides.
func (p *Problem) violation(name string, f polynomial, sides interval) polynomial {
	isOutside := func(value number) number { return whole(int64(sides.distance(value).sign())) }
	if bit, ok := p.tabulate(f, isOutside); ok && bit.degree() < 2 {
		return bit
	}
	bit := p.addColumn("violation", Binary, whole(1), f, isOutside)
	p.requireUnless(name, bit, f, sides)
	return bit
}

// tabulate returns a function of f as a polynomial, if f is over two binary columns at most.
func (p *Problem) tabulate(f polynomial, function func(number) number) (polynomial, bool) {
	var columns []model.Var
	for _, t := range f {
		for _, l := range t.factors {
			if !slices.Contains(columns, l.Var()) {
				columns = append(columns, l.Var())
			}
			if len(columns) > 2 || !p.Columns[l.Var()].IsBinary() {
				return nil, false
			}
		}
	}
	if columns == nil {
		return constant(function(f.at(nil))), true
	}
	atZero, _ := p.tabulate(f.fixed(columns[0], false), function)
	atOne, _ := p.tabulate(f.fixed(columns[0], true), function)
	return atZero.plus(atOne.minus(atZero).expanded(single(columns[0]))), true
}

// step returns the largest number of which all differences between values of f are multiples.
func (p *Problem) step(name string, f polynomial) number {
	var step number
	for _, t := range f {
		for _, l := range t.factors {
			if c := p.Columns[l.Var()]; c.Kind == Continuous {
				refuse("the row %.60q may be violated, so its columns must be binary or integer, and %.60q is continuous", name, c.Name)
			}
			step = gcd(step, t.coef)
		}
	}
	if step.sign() == 0 {
		return whole(1)
	}
	return step
}

// beyond returns the values of f that are strictly above a limit, or for a negative sign below it.
func (p *Problem) beyond(name string, f polynomial, limit number, sign int) interval {
	step, base := p.step(name, f).times(whole(int64(sign))), f.constant()
	first := limit.minus(base).over(step).floor().plus(whole(1)).times(step).plus(base)
	return upTo(first, -sign)
}

func (p *Problem) restateIndicator(name string, i Indicator) {
	f, sides, holds := p.polynomial(i.Terms), i.sides(), single(i.When.Var())
	fails := constant(whole(1)).minus(holds)
	if !i.When.Positive() {
		holds, fails = fails, holds
	}
	if i.If {
		p.requireUnless(name, fails, f, sides)
	}
	if !i.OnlyIf {
		return
	}
	name += "_converse"
	var outside []interval
	for _, sign := range []int{-1, 1} {
		if side := *sides.side(sign); side.isFinite() {
			outside = append(outside, p.beyond(name, f, side, sign))
		}
	}
	if len(outside) == 1 {
		p.requireUnless(name, holds, f, outside[0])
		return
	}
	var missed polynomial
	for _, sides := range outside {
		missed = missed.plus(p.violation(name, f, sides))
	}
	p.require(name, missed.minus(holds), upTo(whole(int64(len(outside)-1)), 1))
}

// restateSet lets one member be other than 0, or for the width 2 one in an even place and one
// in an odd place. Those two are neighbours if the count less the neighbouring pairs is 1.
func (p *Problem) restateSet(name string, s OrderedSet) {
	groups := make([][]term, s.Width)
	var runs []term
	var previous polynomial
	for k, v := range s.Members {
		used := p.violation(fmt.Sprint(name, "_", k+1), single(v), only(whole(0)))
		groups[k%s.Width] = append(groups[k%s.Width], used...)
		runs = append(runs, used.minus(used.expanded(previous))...)
		previous = used
	}
	if s.Width == 2 {
		p.requireUnless(name+"_odd", nil, normalized(groups[0]), upTo(whole(1), 1))
		p.requireUnless(name+"_even", nil, normalized(groups[1]), upTo(whole(1), 1))
		groups[0] = runs
	}
	p.requireUnless(name, nil, normalized(groups[0]), upTo(whole(1), 1))
}

// boundResults gives the result of each extreme the range of its operands, and makes
// it an integer if they are whole. An operand may be the result of a later extreme.
func (p *Problem) boundResults(extremes []Extreme) {
	const passes = 8
	for range passes {
		for _, e := range extremes {
			reach, isWhole := interval{infinity(1), infinity(-1)}, len(e.Operands) > 0
			for _, t := range e.Operands {
				span := p.span(p.polynomial([]model.ExactTerm{t}))
				reach = interval{lesser(reach.lower, span.lower), greater(reach.upper, span.upper)}
				isWhole = isWhole && fromDecimal(t.Coef).isWhole() && (t.I == model.One || p.Columns[t.I].Kind != Continuous)
			}
			if c := &p.Columns[e.Result]; isWhole && c.Kind < Binary {
				reach = reach.meet(interval{fromSide(c.Lower, -1), fromSide(c.Upper, 1)})
				c.Kind, c.Lower, c.Upper = Integer, reach.lower.side(), reach.upper.side()
			}
		}
	}
}

// restateExtreme keeps the result on one side of all operands, and lets it reach one.
// Over bits, an OR is at most their sum, and an AND at least their sum less all but one.
func (p *Problem) restateExtreme(name string, e Extreme) {
	sign, spare := 1, whole(int64(len(e.Operands)-1))
	if e.Least {
		sign = -1
	}
	overBits := p.Columns[e.Result].IsBinary()
	var gaps []polynomial
	for k, t := range e.Operands {
		gaps = append(gaps, single(e.Result).minus(p.polynomial([]model.ExactTerm{t})))
		p.requireUnless(fmt.Sprint(name, "_", k+1), nil, gaps[k], upTo(whole(0), -sign))
		overBits = overBits && t.I != model.One && t.Coef.Sign() > 0 && p.Columns[t.I].IsBinary()
	}
	switch rest := single(e.Result).minus(p.polynomial(e.Operands)); {
	case overBits && e.Least:
		p.require(name, rest, upTo(spare.neg(), -1))
	case overBits:
		p.require(name, rest, upTo(whole(0), 1))
	default:
		var missed []term
		for k, gap := range gaps {
			missed = append(missed, p.violation(fmt.Sprint(name, "_at_", k+1), gap, upTo(whole(0), sign))...)
		}
		p.require(name, normalized(missed), upTo(spare, 1))
	}
}

// violationCost returns the cost of a soft row of weight 1.
func (p *Problem) violationCost(name string, s SoftRow) polynomial {
	f, sides := p.polynomial(s.Terms), s.sides()
	power := func(value number) number {
		miss := sides.distance(value)
		return []number{whole(int64(miss.sign())), miss, miss.times(miss)}[s.Power]
	}
	if cost, ok := p.tabulate(f, power); ok {
		return cost
	}
	if s.Power == 2 && sides.isPoint() {
		miss := f.minus(constant(sides.lower))
		return miss.expanded(miss)
	}
	p.hasAddedCost = true
	if s.Power == 0 {
		return p.violation(name, f, sides)
	}
	miss := p.violationAmount(name, f, sides)
	if s.Power == 2 {
		return miss.expanded(miss)
	}
	return miss
}

// violationAmount returns a multiple of a new integer that is at least the distance of f from sides.
func (p *Problem) violationAmount(name string, f polynomial, sides interval) polynomial {
	unit, reach := p.step(name, f), p.span(f)
	var most number
	for _, sign := range []int{-1, 1} {
		if side := *sides.side(sign); side.isFinite() {
			unit = gcd(unit, side.minus(f.constant()))
			most = greater(most, reach.side(sign).minus(side).times(whole(int64(sign))))
		}
	}
	most = most.over(unit).ceil()
	if unit.denominatorBits() > shortMBits && !most.less(whole(1<<mostBits)) {
		refuse("the violation of the soft row %.60q is past the limit of 2^%d steps; round its coefficients", name, mostBits)
	}
	miss := p.addColumn("violation", Integer, most, f, func(value number) number { return sides.distance(value).over(unit) }).scaled(unit)
	for _, sign := range []int{-1, 1} {
		if side := *sides.side(sign); side.isFinite() {
			p.require(name, f.minus(miss.scaled(whole(int64(sign)))), upTo(side, sign))
		}
	}
	return miss
}
