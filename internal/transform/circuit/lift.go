package circuit

// A circuit as rows that may be broken at a cost. Each clause and each parity gets a new variable that is forced
// to 1 where it costs. A penalty becomes its row with steps (package penalty). The least cost over the new
// variables is the objective, whatever the prices are, so nothing has to be proved about those. Only the
// steps of a heavy row may cost less, which makes the model a relaxation.

import (
	"slices"
	"strconv"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/internal/structure/gate"
	"uqp-presolve.example/uqp/internal/transform/penalty"
	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

const (
	rowTicks       = 500
	mostExactSteps = 128 // of a row
)

// Lifted is a model whose first variables are those of a lean polynomial.
type Lifted struct {
	Model *model.Model
	// Constant plus the optimum of Model is at most that of the circuit. They are equal unless some row is heavy.
	Constant int64

	circuit     *gate.Circuit
	penalties   []penalty.Row
	costs       []cost
	steps       []penalty.Step
	completions []completion
}

// cost is when a new variable is forced to 1: where some row would be broken without it.
type cost struct {
	of               model.Var
	firstRow, endRow int
}

// Light returns the penalties with which a lifted model is exact.
func (p Penalties) Light() Penalties {
	isHeavy := func(r penalty.Row) bool { return !r.IsLight() }
	return Penalties{slices.DeleteFunc(slices.Clone(p.Gates), isHeavy), slices.DeleteFunc(slices.Clone(p.Rows), isHeavy)}
}

// Lift returns nil if the numbers get too large. For a search, it adds rows that only the
// optima need keep, and the steps of a heavy row grow.
func Lift(c *gate.Circuit, penalties []penalty.Row, forSearch bool, work *budget.Budget) *Lifted {
	m, constant := quadratic(c)
	if m == nil {
		return nil
	}
	l := &Lifted{Model: m, Constant: constant, circuit: c}
	if len(penalties) > 0 {
		found := penalty.WithRows(m, penalties, work)
		if found == nil {
			return nil
		}
		m.Objective, l.Constant = slices.Clone(found.Rest), constant+found.Constant
		keepSharedSlack(found, m, higherUses(c))
		l.penalties = found.Rows
	}
	rest, firstCost, inRows := slices.Clip(m.Objective), model.Var(m.Len()), gate.InRows(m)
	if c.IsPlain && !forSearch {
		l.addInPairs(c.Clauses)
	} else {
		for _, clause := range c.Clauses {
			l.addClause(clause)
		}
	}
	for _, parity := range c.Parities {
		l.addProducts(parity.Weight, parity.Costly()...)
	}
	for k := range l.penalties {
		steps, least := l.penalties[k].AddSteps(m, forSearch)
		l.steps = append(l.steps, steps...)
		l.Constant += least
	}
	if forSearch {
		l.addFlips(rest, firstCost, inRows)
	}
	work.Spend(rowTicks * int64(len(m.Rows)))
	if bound.Mass(m.Objective) > model.Headroom {
		return nil
	}
	m.Objective = model.Normalize(m.Objective)
	return l
}

// LiftExactly returns a lifted model that has the value of the circuit at each point of the lean polynomial, or nil.
// Its slack bits stay, and so do the squares of the rows that would take too many steps.
func LiftExactly(c *gate.Circuit, work *budget.Budget) *Lifted {
	var rows []penalty.Row
	if c.Prevails() {
		p := Split(c, work.Sub(gate.Limit(c.Model)))
		for _, r := range slices.Concat(p.Gates, p.Rows) {
			if r.Items, r.Slack = r.Members(), nil; r.Total() <= mostExactSteps {
				rows = append(rows, r)
			}
		}
	}
	return Lift(c, rows, false, work)
}

// higherUses counts for each variable the clauses and parities that hold it.
func higherUses(c *gate.Circuit) []int {
	uses := make([]int, len(c.Lean.Vars)+len(c.Products))
	for _, clause := range c.Clauses {
		for _, lit := range clause.Lits {
			uses[lit.Var()]++
		}
	}
	for _, parity := range c.Parities {
		for _, v := range parity.Vars {
			uses[v]++
		}
	}
	return uses
}

func newVar(m *model.Model) model.Var {
	m.Names = append(m.Names, "term@"+strconv.Itoa(m.Len()))
	return model.Var(m.Len() - 1)
}

// addProduct returns a new variable that rows hold to the product of some literals.
func addProduct(m *model.Model, lits []model.Lit) model.Var {
	v := newVar(m)
	for _, lit := range lits {
		forbid(m, v.Lit(true), lit.Not())
	}
	forbid(m, append(slices.Clip(lits), v.Lit(false))...)
	return v
}

// newCost returns the literal that says that a new cost is not paid. The next so many rows may force it.
func (l *Lifted) newCost(weight int64, rows int) (unpaid model.Lit) {
	m, v := l.Model, newVar(l.Model)
	m.Objective = append(m.Objective, model.Term{I: v, J: v, Coef: weight})
	l.costs = append(l.costs, cost{v, len(m.Rows), len(m.Rows) + rows})
	return v.Lit(false)
}

// forbid adds the row that some literals do not all hold.
func forbid(m *model.Model, lits ...model.Lit) {
	row := proof.LinearRow{Literals: lits, Weights: slices.Repeat([]int64{1}, len(lits)), Sides: [2]int64{0, int64(len(lits) - 1)}}
	m.Rows = append(m.Rows, row.Row(""))
}

// addProducts adds one cost that is paid where any of some products of literals is 1.
func (l *Lifted) addProducts(weight int64, products ...[]model.Lit) {
	unpaid := l.newCost(weight, len(products))
	for _, lits := range products {
		forbid(l.Model, append(slices.Clip(lits), unpaid)...)
	}
}

// addClause adds one cost. A reward is granted at once, and paid back where any literal fails.
func (l *Lifted) addClause(c gate.Clause) {
	if c.Weight > 0 {
		l.addProducts(c.Weight, c.Lits)
		return
	}
	l.Constant += c.Weight
	l.addProducts(-c.Weight, arrays.Map(c.Lits, func(lit model.Lit) []model.Lit { return []model.Lit{lit.Not()} })...)
}

// Down returns the point of the circuit's model for one of the lifted model.
func (l *Lifted) Down(y []bool) []bool {
	y = l.circuit.WithProducts(slices.Clone(y[:len(l.circuit.Lean.Vars)]))
	for k := range l.penalties {
		l.penalties[k].Fill(y)
	}
	return l.circuit.Lean.Expand(y)
}

// Up returns the point of the lifted model that pays only what a point of the circuit's model has to.
func (l *Lifted) Up(x []bool) []bool {
	y := l.circuit.WithProducts(l.circuit.Lean.Project(x))
	y = append(y, make([]bool, l.Model.Len()-len(y))...)
	for _, c := range l.costs {
		y[c.of] = slices.ContainsFunc(l.Model.Rows[c.firstRow:c.endRow], func(r model.Row) bool { return !r.Holds(y) })
	}
	for _, s := range l.steps {
		y[s.Var] = s.IsNeeded(y)
	}
	for _, c := range l.completions {
		y[c.of] = !c.lits.Holds(y)
	}
	return y
}
