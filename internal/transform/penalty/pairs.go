package penalty

// Rows of two variables. A pair alone shows nothing, so it must hang on a larger row, and have a price
// like that row's: a small multiple of half its level, or one that is as high and that many pairs share.
// Or else it must tower over all that is left of the objective, as where a library prices the pairs first.

import (
	"slices"

	"uqp-presolve.example/uqp/model"
)

// mostPairPrices is about the most prices that conflicts have. An objective has more.
const mostPairPrices = 4

// addPairs adds those rows.
func (f *finder) addPairs() {
	above, counts := slices.Clone(f.above), map[int64]int{}
	eachHighProduct := func(visit func(u model.Var, q product, level int64)) {
		for u := model.Var(0); int(u) < len(f.products) && !f.work.Exhausted(); u++ {
			f.work.Spend(ticksPerLook * int64(len(f.products[u])))
			isInChain := len(f.remaining(u)) <= 2
			for _, q := range f.products[u] {
				size, level := abs(q.coef), above[u].level
				// An implication has a linear term, which would hide the side of the row. So it counts from half as high, and in a chain up to any height.
				isHigh := 2*size >= level || -4*q.coef >= level
				if level != 0 && isHigh && (size/level <= mostShared || q.coef < 0 && isInChain) {
					visit(u, q, level)
				}
			}
		}
	}
	// The implications far above their rows count as one price, since PyQUBO charges an integer's at each use of it.
	priceOf := func(q product, level int64) int64 {
		if abs(q.coef)/level > mostShared {
			return 0
		}
		return abs(q.coef)
	}
	all := 0
	eachHighProduct(func(_ model.Var, q product, level int64) {
		counts[priceOf(q, level)]++
		all++
	})
	isCommon := func(price int64) bool {
		return 2*counts[price] >= len(f.products) && mostPairPrices*counts[price] >= all
	}
	eachHighProduct(func(u model.Var, q product, level int64) {
		if price := priceOf(q, level); price > 0 && 2*price%level == 0 || isCommon(price) {
			f.add(pattern{items: []Item{{u.Lit(true), 1}, {q.to.Lit(q.coef > 0), 1}}, level: abs(q.coef)})
		}
	})
}

// mostConflicts is the most such pairs for each variable that become rows.
const mostConflicts = 32

// addToweringPairs moves the positive products that each weigh half as much as all other terms of the rest into rows.
// Their numbers may take so much of roomForSquares.
func (f *Found) addToweringPairs(room float64) {
	var highest int64
	var others float64
	for _, t := range f.Rest {
		if t.I != t.J {
			highest = max(highest, t.Coef)
		}
	}
	towers := func(t model.Term) bool { return t.I != t.J && t.Coef > 0 && t.Coef >= highest/mostShared }
	var pairs []Row
	lowest, prices := highest, map[int64]bool{}
	for _, t := range f.Rest {
		if !towers(t) {
			others += float64(abs(t.Coef))
			continue
		}
		p := pattern{items: []Item{{t.I.Lit(true), 1}, {t.J.Lit(true), 1}}, level: t.Coef}
		pairs = append(pairs, Row{Items: p.items, Side: 1, Prices: Prices{Above: t.Coef}, Least: Prices{Above: t.Coef}})
		lowest = min(lowest, t.Coef)
		prices[t.Coef] = true
		room -= p.magnitude()
		if len(pairs) > mostConflicts*f.model.Len() || len(prices) > mostPairPrices {
			return
		}
	}
	if others > 0 && 2*float64(lowest) >= others && room >= 0 {
		f.Rows, f.Rest = append(f.Rows, pairs...), slices.DeleteFunc(f.Rest, towers)
	}
}
