package rewrite

// The rules that remove one column z, or prove that it may be a whole number.
// A row that is linear in z limits it to z >= L(x) or z <= U(x), and so do its
// bounds. Those limits are its pieces.
//
//	equation    a z + f(x) = b gives z = (b - f(x)) / a.
//	product     If max L(x) >= min U(x) everywhere, then z = max L(x).
//	slack       A column with no cost in one row widens that row by its bounds.
//	pressed     If the objective never gains from a higher z, then z = max L(x)
//	            is as good as any other value, and feasible whenever one is.
//	two values  z z - z = 0 leaves 0 and 1. So does, at some optimum, an objective
//	            that is concave in a z from 0 to 1 which is in no row.
//
// An integer is replaced only by what is whole. The first two rules keep every
// feasible point. The others keep every optimum in the remaining columns.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// place is where a column occurs.
type place struct {
	column model.Var
	cost   number
	rows   []use // its linear terms in rows that hold it in no other way
	// The other terms that hold it.
	inObjective, inRows int
}

func (p *place) isLinear() bool { return p.inObjective+p.inRows == 0 }

func (r *rewriter) placeOf(v model.Var) *place {
	p := &place{column: v}
	curved := map[*row]bool{}
	for _, u := range r.usesOf(v) {
		switch linear := len(u.term().factors) == 1; {
		case linear && u.row == r.objective:
			p.cost = u.term().coef
		case linear:
			p.rows = append(p.rows, u)
		case u.row == r.objective:
			p.inObjective++
		default:
			p.inRows++
			curved[u.row] = true
		}
	}
	p.rows = slices.DeleteFunc(p.rows, func(u use) bool { return curved[u.row] })
	return p
}

// isPrivate reports whether a row has no continuous column other than v.
func (r *rewriter) isPrivate(u use) bool { return u.row.continuous == r.countContinuous(u.term()) }

// settle applies the first rule that fits a column.
func (r *rewriter) settle(p *place) bool {
	return r.fix(p) || r.columns[p.column].continuous && (r.findProduct(p) || r.findTwoValues(p)) ||
		r.solvePlainEquation(p) || r.chooseValue(p)
}

// chooseValue applies the rules that give a column one of the values that it could take.
func (r *rewriter) chooseValue(p *place) bool {
	c := r.columns[p.column]
	isUsers := int(c.source) < r.shown && r.kinds[c.source] != Continuous
	if isUsers && r.keepsIntegers && c.fitsInBits() || !r.project(p) && !r.press(p, -1) && !r.press(p, 1) {
		return false
	}
	r.lostPoints = r.lostPoints || isUsers && r.columns[p.column].gone
	return true
}

func (r *rewriter) fix(p *place) bool {
	c := &r.columns[p.column]
	if !c.isPoint() {
		return false
	}
	r.substitute(p.column, constant(c.lower), "", fixedColumn)
	return true
}

func (r *rewriter) solveEquation(p *place, u use) bool {
	if !u.row.isPoint() {
		return false
	}
	value := r.solved(u, u.row.lower)
	if !r.columns[p.column].continuous && !r.isWhole(value) {
		return false
	}
	why := definedColumn
	if len(p.rows) == 1 && p.isLinear() && p.cost.sign() == 0 {
		why = slackColumn
	}
	r.defineBy(p.column, u)
	r.drop(u.row)
	r.substitute(p.column, value, u.row.name, why)
	return true
}

// solvePlainEquation takes an equation that spreads no continuous column over further rows.
func (r *rewriter) solvePlainEquation(p *place) bool {
	if len(p.rows) == 1 && p.inRows == 0 {
		return r.solveEquation(p, p.rows[0])
	}
	return r.columns[p.column].continuous && slices.ContainsFunc(p.rows, func(u use) bool { return r.isPrivate(u) && r.solveEquation(p, u) })
}

// mostSpread limits the continuous terms that solving one equation may add to other rows.
const mostSpread = 16

// solveAnyEquation is the last resort. An integer comes here only if it has no bounds to put it in bits.
func (r *rewriter) solveAnyEquation(p *place) bool {
	return !r.columns[p.column].fitsInBits() && slices.ContainsFunc(p.rows, func(u use) bool {
		return (u.row.continuous-1)*(len(p.rows)-1) <= mostSpread && r.solveEquation(p, u)
	})
}

// blockingSide returns the sign of the side of a row that stops a column from moving in a direction.
func blockingSide(u use, direction int) int { return direction * u.term().coef.sign() }

func blocks(u use, direction int) bool { return u.row.side(blockingSide(u, direction)).isFinite() }

// pieces returns the limits that some rows and its bound put on a column that
// moves in a direction. Upper limits are negated, so that the highest piece always binds.
func (r *rewriter) pieces(v model.Var, rows []use, direction int) (pieces []polynomial) {
	if bound := *r.columns[v].side(direction); bound.isFinite() {
		pieces = append(pieces, constant(bound))
	}
	for _, u := range rows {
		if blocks(u, direction) {
			pieces = append(pieces, r.solved(u, *u.row.side(blockingSide(u, direction))))
		}
	}
	for k := 0; direction > 0 && k < len(pieces); k++ {
		pieces[k] = pieces[k].scaled(whole(-1))
	}
	return pieces
}

// releaseAll lifts the limits on a column in one direction, which its new value keeps.
func (r *rewriter) releaseAll(v model.Var, rows []use, direction int) {
	*r.columns[v].side(direction) = infinity(direction)
	for _, u := range rows {
		if u.term().coef.sign() != 0 { // else the row is gone
			r.defineBy(v, u)
			r.release(u.row, blockingSide(u, direction))
		}
	}
}

// findProduct tries the shortest rows first, and then the whole ones alone, since the
// others are more likely to use the product than to define it.
func (r *rewriter) findProduct(p *place) bool {
	rows := slices.DeleteFunc(slices.Clone(p.rows), func(u use) bool { return !r.isPrivate(u) })
	slices.SortStableFunc(rows, func(a, b use) int { return cmp.Compare(a.row.size, b.row.size) })
	if r.pinByFirst(p.column, rows) {
		return true
	}
	count := len(rows)
	rows = slices.DeleteFunc(rows, func(u use) bool { return !r.hasWholeLimits(u) })
	return len(rows) < count && r.pinByFirst(p.column, rows)
}

func (r *rewriter) pinByFirst(v model.Var, rows []use) bool {
	var stopsFall, stopsRise bool
	for k, u := range rows[:min(len(rows), mostPieces)] {
		stopsFall, stopsRise = stopsFall || blocks(u, -1), stopsRise || blocks(u, 1)
		if stopsFall && stopsRise && !u.row.isPoint() && r.pin(v, rows[:k+1]) {
			return true
		}
	}
	return false
}

// pin succeeds when some rows leave a column at most one value at each point.
func (r *rewriter) pin(v model.Var, rows []use) bool {
	lower, ok := r.highest(r.pieces(v, rows, -1))
	if !ok {
		return false
	}
	negatedUpper, ok := r.highest(r.pieces(v, rows, 1))
	if !ok {
		return false
	}
	overlap := lower.plus(negatedUpper)
	switch {
	case !r.neverNegative(overlap):
		return false
	case r.isProduct(lower):
		r.releaseAll(v, rows, -1)
		if len(overlap) == 0 {
			r.releaseAll(v, rows, 1)
		}
		r.substitute(v, lower, "bounds_"+r.columns[v].name, productColumn)
		return true
	case r.isWhole(lower):
		r.note("pin", lower, v)
		r.makeInteger(v)
		r.narrow(v, r.span(lower))
		return true
	}
	return false
}

func (r *rewriter) findTwoValues(p *place) bool {
	v, c := p.column, &r.columns[p.column]
	concave := len(p.rows)+p.inRows == 0 && p.inObjective > 0 && c.interval == zeroToOne()
	for _, u := range r.usesOf(v) {
		rest, power := u.term().without(v)
		isSquare := power == 2 && len(rest.factors) == 0
		concave = concave && (power == 1 || isSquare && rest.coef.sign() < 0)
		if !isSquare || u.row == r.objective || u.row.size != 2 {
			continue
		}
		at, found := u.row.find([]model.Lit{v.Lit(true)})
		if !found || !u.row.terms[at].coef.equals(rest.coef.neg()) {
			continue
		}
		sides := u.row.scaled(rest.coef.inverse()) // of z z - z
		if sides.lower.sign() == 0 && (sides.isPoint() || c.within(zeroToOne())) {
			r.note("two values", nil, v)
			r.drop(u.row)
			r.makeInteger(v)
			r.narrow(v, zeroToOne())
			return true
		}
	}
	if concave {
		r.note("two values", nil, v)
		r.makeInteger(v)
	}
	return concave
}

// project removes a column with no cost that is in one row, or that can move
// without end away from all its rows.
func (r *rewriter) project(p *place) bool {
	v, c := p.column, &r.columns[p.column]
	if !p.isLinear() || p.cost.sign() != 0 {
		return false
	}
	isEndless := func(direction int) bool {
		return !c.side(direction).isFinite() && !slices.ContainsFunc(p.rows, func(u use) bool { return blocks(u, direction) })
	}
	direction := -1
	if isEndless(-1) {
		direction = 1
	} else if !isEndless(1) && len(p.rows) > 1 {
		return false
	}
	if !c.continuous && (len(p.rows) == 0 && c.fitsInBits() || slices.ContainsFunc(p.rows, func(u use) bool { return !r.hasWholeLimits(u) })) {
		return false
	}
	r.note("project", nil, v)
	d := definition{column: v, pieces: r.pieces(v, p.rows, direction), negated: direction > 0}
	for _, u := range p.rows {
		u.row.inherit(u.term().coef, c.width)
		u.row.interval = u.row.plus(c.scaled(r.take(u).coef.neg()))
		if u.row.interval == everything() {
			r.drop(u.row)
		}
	}
	r.remove(d, slackColumn)
	return true
}

// hasWholeLimits reports whether the pieces of a row are whole.
func (r *rewriter) hasWholeLimits(u use) bool {
	return u.row.scaled(u.term().coef.inverse()).isWhole() && r.isWhole(r.solved(u, whole(0)))
}

// press moves a column as far as it can go in a direction.
func (r *rewriter) press(p *place, direction int) bool {
	v, c := p.column, &r.columns[p.column]
	if !p.isLinear() || p.cost.sign() == direction || p.cost.sign() == 0 && c.fitsInBits() {
		return false
	}
	rows := slices.DeleteFunc(slices.Clone(p.rows), func(u use) bool { return !blocks(u, direction) })
	private := !slices.ContainsFunc(rows, func(u use) bool { return !r.isPrivate(u) })
	if !private && len(rows) > 1 {
		return false
	}
	pieces := r.undominated(r.pieces(v, rows, direction))
	if len(pieces) == 0 || !private && len(pieces) > 1 {
		return false
	}
	value, ok := pieces[0], len(pieces) == 1 && (c.continuous || r.isWhole(pieces[0]))
	why := definedColumn
	if len(pieces) > 1 && c.continuous {
		value, ok = r.highest(pieces)
		ok, why = ok && r.isProduct(value), productColumn
	}
	if !ok {
		return private && r.pressToWhole(p, pieces, direction)
	}
	if value.degree() == 0 {
		why = fixedColumn
	}
	r.releaseAll(v, rows, direction)
	r.substitute(v, value.scaled(whole(int64(-direction))), "bounds_"+c.name, why)
	return true
}

// pressToWhole makes a pressed column an integer if its pieces are whole, and
// bounds it by the highest of them. A column that is the whole objective may
// count in any unit.
func (r *rewriter) pressToWhole(p *place, pieces []polynomial, direction int) bool {
	v, c := p.column, &r.columns[p.column]
	wasOpen := !c.fitsInBits()
	switch {
	case !c.continuous:
	case !slices.ContainsFunc(pieces, func(piece polynomial) bool { return !r.isWhole(piece) }):
		r.makeInteger(v)
	case p.cost.sign() != 0 && r.objective.polynomial().countVariableTerms() == 1:
		r.countInUnits(v, pieces, direction)
		return true
	default:
		return false
	}
	r.note(pressing(direction), nil, v)
	reach := infinity(-1)
	for _, piece := range pieces {
		reach = greater(reach, r.span(piece).upper.ceil())
	}
	r.narrow(v, interval{infinity(-1), reach}.scaled(whole(int64(-direction))))
	c.moves = append(c.moves, move{direction, reach.times(whole(int64(-direction)))})
	return wasOpen && c.fitsInBits()
}

func pressing(direction int) string {
	return map[int]string{-1: "press down", 1: "press up"}[direction]
}

func (p polynomial) countVariableTerms() int {
	if len(p) > 0 && len(p[0].factors) == 0 {
		return len(p) - 1
	}
	return len(p)
}

// countInUnits replaces a column by a multiple of an integer, in the largest unit that divides its pieces.
func (r *rewriter) countInUnits(v model.Var, pieces []polynomial, direction int) {
	var unit number
	for _, t := range slices.Concat(pieces...) {
		unit = gcd(unit, t.coef)
	}
	count := r.addMultiple(v, whole(0), unit)
	r.note(pressing(direction), nil, count)
	r.columns[count].moves = []move{{direction, infinity(-direction)}}
	r.narrow(count, r.columns[v].scaled(unit.inverse()))
	r.replace(v, single(count).scaled(unit), integerColumn)
}
