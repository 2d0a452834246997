package penalty

// Stable sets, cliques, vertex covers and set packings price each conflict by one
// product. A conflict is a pair that no optimum has, because dropping one of its
// literals gains whatever the others are. When the conflicts are all multiples of
// one price, they are peeled into cliques, each of which is an at-most-one row.

import (
	"math"
	"slices"

	"uqp-presolve.example/uqp/internal/budget"
	"uqp-presolve.example/uqp/model"
)

// mostMultiple bounds the number of rows that one conflict is in.
const mostMultiple = 32

// FindPacking splits the objective of m into at-most-one rows and a rest. It
// returns nil unless they hold most of the products by weight, and are at most mostRows.
func FindPacking(m *model.Model, mostRows int, work *budget.Budget) *Found {
	p := asPacking(m, work)
	if p == nil {
		return nil
	}
	return split(m, p.cover(m.Len(), mostRows, work), work)
}

// MistakesPacking reports whether the rows are more likely those of a packing. Its
// at-most-one rows look one-hot where their items gain much, but cannot be proved so.
func (f *Found) MistakesPacking(work *budget.Budget) bool {
	members, crossing := make([]bool, f.model.Len()), false
	for k := range f.Rows {
		for _, item := range f.Rows[k].Items {
			crossing = crossing || members[item.Lit.Var()]
			members[item.Lit.Var()] = true
		}
	}
	believed := func(r *Row) bool { return r.Permutation || r.Proved && !r.isConflict() }
	return crossing && !mostly(f.Rows, believed) && !areChoices(f.Rows, f.model.Len()) && asPacking(f.model, work) != nil
}

// isConflict reports whether the penalty of the row is just the products of "at most one".
func (r *Row) isConflict() bool { return r.Kind() == AtMostOne && len(r.Slack) == 0 }

// choiceShare is the least share of the variables that choices hold.
const choiceShare = 0.9

// areChoices reports whether nearly each of n variables is a slack bit or in just one one-hot row, as in
// a schedule. The cliques of a packing can fall so too, but they are at the level of its conflicts.
func areChoices(rows []Row, n int) bool {
	counts, pairLevels := make([]int, n), []int64{0}
	for k := range rows {
		if len(rows[k].Items) == 2 {
			pairLevels = append(pairLevels, rows[k].Above+rows[k].Below)
		}
	}
	conflictLevel := median(pairLevels)
	for k := range rows {
		counted := rows[k].Slack
		if rows[k].Kind() == OneHot && rows[k].Above+rows[k].Below != conflictLevel {
			counted = rows[k].Items
		}
		for _, item := range counted {
			counts[item.Lit.Var()]++
		}
	}
	once := slices.DeleteFunc(counts, func(count int) bool { return count != 1 })
	return float64(len(once)) >= choiceShare*float64(n)
}

// The search for rows gets so much work in a packing whose products are all equal. An assignment is one, and its
// rows come off in the first round. The cliques of a stable set overlap, and would be fitted for round after round.
const (
	evenPackingBase    = 2 * budget.Millisecond
	evenPackingPerTerm = 600
)

func isEvenPacking(m *model.Model, work *budget.Budget) bool {
	var price int64
	for _, t := range m.Objective {
		if t.I != t.J && price != 0 && t.Coef != price {
			return false
		} else if t.I != t.J {
			price = t.Coef
		}
	}
	return asPacking(m, work) != nil
}

// packing is the conflicts among the variables, or among their complements.
type packing struct {
	conflicts []model.Term
	positive  bool
	price     int64
}

// asPacking returns the conflicts of m if they hold most of its products by weight, and otherwise nil.
func asPacking(m *model.Model, work *budget.Budget) *packing {
	productMass, fieldless := survey(m)
	if fieldless {
		return nil
	}
	for _, positive := range [2]bool{true, false} {
		conflicts, price := conflictsAmong(m, positive, work)
		if 2*mass(conflicts) > productMass {
			return &packing{conflicts, positive, price}
		}
	}
	return nil
}

const ticksPerConflictTest = 2 * ticksPerLook

// conflictsAmong returns the conflicts among the variables or among their
// complements, and their common price. It returns none if that price would not do.
func conflictsAmong(m *model.Model, positive bool, work *budget.Budget) (conflicts []model.Term, price int64) {
	slopes, locked := newSlopeRanges(m.Len(), m.Objective), locks(m)
	loss := make([]int64, m.Len()) // the most that dropping a literal can cost
	for v := range model.Var(len(loss)) {
		loss[v] = slopes.rise(v.Lit(!positive))
		if locked[v.Lit(positive)] {
			loss[v] = forbiddenLoss
		}
	}
	var needed int64
	for _, t := range m.Objective {
		if cheaper := max(0, min(loss[t.I], loss[t.J])); t.I != t.J && t.Coef > cheaper {
			conflicts = append(conflicts, t)
			price, needed = model.GCD(price, t.Coef), max(needed, cheaper, t.Coef/mostMultiple)
		}
		if price > 0 && price <= needed {
			return nil, 0
		}
	}
	work.Spend(ticksPerConflictTest * int64(len(m.Objective)))
	return conflicts, price
}

// cover peels the conflicts, which are over n variables, into cliques.
func (k *packing) cover(n, mostRows int, work *budget.Budget) (rows []Row) {
	f := newFinder(n, k.conflicts, work)
	// A conflict at the price itself is in one row only, and so makes the surer seed.
	for _, heaviestSeed := range [2]int64{k.price, math.MaxInt64} {
		for u := range model.Var(n) {
			for at := 0; at < len(f.products[u]); {
				seed := f.products[u][at]
				if seed.coef == 0 || seed.coef > heaviestSeed {
					at++
					continue
				}
				found := pattern{items: f.conflictClique(u, seed.to, k.price), level: k.price}
				if len(found.items) == 2 {
					found.level = seed.coef // no third variable shares it
				}
				if work.Exhausted() || len(f.patterns) == mostRows || !f.add(found) {
					return nil
				}
			}
		}
	}
	for _, p := range f.patterns {
		slices.SortFunc(p.items, func(a, b Item) int { return int(a.Lit - b.Lit) })
		if !k.positive {
			complement(p.items)
		}
		rows = append(rows, Row{Items: p.items, Side: 1, Prices: Prices{Above: p.level}})
	}
	return rows
}

// byDegreeWork is the work after which cliques take their members as they come, and not by degree.
const byDegreeWork = 20 * budget.Millisecond

// conflictClique returns a clique of what is left of the conflicts that holds u and v.
func (f *finder) conflictClique(u, v model.Var, price int64) []Item {
	clique := []Item{{u.Lit(true), 1}, {v.Lit(true), 1}}
	var candidates []Item
	for _, c := range f.commonNeighbours(u, v) {
		candidates = append(candidates, Item{c.v.Lit(true), 1})
	}
	f.work.Spend(ticksPerLook * int64(len(f.products[u])+len(f.products[v])))
	if f.work.Used() < byDegreeWork {
		return append(clique, f.cliqueAmong(candidates, price)...)
	}
	for len(candidates) > 0 {
		clique = append(clique, candidates[0])
		candidates = f.joinedTo(candidates[0].Lit, candidates[1:], price)
	}
	return clique
}
