package consistency

// With a proof no value is dropped but by the ties of a sum of products. What a link has moved to a value is the
// multiplier of that value times the row of the other slot. No slot is eliminated, and no row forbids a pair.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/bound"
	"uqp-presolve.example/uqp/internal/structure/shape"
	"uqp-presolve.example/uqp/model"
)

// prove is Solve.
func (b *Bound) prove(node *bound.Node, sink bound.Sink) bound.Result {
	if !b.enter(node) {
		return bound.Result{Bound: bound.NoBound}
	}
	b.climb(node.Depth == 0, sink)
	b.propose(sink)
	sum := bound.NewProducts(b.analysis.Model, node, b.grid, b.analysis.Shape().Lit)
	for s := range b.slots {
		b.addProducts(sum, s)
	}
	result := sum.Result(sink, b.work)
	result.Warm = b.now
	if b.limit <= b.now.constant {
		return result
	}
	if s := b.mostConstrained(); s >= 0 {
		own := b.now.own[b.slots[s].first:]
		cheapest := slices.MinFunc(b.live[s], func(p, q int) int { return cmp.Compare(own[p], own[q]) })
		result.Children = bound.Split(bound.Fix(b.Values(s)[cheapest]))
	}
	return result
}

// rowOf returns the assignment row of a slot, or nil if that is a variable.
func (b *Bound) rowOf(s int) *shape.Group {
	groups := b.analysis.Shape()
	if g := groups.GroupOf[b.Values(s)[0].Var()]; g >= 0 && groups.Groups[g].Count == 1 {
		return &groups.Groups[g]
	}
	return nil
}

// addProducts adds those of the values of a slot. A value that is the complement of its variable in the basis states its pairs.
func (b *Bound) addProducts(sum *bound.Products, s int) {
	slot, least := &b.slots[s], int64(math.MaxInt64)
	for _, a := range b.live[s] {
		value, cost := b.Values(s)[a], slot.level+b.start.own[slot.first+a]
		isOutside := value != b.analysis.Shape().Lit[value.Var()]
		for k := range slot.ends {
			e := &slot.ends[k]
			moved := b.now.moved[e.mine+a] + e.level
			cost += moved
			if row := b.rowOf(e.other); row != nil && len(b.live[e.other]) > 1 {
				sum.AddGroup(value, row, moved)
			}
			for at := 0; isOutside && at < len(b.live[e.other]); at++ {
				other := b.live[e.other][at]
				if l := b.Values(e.other)[other]; e.other > s || l == b.analysis.Shape().Lit[l.Var()] {
					sum.AddPair(value, l, b.now.pair(e, a, other))
				}
			}
		}
		least = min(least, cost)
	}
	if row := b.rowOf(s); row != nil {
		sum.AddGroup(model.True, row, least)
	}
}
