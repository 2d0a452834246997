package cutgen

import "uqp-presolve.example/uqp/internal/budget"

const (
	// activeLife is the number of solves for which a cut may stay slack in the LP.
	activeLife = 4
	// restingLife is the number of searches that a cut may then wait to be violated.
	restingLife = 12
)

// Pool tracks the cuts of one LP as they age. A cut is active while it is a row.
// One that stays slack is put to rest, where it is cheap to find again, and one
// that rests for too long is forgotten. The zero value is an empty pool.
type Pool struct {
	active  []agedCut // in the order of the rows
	resting []agedCut
	isRow   map[uint64]bool
}

type agedCut struct {
	*Cut
	age int
}

// Activate reports whether c should become the next row: it does unless it is one already.
func (p *Pool) Activate(c *Cut) bool {
	if p.isRow[c.key] {
		return false
	}
	if p.isRow == nil {
		p.isRow = map[uint64]bool{}
	}
	p.isRow[c.key], p.active = true, append(p.active, agedCut{Cut: c})
	return true
}

// Age counts one solve, given which of the active cuts were binding, and
// returns for each whether its row should now be dropped.
func (p *Pool) Age(binding func(cut int) bool) []bool {
	drop, kept := make([]bool, len(p.active)), p.active[:0]
	for k, c := range p.active {
		if c.age++; binding(k) {
			c.age = 0
		}
		if drop[k] = c.age >= activeLife; !drop[k] {
			kept = append(kept, c)
			continue
		}
		delete(p.isRow, c.key)
		if c.Family&(OddCycleCuts|LinkingCuts) != 0 { // the others are found faster afresh
			p.resting = append(p.resting, agedCut{Cut: c.Cut})
		}
	}
	p.active = kept
	return drop
}

// Binding returns the cuts that were binding at the last solve, or are newer.
func (p *Pool) Binding() []*Cut {
	var cuts []*Cut
	for _, c := range p.active {
		if c.age == 0 {
			cuts = append(cuts, c.Cut)
		}
	}
	return cuts
}

// Violated returns at most limit resting cuts that the point violates, the deepest first.
func (p *Pool) Violated(point []float64, limit int, work *budget.Budget) []*Cut {
	h, kept := harvest{point: point, work: work}, p.resting[:0]
	for _, c := range p.resting {
		if c.age++; c.age <= restingLife && !p.isRow[c.key] {
			h.offer(c.Cut)
			kept = append(kept, c)
		}
	}
	clear(p.resting[len(kept):])
	p.resting = kept
	return h.deepest(limit)
}
