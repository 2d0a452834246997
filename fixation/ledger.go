package fixation

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/model"
	"uqp-presolve.example/uqp/proof"
)

// ledger is what a run writes down about itself. Nothing in it steers the run.
type ledger struct {
	view     *view
	writer   *proof.Writer // nil without a log
	accounts []*Account
	current  *Account // of the rule that ran last
	stages   []Stage
	derived  derivations
	reason   string // why the model is infeasible
}

func newLedger(v *view, o Options) *ledger {
	return &ledger{
		view: v, writer: o.Log, current: &Account{},
		stages:  []Stage{{Variables: v.alive, Products: v.products}},
		derived: derivations{known: map[uint64]bool{}, report: o.Derive},
	}
}

// find returns the account of the named rule, or nil.
func (l *ledger) find(rule string) *Account {
	for _, a := range l.accounts {
		if a.Rule == rule {
			return a
		}
	}
	return nil
}

// open returns the account of a rule that is going to run.
func (l *ledger) open(rule string) *Account {
	if l.find(rule) == nil {
		l.accounts = append(l.accounts, &Account{Rule: rule})
	}
	return l.find(rule)
}

// accountOf returns the account of the named rule, or of the current one for no
// name. That of a rule which is not in the schedule is thrown away.
func (l *ledger) accountOf(rule string) *Account {
	if rule == "" {
		return l.current
	}
	if a := l.find(rule); a != nil {
		return a
	}
	return &Account{Rule: rule}
}

// log writes a step, with the numbers that the model now gives it, and returns
// its number. Without a log that is 0.
func (l *ledger) log(step *proof.Step) int {
	if l.writer == nil {
		return 0
	}
	record := *step
	record.Round = l.view.round
	record.Rule = cmp.Or(step.Rule, l.current.Rule)
	switch step.By {
	case proof.ByFlip:
		record.Numbers = l.view.flipSum(step)
	case proof.ByRow:
		r := &l.view.rows[step.Row-1]
		if r.spans == nil {
			r.spans = newSpanIndex(r.Terms)
		}
		record.Numbers = r.spans.span(slices.Concat(step.Zero, step.Vanish))
	}
	l.writer.Add(&record)
	return record.Number
}

// logChange writes a change after its premises. The model must not have it yet.
func (l *ledger) logChange(c *change) {
	if l.writer == nil {
		return
	}
	for k := range c.premises {
		number := l.log(&c.premises[k])
		c.Premises = append(c.Premises, number)
	}
	l.log(&c.Step)
}

// countChange books a change that has been applied.
func (l *ledger) countChange(c *change) {
	account := l.accountOf(c.Rule)
	account.Removed += len(c.Ties) + len(c.Eliminate)
	if c.KeepsAll {
		for _, t := range c.Ties {
			l.derived.addTie(account.Rule, t.Var, t.To)
		}
	}
	switch {
	case c.Infeasible:
		l.reason = l.view.infeasibility(c, account.Rule)
	case c.Redundant:
		account.Rows++
	case c.Becomes != nil:
		account.Rewritten++
	case len(c.Vanish) > 0:
		account.Products++
	}
	if l.stages[len(l.stages)-1].Variables-l.view.alive > len(l.view.vertices)/maxStages {
		l.recordStage()
	}
}

// countLemma books a fixation that has entered the pool.
func (l *ledger) countLemma(rule string, f model.Fixation) {
	l.accountOf(rule).Fixations++
	l.derived.add(rule, f)
}

// maxStages is about how many stages a run records.
const maxStages = 400

// stage returns the present size of the model.
func (l *ledger) stage() Stage { return Stage{l.current.Rule, l.view.alive, l.view.products} }

func (l *ledger) recordStage() {
	now, last := l.stage(), l.stages[len(l.stages)-1]
	if now.Variables != last.Variables || now.Products != last.Products {
		l.stages = append(l.stages, now)
	}
}

// flipSum returns the summands of the least gain of a flip, as the paper writes
// them: the flipped variables' own terms, their products with the rest of the
// fixation, and the products that can still count against the flip.
func (g *graph) flipSum(step *proof.Step) []int64 {
	var own int64
	var slopes []model.Term
	for _, l := range step.Flip {
		own += spinOf(l) * g.linear(l.Var())
		for _, e := range g.vertices[l.Var()].edges {
			if !slices.ContainsFunc(step.Flip, func(k model.Lit) bool { return k.Var() == e.to }) {
				slopes = append(slopes, model.Term{I: e.to, J: e.to, Coef: spinOf(l) * e.weight})
			} else if e.to < l.Var() && slices.Contains(step.Flip, e.to.Lit(l.Positive())) {
				own += spinOf(l) * e.weight
			}
		}
	}
	sum, free := []int64{own}, []int64(nil)
	for _, t := range model.Normalize(slopes) {
		if slices.Contains(step.Zero, t.I.Lit(true)) {
			sum = append(sum, t.Coef)
		} else if t.Coef < 0 && !slices.Contains(step.Zero, t.I.Lit(false)) {
			free = append(free, t.Coef)
		}
	}
	return append(sum, free...)
}
