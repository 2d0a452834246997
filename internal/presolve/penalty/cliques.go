package penalty

// A row whose weights are all 1 is a clique of products at one level, with signs
// that agree. Where such rows share two variables, that product is at a multiple
// of the level. So a clique grows from a product at the lowest level that
// explains the heavier ones, and takes in every product that reaches that level.

import (
	"cmp"
	"math"
	"slices"

	"uqp-presolve.example/uqp/model"
)

const (
	// The sizes of a variable's products fall into bands, four to an octave. A
	// level is a run of at most widestLevel bands between empty ones.
	bandBits    = 2
	widestLevel = 3
	// mostShared is the most rows of one level that may share two variables.
	mostShared = 8
	// mostRows is about the most rows of one level that a variable may be in.
	mostRows = 12
	// A clique must take one in leastPurity of the common neighbours of its seed.
	leastPurity = 3
	// A product reaches a level from reachShare of it, and passes it from passShare.
	reachShare     = 0.65
	passShare      = 1.5
	smallestClique = 3
	// The ratios of two levels from which the lower needs a larger clique.
	wellBeneath = 2.5
	farBeneath  = 20
	// A multiple of a level may miss by multipleTolerance of itself.
	multipleTolerance = 0.03
)

// level is a cluster of the products of one variable.
type level struct {
	seed  product // one of them
	size  float64 // their mean
	count int
}

// byCliques finds a clique that holds u.
func (f *finder) byCliques(u model.Var) bool {
	top, base := f.levelsOf(u)
	for _, l := range [2]level{base, top} {
		smallest := f.above[u].smallestBeneath(l.size)
		if l.count+1 >= smallest && (f.deep || smallest == smallestClique) && f.attempt(func() *pattern { return f.growClique(u, l, smallest) }) {
			return true
		}
	}
	return false
}

// roof is the highest pattern that holds a variable.
type roof struct {
	level int64
	items int
}

// smallestBeneath returns the fewest members of a clique at some level. Beneath
// a much higher row, the small ones are those of the objective itself.
func (r roof) smallestBeneath(level float64) int {
	switch {
	case float64(r.level) >= farBeneath*level:
		return max(2*smallestClique, r.items/2)
	case float64(r.level) >= wellBeneath*level:
		return 2 * smallestClique
	}
	return smallestClique
}

// band numbers sizes on a logarithmic scale, by the leading bits of a float.
func band(size int64) int { return int(math.Float64bits(float64(size)) >> (52 - bandBits)) }

// levelsOf returns the highest level of u, and a more populous one of which that is a multiple.
func (f *finder) levelsOf(u model.Var) (top, base level) {
	highest := abs(f.heaviest(u).coef)
	if highest == 0 {
		return top, base
	}
	const searched = 4<<bandBits + widestLevel // bands, which reach past mostShared
	var inBand [searched + 1]level
	for _, p := range f.products[u] {
		if b := band(highest) - band(abs(p.coef)); b <= searched {
			inBand[b].seed = p
			inBand[b].size += float64(abs(p.coef))
			inBand[b].count++
		}
	}
	for first := 0; first < searched; first++ {
		var run level
		end := first
		for ; end <= searched && inBand[end].count > 0; end++ {
			run = level{inBand[end].seed, run.size + inBand[end].size, run.count + inBand[end].count}
		}
		narrow := run.count > 0 && end-first <= widestLevel && end <= searched
		run.size /= float64(max(run.count, 1))
		switch {
		case first == 0 && !narrow:
			return level{}, level{}
		case first == 0:
			top = run
		case narrow && run.count > max(top.count, base.count) && isMultiple(float64(highest), run.size):
			base = run
		}
		first = end
	}
	return top, base
}

func isMultiple(size, of float64) bool {
	times := math.Round(size / of)
	return times <= mostShared && math.Abs(size/of-times) <= multipleTolerance*times
}

// polarity returns the sign of a product that may belong to a clique at a level,
// and otherwise 0. A much heavier row inside the clique has taken its part too.
func (p product) polarity(level float64) int64 {
	size := float64(p.coef)
	if math.Abs(float64(p.peeled)) >= passShare*level {
		size = float64(p.peeled)
	}
	switch {
	case size >= reachShare*level:
		return 1
	case size <= -reachShare*level:
		return -1
	}
	return 0
}

// growClique returns a large clique that holds u and the seed of a level.
func (f *finder) growClique(u model.Var, l level, smallest int) *pattern {
	clique := []Item{{u.Lit(true), 1}, signedItem(l.seed.to, l.seed.coef/abs(l.seed.coef))}
	var candidates []Item
	for _, p := range f.products[u] {
		if polarity := p.polarity(l.size); polarity != 0 && p.to != l.seed.to {
			candidates = append(candidates, signedItem(p.to, polarity))
		}
	}
	f.work.Spend(ticksPerLookup + ticksPerLook*int64(len(f.products[u])))
	candidates = f.joinedTo(clique[1].Lit, candidates, l.size)
	if len(candidates) == 0 {
		return nil
	}
	clique = append(clique, f.cliqueAmong(candidates, l.size)...)
	if len(clique) < smallest || (len(clique)-2)*leastPurity < len(candidates) || (len(clique)-1)*mostRows < l.count {
		return nil
	}
	p := &pattern{clique, f.typicalLevel(clique, nearest(passShare*l.size))}
	if float64(p.level) < reachShare*l.size || !f.even(p) {
		return nil
	}
	return p
}

// even reports whether the products of a clique are nearly all near a multiple
// of its level. A lighter clique of the objective is not so, where it takes in heavier rows.
func (f *finder) even(p *pattern) bool {
	defer f.mark(p.items)()
	var products, uneven int
	for _, item := range p.items[:min(len(p.items), levelSamples)] {
		for _, q := range f.products[item.Lit.Var()] {
			if f.weights[q.to] == 0 || q.coef == 0 {
				continue
			}
			products++
			times := math.Abs(float64(q.coef) / float64(p.level))
			if times > mostShared || math.Abs(times-math.Round(times)) > 1-reachShare {
				uneven++
			}
		}
	}
	return uneven*misfitShare <= products
}

// countLinks adds to the links of each marked item that is joined to a literal, and returns how many are.
func (f *finder) countLinks(from model.Lit, level float64, by int32) (joined int) {
	list := f.products[from.Var()]
	f.work.Spend(ticksPerLook * int64(len(list)))
	for _, p := range list {
		if f.weights[p.to] != 0 && p.polarity(level)*sign(from) == f.weights[p.to] {
			f.links[p.to] += by
			joined++
		}
	}
	return joined
}

// joinedTo returns the candidates that are joined to a literal.
func (f *finder) joinedTo(from model.Lit, candidates []Item, level float64) (joined []Item) {
	defer f.mark(candidates)()
	f.countLinks(from, level, 1)
	for _, c := range candidates {
		if f.links[c.Lit.Var()] > 0 {
			joined = append(joined, c)
		}
		f.links[c.Lit.Var()] = 0
	}
	return joined
}

// cliqueAmong takes the candidates in the order of their degrees, each if it is joined to all taken so far.
func (f *finder) cliqueAmong(candidates []Item, level float64) (clique []Item) {
	defer f.mark(candidates)()
	type ranked struct {
		Item
		degree int
	}
	order, complete := make([]ranked, len(candidates)), true
	for at, c := range candidates {
		if f.work.Exhausted() {
			return nil
		}
		order[at] = ranked{c, f.countLinks(c.Lit, level, 0)}
		complete = complete && order[at].degree == len(candidates)-1
	}
	if complete {
		return candidates
	}
	slices.SortStableFunc(order, func(a, b ranked) int { return cmp.Compare(b.degree, a.degree) })
	for _, c := range order {
		if int(f.links[c.Lit.Var()]) == len(clique) {
			clique = append(clique, c.Item)
			f.countLinks(c.Lit, level, 1)
		}
	}
	for _, c := range candidates {
		f.links[c.Lit.Var()] = 0
	}
	return clique
}

// refitLevels corrects each clique by what is left of its products. One that lies
// inside a lighter row was first taken at the sum of both levels.
func (f *finder) refitLevels() {
	for k := 0; k < len(f.patterns) && !f.work.Exhausted(); k++ {
		p := &f.patterns[k]
		if !p.unit() {
			continue
		}
		if change := f.typicalLevel(p.items, 0); change < 0 && -change < p.level {
			f.peel(p.items, change)
			p.level += change
		}
	}
}

// addPairs adds the rows of two variables. A pair alone shows nothing, so its
// product must be a small multiple of half the level of a larger row at one end.
func (f *finder) addPairs() {
	above := slices.Clone(f.above)
	for u := model.Var(0); int(u) < len(f.products) && !f.work.Exhausted(); u++ {
		f.work.Spend(ticksPerLook * int64(len(f.products[u])))
		for _, p := range f.products[u] {
			size, level := abs(p.coef), above[u].level
			if size != 0 && level != 0 && 2*size%level == 0 && size/level <= mostShared {
				f.add(pattern{[]Item{{u.Lit(true), 1}, signedItem(p.to, p.coef/size)}, size})
			}
		}
	}
}
