package penalty

// The rounds of the search. In each, patterns are proposed from all variables, the best are peeled, and all are fitted again.
//
// A dear row among conflicts should go before the larger cliques that it forms with them. But the overlap
// of two rows looks like a dear row too. So where that may have happened, the other order gets a try.

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

const (
	// mostRounds is how often the searches go over the variables. A row shows only
	// when the heavier ones above it are peeled.
	mostRounds = 12
	// No round starts after roundsBase ticks, and roundsPerProduct for each end of a product. True rows are found by then.
	roundsBase       = 10 * budget.Millisecond
	roundsPerProduct = 400
	// A variable that is in mostProposals of a search seeds no more.
	mostProposals = 6
	// A proposal waits for the next round where one with overshadowing times its merit was peeled at one of its items.
	overshadowing = 2
	// It also waits if the others have left it less than keptGain of its gain.
	keptGain = 0.75
)

// proposal is a pattern with its gain for each item.
type proposal struct {
	pattern
	gain int64
	// merit is the gain, and for the order dearestFirst that times the mean size of its products.
	merit float64
}

// order says which of two proposals goes first.
type order bool

const (
	dearestFirst order = true
	largestFirst order = false
	// The second order wins only if it leaves farFewer times fewer products.
	farFewer = 8
)

func searched(m *model.Model, known precision, by order, work *budget.Budget) *finder {
	f := newFinder(m.Len(), m.Objective, work)
	f.precision, f.order = known, by
	_, f.fieldless = survey(m)
	f.search()
	return f
}

// mayHaveTakenOverlaps reports whether some clique is at a multiple of the usual level, as is the overlap of two rows.
func (f *finder) mayHaveTakenOverlaps() bool {
	var levels []int64
	for k := range f.patterns {
		if f.patterns[k].unit() {
			levels = append(levels, f.patterns[k].level)
		}
	}
	if len(levels) == 0 {
		return false
	}
	usual := median(levels)
	isMultiple := func(level int64) bool { return level > usual && level%usual == 0 && level/usual <= mostShared }
	return slices.ContainsFunc(levels, isMultiple) && f.productsLeft() > 0
}

// productsLeft counts the ends of the products that no pattern explains.
func (f *finder) productsLeft() (count int) {
	f.work.Spend(ticksPerLook * f.count)
	for v := range f.products {
		count += len(f.remaining(model.Var(v)))
	}
	return count
}

// search peels patterns off the products until it finds no more.
func (f *finder) search() {
	// The first pass takes the one-hot row off the bits of an integer, and the second the row that they are the slack of.
	if f.overVariables(f.bySlackBits); len(f.patterns) > 0 {
		f.overVariables(f.bySlackBits)
	}
	f.overVariables(f.byChain)
	f.overVariables(f.byLowRank)
	lastStart := f.work.Used() + roundsBase + roundsPerProduct*f.count
	for f.round = 1; f.round <= mostRounds && f.work.Used() < lastStart; f.round++ {
		f.overVariables(f.byRankOne)
		for rank := range seededBands {
			f.overVariables(f.byCliques(rank))
			clear(f.proposed)
		}
		peeled := f.peelBest()
		if peeled && !f.isPromising() {
			f.patterns = nil
			return
		}
		if changed := f.refit(); !changed && !peeled {
			break
		}
	}
	f.isLastRefit = true
	f.refit()
}

// propose keeps a pattern for the end of the round, if there is one and it gains.
func (f *finder) propose(p *pattern) bool {
	if p == nil || !f.hasRoom(p) {
		return false
	}
	gain := f.gain(p)
	if gain < leastMeanGain*int64(len(p.items)-1) {
		return false
	}
	merit := float64(gain)
	if f.order == dearestFirst {
		merit *= p.mass() / float64(len(p.items)*(len(p.items)-1)/2)
	}
	f.proposals = append(f.proposals, proposal{*p, gain, merit})
	f.noteLevel(p)
	for _, item := range p.items {
		f.proposed[item.Lit.Var()]++
	}
	return true
}

// peelBest peels the proposals in the order of their merits, and reports whether there were any.
func (f *finder) peelBest() (peeled bool) {
	slices.SortStableFunc(f.proposals, func(a, b proposal) int { return cmp.Compare(b.merit, a.merit) })
	best := make([]float64, len(f.products)) // by variable
	for _, p := range f.proposals {
		overshadowed := func(item Item) bool { return best[item.Lit.Var()] > overshadowing*p.merit }
		if f.work.Exhausted() || slices.ContainsFunc(p.items, overshadowed) || float64(f.gain(&p.pattern)) < keptGain*float64(p.gain) || !f.add(p.pattern) {
			continue
		}
		peeled = true
		for _, item := range p.items {
			best[item.Lit.Var()] = max(best[item.Lit.Var()], p.merit)
		}
	}
	f.proposals = nil
	f.noteLevels()
	return peeled
}

// noteLevels finds the highest pattern of each variable afresh.
func (f *finder) noteLevels() {
	clear(f.above)
	for k := range f.patterns {
		f.noteLevel(&f.patterns[k])
	}
}
