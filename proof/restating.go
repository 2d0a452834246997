package proof

// The steps of a rewriting. None raises the least value of the problem: each only relaxes it, or shows
// that every feasible point can move to one that is no worse. A row that is linear in a column z limits
// it to z >= L(x) or z <= U(x), and so do its bounds. Those limits are its pieces.

import (
	"maps"
	"math/big"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const (
	// mostSplits bounds the cases of bits in one question, and spareTerms how much longer than a value a row may be that implies it.
	mostSplits = 512
	spareTerms = 64
	// mostCompared is the most pieces of which those are dropped that are below another.
	mostCompared = 32
)

// A direction is the end of an interval to which a column moves.
const (
	down = iota
	up
)

// signOf is -1 for down and 1 for up.
func signOf(direction int) *big.Rat { return big.NewRat(int64(2*direction-1), 1) }

// restate reports whether a step holds, and takes it.
func (p *problem) restate(step model.Restatement) bool {
	isUnknown := func(v model.Var) bool { return v < 0 || int(v) >= len(p.columns) }
	hasUnknown := func(t model.Monomial) bool {
		return slices.ContainsFunc(t.Factors, func(l model.Lit) bool { return isUnknown(l.Var()) })
	}
	if slices.ContainsFunc(step.Columns, isUnknown) || slices.ContainsFunc(step.Value, hasUnknown) {
		return false
	}
	switch {
	case step.Kind == "bound":
		p.bound()
		return true
	case step.Kind == "network":
		return p.network(step.Columns)
	case step.Kind == "parity" && len(step.Numbers) == 3:
		return p.parity(step.Columns, step.Numbers[0], step.Numbers[1], step.Numbers[2])
	case len(step.Columns) != 1:
		return false
	}
	z, value := step.Columns[0], p.sumOf(step.Value)
	for key := range value {
		if _, power := without(key, z); power > 0 {
			return false
		}
	}
	switch step.Kind {
	case "replace":
		return p.replace(z, value)
	case "project":
		return p.project(z)
	case "pin":
		return p.pin(z, value)
	case "press down":
		return p.press(z, down)
	case "press up":
		return p.press(z, up)
	case "two values":
		return p.twoValues(z)
	}
	return step.Kind == "scale" && len(step.Numbers) == 2 && p.scale(z, step.Numbers[0], step.Numbers[1])
}

// bound gives the integers the bounds that the rows imply.
func (p *problem) bound() {
	for v, to := range p.impliedBounds() {
		if c := &p.columns[v]; c.step > 0 && !c.isBit() {
			p.narrow(model.Var(v), to)
		}
	}
}

// slopeOf returns the coefficient of z in some of its terms, or nil unless that is all of them.
func slopeOf(z model.Var, terms sum) *big.Rat {
	if len(terms) != 1 {
		return nil
	}
	return terms[keyOf(z)]
}

// blockingEnd returns the side of a row that stops a column with a slope from moving in a direction.
func blockingEnd(slope *big.Rat, direction int) int {
	if slope.Sign() < 0 {
		return 1 - direction
	}
	return direction
}

// pieces returns the limits on z in a direction, from the rows of at most so many terms. Upper ones are negated, so that the highest always binds.
func (p *problem) pieces(z model.Var, direction, longest int) (pieces []sum) {
	if end := p.bounds(z)[direction]; end != nil {
		pieces = append(pieces, sum{}.add(constantOf(end), signOf(1-direction)))
	}
	for row, terms := range p.usesOf(z) {
		if slope := slopeOf(z, terms); slope != nil && len(row.sum) <= longest && row.interval[blockingEnd(slope, direction)] != nil {
			rest := constantOf(row.interval[blockingEnd(slope, direction)]).add(row.sum, signOf(down)).add(terms, one())
			pieces = append(pieces, sum{}.add(rest, new(big.Rat).Quo(signOf(1-direction), slope)))
			p.terms += len(rest)
		}
	}
	return pieces
}

// isLimit reports whether no feasible point has z beyond a value in a direction.
func (p *problem) isLimit(z model.Var, value sum, direction int) bool {
	pieces := p.pieces(z, direction, len(value)+spareTerms)
	for _, piece := range pieces {
		piece.add(value, signOf(direction))
	}
	splits := 0
	return p.someNeverNegative(pieces, value, &splits)
}

// someNeverNegative reports whether at each point one of the sums is at least 0. It splits on the bits of first before any others.
func (p *problem) someNeverNegative(sums []sum, first sum, splits *int) bool {
	if slices.ContainsFunc(sums, func(s sum) bool { return p.span(s).isWithin(interval{new(big.Rat), nil}) }) {
		return true
	}
	sums = slices.DeleteFunc(slices.Clone(sums), func(s sum) bool { return p.span(s).meet(interval{new(big.Rat), nil}).isEmpty() })
	bit, found := p.heaviestBit(first)
	if !found && len(sums) > 0 {
		slices.SortFunc(sums, func(a, b sum) int { return len(a) - len(b) })
		bit, found = p.heaviestBit(sums...)
	}
	if *splits++; !found || len(sums) == 0 || *splits > mostSplits {
		return false
	}
	for _, value := range []sum{{}, constantOf(one())} {
		var cases []sum
		for _, s := range sums {
			cases = append(cases, p.given(s, bit, value))
		}
		if !p.someNeverNegative(cases, p.given(first, bit, value), splits) {
			return false
		}
	}
	return true
}

// heaviestBit returns the bit with the largest coefficients.
func (p *problem) heaviestBit(sums ...sum) (best model.Var, found bool) {
	weights := map[model.Var]float64{}
	for _, s := range sums {
		for key, coef := range s {
			size, _ := new(big.Rat).Abs(coef).Float64()
			for _, v := range factorsOf(key) {
				weights[v] += size
			}
		}
	}
	for _, v := range slices.Sorted(maps.Keys(weights)) {
		if p.columns[v].isBit() && (!found || weights[v] > weights[best]) {
			best, found = v, true
		}
	}
	return best, found
}

// isFreeToMove reports whether the objective never gets worse as z moves in a direction. It drops the rows that are not linear in z.
func (p *problem) isFreeToMove(z model.Var, direction int) bool {
	for row, terms := range p.usesOf(z) {
		slope := slopeOf(z, terms)
		if row == p.objective && (slope == nil || slope.Sign() == signOf(direction).Sign()) {
			return false
		} else if slope == nil {
			row.interval = interval{}
		}
	}
	return true
}

// replace gives z a value. In each direction in which z may have to move for that, it must be free to, and its limits are dropped.
func (p *problem) replace(z model.Var, value sum) bool {
	mayMove := [2]bool{down: !p.isLimit(z, value, up), up: !p.isLimit(z, value, down)}
	for direction, moves := range mayMove {
		if !moves {
			continue
		} else if !p.isFreeToMove(z, direction) {
			return false
		}
		p.columns[z].interval[direction] = nil
		for row, terms := range p.usesOf(z) {
			if slope := slopeOf(z, terms); slope != nil {
				row.interval[blockingEnd(slope, direction)] = nil
			}
		}
	}
	p.substitute(z, value)
	return true
}

// project removes a column without a cost. Each row is widened by the span of its terms.
func (p *problem) project(z model.Var) bool {
	for row, terms := range p.usesOf(z) {
		if row == p.objective {
			return false
		}
		row.interval = row.minus(p.span(terms))
		row.add(terms, signOf(down))
	}
	p.columns[z] = column{}
	return true
}

// pin makes z an integer, since it equals a whole value at every feasible point.
func (p *problem) pin(z model.Var, value sum) bool {
	if !p.isWhole(value) || !p.isLimit(z, value, down) || !p.isLimit(z, value, up) {
		return false
	}
	p.makeInteger(z, p.span(value))
	return true
}

func (p *problem) makeInteger(z model.Var, within interval) {
	p.columns[z].step = max(1, p.columns[z].step)
	p.narrow(z, within)
}

// press moves z to its highest piece, or if it is an integer as near to that as it can. So it is whole if they are, and within their spans.
func (p *problem) press(z model.Var, direction int) bool {
	if !p.isFreeToMove(z, direction) || p.columns[z].step > 1 {
		return false
	}
	pieces := p.undominated(p.pieces(z, direction, mostTerms))
	if len(pieces) == 0 || p.columns[z].step == 0 && slices.ContainsFunc(pieces, func(piece sum) bool { return !p.isWhole(piece) }) {
		return false
	}
	reach := p.span(pieces[0])[up]
	for _, piece := range pieces {
		if end := p.span(piece)[up]; end == nil || reach != nil && end.Cmp(reach) > 0 {
			reach = end
		}
	}
	ceiling := interval{reach, nil}.whole()[down]
	p.makeInteger(z, interval{nil, ceiling}.scaled(signOf(1-direction)))
	return true
}

// undominated drops each piece that is never above another.
func (p *problem) undominated(pieces []sum) (kept []sum) {
	if len(pieces) > mostCompared {
		return pieces
	}
	isAbove := func(a, b sum) bool {
		return p.span(maps.Clone(a).add(b, signOf(down))).isWithin(interval{new(big.Rat), nil})
	}
	for _, piece := range pieces {
		if !slices.ContainsFunc(kept, func(other sum) bool { return isAbove(other, piece) }) {
			kept = append(slices.DeleteFunc(kept, func(other sum) bool { return isAbove(piece, other) }), piece)
		}
	}
	return kept
}

// twoValues makes z a bit: by a row on z z - z, or since it is from 0 to 1, in no row, and the objective is concave in it.
func (p *problem) twoValues(z model.Var) bool {
	unit, square := interval{new(big.Rat), one()}, keyOf(z, z)
	isConcave, isForced := p.bounds(z).isWithin(unit) && unit.isWithin(p.bounds(z)), false
	for row, terms := range p.usesOf(z) {
		for key, coef := range terms {
			_, power := without(key, z)
			isConcave = isConcave && (row == p.objective && (power == 1 || key == square && coef.Sign() < 0) || row != p.objective && row.interval == interval{})
		}
		if coef := terms[square]; coef != nil && len(maps.Clone(row.sum).add(sum{square: one(), keyOf(z): signOf(down)}, new(big.Rat).Neg(coef))) == 0 {
			sides := row.scaled(new(big.Rat).Inv(coef))
			isForced = isForced || sides.isWithin(interval{new(big.Rat), nil}) && (sides.isWithin(only(new(big.Rat))) || p.bounds(z).isWithin(unit))
		}
	}
	if isConcave || isForced {
		p.makeInteger(z, unit)
	}
	return isConcave || isForced
}

// scale writes z as shift + unit n, with a new column n. That is an integer where it takes an odd z to (z + 1) / 2.
func (p *problem) scale(z model.Var, shift, unit *big.Rat) bool {
	if unit.Sign() == 0 {
		return false
	}
	var step int64
	if p.columns[z].step == 2 && shift.Cmp(signOf(down)) == 0 && unit.Cmp(big.NewRat(2, 1)) == 0 {
		step = 1
	}
	n := p.addColumn(step, p.bounds(z).minus(only(shift)).scaled(new(big.Rat).Inv(unit)))
	p.substitute(z, constantOf(shift).add(variableOf(n), unit))
	return true
}

// network makes some bounded columns integers. With all others fixed they are in a linear program, and
// its vertices are whole: each row has one size of coefficient on them and whole limits in that unit, each of them
// is in at most two rows with others, and the rows can be negated so that its two signs differ.
func (p *problem) network(columns []model.Var) bool {
	bounds, slopes := p.impliedBounds(), map[*constraint]sum{}
	for _, z := range columns {
		own := p.bounds(z)
		if bounds[z][down] == nil || bounds[z][up] == nil || !own.isWithin(own.whole()) || p.columns[z].step > 0 {
			return p.isInfeasible
		}
		for row, terms := range p.usesOf(z) {
			if row != p.objective && row.interval == (interval{}) {
				continue
			} else if slopeOf(z, terms) == nil || slopes[row][keyOf(z)] != nil {
				return false
			} else if slopes[row] == nil {
				slopes[row] = sum{}
			}
			slopes[row].add(terms, one())
		}
	}
	delete(slopes, p.objective)
	ends, negations := map[string][]model.Lit{}, newClasses(len(slopes))
	for at, row := range slices.Collect(maps.Keys(slopes)) {
		var unit *big.Rat
		for key, slope := range slopes[row] {
			if size := new(big.Rat).Abs(slope); unit != nil && size.Cmp(unit) != 0 {
				return false
			} else if unit = size; len(slopes[row]) > 1 {
				ends[key] = append(ends[key], model.Var(at).Lit(slope.Sign() > 0))
			}
		}
		factor := new(big.Rat).Inv(unit)
		if sides := row.scaled(factor); !sides.isWithin(sides.whole()) || !p.isWhole(sum{}.add(maps.Clone(row.sum).add(slopes[row], signOf(down)), factor)) {
			return false
		}
	}
	for _, rows := range ends {
		if len(rows) > 2 || len(rows) == 2 && !negations.equate(rows[0], rows[1].Not()) {
			return false
		}
	}
	for _, z := range columns {
		p.makeInteger(z, bounds[z])
	}
	return true
}

// parity adds the integer q and the bit r for which 2 q + r of some spins are -1, with that row. Their product is then 1 - 2 r.
// The row of that number, or the objective for -1, gets coef times the difference. The objective gets a price times the square of the new row.
func (p *problem) parity(spins []model.Var, number, coef, price *big.Rat) bool {
	product, count, half := constantOf(one()), sum{}, big.NewRat(1, 2)
	for _, v := range spins {
		if c := &p.columns[v]; c.step != 2 || !c.isWithin(interval{signOf(down), one()}) {
			return false
		}
		product = p.times(product, variableOf(v))
		count.add(constantOf(one()).add(variableOf(v), signOf(down)), half)
	}
	if !number.IsInt() || number.Cmp(signOf(down)) < 0 || number.Cmp(big.NewRat(int64(len(p.rows)), 1)) >= 0 {
		return false
	}
	q := p.addColumn(1, interval{new(big.Rat), big.NewRat(int64(len(spins)/2), 1)})
	r := p.addColumn(1, interval{new(big.Rat), one()})
	excess := variableOf(r).add(variableOf(q), big.NewRat(2, 1)).add(count, signOf(down))
	difference := constantOf(one()).add(variableOf(r), big.NewRat(-2, 1)).add(product, signOf(down))
	row := p.objective
	if number.Sign() >= 0 {
		row = p.rows[number.Num().Int64()]
	}
	p.add(row, sum{}.add(difference, coef))
	p.add(p.objective, sum{}.add(p.times(excess, excess), price))
	p.addRow(excess, only(new(big.Rat)))
	return true
}
