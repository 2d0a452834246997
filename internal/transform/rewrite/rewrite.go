// Package rewrite turns a problem with integers, continuous columns and products
// of any degree into a quadratic 0-1 model with the same optimal value, exactly,
// or says which columns stand in the way.
//
// First conditions.go and parity.go restate indicators, ordered sets, soft rows and long products of spins.
// Where the model may carry columns, carry.go chooses them. The rules in columns.go, network.go and bounds.go remove continuous columns and
// bound the integers. Then bits.go spells the integers, degree.go lowers the
// degree, and answers.go leads back. Maps and logs record the model's fingerprint,
// so a problem that is accepted must keep its model within a revision of the readers.
package rewrite

import (
	"errors"
	"fmt"
	"slices"

	"uqp-presolve.example/uqp/model"
)

type rewriter struct {
	rewriting
	objective *row
	rows      []*row
	taken     map[string]bool // names
	admit     func(terms int)

	guarded       bool // as [Problem.Guarded]
	keepsIntegers bool // no rule chooses among the values of one that fits in bits
	spelling      bool // the integers are being put in bits

	// Counts of terms: in the problem, made, read, and made with a high degree.
	given, made, work, high int
}

// Result is a rewritten problem.
type Result struct {
	Model     *model.Model // it lacks only its objective
	Objective *model.Sum   // in the problem's sense
	// Carriers names the columns that answers leave out, and Places gives each column
	// as a position among the others, followed by these.
	Carriers []string
	Places   []model.Var
}

// Rewrite consumes the problem. It tells admit the number of terms as it grows, which
// may panic for want of memory. The error is a [Refusal] where some columns are to blame.
func (p *Problem) Rewrite(maximize bool, admit func(terms int)) (Result, error) {
	if p.hasComputedContinuum() {
		attempt := p.Clone()
		attempt.findsFractions = true
		if result, err := attempt.rewrite(maximize, admit); err == nil {
			return result, nil
		}
	}
	return p.rewrite(maximize, admit)
}

func (p *Problem) rewrite(maximize bool, admit func(terms int)) (result Result, err error) {
	defer catchRefusal(&err)
	order, shown := p.answerOrder()
	r := newRewriter(p, shown, admit)
	own := len(order) - len(p.added)
	result.Places = r.load(p, order, maximize)[:own]
	r.markCarried(p.carried, order)
	r.simplify(p.Purpose)
	var refused []Column
	for _, c := range r.columns {
		if !c.gone && !c.carried && !c.fitsInBits() {
			refused = append(refused, p.Columns[order[c.source]])
		}
	}
	if refused != nil {
		return result, &Refusal{refused}
	}
	for _, w := range r.rows {
		if !w.carried {
			r.dropImplied(w)
		}
	}
	for _, v := range order[shown:own] {
		result.Carriers = append(result.Carriers, p.Columns[v].Name)
	}
	result.Model, result.Objective, err = r.build(maximize)
	return result, err
}

func newRewriter(p *Problem, shown int, admit func(terms int)) *rewriter {
	return &rewriter{rewriting: rewriting{shown: shown}, objective: &row{}, taken: map[string]bool{}, admit: admit, guarded: p.Guarded}
}

// load takes the columns in an order, and returns the place of each in it.
func (r *rewriter) load(p *Problem, order []model.Var, maximize bool) (places []model.Var) {
	places = make([]model.Var, len(order))
	polynomialOf := func(terms []model.ExactTerm) polynomial { return r.placed(p.polynomial(terms), len(terms), places) }
	for v, given := range order {
		c := p.Columns[given]
		places[given] = model.Var(v)
		if k := v - (len(order) - len(p.added)); k >= 0 {
			c.Name = r.freshName(c.Name, k)
		}
		bounds := interval{fromSide(c.Lower, -1), fromSide(c.Upper, 1)}.uncrossed(fromWidth(c.Width))
		if p.findsFractions && c.Width != nil {
			_, bounds = asFractions(nil, bounds, *c.Width)
		}
		r.columns = append(r.columns, column{interval: everything(), name: c.Name, continuous: c.Kind == Continuous, source: model.Var(v), unit: whole(1), width: fromWidth(c.Width)})
		r.kinds, r.taken[c.Name] = append(r.kinds, c.Kind), true
		if c.Kind == Binary {
			bounds = bounds.meet(zeroToOne())
		}
		r.narrow(model.Var(v), bounds)
	}
	for _, a := range p.added {
		r.added = append(r.added, added{a.column, r.placed(a.argument, 0, places), a.function})
	}
	r.hasAddedCost = p.hasAddedCost
	if d := p.Defined; d != nil {
		value := polynomialOf(d.Terms).scaled(fromRat(d.Divisor.Rat()).inverse())
		r.definitions = append(r.definitions, definition{column: places[d.Column], pieces: []polynomial{value}})
		if int(places[d.Column]) < r.shown {
			r.fates[definedColumn]++
			r.fates[fixedColumn]--
		}
	}
	for _, t := range polynomialOf(p.Objective.Terms).scaled(senseOf(maximize)) {
		r.add(r.objective, t)
	}
	for k, given := range p.Rows {
		width := fromWidth(given.Width)
		if sides := given.sides().uncrossed(width); sides.isEmpty() {
			r.contradict(given.NameAt(k))
		} else if sides != everything() {
			terms := polynomialOf(given.Terms)
			if p.findsFractions && given.Width != nil {
				terms, sides = asFractions(terms, sides, *given.Width)
			}
			w := r.addRow(given.NameAt(k), terms, sides, width)
			w.changed, w.restated = false, given.restated
		}
	}
	r.spelling = true
	for v, kind := range r.kinds {
		if kind == Spin {
			r.spinToBit(model.Var(v))
		}
	}
	r.spelling = false
	r.stated = p.statementAt(places)
	p.Objective, p.Rows = Row{}, nil
	return places
}

func senseOf(maximize bool) number {
	if maximize {
		return whole(-1)
	}
	return whole(1)
}

// placed returns a polynomial of the problem, which was given as so many terms, over the rewriter's columns.
func (r *rewriter) placed(f polynomial, given int, places []model.Var) polynomial {
	r.given += given
	terms := make([]term, len(f))
	for k, t := range f {
		terms[k] = r.product(term{placedFactors(t.factors, places), t.coef}, term{coef: whole(1)})
	}
	return normalized(terms)
}

func (r *rewriter) spinToBit(v model.Var) {
	bit := r.addMultiple(v, whole(-1), whole(2))
	r.narrow(bit, zeroToOne())
	r.replace(v, single(bit).scaled(whole(2)).plus(constant(whole(-1))), spinColumn)
}

// sweep tries a rule on each column that is not yet a bit.
func (r *rewriter) sweep(rule func(*place) bool) (changed bool) {
	for v := model.Var(0); int(v) < len(r.columns); v++ {
		if c := &r.columns[v]; !c.gone && !c.carried && !c.isBit() && (c.isPoint() || !c.held && !r.isOutOfWork()) && rule(r.placeOf(v)) {
			changed = true
		}
	}
	return changed
}

// build turns what is left into the model.
func (r *rewriter) build(maximize bool) (*model.Model, *model.Sum, error) {
	r.spelling = true
	r.expectSpelling(append(r.rows, r.objective))
	m := &model.Model{Names: r.encode(), Spin: slices.Contains(r.kinds, Spin)}
	rows := slices.DeleteFunc(r.rows, func(w *row) bool { return w.interval == everything() })
	taken := r.takeCarried(append(rows, r.objective))
	all := r.overVariables(append(rows, r.objective))
	first := model.Var(m.Len())
	r.products, r.penalized = r.lowerDegree(all, first), len(rows)+len(r.carried) == 0
	objective := all[len(rows)]
	if r.penalized {
		objective = append(objective, penalties(objective, r.products, first)...)
	}
	var carriedRows []model.CarriedRow
	for k, w := range rows {
		if taken[k] == nil {
			addRow(m, w, all[k])
		} else {
			carriedRows = append(carriedRows, r.carriedRow(w, all[k], taken[k]))
		}
	}
	for k, p := range r.products {
		m.Names = append(m.Names, r.freshName(productStem, k))
		if !r.penalized {
			holdProduct(m, p, first+model.Var(k))
		}
	}
	sum, ok := sumOf(objective, senseOf(maximize))
	if !ok {
		return nil, nil, r.blameFraction()
	}
	if len(r.carried) > 0 {
		m.Carry(r.carriedPart(carriedRows, taken[len(rows)], maximize))
	}
	r.checkDefinitions()
	m.Rewriting = r.kept()
	return m, sum, nil
}

// overVariables returns the terms of rows in the model's numbering.
func (r *rewriter) overVariables(rows []*row) (all []polynomial) {
	variables := make([]model.Var, len(r.columns))
	for k, bit := range r.bits {
		variables[bit] = model.Var(k)
	}
	for _, w := range rows {
		for k, t := range w.terms {
			t = r.product(t, term{coef: whole(1)}) // a column may have become a bit since
			for at, l := range t.factors {
				t.factors[at] = variables[l.Var()].Lit(l.Positive())
			}
			slices.Sort(t.factors)
			w.terms[k] = t
		}
		all = append(all, normalized(w.terms))
	}
	return all
}

// sumOf returns a multiple of terms of degree two, and false if a coefficient is no decimal.
func sumOf(terms []term, factor number) (*model.Sum, bool) {
	sum := new(model.Sum)
	for _, t := range terms {
		coef, ok := t.coef.times(factor).decimal()
		if !ok {
			return nil, false
		}
		a, b := t.literals()
		sum.AddLits(a, b, coef)
	}
	return sum, true
}

// literals returns the factors of a term of degree two at most.
func (t term) literals() (a, b model.Lit) {
	literals := [2]model.Lit{model.True, model.True}
	copy(literals[:], t.factors)
	return literals[0], literals[1]
}

// addRow scales a row to whole numbers, as a fraction may be no decimal.
func addRow(m *model.Model, w *row, terms polynomial) {
	if w.width.sign() > 0 {
		addWidenedRow(m, w, terms)
		return
	}
	unit := whole(1)
	for _, t := range terms {
		if !t.coef.isWhole() {
			unit = gcd(unit, t.coef)
		}
	}
	sum, _ := sumOf(terms, unit.inverse())
	scaled := w.scaled(unit.inverse()).rounded()
	m.AddRow(w.name, sum, scaled.lower.side(), scaled.upper.side())
}

// blameFraction explains an objective that has no decimal form.
func (r *rewriter) blameFraction() error {
	for _, d := range r.definitions {
		for _, t := range slices.Concat(d.pieces...) {
			if _, ends := t.coef.decimal(); !ends && r.wasContinuous(d.column) {
				return fmt.Errorf("the continuous column %.60q comes to multiples of %.40s, so the objective is no decimal and cannot be exact; "+
					"multiply the objective by the denominator", r.columns[d.column].name, t.coef.abs().rat().RatString())
			}
		}
	}
	return errors.New("the objective comes to fractions that are no decimals, so it cannot be exact")
}
