package feasible

// Greedy passes. They start from a corner of the model, at which every row has the most room.
// A pass fills the groups by priced cost, mends the rows that are still broken, and then
// takes the flips that fit by their gain over the room that they use.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	// leastLarge is the fewest variables at which passes over all of them beat the other searches to a good point.
	leastLarge = 1000
	// A large packing may have one row in so many broken at its corner, if it has no equality.
	rowsPerBroken = 8

	rankTicks = 150 // for a variable
	mendTicks = 50  // that mending may take, for each variable and term
)

// greedy is a point under all rows.
type greedy struct {
	point
	search *Search
	corner []bool
}

// Greedy returns the best point of the passes, or nil. Only a cancellation cuts it short.
func Greedy(m *model.Model, work *budget.Budget) []bool {
	s := NewLayout(m).newSearch(0, nil)
	if s.prepare(work) {
		newPacking(s, work)
	}
	return s.best
}

// passGreedily makes the passes that suit the model, whatever the budget. It returns their state if that is a packing.
func (s *Search) passGreedily(work *budget.Budget) *greedy {
	corner := s.corner()
	work.Spend(budget.Gather * s.size)
	isPacking := s.nearlyHolds(corner)
	if !isPacking && (len(corner) < leastLarge || len(s.shape.Groups) == 0) {
		return nil
	}
	rows := s.indexRows(func(int) bool { return true }, work)
	if rows == nil {
		return nil
	}
	g := &greedy{newPoint(s.Layout, rows), s, corner}
	if !isPacking {
		g.passOverGroups(work)
		if s.best != nil && g.moveTo(slices.Clone(s.best), work) {
			g.weighCharges(work)
		}
		return nil
	}
	for _, byRoom := range []bool{false, true} {
		if !g.moveTo(corner, work) {
			return nil
		}
		for r := range g.state {
			row := &g.state[r]
			row.weight = 1
			if byRoom {
				row.weight /= float64(1 + max(0, -row.excess(0)))
			}
		}
		if !g.complete(work) {
			return nil
		}
	}
	return g
}

// corner returns the point that has 1 where that helps some row and harms none, and no literal of a group.
func (l *Layout) corner() []bool {
	helps, harms := make([]bool, len(l.linear)), make([]bool, len(l.linear))
	for _, row := range l.model.Rows {
		for _, t := range row.Terms {
			limitsRise := t.Coef > 0 && row.Upper != model.NoUpper || t.Coef < 0 && row.Lower != model.NoLower
			helps[t.I], helps[t.J] = true, true
			harms[t.I], harms[t.J] = harms[t.I] || limitsRise, harms[t.J] || limitsRise
		}
	}
	for v := range helps {
		helps[v] = helps[v] && !harms[v] || !l.shape.Lit[v].Positive()
	}
	return helps
}

// nearlyHolds reports whether a corner makes the model a packing.
func (l *Layout) nearlyHolds(corner []bool) bool {
	rows, broken := l.model.Rows, 0
	for r := range rows {
		if !rows[r].Holds(corner) {
			broken++
		}
	}
	isEquality := func(row model.Row) bool { return row.Lower == row.Upper }
	return broken == 0 || len(corner) >= leastLarge && rowsPerBroken*broken <= len(rows) && !slices.ContainsFunc(rows, isEquality)
}

// weigh sets the weights to a multiple of those at which a typical flip would neither gain nor lose.
func (g *greedy) weigh(multiple float64) {
	for r, price := range g.price {
		g.state[r].weight = multiple * price * float64(len(g.x)) / float64(len(g.slopes))
	}
}

// passOverGroups makes passes at falling prices of room, for as long as they end at a feasible point.
func (g *greedy) passOverGroups(work *budget.Budget) {
	for _, multiple := range []float64{4, 1, 0.25, 0.01} {
		if !g.moveTo(g.corner, work) {
			return
		}
		g.weigh(multiple)
		isGrouped := func(v model.Var) bool { return g.shape.GroupOf[v] >= 0 }
		for _, v := range g.ranked(isGrouped, func(v model.Var) float64 { return -g.pricedCost(v) }) {
			if g.fits(v) {
				g.flip(v)
			}
		}
		if !g.complete(work) {
			return
		}
	}
}

// ranked returns the wanted variables by falling merit.
func (g *greedy) ranked(wanted func(model.Var) bool, meritOf func(model.Var) float64) (order []model.Var) {
	merit := make([]float64, len(g.x))
	for v := range model.Var(len(g.x)) {
		if wanted(v) {
			order, merit[v] = append(order, v), meritOf(v)
		}
	}
	slices.SortFunc(order, func(a, b model.Var) int { return cmp.Or(cmp.Compare(merit[b], merit[a]), cmp.Compare(a, b)) })
	g.ticks += rankTicks*int64(len(order)) + budget.Gather*int64(len(g.x))
	return order
}

// fits reports whether flipping v takes no row further from its range.
func (g *greedy) fits(v model.Var) bool {
	d, slopes := g.direction(v), g.slopesOf(v)
	g.ticks += int64(budget.Visit + budget.Gather*len(slopes))
	return !slices.ContainsFunc(slopes, func(s slot) bool { return g.state[s.row].penalty(d*s.coef) > 0 })
}

func (g *greedy) gain(v model.Var) float64 { return float64(-g.direction(v) * g.gradient[v]) }

// complete mends the point and fills the room that is left. It records the result, and reports whether that is feasible.
func (g *greedy) complete(work *budget.Budget) bool {
	g.charge(work)
	if g.mend(work.Overdraft().Sub(mendTicks * g.size)); !g.feasible() {
		return false
	}
	gains := func(v model.Var) bool { return g.gain(v) > 0 && g.fits(v) }
	order := g.ranked(gains, func(v model.Var) float64 {
		use := math.SmallestNonzeroFloat32
		for _, s := range g.slopesOf(v) {
			use += g.state[s.row].weight * math.Abs(float64(s.coef))
		}
		return g.gain(v) / use
	})
	for _, v := range order {
		if gains(v) {
			g.flip(v)
		}
	}
	g.charge(work)
	g.search.record(&g.point, work)
	return true
}

// mend flips variables of the broken rows, each time the one that loses least for what it mends.
// A row in which no flip mends more than it breaks gains weight.
func (g *greedy) mend(work *budget.Budget) {
	for !g.feasible() && !work.Exhausted() {
		r := g.broken.Members[0]
		row, best, least := &g.state[r], model.One, math.Inf(1)
		for _, m := range g.members[r] {
			if row.penalty(g.direction(m.v)*g.slopes[m.slot].coef) >= 0 {
				continue
			}
			if mended := -g.flipPenalty(m.v); mended > 0 && -g.gain(m.v)/mended < least {
				best, least = m.v, -g.gain(m.v)/mended
			}
		}
		if best != model.One {
			g.flip(best)
		} else {
			row.weight = min(2*row.weight, weightRange*max(1, g.price[r]))
		}
		g.ticks += int64(budget.Visit + budget.Branch*len(g.members[r]))
		g.charge(work)
	}
}
