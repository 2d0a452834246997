package learn

// From below, the solver assumes that no cost literal holds. A core is a set of them
// of which one must. With w the least weight in it,
//
//	w (l_1 + ... + l_n) = w + w [at least 2 hold] + ... + w [all hold],
//
// which raises the constant by w and leaves new cost literals (the method OLL). Each
// of those is made once the one before it has no weight left. The heaviest costs are
// assumed first, a stratum at a time, and the new literals wait until no stratum has
// a core without them. A cost above the gap is denied for good.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/core"
	"uqp-presolve.example/uqp/model"
)

const (
	softTicks = 10
	// A core is minimized with this much work more than it took to find. New outputs are tried with as much.
	coreAllowance = 2 * budget.Millisecond
	termAllowance = 600 // for each term of the objective, where that gives more
	trialShare    = 8   // of the allowance, for one literal
)

// soft is a literal with the weight that it still has.
type soft struct {
	core.Item
	count // what it stands for, if it is an output
}

// count is the cost of at least so many inputs of a totalizer, and of each one more.
type count struct {
	sum   *totalizer
	least int
	price int64
}

type below struct {
	lower       int64 // the constant of the rewritten objective
	softs       []soft
	placeOf     map[model.Lit]int // in softs
	waiting     []count
	stratum     int64 // the least weight that is assumed
	probed      bool  // for exclusions among the first costs
	effort      int64 // spent on the core that is being looked for
	found       minimizer
	assumptions []model.Lit
}

func (e *Engine) startBelow() {
	e.lower, e.placeOf = e.objective.constant, map[model.Lit]int{}
	for _, item := range e.objective.items {
		e.addSoft(soft{Item: item})
	}
	e.startStrata()
}

func (e *Engine) startStrata() {
	e.stratum = math.MaxInt64
	e.lowerStratum()
}

func (e *Engine) addSoft(added soft) {
	e.placeOf[added.Lit] = len(e.softs)
	e.softs = append(e.softs, added)
}

// remaining returns the rewritten objective, less the outputs that are not made yet.
func (e *Engine) remaining() costs {
	sum := costs{constant: e.lower}
	for _, s := range e.softs {
		if s.Weight > 0 {
			sum.items = append(sum.items, s.Item)
		}
	}
	return sum
}

// raise takes one step: it finds a core, or moves on from a stratum that has none.
func (e *Engine) raise(work *budget.Budget) {
	e.objectiveRow.lift(e.solver)
	e.gapRow.lift(e.solver)
	if !e.probed {
		e.probed = true
		e.extractExclusions(work.Overdraft())
		return
	}
	if len(e.found.kept) > 0 {
		e.minimize(work)
		return
	}
	before := work.Used()
	status := e.solve(e.assume(work), work)
	e.effort += work.Used() - before
	switch {
	case status == core.Stopped:
		return
	case status == core.Unsatisfiable:
		e.startMinimizing(max(coreAllowance, termAllowance*int64(len(e.model.Objective))) + e.effort)
	case e.stratum > 1:
		e.lowerStratum()
	default:
		e.openWaiting(work.Overdraft())
		e.startStrata()
	}
	e.effort = 0
}

// assume settles the costs that are decided, and returns the denials of the others in the stratum.
// The newest come first: a conflict then blames a counter rather than the many costs that it counts.
func (e *Engine) assume(work *budget.Budget) []model.Lit {
	e.assumptions = e.assumptions[:0]
	for k := range e.softs {
		s := &e.softs[k]
		switch value := e.solver.Value(s.Lit); {
		case s.Weight == 0:
		case value == core.No:
			s.Weight = 0
		case value == core.Yes:
			e.relax([]model.Lit{s.Lit})
		case e.lower+s.Weight > e.limit:
			e.solver.AddFixation(model.Fixation{s.Lit}, 0)
		case s.Weight >= e.stratum:
			e.assumptions = append(e.assumptions, s.Lit.Not())
		}
	}
	work.Spend(softTicks * int64(len(e.softs)))
	for _, l := range e.ordered {
		e.assumptions = append(e.assumptions, l.Not())
	}
	slices.Reverse(e.assumptions)
	return e.assumptions
}

// lowerStratum takes in the heaviest costs that are left out, down to half their weight.
func (e *Engine) lowerStratum() {
	var heaviest int64
	for _, s := range e.softs {
		if s.Weight < e.stratum {
			heaviest = max(heaviest, s.Weight)
		}
	}
	e.stratum = heaviest/2 + 1
}

func (e *Engine) weightOf(l model.Lit) int64 { return e.softs[e.placeOf[l]].Weight }

// relax rewrites the objective by a core.
func (e *Engine) relax(lits []model.Lit) {
	if len(lits) == 0 {
		return
	}
	price := e.takeWeight(lits)
	e.lower += price
	if len(lits) > 1 {
		e.waiting = append(e.waiting, count{newTotalizer(lits), 2, price})
	}
}

// takeWeight takes from each cost literal the least weight among them, and returns that.
func (e *Engine) takeWeight(lits []model.Lit) int64 {
	price := e.weightOf(lits[0])
	for _, l := range lits {
		price = min(price, e.weightOf(l))
	}
	for _, l := range lits {
		s := &e.softs[e.placeOf[l]]
		s.Weight -= price
		if s.Weight == 0 && s.sum != nil && s.least < s.sum.size {
			e.waiting = append(e.waiting, count{s.sum, s.least + 1, s.price})
		}
	}
	return price
}

// openWaiting makes the cost literals that wait. One that is a core by itself is paid at once.
func (e *Engine) openWaiting(work *budget.Budget) {
	exhausting := work.Sub(coreAllowance)
	for _, c := range e.waiting {
		for ; c.least <= c.sum.size; c.least++ {
			output := c.sum.atLeast(e.solver, c.least)
			if exhausting.Exhausted() || e.solve([]model.Lit{output.Not()}, exhausting.Sub(coreAllowance/trialShare)) != core.Unsatisfiable {
				e.addSoft(soft{core.Item{Lit: output, Weight: c.price}, c})
				break
			}
			e.lower += c.price
		}
	}
	e.waiting = e.waiting[:0]
}
