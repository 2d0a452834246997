package proof

// A sum of products. The slack of a linear row times a literal is at least 0 at every feasible point, and so is
// the product of two literals. Taking multiples of these from the objective can only lower it there. The rest is
// written in one literal of each variable. A product of two of those is 0 if they do not fit into one of the rows
// together, and otherwise between 0 and its later factor. That leaves a linear function, each of whose terms takes
// its best value. A literal is false if its own term would lift that bound too far.

import (
	"errors"
	"math"

	"uqp-presolve.example/uqp/model"
)

const (
	// mostFree bounds the variables that are not given, since each pair has a number.
	mostFree = 1 << 13
	// roomForProducts bounds the absolute numbers of a sum together.
	roomForProducts = 1 << 61
)

// ProductSum is the certificate. Its multipliers are in units of 2^-Shift.
type ProductSum struct {
	Shift uint8 `json:"shift"`
	// Numbers are signed varints: a list of the literals that are given, a list of the variables whose complements the rest is written in, and then
	// triples. Each has a literal, a row or else -3 less a second literal, and a multiplier. That of a row applies to its lower side if positive, else to its upper.
	Numbers []byte `json:"numbers"`
}

// ProductBound is what a [ProductSum] proves of the feasible points that have its given literals.
type ProductBound struct {
	given  []model.Lit
	shift  uint8
	least  int64
	linear []int64     // by free variable
	free   []model.Lit // the literal of each
}

// Least returns the bound on the objective.
func (b *ProductBound) Least() int64 { return -(-b.least >> b.shift) }

// Forced returns the literals that hold wherever the objective is at most target.
func (b *ProductBound) Forced(target int64) (lits []model.Lit) {
	for k, coef := range b.linear {
		if -(-(b.least + abs(coef)) >> b.shift) > target {
			lits = append(lits, b.free[k].If(coef < 0))
		}
	}
	return lits
}

func (s *ProductSum) proves(c *claim) error {
	b, err := s.Bound(c.model)
	if err != nil {
		return err
	}
	for _, l := range b.given {
		if c.region.find(l) != model.True {
			return errors.New("its certificate assumes a literal that the node lacks")
		}
	}
	if b.Least() > c.target {
		return nil
	}
	for _, l := range b.Forced(c.target) {
		if !c.region.equate(l, model.True) {
			return nil
		}
	}
	return c.settled()
}

// affine is a multiple of a free variable, counted from 1, or of the constant 1 at 0.
type affine struct {
	at   int
	coef int64
}

// rest is the sum of pairs[i][j] y_i y_j over j <= i, where y_0 is 1.
type rest struct {
	pairs [][]int64
	forms [][]affine // by literal, from the constant 1 on
	mass  float64    // at least that of all that was added
}

func (r *rest) formOf(l model.Lit) []affine { return r.forms[l-model.True] }

// add adds a multiple of a product of two forms, of which the second has some mass and the first at most 2.
func (r *rest) add(times int64, a, b []affine, mass float64) {
	r.mass += 2 * math.Abs(float64(times)) * mass
	for _, p := range a {
		for _, q := range b {
			r.pairs[max(p.at, q.at)][min(p.at, q.at)] += times * p.coef * q.coef
		}
	}
}

// activity is the terms of a linear row.
type activity struct {
	form []affine // the constant comes first
	mass float64
}

func (r *rest) activityOf(row *model.Row) *activity {
	a := &activity{form: []affine{{}}}
	for _, t := range row.Terms {
		a.mass += 2 * math.Abs(float64(t.Coef))
		for _, p := range r.formOf(t.I.Lit(true)) {
			if p.at == 0 {
				a.form[0].coef += t.Coef * p.coef
			} else {
				a.form = append(a.form, affine{p.at, t.Coef * p.coef})
			}
		}
	}
	return a
}

// dropConflicts takes out the products of the variables that would together lift sign times an activity past a side.
func (r *rest) dropConflicts(a *activity, sign, side int64) {
	least := sign * a.form[0].coef
	for _, p := range a.form[1:] {
		least += min(0, sign*p.coef)
	}
	for k, p := range a.form[1:] {
		for _, q := range a.form[1 : k+1] {
			if least+max(0, sign*p.coef)+max(0, sign*q.coef) > sign*side {
				r.pairs[max(p.at, q.at)][min(p.at, q.at)] = 0
			}
		}
	}
}

var errProducts = errors.New("its sum is cut short, overflows, or has a product that may be negative or cubic")

// Bound works out the sum for a model.
func (s *ProductSum) Bound(m *model.Model) (*ProductBound, error) {
	in, b := &numbers{text: s.Numbers}, &ProductBound{shift: s.Shift}
	isLiteral := func(word int64) bool { return word >= int64(model.True) && word < 2*int64(m.Len()) }
	r := b.begin(m, in)
	if r == nil || s.Shift > 61 {
		return nil, errProducts
	}
	scale := math.Ldexp(1, int(s.Shift))
	for _, t := range m.Objective {
		r.mass += 4 * scale * math.Abs(float64(t.Coef))
		r.add(t.Coef<<s.Shift, r.formOf(t.I.Lit(true)), r.formOf(t.J.Lit(true)), 0)
	}
	activities := make([]*activity, len(m.Rows))
	for len(in.text) > 0 {
		by, factor, times := in.next(), in.next(), in.next()
		if !isLiteral(by) || factor >= int64(len(m.Rows)) || factor < 0 && (times < 0 || !isLiteral(-3-factor)) {
			return nil, errProducts
		} else if factor < 0 {
			r.add(-times, r.formOf(model.Lit(by)), r.formOf(model.Lit(-3-factor)), 2)
			continue
		}
		row := &m.Rows[factor]
		if activities[factor] == nil && row.Linear() {
			activities[factor] = r.activityOf(row)
		}
		a, side := activities[factor], cycleSide(row, times)
		if a == nil || side == model.NoLower || side == model.NoUpper {
			return nil, errProducts
		}
		r.add(-times, r.formOf(model.Lit(by)), a.form, a.mass)
		r.add(times, r.formOf(model.Lit(by)), []affine{{0, side}}, math.Abs(float64(side)))
	}
	if in.isDamaged || r.mass > roomForProducts {
		return nil, errProducts
	}
	for k, a := range activities {
		if a != nil && m.Rows[k].Upper != model.NoUpper {
			r.dropConflicts(a, 1, m.Rows[k].Upper)
		}
		if a != nil && m.Rows[k].Lower != model.NoLower {
			r.dropConflicts(a, -1, m.Rows[k].Lower)
		}
	}
	b.least = r.pairs[0][0]
	for i, row := range r.pairs[1:] {
		linear := row[0] + row[i+1]
		for _, coef := range row[1 : i+1] {
			linear += min(0, coef)
		}
		b.linear, b.least = append(b.linear, linear), b.least+min(0, linear)
	}
	return b, nil
}

// begin reads the two lists, and returns an empty rest, or nil.
func (b *ProductBound) begin(m *model.Model, in *numbers) *rest {
	r, isComplemented := &rest{forms: make([][]affine, 2*m.Len()+2), pairs: [][]int64{{0}}}, make([]bool, m.Len())
	set := func(l model.Lit, form, complement []affine) {
		r.forms[l-model.True], r.forms[l.Not()-model.True] = form, complement
	}
	constant := []affine{{0, 1}}
	set(model.True, constant, []affine{})
	for word := range in.list {
		if word < 0 || word >= 2*int64(m.Len()) || r.formOf(model.Lit(word)) != nil {
			return nil
		}
		b.given = append(b.given, model.Lit(word))
		set(model.Lit(word), constant, []affine{})
	}
	for v := range in.list {
		if v < 0 || v >= int64(m.Len()) {
			return nil
		}
		isComplemented[v] = true
	}
	if m.Len()-len(b.given) > mostFree {
		return nil
	}
	for v := range model.Var(m.Len()) {
		if l, at := v.Lit(!isComplemented[v]), len(r.pairs); r.formOf(l) == nil {
			b.free, r.pairs = append(b.free, l), append(r.pairs, make([]int64, at+1))
			both := []affine{{at, 1}, {0, 1}, {at, -1}}
			set(l, both[:1], both[1:])
		}
	}
	return r
}
