package rewrite

// The problem as it changes. Each column knows its terms, so that replacing it
// costs no more than the terms that this makes.

import (
	"encoding/binary"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// column is one of the user's, or a bit or a multiple that stands for one.
type column struct {
	interval
	name       string
	continuous bool
	gone       bool
	carried    bool
	held       bool  // it meets a carried column, so it may only be fixed or put in bits
	uses       []use // some may have been taken out

	// The user's column source is shift + unit times this one.
	source      model.Var
	shift, unit number
	width       number // of its bounds, and of the rows that define it
	moves       []move // in the order in which the rules pressed it
}

// move takes a column in a direction to a whole number, and at least as far as a
// limit. That harms no row and not the objective.
type move struct {
	direction int
	limit     number
}

func (c *column) isBit() bool { return !c.continuous && c.interval == zeroToOne() }

// use is a term that holds a column.
type use struct {
	row *row
	at  int
}

func (u use) term() term { return u.row.terms[u.at] }

// row keeps the sum of its terms in an interval. The objective is a row too, and is minimized.
type row struct {
	interval
	name  string
	width number // by which it may be missed
	// A term that was taken out stays as a zero.
	terms      []term
	places     map[string]int // of the others, once the row is long
	size       int            // counts them
	continuous int            // counts their continuous factors
	changed    bool
	carried    bool // it holds a carried column
	restated   bool // it stands for a condition
}

// longRow is the number of terms from which a row has an index.
const longRow = 16

func keyOf(factors []model.Lit) string {
	key := make([]byte, 0, 16)
	for _, l := range factors {
		key = binary.AppendUvarint(key, uint64(l))
	}
	return string(key)
}

func (w *row) find(factors []model.Lit) (at int, found bool) {
	if w.places == nil && len(w.terms) < longRow {
		at = slices.IndexFunc(w.terms, func(t term) bool { return t.coef.sign() != 0 && slices.Equal(t.factors, factors) })
		return at, at >= 0
	}
	if w.places == nil {
		w.places = map[string]int{}
		for at, t := range w.terms {
			if t.coef.sign() != 0 {
				w.places[keyOf(t.factors)] = at
			}
		}
	}
	at, found = w.places[keyOf(factors)]
	return at, found
}

func (w *row) polynomial() polynomial { return normalized(slices.Clone(w.terms)) }

func (r *rewriter) add(w *row, t term) {
	if t.coef.sign() == 0 {
		return
	}
	if at, found := w.find(t.factors); found {
		if sum := w.terms[at].coef.plus(t.coef); sum.sign() != 0 {
			w.terms[at].coef = sum
		} else {
			r.take(use{w, at})
		}
		return
	}
	for k, l := range t.factors {
		if c := &r.columns[l.Var()]; !c.isBit() && (k == 0 || t.factors[k-1] != l) {
			c.uses = append(c.uses, use{w, len(w.terms)})
		}
	}
	if w.places != nil {
		w.places[keyOf(t.factors)] = len(w.terms)
	}
	w.terms = append(w.terms, t)
	w.size++
	w.continuous += r.countContinuous(t)
}

// take removes a term from its row.
func (r *rewriter) take(u use) term {
	t := u.term()
	if u.row.places != nil {
		delete(u.row.places, keyOf(t.factors))
	}
	u.row.terms[u.at] = term{}
	u.row.size--
	u.row.continuous -= r.countContinuous(t)
	return t
}

func (r *rewriter) addRow(name string, p polynomial, sides interval, width number) *row {
	w := &row{interval: sides, name: name, width: width, changed: true}
	for _, t := range p {
		r.add(w, t)
	}
	r.rows = append(r.rows, w)
	return w
}

// release lifts the lower side of a row for a negative sign, and else the upper.
func (r *rewriter) release(w *row, sign int) {
	*w.side(sign) = infinity(sign)
	if w.interval == everything() {
		r.drop(w)
	}
}

func (r *rewriter) drop(w *row) {
	for at, t := range w.terms {
		if t.coef.sign() != 0 {
			r.take(use{w, at})
		}
	}
	w.interval, w.places = everything(), nil
}

// contradict records that there is no feasible point.
func (r *rewriter) contradict(name string) { r.addRow(name, nil, only(whole(1)), whole(0)) }

// usesOf returns the terms that hold a column other than a bit.
func (r *rewriter) usesOf(v model.Var) []use {
	c := &r.columns[v]
	r.work += len(c.uses)
	c.uses = slices.DeleteFunc(c.uses, func(u use) bool { return u.term().coef.sign() == 0 })
	return c.uses
}

// makeInteger declares a continuous column an integer.
func (r *rewriter) makeInteger(v model.Var) {
	c := &r.columns[v]
	for _, u := range r.usesOf(v) {
		_, power := u.term().without(v)
		u.row.continuous -= power
	}
	c.continuous = false
	r.narrow(v, c.interval)
}

// narrow keeps a column within an interval.
func (r *rewriter) narrow(v model.Var, to interval) {
	c := &r.columns[v]
	c.interval = c.meet(to)
	if !c.continuous {
		c.interval = c.rounded()
	}
	if c.isEmpty() {
		r.contradict("bounds_" + c.name)
		c.interval = only(whole(0))
	}
}

// solved returns the value of a linear term's column at which its row comes to a finite side.
func (r *rewriter) solved(u use, side number) polynomial {
	r.work += len(u.row.terms)
	terms := slices.Clone(u.row.terms)
	terms[u.at] = term{coef: side.neg()}
	return normalized(terms).scaled(u.term().coef.inverse().neg())
}

// replace puts p in the place of a column, whose bounds it must keep of itself.
func (r *rewriter) replace(v model.Var, p polynomial, why fate) {
	powers := []polynomial{constant(whole(1)), p}
	width := r.columns[v].width
	if p.isShort() {
		width = whole(0)
	}
	for _, u := range r.usesOf(v) {
		rest, power := r.take(u).without(v)
		u.row.inherit(rest.coef, width)
		for len(powers) <= power {
			powers = append(powers, r.times(powers[len(powers)-1], p))
		}
		r.makeProducts(polynomial{rest}, powers[power])
		for _, t := range powers[power] {
			r.add(u.row, r.product(rest, t))
		}
		u.row.changed = true
	}
	r.remove(definition{column: v, pieces: []polynomial{p}}, why)
}

// substitute is replace for any p. The column's bounds become a row.
func (r *rewriter) substitute(v model.Var, p polynomial, rowName string, why fate) {
	r.note("replace", p, v)
	if bounds := r.columns[v].interval; !r.span(p).within(bounds) {
		r.addRow(rowName, p, bounds, r.columns[v].width)
	}
	r.replace(v, p, why)
}

// remove notes how a column that is in no term any more gets its value.
func (r *rewriter) remove(d definition, why fate) {
	c := &r.columns[d.column]
	c.gone, c.uses = true, nil
	r.definitions = append(r.definitions, d)
	if int(d.column) < r.shown {
		r.fates[why]++
	}
}
