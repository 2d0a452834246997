package proof

// A problem with columns of any kind, as the steps of a rewriting change it.

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const (
	// mostTerms bounds the terms that are made or read.
	mostTerms = 50_000_000
	// boundPasses is how often the rows may tighten finite bounds.
	boundPasses = 8
	// mostBoundBits drops a bound whose digits could grow without end.
	mostBoundBits = 256
)

type column struct {
	interval
	step int64 // see [model.StatedColumn]
	uses []use // some are no longer in their rows
}

func (c *column) isBit() bool { return c.step == 1 && c.isWithin(interval{new(big.Rat), one()}) }

// use is a term that holds a column.
type use struct {
	row *constraint
	key string
}

// constraint keeps a sum within an interval. The objective is one without sides, and is minimized.
type constraint struct {
	sum
	interval
}

type problem struct {
	ctx          context.Context
	columns      []column
	objective    *constraint
	rows         []*constraint
	terms        int
	isInfeasible bool
}

func newProblem(ctx context.Context, stated *model.Statement, sense *big.Rat) *problem {
	p := &problem{ctx: ctx, objective: &constraint{sum: sum{}}}
	for _, c := range stated.Columns {
		p.addColumn(c.Step, interval{c.Lower, c.Upper})
	}
	p.add(p.objective, sum{}.add(p.sumOf(stated.Objective), sense))
	for _, row := range stated.Rows {
		p.addRow(p.sumOf(row.Terms), interval{row.Lower, row.Upper})
	}
	return p
}

// isSpent makes void whatever has been computed.
func (p *problem) isSpent() bool { return p.terms > mostTerms || p.ctx.Err() != nil }

func (p *problem) addColumn(step int64, bounds interval) model.Var {
	v := model.Var(len(p.columns))
	p.columns = append(p.columns, column{step: step})
	p.narrow(v, bounds)
	return v
}

func (p *problem) narrow(v model.Var, to interval) {
	c := &p.columns[v]
	if c.interval = c.meet(to); c.step > 0 {
		c.interval = c.whole()
	}
	p.isInfeasible = p.isInfeasible || c.isEmpty()
}

func (p *problem) addRow(s sum, sides interval) {
	row := &constraint{sum{}, sides}
	p.rows, p.isInfeasible = append(p.rows, row), p.isInfeasible || sides.isEmpty()
	p.add(row, s)
}

func (p *problem) add(row *constraint, s sum) {
	for key, coef := range s {
		if row.sum[key] == nil {
			for _, v := range slices.Compact(factorsOf(key)) {
				p.columns[v].uses = append(p.columns[v].uses, use{row, key})
			}
		}
		row.addTerm(key, new(big.Rat).Set(coef))
	}
}

// usesOf returns the terms that hold a column, by their rows.
func (p *problem) usesOf(v model.Var) map[*constraint]sum {
	uses := map[*constraint]sum{}
	for _, u := range p.columns[v].uses {
		if coef := u.row.sum[u.key]; coef != nil && uses[u.row] == nil {
			uses[u.row] = sum{u.key: coef}
		} else if coef != nil {
			uses[u.row][u.key] = coef
		}
	}
	p.terms += len(p.columns[v].uses)
	return uses
}

// times knows that the square of a bit is the bit, and that of a spin is 1.
func (p *problem) times(a, b sum) sum {
	if p.terms += len(a) * len(b); p.isSpent() {
		return sum{}
	}
	return a.times(b, func(v model.Var) int {
		if c := &p.columns[v]; c.isBit() {
			return 1
		} else if c.step == 2 && c.isWithin(interval{big.NewRat(-1, 1), one()}) {
			return 0
		}
		return 2
	})
}

func (p *problem) sumOf(terms []model.Monomial) sum { return expand(terms, variableOf, p.times) }

// given returns s with a value in the place of a column.
func (p *problem) given(s sum, v model.Var, value sum) sum {
	out := sum{}
	for key, coef := range s {
		rest, power := without(key, v)
		term := sum{rest: coef}
		for range power {
			term = p.times(term, value)
		}
		out.add(term, one())
	}
	p.terms += len(s)
	return out
}

// substitute puts a value without v in the place of v. Its bounds become a row.
func (p *problem) substitute(v model.Var, value sum) {
	for row, terms := range p.usesOf(v) {
		for key := range terms {
			delete(row.sum, key)
		}
		p.add(row, p.given(terms, v, value))
	}
	if bounds := p.columns[v].interval; !p.span(value).isWithin(bounds) {
		p.addRow(value, bounds)
	}
	p.columns[v] = column{}
}

func (p *problem) bounds(v model.Var) interval { return p.columns[v].interval }

func (p *problem) span(s sum) interval {
	p.terms += len(s)
	return s.span(p.bounds)
}

func (p *problem) isWhole(s sum) bool {
	for key, coef := range s {
		if !coef.IsInt() || slices.ContainsFunc(factorsOf(key), func(v model.Var) bool { return p.columns[v].step == 0 }) {
			return false
		}
	}
	return true
}

// impliedBounds returns those of the columns, as the rows tighten them: a term lies between
// the sides of its row less the span of the others. They are whole, since fractions would grow with each pass.
func (p *problem) impliedBounds() []interval {
	bounds := make([]interval, len(p.columns))
	for v := range bounds {
		bounds[v] = p.columns[v].interval
	}
	rows := slices.DeleteFunc(slices.Clone(p.rows), func(row *constraint) bool {
		return !slices.ContainsFunc(slices.Collect(maps.Keys(row.sum)), func(key string) bool { return key != "" && !p.columns[factorsOf(key)[0]].isBit() })
	})
	for pass, hasMoved := 0, true; hasMoved && pass < boundPasses && !p.isSpent(); pass++ {
		hasMoved = false
		for _, row := range rows {
			p.terms += len(row.sum)
			for key, room := range row.rooms(bounds) {
				v, to := p.limitOf(key, room)
				if to = bounds[v].meet(to); !bounds[v].isWithin(to) && to.bitLength() <= mostBoundBits {
					if (to[0] == nil) != (bounds[v][0] == nil) || (to[1] == nil) != (bounds[v][1] == nil) {
						pass = 0
					}
					bounds[v], hasMoved = to, true
				}
				if to.isEmpty() {
					p.isInfeasible = true
					return bounds
				}
			}
		}
		slices.Reverse(rows)
	}
	return bounds
}

// limitOf returns what the range of a column, or of the square of an integer, says of that.
func (p *problem) limitOf(key string, room interval) (model.Var, interval) {
	factors := factorsOf(key)
	switch v, isInteger := factors[0], p.columns[factors[0]].step > 0; {
	case len(factors) == 1 && isInteger:
		return v, room.whole()
	case len(factors) == 1:
		outward := interval{room[1], room[0]}.whole()
		return v, interval{outward[1], outward[0]}
	case len(factors) == 2 && factors[1] == v && isInteger && room[1] != nil:
		if room[1].Sign() < 0 {
			return v, interval{one(), new(big.Rat)}
		}
		root := new(big.Rat).SetInt(new(big.Int).Sqrt(room.whole()[1].Num()))
		return v, interval{new(big.Rat).Neg(root), root}
	}
	return factors[0], interval{}
}

// rooms returns what the sides of a row and its other terms leave to each product of columns.
func (row *constraint) rooms(bounds []interval) map[string]interval {
	keys, rooms := slices.Sorted(maps.Keys(row.sum)), map[string]interval{}
	spans, after := make([]interval, len(keys)), make([]interval, len(keys)+1)
	after[len(keys)] = only(new(big.Rat))
	for k, key := range slices.Backward(keys) {
		spans[k] = sum{key: row.sum[key]}.span(func(v model.Var) interval { return bounds[v] })
		after[k] = after[k+1].plus(spans[k])
	}
	before := after[len(keys)]
	for k, key := range keys {
		if key != "" {
			rooms[key] = row.minus(before.plus(after[k+1])).scaled(new(big.Rat).Inv(row.sum[key]))
		}
		before = before.plus(spans[k])
	}
	return rooms
}
