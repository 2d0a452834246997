package penalty

// A variable s that has no terms but those of one row spells that row out:
//
//	q_sj = level weight_s weight_j.
//
// Slack bits are such variables, in a binary, a unary or a one-hot integer, and so
// are all those of a perfect square. Two bits give themselves away however many
// rows lie over the same items, since the products of one are those of the other,
// or twice those. A single one shows where its neighbours have the products that it predicts.
// The bits of an integer in order encoding are twins too, but for the products that hold each to the next.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/arrays"
	"uqp-presolve.example/uqp/model"
)

// bySlackBits finds the row that u spells out.
func (f *finder) bySlackBits(u model.Var) bool {
	own := f.remaining(u)
	divisor := f.divisor(own)
	if len(own) < 2 || divisor <= 1 || !f.mayBeJoined(own) {
		return false
	}
	p := f.spelledByTwoBits(u, own, divisor)
	if p == nil && f.above[u].level == 0 {
		p = f.spelledByOne(u, own, divisor)
	}
	return p != nil && f.hasRoom(p) && f.simplifies(p) && f.add(*p)
}

// divisor returns the greatest common divisor of some products, or at most 1. Among
// floats that is the lightest, or half of it, and the others may miss its multiples by their noise.
func (f *finder) divisor(products []product) (divisor int64) {
	lightest := int64(math.MaxInt64)
	for _, q := range products {
		lightest = min(lightest, abs(q.coef))
	}
	tolerance := f.precision.tolerance(lightest, 1)
	for at := 0; tolerance == 0 && divisor != 1 && at < len(products); at++ {
		divisor = model.GCD(divisor, products[at].coef)
	}
	for parts := int64(2); tolerance > 0 && parts > 0; parts-- {
		misses := func(q product) bool {
			multiple := roundedQuotient(abs(q.coef), lightest/parts)
			return abs(abs(q.coef)-multiple*(lightest/parts)) > multiple*tolerance
		}
		if !slices.ContainsFunc(products, misses) {
			divisor = lightest / parts
		}
	}
	return divisor
}

// remaining returns the products of u that are not 0. The list lasts until the next call.
func (f *finder) remaining(u model.Var) []product {
	f.listed = f.listed[:0]
	for _, q := range f.products[u] {
		if q.coef != 0 {
			f.listed = append(f.listed, q)
		}
	}
	return f.listed
}

// mayBeJoined reports whether the first two or the last two of some neighbours have a product.
func (f *finder) mayBeJoined(own []product) bool {
	f.work.Spend(2 * ticksPerLookup)
	return f.coef(own[0].to, own[1].to) != 0 || f.coef(own[len(own)-2].to, own[len(own)-1].to) != 0
}

// spelled returns the pattern in which u has some weight, and its products are what that and the level make of the other weights.
func spelled(u model.Var, own []product, weight, level int64) *pattern {
	p := &pattern{items: []Item{{u.Lit(true), weight}}, level: level}
	for _, q := range own {
		p.items = append(p.items, signedItem(q.to, roundedQuotient(q.coef, level*weight)))
	}
	return p
}

// spelledByTwoBits returns the weighted row in which u is a bit of weight 1, and a neighbour one of weight 1 or 2.
func (f *finder) spelledByTwoBits(u model.Var, own []product, divisor int64) *pattern {
	for _, q := range own {
		// The divisor is the level, or twice that when all other weights are even.
		size := abs(q.coef)
		multiple := roundedQuotient(size, divisor)
		if multiple <= 2 && size%2 <= f.precision.tolerance(size, 1) && f.isMultipleOf(q, 2, u, own) {
			return spelled(u, own, 1, size/2)
		}
		if multiple == 1 && f.isMultipleOf(q, 1, u, own) {
			if p := spelled(u, own, 1, size); !p.unit() {
				return p
			}
			return nil
		}
	}
	return nil
}

// isMultipleOf reports whether the other products of a neighbour of u are a multiple of those of u.
func (f *finder) isMultipleOf(neighbour product, factor int64, u model.Var, own []product) bool {
	if neighbour.coef < 0 {
		factor = -factor
	}
	matched, tolerance := 0, f.precision.tolerance(abs(neighbour.coef), 1)
	for _, q := range f.products[neighbour.to] {
		f.work.Spend(ticksPerLook)
		if q.coef == 0 || q.to == u {
			continue
		}
		if matched < len(own) && own[matched].to == neighbour.to {
			matched++
		}
		if matched == len(own) || own[matched].to != q.to {
			return false
		}
		if miss := abs(q.coef - factor*own[matched].coef); miss > 0 && miss > 2*tolerance*(1+abs(own[matched].coef/neighbour.coef)) {
			return false
		}
		matched++
	}
	return matched == len(own) || matched == len(own)-1 && own[matched].to == neighbour.to
}

// spelledByOne returns the row of u if its neighbours have all the products of that row.
// Those of a clique may have more, as the bits of a one-hot integer do.
func (f *finder) spelledByOne(u model.Var, own []product, divisor int64) *pattern {
	level := f.coef(own[0].to, own[1].to) / roundedQuotient(own[0].coef, divisor) / roundedQuotient(own[1].coef, divisor)
	if level <= 0 {
		return nil
	}
	weight := max(1, roundedQuotient(divisor, level))
	p := spelled(u, own, weight, divisor/weight)
	// A single lighter item is rather in conflict with all of a clique.
	if !f.hasRoom(p) || len(p.items) > smallestClique && len(p.withoutHeaviest().items) == 1 {
		return nil
	}
	mayExceed, tolerance := p.unit(), 2*f.precision.tolerance(p.level, total(p.items))
	for at, a := range p.items[1:] {
		for _, b := range p.items[1 : at+1] {
			f.work.Spend(ticksPerLookup)
			excess := f.coef(a.Lit.Var(), b.Lit.Var())*a.Lit.Sign()*b.Lit.Sign() - p.level*a.Weight*b.Weight
			if noise := tolerance * a.Weight * b.Weight; excess < -noise || excess > noise && !mayExceed {
				return nil
			}
		}
	}
	return p
}

// A chain has at least leastChain bits. Two of them differ in at most chainLinks products, those with the next on either side.
const (
	leastChain = 4
	chainLinks = 4
)

// byChain finds the row that u spells out as a bit of an order encoding.
func (f *finder) byChain(u model.Var) bool {
	return f.above[u].level == 0 && f.attempt(func() bool {
		p := f.spelledByChain(u, f.remaining(u))
		return p != nil && f.hasRoom(p) && f.simplifies(p) && f.add(*p)
	})
}

// spelledByChain returns that row if it is weighted.
func (f *finder) spelledByChain(u model.Var, own []product) *pattern {
	var bits []product
	for at := 0; at < len(own) && len(own) >= leastChain+chainLinks; at++ {
		if len(f.products[own[at].to]) <= len(f.products[u])+1 && f.isNearTwin(own[at], own) {
			bits = append(bits, own[at])
		}
	}
	if len(bits)+1 < leastChain {
		return nil
	}
	p := &pattern{items: []Item{{u.Lit(true), 1}}, level: median(arrays.Map(bits, func(q product) int64 { return q.coef }))}
	for at := 0; at < len(own) && p.level > 0; at++ {
		if q := own[at]; slices.Contains(bits, q) {
			p.items = append(p.items, Item{q.to.Lit(true), 1})
		} else if q.coef%p.level == 0 {
			p.items = append(p.items, signedItem(q.to, q.coef/p.level))
		} else {
			return nil
		}
	}
	if p.unit() {
		return nil
	}
	return p
}

// isNearTwin reports whether a neighbour has the products of a variable, but for those of a chain.
func (f *finder) isNearTwin(neighbour product, own []product) bool {
	misses := 0
	for at := 0; at < len(own) && misses <= chainLinks; at++ {
		f.work.Spend(ticksPerLookup)
		if q := own[at]; q.to != neighbour.to && f.coef(neighbour.to, q.to) != q.coef {
			misses++
		}
	}
	return misses <= chainLinks
}
