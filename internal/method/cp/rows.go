package cp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/heuristic/feasible"
	"uqp-presolve.example/uqp/internal/structure/conflict"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// side is one side of a row: the sum of the terms is at most the limit.
type side struct {
	terms []model.Term
	limit int64
}

// sidesOf returns the sides of the rows that are not slots.
func sidesOf(m *model.Model, s *shape.Shape) []side {
	isSlot := make([]bool, len(m.Rows))
	for _, g := range s.Groups {
		isSlot[g.Row] = g.Count == 1
	}
	var sides []side
	for r := range m.Rows {
		for sign, limit := range shape.Sides(&m.Rows[r]) {
			if !isSlot[r] {
				sides = append(sides, side{shape.Times(sign, m.Rows[r].Terms), limit})
			}
		}
	}
	return sides
}

// product is a positive amount that counts when two literals, perhaps the same, hold.
type product struct {
	early, late model.Lit
	amount      int64
}

// posiform writes a side as a sum of products that is at most the slack.
func (t *table) posiform(s side) (products []product, slack int64) {
	slack = s.limit
	for _, term := range s.terms {
		early, late := term.I.Lit(true), term.J.Lit(true)
		if t.values[early][0] > t.values[late][0] {
			early, late = late, early
		}
		if term.Coef > 0 {
			products = append(products, product{early, late, term.Coef})
			continue
		}
		slack -= term.Coef
		products = append(products, product{early.Not(), early.Not(), -term.Coef})
		if early != late {
			products = append(products, product{early, late.Not(), -term.Coef})
		}
	}
	return products, slack
}

// charge is what a value takes from the slack of a side, if a literal holds.
type charge struct {
	side   int32
	when   model.Lit
	amount int64
}

// ledger checks the rows during the search.
type ledger struct {
	slack     []int64
	charges   [][]charge     // by value
	conflicts [][2]model.Lit // pairs that never hold together
}

// newLedger returns the ledger, and the sides that its conflicts do not express in full.
func (t *table) newLedger(sides []side, work *budget.Budget) (*ledger, []side) {
	l := &ledger{charges: make([][]charge, len(t.lits))}
	var rest []side
	for _, s := range sides {
		if work.Cancelled() {
			break
		}
		products, slack := t.posiform(s)
		known := len(l.conflicts)
		complete := l.addConflicts(products, slack)
		work.Spend(int64(budget.Sort*len(products) + budget.Visit*(len(l.conflicts)-known)))
		if complete {
			continue
		}
		for _, p := range products {
			for _, a := range t.values[p.late] {
				l.charges[a] = append(l.charges[a], charge{int32(len(rest)), p.early, p.amount})
			}
			work.Spend(int64(budget.Visit * len(t.values[p.late])))
		}
		rest, l.slack = append(rest, s), append(l.slack, slack)
	}
	return l, rest
}

// addConflicts notes the pairs that overdraw the slack on their own, and
// reports whether nothing else can.
func (l *ledger) addConflicts(products []product, slack int64) bool {
	complete := slack >= 0
	var singles []product
	for _, p := range products {
		switch {
		case p.amount > slack:
			l.conflicts = append(l.conflicts, [2]model.Lit{p.early, p.late})
		case p.early == p.late:
			singles = append(singles, p)
		default:
			complete = false
		}
	}
	if len(singles) > 2*maxValues {
		return false
	}
	slices.SortStableFunc(singles, func(p, q product) int { return cmp.Compare(q.amount, p.amount) })
	for k, partners := range conflict.HeavierPartners(arrays.Map(singles, func(p product) int64 { return p.amount }), slack) {
		complete = complete && partners == k
		for _, heavier := range singles[:partners] {
			l.conflicts = append(l.conflicts, [2]model.Lit{singles[k].late, heavier.late})
		}
	}
	return complete
}

const (
	priceRounds   = 40
	mostPriced    = 64 // sides; beyond that each is too slight to be worth a price
	priceShrink   = 0.7
	ticksPerPrice = 30 // times the square of the number of variables, in each round
	longestRound  = 10 * budget.Millisecond
)

// findPrices estimates the Lagrange multipliers of the sides. It raises the
// price of a side that a local minimum of the priced objective violates, lowers
// it otherwise, and shortens the step whenever it turns. Any prices are valid.
func findPrices(m *model.Model, s *shape.Shape, sides []side, work *budget.Budget) []float64 {
	prices := make([]float64, len(sides))
	if len(sides) == 0 || len(sides) > mostPriced {
		return prices
	}
	inner := &model.Model{Names: m.Names}
	for _, g := range s.Groups {
		if g.Count == 1 {
			inner.Rows = append(inner.Rows, m.Rows[g.Row])
		}
	}
	steps, rising := make([]float64, len(sides)), make([]bool, len(sides))
	for k, s := range sides {
		steps[k], rising[k] = bound.Mass(m.Objective)/(1+bound.Mass(s.terms))/float64(2*len(sides)), true
	}
	var x []bool
	for round := uint64(0); round < priceRounds && !work.Cancelled(); round++ {
		inner.Objective = priced(m.Objective, sides, prices)
		work.Spend(int64(budget.Sort * len(inner.Objective)))
		// A round is short, so a cancellation may wait for its end.
		search := budget.New(context.WithoutCancel(work.Context()), min(int64(ticksPerPrice*m.Len()*m.Len()), longestRound))
		x = feasible.Find(inner, x, round, search)
		work.Spend(search.Used())
		if x == nil {
			break
		}
		for k, s := range sides {
			work.Spend(int64(budget.Sort * len(s.terms)))
			violated := model.Evaluate(s.terms, x) > s.limit
			if violated != rising[k] {
				steps[k], rising[k] = steps[k]*priceShrink, violated
			}
			if violated {
				prices[k] += steps[k]
			} else {
				prices[k] = max(0, prices[k]-steps[k])
			}
		}
	}
	return prices
}

// priced returns roughly a multiple of the objective plus the priced sides.
func priced(objective []model.Term, sides []side, prices []float64) []model.Term {
	var terms []model.Term
	scale := (1 << bound.GridBits) / (1 + bound.Mass(objective))
	add := func(from []model.Term, factor float64) {
		for _, t := range from {
			terms = append(terms, model.Term{I: t.I, J: t.J, Coef: int64(math.Round(factor * float64(t.Coef)))})
		}
	}
	add(objective, scale)
	for k, s := range sides {
		if prices[k] > 0 {
			add(s.terms, scale*prices[k])
		}
	}
	return model.Normalize(terms)
}
