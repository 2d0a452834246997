package propagate

import (
	"cmp"
	"slices"

	"uqp-presolve.example/uqp/model"
)

// Item is a literal with a positive weight.
type Item struct {
	Lit    model.Lit
	Weight int64
}

// rows holds weighted rows, each with its items by falling weight.
type rows struct {
	items    []Item
	table    []row
	occurs   [][]occurrence // by the literal that uses up capacity
	pending  []RowID        // quadratic rows to scan
	slopes   []slope        // scratch of propagateQuadratic
	scanned  []int32        // by variable: the length of the trail when a quadratic row implied it
	coverage model.Fixation // scratch of coverOf
}

type row struct {
	slack      int64 // capacity less the propagated true items
	heaviest   int64
	capacity   int64
	start, end int32
	quadratic  *quadratic
}

type occurrence struct {
	row    RowID
	weight int64 // 0 in a quadratic row
}

// AddRow requires that the true items, which are over distinct variables, weigh
// at most capacity. It returns false when the constraints are now refuted.
func (s *Solver) AddRow(items []Item, capacity int64) bool {
	id, start := RowID(len(s.table)), len(s.items)
	s.items = append(s.items, items...)
	items = s.items[start:]
	slices.SortFunc(items, heaviestFirst)
	r := row{slack: capacity, capacity: capacity, start: int32(start), end: int32(len(s.items))}
	for _, item := range items {
		s.occurs[item.Lit] = append(s.occurs[item.Lit], occurrence{id, item.Weight})
		r.heaviest = max(r.heaviest, item.Weight)
		if s.values[item.Lit] == Yes {
			r.slack -= item.Weight
		}
	}
	s.table = append(s.table, r)
	s.ticks += 100 + 80*int64(len(items))
	if !s.refuted && !s.tighten(id) {
		s.refute(s.explain(s.conflict, model.True))
	}
	return s.settle()
}

func heaviestFirst(a, b Item) int {
	if a.Weight != b.Weight {
		return cmp.Compare(b.Weight, a.Weight)
	}
	return int(a.Lit - b.Lit)
}

// addTerms requires that sign times the sum of the terms, which may hold
// products, is at most limit. The sign is 1 or -1. It adds one row, and returns
// false when the constraints are now refuted.
func (s *Solver) addTerms(terms []model.Term, sign, limit int64) bool {
	if model.CountProducts(terms) > 0 {
		return s.addQuadratic(terms, sign, limit)
	}
	return s.AddRow(Knapsack(terms, sign, limit))
}

// AddModelRow adds each side that r has, the upper one first, as a row. It
// returns false when the constraints are now refuted.
func (s *Solver) AddModelRow(r *model.Row) bool {
	if r.Upper != model.NoUpper {
		s.addTerms(r.Terms, 1, r.Upper)
	}
	if r.Lower != model.NoLower {
		s.addTerms(r.Terms, -1, -r.Lower)
	}
	return !s.refuted
}

// Knapsack rewrites sign times linear terms <= limit with positive weights, by
// complementing variables.
func Knapsack(terms []model.Term, sign, limit int64) (items []Item, capacity int64) {
	items = make([]Item, len(terms))
	for k, t := range terms {
		w := sign * t.Coef
		items[k] = Item{t.I.Lit(w > 0), max(w, -w)}
		limit -= min(w, 0)
	}
	return items, limit
}

// propagateRows charges every row of l, even past a conflict, so that release
// is its exact inverse.
func (s *Solver) propagateRows(l model.Lit) bool {
	consistent := true
	s.ticks += 5 * int64(len(s.occurs[l]))
	for _, o := range s.occurs[l] {
		r := &s.table[o.row]
		r.slack -= o.weight
		switch {
		case o.weight == 0:
			s.schedule(o.row)
		case r.slack < r.heaviest && consistent:
			consistent = s.tighten(o.row)
		}
	}
	return consistent
}

func (s *Solver) release(l model.Lit) {
	for _, o := range s.occurs[l] {
		s.table[o.row].slack += o.weight
	}
}

// tighten denies the items that no longer fit.
func (s *Solver) tighten(id RowID) bool {
	r := &s.table[id]
	if r.slack < 0 {
		s.conflict = rowCause(id)
		return false
	}
	for _, item := range s.items[r.start:r.end] {
		if item.Weight <= r.slack {
			break
		}
		s.ticks += 2
		if s.values[item.Lit] == Unknown {
			s.assign(item.Lit.Not(), rowCause(id))
		}
	}
	return true
}

// weightIn returns the weight of a literal of a row.
func (s *Solver) weightIn(id RowID, l model.Lit) int64 {
	at, _ := slices.BinarySearchFunc(s.occurs[l], id, func(o occurrence, id RowID) int { return int(o.row - id) })
	return s.occurs[l][at].weight
}

// deniedAlike reports whether a row implied both literals, and the rest of the
// cover for a also serves for b.
func (s *Solver) deniedAlike(a, b model.Lit) bool {
	why := s.reason[a.Var()]
	if why >= decided || why != s.reason[b.Var()] {
		return false
	} else if s.table[why.row()].quadratic != nil {
		return s.scanned[a.Var()] == s.scanned[b.Var()]
	}
	return s.weightIn(why.row(), a.Not()) == s.weightIn(why.row(), b.Not())
}

// coverOf returns denied and the heaviest literals that held before it was
// denied, as few as overflow the row.
func (s *Solver) coverOf(id RowID, denied model.Lit) model.Fixation {
	r := &s.table[id]
	f, room, before := s.coverage[:0], r.capacity, int32(len(s.trail))
	items := s.items[r.start:r.end]
	if denied != model.True {
		f, before = append(f, denied), s.position[denied.Var()]
		if room -= s.weightIn(id, denied); r.quadratic != nil {
			before = s.scanned[denied.Var()]
		}
	}
	for _, item := range items {
		if room < 0 && r.quadratic == nil {
			break
		}
		if s.values[item.Lit] == Yes && s.position[item.Lit.Var()] < before {
			f, room = append(f, item.Lit), room-item.Weight
		}
	}
	s.coverage = f
	s.ticks += 3 * int64(len(items))
	return f
}
